//! The keys that are down, and what they start: voices, slurs or an arpeggio.

use super::voice::{Press, Voice};
use super::{Engine, Expression, Note, Notes};
use crate::patch::{Param, Patch};

const POLYPHONY: Param = Param::named("polyphony");
const PATTERN: Param = Param::named("arp.pattern");
const VELOCITY_CURVE: Param = Param::named("velocity.curve");
const VELOCITY_RANGE: Param = Param::named("velocity.range");
const GLIDE_TIME: Param = Param::named("glide.time");
const GLIDE_ALWAYS: Param = Param::named("glide.always");

/// More keys than this lift the oldest.
pub(super) const MOST_KEYS: usize = 256;
/// The velocity of every note when the touch does not matter.
const EVEN_VELOCITY: f32 = 100.0 / 127.0;
const SOFT_PEDAL_LOSS: f32 = 0.3;
/// The glide that MIDI's portamento switch gives where no time is set.
const PORTAMENTO_S: f32 = 0.15;

fn shaped(velocity: f32, soft_pedal: f32, patch: &Patch) -> f32 {
    let velocity = if velocity.is_nan() {
        0.0
    } else {
        velocity.clamp(0.0, 1.0)
    };
    let curved = velocity.powf((-1.5 * patch.get(VELOCITY_CURVE)).exp2());
    let range = patch.get(VELOCITY_RANGE);
    (curved * range + EVEN_VELOCITY * (1.0 - range)) * (1.0 - SOFT_PEDAL_LOSS * soft_pedal)
}

impl Engine {
    /// Starts a note, with a velocity from 0 to 1.
    pub fn note_on(&mut self, note: Note, velocity: f32) {
        let note = Note::new(note.channel, note.key).with_id(note.id);
        self.take_knobs();
        self.tuner.follow(&self.params.target);
        self.tick_due = true;
        let (patch, channel) = (&self.params.target, self.channels.felt(note.channel));
        if self.knobs.switch(note.key) || self.tuner.pitch(note.key, &channel, patch).is_none() {
            return self.voices.report_end(note);
        }
        let press = self.voices.press(
            Some(note),
            note.key,
            shaped(velocity, channel.hands.soft, patch),
        );
        if self.keys.len() == MOST_KEYS {
            self.release_where(1, |_| true);
        }
        self.keys.push(press);
        if !self.params.target.is_on(PATTERN) {
            self.play(press);
        }
    }

    /// Sounds a press, on a new voice or as a slur on the one that is held.
    pub(super) fn play(&mut self, press: Press) {
        let (patch, number) = (&self.params.target, press.channel());
        let channel = self.channels.felt(number);
        let glide_from = self.channels.each[usize::from(number)]
            .hands
            .glide_from
            .take();
        let by_midi = channel.hands.portamento || glide_from.is_some();
        let glide_s = match patch.get(GLIDE_TIME) {
            0.0 if by_midi => channel.portamento_s.unwrap_or(PORTAMENTO_S),
            set_s if by_midi => channel.portamento_s.unwrap_or(set_s),
            set_s => set_s,
        };
        let last_key = self.last_keys
            [usize::from(self.channels.master_of(number).unwrap_or(number))]
        .replace(press.key);
        if let Some(scope) = self.mono_scope(number) {
            if self.voices.slur(scope, press, glide_s, patch) {
                return;
            }
            self.voices
                .fade_where(|voice| scope.include(voice.note()) && voice.press.key != press.key);
        }
        let mut voice = Voice::new(press);
        let from = glide_from.or(last_key.filter(|_| by_midi || patch.is_on(GLIDE_ALWAYS)));
        if let Some(pitch) = from.and_then(|key| self.tuner.pitch(key, &channel, patch)) {
            voice.glide_from(pitch, glide_s);
        }
        self.voices.start(voice, patch);
    }

    /// The notes that share one voice with a note on this channel, if it is monophonic.
    fn mono_scope(&self, channel: u8) -> Option<Notes> {
        if self.params.target.get(POLYPHONY) == 1.0 {
            return Some(Notes::default());
        }
        self.channels.each[usize::from(channel)]
            .mono
            .then(|| Notes::on_channel(channel))
    }

    /// Lifts keys. Of several notes on one key and channel, each call lifts the oldest.
    pub fn note_off(&mut self, notes: Notes) {
        let count = if notes.key.is_some() && notes.channel.is_some() {
            1
        } else {
            usize::MAX
        };
        self.release_where(count, |note| notes.include(note));
    }

