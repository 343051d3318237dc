//! One sustained note in a musician's hands: how its effort, pitch and vibrato go with time.
//!
//! The spreads from note to note were set against recordings of solo Bach; `docs/performer.md`
//! has the figures.

mod pitch;

use super::plan::{Approach, Plan};
use super::section::Desk;
use crate::controls::{Nuance, Nuances};
use crate::patch::Articulation;
use crate::primitive::noise::chance;

/// The key at which a style's bloom holds, and how it grows for lower and softer notes.
const BLOOM_KEY: f32 = 76.0;
const BLOOM_OCTAVES_AN_OCTAVE: f32 = 0.4;
const BLOOM_OCTAVES_BY_VELOCITY: f32 = 2.5;
/// Within a phrase, a note blooms within this share of the time to the next.
const BLOOM_SHARE: f32 = 0.4;
/// The longest that a note's taper takes.
const TAPER_S: f32 = 0.18;
/// A pace quicker than this is trusted to say when the note will end.
const TRUSTED_PACE_S: f32 = 0.45;
/// How often a long note's swell changes its mind.
const BREATHING_HZ: f32 = 2.2;
/// How far the contact point differs from note to note, in octaves.
const POSITION_OCTAVES: f32 = 0.2;
/// Across the velocities, the bow presses harder and goes nearer the bridge by this much.
const DIGGING_OCTAVES: f32 = 0.7;
/// A note shorter than this is stopped by the tongue, and a longer one by the breath.
const TONGUED_S: f32 = 0.3;
/// How far the singers of a section differ in the tract's length and the folds' tension, in octaves.
const SINGERS_OCTAVES: [f32; 2] = [0.12, 0.5];
/// A bouncing bow's time on the string.
const SPICCATO_S: f32 = 0.055;
/// What the lower notes of a broken chord keep, once the bow has moved to the upper two.
const BROKEN_EFFORT: f32 = 0.55;
const BROKEN_S: f32 = 0.15;
/// What damps a string that is left to ring, as a share of the damper: open, and stopped.
const RINGING_DAMPERS: [f32; 2] = [0.2, 1.0];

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
    /// Whether a breath controller plays.
    pub is_breathed: bool,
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
    /// Whether the tongue ends it, as it does a short note or one that the next cuts off.
    is_stopped: bool,
    /// How long the tongue stays on at its start.
    tongue_s: f32,
    /// How far off its pitch it starts, for a player who glides.
    glide_cents: f32,
}

impl NoteShape {
    pub fn new(plan: Plan, desk: &Desk, seed: u32) -> Self {
        let (style, luck) = (plan.style, |stream| chance(seed, stream));
        let octaves = (BLOOM_KEY - f32::from(plan.key)) / 12.0 * BLOOM_OCTAVES_AN_OCTAVE
            + (0.63 - plan.velocity) * BLOOM_OCTAVES_BY_VELOCITY;
        let pace_s = plan.pace_s.unwrap_or(f32::INFINITY);
        let bloom_s = (style.bloom_s * octaves.exp2()).min(BLOOM_SHARE * pace_s);
        let first_effort = match plan.approach {
            Approach::Lone => style.lone_effort,
            Approach::Detached | Approach::Repeated => style.detached_effort,
            Approach::Slurred | Approach::Slid { .. } => style.slurred_effort,
        };
        // A hard note bites at once.
        let hardness = eased((plan.velocity - 0.75) * 4.0) * 0.8;
        let first_effort = first_effort * (1.0 + 0.4 * luck(1));
        let mut nuances = plan.nuances();
        let digging = (plan.velocity - 0.63) * DIGGING_OCTAVES;
        let position = luck(2) * POSITION_OCTAVES - digging;
        nuances.scale(Nuance::Position, (position * plan.amount).exp2());
        nuances.scale(Nuance::Force, (digging * plan.amount).exp2());
        let leisure = eased(pace_s / style.leisurely_pace_s) * (1.0 - hardness) * plan.amount;
        nuances.scale(Nuance::Attack, style.leisure.powf(leisure));
        nuances.scale(Nuance::VibratoRate, 1.0 + 0.08 * luck(3) * plan.amount);
        if style.is_blown && desk.player > 0 {
            for (stream, nuance) in [Nuance::Build, Nuance::Force].into_iter().enumerate() {
                let own = chance(desk.player.into(), 16 + stream as u32);
                nuances.scale(nuance, (own * SINGERS_OCTAVES[stream]).exp2());
            }
        }
        Self {
            plan,
            seed,
            age_s: 0.0,
            late_s: desk.late_s,
            line: (seed, 0.0),
            bloom_s: bloom_s * (0.6 * luck(4)).exp2(),
            first_effort: (first_effort + (1.0 - first_effort) * hardness).min(1.0),
            released: 0.0,
            release_s: style.release_s.min(0.25 * pace_s) * plan.amount,
            broken: false,
            yielded: [f32::NAN; 3],
            nuances,
            is_stopped: false,
            tongue_s: 0.0,
            glide_cents: 0.0,
        }
    }

