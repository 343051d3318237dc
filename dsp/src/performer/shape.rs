//! One sustained note in a musician's hands: how its effort, pitch and vibrato go with time.
//!
//! The spreads from note to note were set against recordings of solo Bach; `docs/performer.md`
//! has the figures.

use super::plan::{Approach, Plan};
use super::section::Desk;
use crate::controls::{Nuance, Nuances};
use crate::patch::Articulation;
use crate::primitive::noise::chance;

/// A lone note's bloom at E5 and a middling velocity. Lower and softer notes take longer.
const BLOOM_S: f32 = 0.09;
const BLOOM_KEY: f32 = 76.0;
const BLOOM_OCTAVES_AN_OCTAVE: f32 = 0.4;
const BLOOM_OCTAVES_BY_VELOCITY: f32 = 2.5;
/// Within a phrase, a note blooms within this share of the time to the next.
const BLOOM_SHARE: f32 = 0.4;
/// Where there is time, the bow gathers speed this much more slowly than `bow.attack` says, and
/// there is time from this pace on.
const LEISURE: f32 = 3.0;
const LEISURELY_PACE_S: f32 = 0.2;
/// The effort with which a note begins: out of silence, at a change of bow, and under a slur.
const LONE_EFFORT: f32 = 0.15;
const DETACHED_EFFORT: f32 = 0.12;
const SLURRED_EFFORT: f32 = 0.45;
/// The share by which a unit of stress moves the effort.
const STRESS: f32 = 0.2;
/// What a note gives up towards its end, and the longest that takes.
const TAPER: f32 = 0.2;
const TAPER_S: f32 = 0.18;
/// A pace quicker than this is trusted to say when the note will end.
const TRUSTED_PACE_S: f32 = 0.45;
/// How far a long note swells and ebbs, and how often its mind changes.
const BREATHING: f32 = 0.2;
const BREATHING_HZ: f32 = 2.2;
/// The same for the force against the speed, in octaves.
const FORCE_OCTAVES: f32 = 0.25;
/// How far the contact point differs from note to note, in octaves.
const POSITION_OCTAVES: f32 = 0.2;
/// Across the velocities, the bow presses harder and goes nearer the bridge by this much.
const DIGGING_OCTAVES: f32 = 0.7;
/// The bow stays on for this long after the key is up, at the most.
const RELEASE_S: f32 = 0.16;
/// A new stroke starts with this much more force and noise, which lasts about this long. The noise
/// is an assist: it stands for the irregular first slips, which the slip guard prevents.
const BITE: f32 = 1.0;
const BITE_NOISE: f32 = 16.0;
const BITE_S: f32 = 0.06;
/// A finger that lands or lifts upsets the string too, by this share of that.
const SLURRED_BITE: f32 = 0.8;
/// A bouncing bow's time on the string.
const SPICCATO_S: f32 = 0.055;
/// What the lower notes of a broken chord keep, once the bow has moved to the upper two.
const BROKEN_EFFORT: f32 = 0.55;
const BROKEN_S: f32 = 0.15;
/// What damps a string that is left to ring, as a share of the damper: open, and stopped.
const RINGING_DAMPERS: [f32; 2] = [0.2, 1.0];

/// A finger lands this far off at the most, mostly on the side that it came from, and settles.
const LANDING_CENTS: f32 = 40.0;
const SETTLE_S: f32 = 0.045;
/// What is left of that error, and is mended more slowly.
const INTONATION_CENTS: f32 = 7.0;
const INTONATION_S: f32 = 0.8;
/// A hand's drift and tremor, and the bow's own jitter.
const DRIFT_CENTS: f32 = 4.0;
const TREMOR_CENTS: f32 = 4.0;
const JITTER_CENTS: f32 = 3.0;
const WANDER_HZ: [f32; 3] = [2.5, 13.0, 45.0];

