//! One note's life, from the key's side.

use super::Note;
use super::channel::{Channel, lift};
use super::channels::{Channels, Touch};
use super::clock::Clock;
use super::modulation::Sources;
use super::own::Own;
use super::seating::Seat;
use super::smoothing::Glide;
use super::tuner::Tuner;
use crate::effect::Effects;
use crate::patch::{Param, Patch};
use crate::voice::Gestures;

const PRESSURE_SWELL: Param = Param::named("pressure.swell");
const WHEEL_VIBRATO: Param = Param::named("wheel.vibrato");

/// Under this breath a note fades out altogether.
const FAINTEST_BREATH: f32 = 0.06;
/// How much of a sustained note's dynamics the expression pedal takes, beside its level.
const EXPRESSION_SHARE: f32 = 0.6;
/// The velocity of a note whose touch does not matter.
pub(super) const EVEN_VELOCITY: f32 = 100.0 / 127.0;
/// Drum pads and drum tracks send notes of no length. No hand leaves a key sooner than this.
const SHORTEST_NOTE_S: f64 = 0.03;
/// A bend this small is an inflection of its note; one this large has reached another note.
const INFLECTION_SEMITONES: [f32; 2] = [2.0, 4.0];

/// One stroke of a key, by a player or by the engine itself.
#[derive(Clone, Copy)]
pub(super) struct Press {
    /// Counts the presses since the last reset, and seeds the noise.
    pub serial: u32,
    /// The host's note that it stems from, if any.
    pub note: Option<Note>,
    pub key: u8,
    pub velocity: f32,
    /// The sample on which the key went down.
    pub at: u64,
    pub own: Own,
}

impl Press {
    pub fn channel(&self) -> u8 {
        self.note.map_or(0, |note| note.channel)
    }
}

/// What every voice reads at a tick.
pub(super) struct Stage<'a> {
    pub patch: &'a Patch,
    pub channels: &'a Channels,
    pub tuner: &'a Tuner,
    pub clock: &'a Clock,
    pub effects: &'a Effects,
    /// Samples and seconds since the last tick.
    pub elapsed: usize,
    pub elapsed_s: f32,
    /// How much of its way a [`Glide`] covers in a tick.
    pub share: f32,
}

/// A slide into a note.
#[derive(Clone, Copy)]
struct Portamento {
    from_pitch: f32,
    /// The share of the way that is left, and how much goes each second.
    left: f32,
    speed_per_s: f32,
}

/// The gain that evens out the body. It holds under vibrato, which should make the level flicker.
#[derive(Clone, Copy)]
struct Voicing {
    first_pitch: f32,
    /// The whole semitones from there to the pitch that `gain` is for.
    steps: f32,
    gain: f32,
}

/// The part of a bend by which the note's colour, level and place move along the keys.
fn carried(semitones: f32) -> f32 {
    let [inflected, reached] = INFLECTION_SEMITONES;
    semitones * ((semitones.abs() - inflected) / (reached - inflected)).clamp(0.0, 1.0)
}

#[derive(Clone)]
pub(super) struct Voice {
    pub press: Press,
    /// None until the next tick, or for a few more while stolen voices fade.
    pub seat: Option<Seat>,
    pub key_down: bool,
    /// Whether the key or a pedal has held it without a break.
    pub held: bool,
    /// Whether it was stolen or choked. It no longer counts towards the polyphony.
    pub fading: bool,
    /// Its recent peak; infinite until it has been heard.
    pub level: f32,
    pub sources: Sources,
    /// What a retuning meant only for later notes has moved its key by.
    pub unheeded_semitones: f32,
    /// Whether the sostenuto pedal found its key down.
    caught: bool,
    started: bool,
    struck: bool,
    slurred: bool,
    /// An MPE note's own controllers, which stay as they were once its key is up.
    touch: Touch,
    /// The key's tuned pitch, and the same on its way through a portamento.
    tuned: f32,
    sliding: f32,
    portamento: Option<Portamento>,
    /// The pitch that it was played at, and how far a bend has carried it to another note.
    key: f32,
    carried: Glide,
    voicing: Option<Voicing>,
    pitch: Glide,
    damper: Glide,
    dynamics: Glide,
    gain: Glide,
    pan: Glide,
}