    /// Goes on from the note before, in the same hand.
    pub fn follow(&mut self, before: &Self) {
        (self.line, self.yielded) = (before.line, before.yielded);
        let (style, approach) = (self.plan.style, self.plan.approach);
        if !approach.is_slur() {
            // A tongue that ended the last note has done part of its work.
            self.tongue_s = style.tongue_s * (1.0 - before.tongue());
        }
        if style.glide_s > 0.0 && !matches!(approach, Approach::Slid { .. }) {
            self.glide_cents = before.glide() - 100.0 * self.plan.step;
        }
    }

    /// Whether the bow or the breath is still on, though the key may be up.
    pub fn goes_on(&self) -> bool {
        self.released < 1.0
    }

    /// Ends the release at once, for a bow or a breath that is needed elsewhere.
    pub fn leave(&mut self) {
        self.release_s = self.release_s.min(self.plan.style.leaving_s);
        self.is_stopped = true;
    }

    /// Smooth noise from -1 to 1.
    fn wander(&self, stream: u32, hz: f32) -> f32 {
        let (seed, turns) = (self.line.0 ^ stream << 24, self.line.1 * hz);
        let [from, to] = [0, 1].map(|ahead| chance(seed, turns as u32 + ahead));
        from + (to - from) * eased(turns.fract())
    }

    pub fn step(&mut self, moment: &Moment) -> Gesture {
        let style = self.plan.style;
        self.age_s += moment.elapsed_s;
        // Kept small, so that it keeps its digits through a drone.
        self.line.1 = (self.line.1 + moment.elapsed_s) % 1024.0;
        let led = [
            moment.leads_effort,
            moment.leads_pitch || moment.is_breathed && style.is_blown,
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
            self.is_stopped |= self.age_s < TONGUED_S;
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
        let bite = if is_slur { style.slurred_bite } else { 1.0 };
        let bite = bite * (-self.age_s / style.bite_s).max(-20.0).exp() * effort_share;
        let force = self.wander(1, BREATHING_HZ) * style.force_octaves * effort_share;
        nuances.scale(Nuance::Force, force.exp2() * (1.0 + style.bite * bite));
        nuances.scale(Nuance::Tongue, 1.0 + self.tongue() * effort_share);
        let lip_error = style.lip_error * (0.7 * chance(self.seed, 8) + 0.5);
        nuances.scale(Nuance::Lips, 1.0 + lip_error * bite);
        // An assist: the noise stands for a start more irregular than the model's own.
        nuances.scale(Nuance::Noise, 1.0 + style.bite_noise * bite);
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

    /// How far the tongue stops the air.
    fn tongue(&self) -> f32 {
        let is_stopped = self.is_stopped && self.plan.style.tongue_s > 0.0;
        let starts = f32::from(self.age_s < self.tongue_s);
        starts.max(f32::from(is_stopped) * eased(2.0 * self.released))
    }

    fn effort(&self, moment: &Moment) -> f32 {
        let style = self.plan.style;
        let bloomed = 1.0 - (-self.age_s / self.bloom_s).max(-20.0).exp();
        let effort = self.first_effort + (1.0 - self.first_effort) * bloomed;
        let breath = self.wander(0, BREATHING_HZ) * style.breathing * eased(self.age_s * 4.0);
        let broken = f32::from(self.broken) * eased(self.age_s / BROKEN_S - 1.0);
        effort
            * (1.0 + style.stress * self.plan.stress + breath)
            * (1.0 - style.taper * self.ending(moment))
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
}