/// Vibrato starts this soon and grows for this long, but not on notes that follow at a quick pace.
const VIBRATO_DELAY_S: f32 = 0.06;
const VIBRATO_GROWTH_S: f32 = 0.25;
const VIBRATO_PACES_S: [f32; 2] = [0.12, 0.3];
/// How far its width differs from note to note, in octaves.
const VIBRATO_OCTAVES: f32 = 0.5;

/// What look-ahead tells of a note's end.
#[derive(Clone, Copy)]
pub(crate) struct Foresight {
    /// The sample on which its key comes up.
    pub ends_at: u64,
    /// Whether the next note begins before that.
    pub joined: bool,
}

/// What a voice tells its shape at a tick.
pub(crate) struct Moment {
    pub elapsed_s: f32,
    pub held: bool,
    /// With look-ahead: the time until the key comes up, and whether a slur follows.
    pub end: Option<(f32, bool)>,
    /// Whether the musician's own controllers shape the loudness, the pitch and the vibrato.
    pub leads_effort: bool,
    pub leads_pitch: bool,
    pub leads_vibrato: bool,
}

/// What the performer does at a tick.
pub(crate) struct Gesture {
    /// A factor on the dynamics.
    pub effort: f32,
    pub semitones: f32,
    /// Whether the bow or the breath goes on.
    pub held: bool,
    /// The share of the damper that acts once it has stopped.
    pub damper: f32,
    pub nuances: Nuances,
}

impl Gesture {
    /// For a note that is played just as it is sent.
    pub fn plain(held: bool) -> Self {
        Self {
            effort: 1.0,
            semitones: 0.0,
            held,
            damper: 1.0,
            nuances: Nuances::PLAIN,
        }
    }
}