impl Voice {
    pub fn new(press: Press) -> Self {
        let rest = Glide::at(0.0);
        Self {
            press,
            seat: None,
            key_down: true,
            held: true,
            fading: false,
            level: f32::INFINITY,
            sources: Sources::default(),
            unheeded_semitones: 0.0,
            caught: false,
            started: true,
            struck: true,
            slurred: false,
            touch: Touch::default(),
            tuned: press.key.into(),
            sliding: press.key.into(),
            portamento: None,
            key: press.key.into(),
            carried: rest,
            voicing: None,
            pitch: rest,
            damper: rest,
            dynamics: rest,
            gain: rest,
            pan: rest,
        }
    }

    /// The host's note, or its like for a note of the engine's own.
    pub fn note(&self) -> Note {
        self.press.note.unwrap_or(Note::new(0, self.press.key))
    }

    /// Plays `next` on this voice's resonator, which rings on.
    pub fn repeat(&mut self, next: Self) {
        *self = Self {
            seat: self.seat,
            caught: self.caught,
            started: self.started,
            pitch: self.pitch,
            gain: self.gain,
            pan: self.pan,
            ..next
        };
    }

    /// Moves to another key without an attack: by a slide, or else by a crossfade.
    pub fn slur(&mut self, press: Press, glide_s: f32) {
        (self.press, self.key_down, self.portamento) = (press, true, None);
        (self.voicing, self.unheeded_semitones) = (None, 0.0);
        self.slurred = glide_s == 0.0 && !self.started;
        self.glide_from(self.sliding, glide_s);
    }

    /// Its pitch without bends, on its way through a slide.
    pub fn sliding_pitch(&self) -> f32 {
        self.sliding
    }

    pub fn glide_from(&mut self, from_pitch: f32, glide_s: f32) {
        self.portamento = (glide_s > 0.0).then(|| Portamento {
            from_pitch,
            left: 1.0,
            speed_per_s: glide_s.max(1e-3).recip(),
        });
    }

    pub fn catch(&mut self) {
        self.caught = self.key_down;
    }

    pub fn lift_key(&mut self, channels: &Channels, patch: &Patch) {
        self.touch = channels.touch(self.press.channel(), patch);
        self.key_down = false;
        self.follow_pedals(&channels.felt(self.press.channel()));
    }

    /// Returns how far its damper is held off. A late pedal lifts that, but starts no bow again.
    fn follow_pedals(&mut self, channel: &Channel) -> f32 {
        self.caught &= channel.hands.sostenuto;
        let kept = self.key_down || self.caught;
        self.held &= kept || channel.hands.sustain >= 0.5;
        if kept {
            1.0
        } else {
            lift(channel.hands.sustain)
        }
    }

    fn follow_touch(&mut self, stage: &Stage) -> Touch {
        let (number, own) = (self.press.channel(), &self.press.own);
        let master = stage.channels.master_of(number);
        if self.key_down || master.is_none() {
            self.touch = stage.channels.touch(number, stage.patch);
        }
        let shared = master
            .map(|master| stage.channels.touch(master, stage.patch))
            .unwrap_or_default();
        Touch {
            bend_semitones: self.touch.bend_semitones
                + shared.bend_semitones
                + own.tuning_semitones,
            pressure: self.touch.pressure.max(shared.pressure).max(own.pressure),
            slide: (self.touch.slide + shared.slide + own.slide).clamp(-1.0, 1.0),
        }
    }

    fn follow_tuning(&mut self, stage: &Stage, channel: &Channel) {
        self.tuned = stage
            .tuner
            .pitch(self.press.key, channel, stage.patch)
            .map_or(self.tuned, |pitch| pitch - self.unheeded_semitones);
        self.sliding = self.tuned;
        if let Some(slide) = &mut self.portamento {
            if !self.struck {
                slide.left = (slide.left - slide.speed_per_s * stage.elapsed_s).max(0.0);
            }
            self.sliding += (slide.from_pitch - self.tuned)
                * slide.left
                * slide.left
                * (3.0 - 2.0 * slide.left);
        }
    }