    pub(super) fn release_where(&mut self, count: usize, is_lifted: impl Fn(Note) -> bool) {
        self.tick_due = true;
        for _ in 0..count {
            let Some(index) = self
                .keys
                .iter()
                .position(|press| press.note.is_some_and(&is_lifted))
            else {
                break;
            };
            let press = self.keys.remove(index);
            let scope = self
                .mono_scope(press.channel())
                .filter(|_| self.voices.sounds(press));
            let still_held = |held: &&Press| {
                held.note
                    .is_some_and(|note| scope.is_some_and(|scope| scope.include(note)))
            };
            if let Some(&earlier) = self.keys.iter().rfind(still_held) {
                self.play(earlier);
            }
            self.voices
                .release(press, &self.channels, &self.params.target);
        }
    }

    /// Lifts every key and every pedal, so that all notes end in their own time.
    pub fn let_go(&mut self) {
        self.channels.lift_pedals();
        self.note_off(Notes::default());
    }

    /// Fades notes out at once, whatever the pedals do.
    pub fn choke(&mut self, notes: Notes) {
        self.choke_where(|note| notes.include(note));
    }

    pub(super) fn choke_where(&mut self, is_choked: impl Fn(Note) -> bool) {
        self.voices.fade_where(|voice| is_choked(voice.note()));
        self.release_where(usize::MAX, is_choked);
    }

    /// Moves a per-note control. Sent on a note's first sample, it holds from the start.
    pub fn express(&mut self, notes: Notes, expression: Expression, value: f32) {
        self.adjust(notes, value, |own| own.express(expression, value));
    }

    /// Offsets a per-voice parameter for some notes, by a share of its knob's travel. A note keeps
    /// the offsets of up to eight parameters.
    pub fn modulate(&mut self, notes: Notes, param: Param, travel: f32) {
        if param.is_per_voice() {
            self.adjust(notes, travel, |own| own.offset(param, travel));
        }
    }

    /// Keys keep their controls too, for the notes that an arpeggio or a legato has yet to play.
    fn adjust(&mut self, notes: Notes, value: f32, change: impl Fn(&mut super::own::Own)) {
        let presses = self
            .keys
            .iter_mut()
            .chain(self.voices.latest_presses(notes));
        for press in presses
            .filter(|press| value.is_finite() && press.note.is_some_and(|note| notes.include(note)))
        {
            change(&mut press.own);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primitive::dice::Dice;

    fn is_any_held(engine: &mut Engine) -> bool {
        engine.process(&mut [0.0], &mut [0.0]);
        engine
            .voices
            .all
            .iter()
            .any(|voice| voice.held && !voice.fading)
    }

    #[test]
    fn keys_lifted_as_the_polyphony_falls_to_one_all_end() {
        let mut engine = Engine::new(8_000.0);
        let notes = [60, 64, 67].map(|key| Note::new(0, key));
        notes[..2]
            .iter()
            .for_each(|&note| engine.note_on(note, 0.8));
        assert!(is_any_held(&mut engine));
        engine.set(POLYPHONY, 1.0);
        engine.note_on(notes[2], 0.8);
        notes
            .into_iter()
            .rev()
            .for_each(|note| engine.note_off(note.into()));
        assert!(!is_any_held(&mut engine));
    }

    /// In the sound, one held note can hide under the tails of the others.
    #[test]
    fn no_voice_outlasts_its_key_whatever_the_order_of_events() {
        const SWITCHES: [(&str, [f32; 3]); 5] = [
            ("polyphony", [1.0, 2.0, 8.0]),
            ("exciter", [0.0, 1.0, 7.0]),
            ("arp.pattern", [0.0, 0.0, 1.0]),
            ("mpe.zone", [0.0, 0.0, 1.0]),
            ("glide.time", [0.0, 0.0, 0.1]),
        ];
        let mut engine = Engine::new(8_000.0);
        for seed in 0..2000 {
            let mut dice = Dice::new(seed);
            engine.reset();
            for _ in 0..40 {
                let note = Note::new(dice.below(2) as u8, 60 + dice.below(3) as u8);
                let (id, values) = SWITCHES[dice.below(SWITCHES.len())];
                let controller = [64, 66, 126, 127][dice.below(4)];
                match dice.below(12) {
                    0..4 => engine.note_on(note, 0.8),
                    4..7 => engine.note_off(note.into()),
                    7..9 => engine.set(Param::named(id), values[dice.below(3)]),
                    9 => engine.midi(&[0xB0 | note.channel, controller, 127 * dice.below(2) as u8]),
                    _ => engine.process(&mut [0.0; 40], &mut [0.0; 40]),
                }
            }
            engine.let_go();
            assert!(!is_any_held(&mut engine), "seed {seed}");
        }
    }
}