fn eased(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

#[derive(Clone)]
pub(crate) struct NoteShape {
    pub plan: Plan,
    seed: u32,
    age_s: f32,
    late_s: f32,
    /// The seed and the age of the whole line, so that its wandering goes on through a slur.
    line: (u32, f32),
    bloom_s: f32,
    first_effort: f32,
    /// How far the bow has left the string, from 0 to 1, and how long that takes.
    released: f32,
    release_s: f32,
    /// Whether the bow has moved on to the upper notes of its chord.
    pub broken: bool,
    /// How far it has given way to the musician's effort, pitch and vibrato.
    yielded: [f32; 3],
    nuances: Nuances,
}

impl NoteShape {
    pub fn new(plan: Plan, desk: &Desk, seed: u32) -> Self {
        let luck = |stream| chance(seed, stream);
        let octaves = (BLOOM_KEY - f32::from(plan.key)) / 12.0 * BLOOM_OCTAVES_AN_OCTAVE
            + (0.63 - plan.velocity) * BLOOM_OCTAVES_BY_VELOCITY;
        let pace_s = plan.pace_s.unwrap_or(f32::INFINITY);
        let bloom_s = (BLOOM_S * octaves.exp2()).min(BLOOM_SHARE * pace_s);
        let first_effort = match plan.approach {
            Approach::Lone => LONE_EFFORT,
            Approach::Detached | Approach::Repeated => DETACHED_EFFORT,
            Approach::Slurred | Approach::Slid { .. } => SLURRED_EFFORT,
        };
        // A hard note bites at once.
        let hardness = eased((plan.velocity - 0.75) * 4.0) * 0.8;
        let first_effort = first_effort * (1.0 + 0.4 * luck(1));
        let mut nuances = plan.nuances();
        let digging = (plan.velocity - 0.63) * DIGGING_OCTAVES;
        let position = luck(2) * POSITION_OCTAVES - digging;
        nuances.scale(Nuance::Position, (position * plan.amount).exp2());
        nuances.scale(Nuance::Force, (digging * plan.amount).exp2());
        let leisure = eased(pace_s / LEISURELY_PACE_S) * (1.0 - hardness) * plan.amount;
        nuances.scale(Nuance::Attack, LEISURE.powf(leisure));
        nuances.scale(Nuance::VibratoRate, 1.0 + 0.08 * luck(3) * plan.amount);
        Self {
            plan,
            seed,
            age_s: 0.0,
            late_s: desk.late_s,
            line: (seed, 0.0),
            bloom_s: bloom_s * (0.6 * luck(4)).exp2(),
            first_effort: (first_effort + (1.0 - first_effort) * hardness).min(1.0),
            released: 0.0,
            release_s: RELEASE_S.min(0.25 * pace_s) * plan.amount,
            broken: false,
            yielded: [f32::NAN; 3],
            nuances,
        }
    }

    /// Goes on from the note before, in the same hand.
    pub fn follow(&mut self, before: &Self) {
        (self.line, self.yielded) = (before.line, before.yielded);
    }

    /// Whether the bow or the breath is still on, though the key may be up.
    pub fn goes_on(&self) -> bool {
        self.released < 1.0
    }

    /// Ends the release at once, for a bow that is needed elsewhere.
    pub fn leave(&mut self) {
        self.release_s = self.release_s.min(0.02);
    }

    /// Smooth noise from -1 to 1.
    fn wander(&self, stream: u32, hz: f32) -> f32 {
        let (seed, turns) = (self.line.0 ^ stream << 24, self.line.1 * hz);
        let [from, to] = [0, 1].map(|ahead| chance(seed, turns as u32 + ahead));
        from + (to - from) * eased(turns.fract())
    }

    pub fn step(&mut self, moment: &Moment) -> Gesture {
        self.age_s += moment.elapsed_s;
        // Kept small, so that it keeps its digits through a drone.
        self.line.1 = (self.line.1 + moment.elapsed_s) % 1024.0;
        let led = [
            moment.leads_effort,
            moment.leads_pitch,
            moment.leads_vibrato,
        ];
        for (yielded, led) in self.yielded.iter_mut().zip(led.map(f32::from)) {
            // Once the musician has taken a note over, it stays theirs.
            let step = led * moment.elapsed_s * 10.0;
            *yielded = if yielded.is_nan() {
                led
            } else {
                (*yielded + step).min(1.0)
            };
        }
        let [effort_share, pitch_share, vibrato_share] = self
            .yielded
            .map(|yielded| self.plan.amount * (1.0 - yielded));

        let bounced = self.plan.articulation == Articulation::Spiccato;
        let foreseen = moment.end.is_some_and(|end| !end.1);
        if !moment.held || bounced && self.age_s > SPICCATO_S + self.late_s || !self.goes_on() {
            let at_once = bounced || foreseen || self.yielded[0] > 0.0 || self.release_s == 0.0;
            let step = if at_once {
                1.0
            } else {
                moment.elapsed_s / self.release_s
            };
            self.released = (self.released + step).min(1.0);
        }
        let shaped = if bounced { 1.0 } else { self.effort(moment) };
        let arrived = if self.late_s > 0.0 {
            eased(self.age_s / self.late_s - 0.5)
        } else {
            1.0
        };
        let effort = (1.0 + (shaped - 1.0) * effort_share) * arrived;

        let mut nuances = self.nuances;
        let is_slur = self.plan.approach.is_slur();
        let bite = if is_slur { SLURRED_BITE } else { 1.0 };
        let bite = bite * (-self.age_s / BITE_S).max(-20.0).exp() * effort_share;
        let force = self.wander(1, BREATHING_HZ) * FORCE_OCTAVES * effort_share;
        nuances.scale(Nuance::Force, force.exp2() * (1.0 + BITE * bite));
        nuances.scale(Nuance::Noise, 1.0 + BITE_NOISE * bite);
        nuances.scale(Nuance::PlainVibrato, 1.0 - self.plan.amount);
        nuances.scale(Nuance::Vibrato, 1.0 + self.vibrato(effort) * vibrato_share);
        let intensity = self.plan.velocity * effort - 0.6;
        nuances.scale(Nuance::VibratoRate, 1.0 + 0.15 * intensity * vibrato_share);
        let rings = self.plan.is_open() || bounced;
        Gesture {
            effort,
            semitones: 0.01 * self.cents() * pitch_share,
            held: self.goes_on(),
            damper: RINGING_DAMPERS[usize::from(!rings)],
            nuances,
        }
    }

    fn effort(&self, moment: &Moment) -> f32 {
        let bloomed = 1.0 - (-self.age_s / self.bloom_s).max(-20.0).exp();
        let effort = self.first_effort + (1.0 - self.first_effort) * bloomed;
        let breath = self.wander(0, BREATHING_HZ) * BREATHING * eased(self.age_s * 4.0);
        let broken = f32::from(self.broken) * eased(self.age_s / BROKEN_S - 1.0);
        effort
            * (1.0 + STRESS * self.plan.stress + breath)
            * (1.0 - TAPER * self.ending(moment))
            * (1.0 - (1.0 - BROKEN_EFFORT) * broken)
            * (1.0 - 0.8 * self.released)
    }

    /// How far the note has come into its last moments: as foreseen, or else as the pace suggests.
    fn ending(&self, moment: &Moment) -> f32 {
        let (length_s, known) = match (moment.end, self.plan.pace_s) {
            (Some((_, true)), _) => return 0.0,
            (Some((left_s, false)), _) => (self.age_s + left_s, true),
            (None, Some(pace_s)) if pace_s < TRUSTED_PACE_S && !self.plan.approach.is_slur() => {
                (pace_s, false)
            }
            _ => return 0.0,
        };
        let taper_s = (0.5 * length_s).clamp(1e-3, TAPER_S);
        let tapered = eased((self.age_s - length_s) / taper_s + 1.0);
        // A note that outlasts the guess swells again.
        let recovered = f32::from(!known) * eased((self.age_s - length_s) / TAPER_S);
        // Where the pace is only a guess, a slower one is trusted less.
        let trust = if known {
            1.0
        } else {
            eased(3.0 * (1.0 - length_s / TRUSTED_PACE_S))
        };
        tapered * (1.0 - recovered) * trust
    }

    fn cents(&self) -> f32 {
        let luck = |stream| chance(self.seed, stream);
        // A long, heavy string evens out what is quick.
        let lightness = ((f32::from(self.plan.key) - BLOOM_KEY) / 18.0)
            .exp2()
            .min(1.0);
        let jitter = self.wander(4, WANDER_HZ[2]) * JITTER_CENTS * lightness;
        if self.plan.is_open() {
            return jitter;
        }
        let side = if self.plan.step == 0.0 {
            -0.5
        } else {
            -self.plan.step.signum()
        };
        let landing = (0.5 * side + 0.5 * luck(5)) * LANDING_CENTS;
        let fading = |time_s: f32| (-self.age_s / time_s).max(-20.0).exp();
        landing * fading(SETTLE_S)
            + luck(6) * INTONATION_CENTS * fading(INTONATION_S)
            + self.wander(2, WANDER_HZ[0]) * DRIFT_CENTS
            + self.wander(3, WANDER_HZ[1]) * TREMOR_CENTS * lightness.sqrt()
            + jitter
    }

    /// Its depth, as a share of `vibrato.depth`.
    fn vibrato(&self, effort: f32) -> f32 {
        if self.plan.is_open() {
            return 0.0;
        }
        let [quick_s, slow_s] = VIBRATO_PACES_S;
        let pace_s = self
            .plan
            .pace_s
            .map_or(slow_s, |pace_s| pace_s.max(self.age_s));
        let grown = eased((self.age_s - VIBRATO_DELAY_S) / VIBRATO_GROWTH_S);
        // It widens with the dynamics, and up the string.
        let position = self
            .plan
            .stop
            .map_or(0.3, |stop| f32::from(stop.semitones) / 12.0);
        let octaves = chance(self.seed, 7) * VIBRATO_OCTAVES
            + (self.plan.velocity * effort - 0.6)
            + 0.5 * (position.min(1.5) - 0.3);
        grown * eased((pace_s - quick_s) / (slow_s - quick_s)) * octaves.exp2()
    }
}