    /// The dynamics and the gain. What a sustained note takes as force, a struck one takes as level.
    fn strength(
        &self,
        patch: &Patch,
        channel: &Channel,
        pressure: f32,
        sustains: bool,
    ) -> (f32, f32) {
        let (hands, own) = (&channel.hands, &self.press.own);
        let expression = hands.expression * own.dynamics;
        let gain = own.volume * (1.0 - channel.attenuation) * expression;
        if !sustains {
            return (
                self.press.velocity,
                gain * expression * hands.breath.filter(|_| hands.blown).map_or(1.0, f32::sqrt),
            );
        }
        let force = hands.breath.unwrap_or(self.press.velocity);
        let swelled = force + (1.0 - force) * pressure * patch.get(PRESSURE_SWELL);
        let audible = hands
            .breath
            .map_or(1.0, |breath| (breath / FAINTEST_BREATH).min(1.0));
        (
            swelled * (1.0 - EXPRESSION_SHARE * (1.0 - expression)),
            gain * audible,
        )
    }

    fn voicing_gain(&mut self, stage: &Stage, pitch: f32) -> f32 {
        let first_pitch = self.voicing.map_or(pitch, |voicing| voicing.first_pitch);
        let steps = carried(pitch - first_pitch).round();
        self.voicing.take_if(|voicing| voicing.steps != steps);
        let evened = || Voicing {
            first_pitch,
            steps,
            gain: stage.effects.voicing(stage.patch, first_pitch + steps),
        };
        self.voicing.get_or_insert_with(evened).gain
    }

    /// Writes its lane for the coming tick.
    pub fn perform(&mut self, lane: usize, stage: &Stage, sustains: bool, gestures: &mut Gestures) {
        let channel = stage.channels.felt(self.press.channel());
        let touch = self.follow_touch(stage);
        self.follow_tuning(stage, &channel);
        let lifted = self.follow_pedals(&channel);
        let lingers = stage.clock.since_s(self.press.at) < SHORTEST_NOTE_S;
        let (held, damper) = if lingers {
            (true, 0.0)
        } else {
            (self.held, 1.0 - lifted)
        };
        let (dynamics, gain) = self.strength(stage.patch, &channel, touch.pressure, sustains);
        let aimed_pitch = (self.tuned + touch.bend_semitones).clamp(0.0, 135.0);
        let gain = gain * self.voicing_gain(stage, aimed_pitch);
        let wheel = channel.hands.wheel.max(self.press.own.vibrato);
        // A breath controller shapes the attack too, and its velocity is an accident of timing.
        let breath = channel.hands.breath.filter(|_| sustains);
        self.sources.hear(
            &self.press,
            &channel.hands,
            touch,
            wheel,
            (self.struck, held),
        );
        self.sources.velocity = breath.unwrap_or(self.press.velocity);

        let follow = |glide: &mut Glide, target: f32, jump: bool| {
            if jump {
                *glide = Glide::at(target);
            }
            glide.step(target, stage.elapsed, stage.share);
            glide.ahead
        };
        let (started, struck, slurred) = (self.started, self.struck, self.slurred);
        let pitch = self.sliding + touch.bend_semitones;
        gestures.pitch[lane] = follow(&mut self.pitch, pitch, started || slurred);
        if struck || slurred || self.portamento.is_some() {
            self.key = self.sliding + self.press.own.tuning_semitones;
        }
        let carried = carried(pitch - self.key);
        let carried = follow(&mut self.carried, carried, struck || slurred);
        self.sources.key = (self.key + carried).clamp(0.0, 135.0);
        gestures.key[lane] = self.sources.key;
        gestures.damper[lane] = follow(&mut self.damper, damper, struck);
        gestures.dynamics[lane] = follow(&mut self.dynamics, dynamics, struck);
        gestures.gain[lane] = follow(&mut self.gain, gain, started);
        gestures.pan[lane] = follow(&mut self.pan, channel.pan + self.press.own.pan, started);
        gestures.vibrato_cents[lane] = wheel
            * channel
                .wheel_vibrato_cents
                .unwrap_or(stage.patch.get(WHEEL_VIBRATO));
        gestures.velocity[lane] = breath.map_or(self.press.velocity, |_| EVEN_VELOCITY);
        gestures.seeds[lane] = self.press.serial;
        gestures.active |= 1 << lane;
        gestures.started |= u8::from(started) << lane;
        gestures.struck |= u8::from(struck) << lane;
        gestures.slurred |= u8::from(slurred) << lane;
        gestures.held |= u8::from(held) << lane;
        gestures.fading |= u8::from(self.fading) << lane;
        (self.started, self.struck, self.slurred) = (false, false, false);
    }
}
