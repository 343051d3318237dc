//! Gives notes their voices, and takes them back.

use super::channel::Channel;
use super::seating::Seating;
use super::voice::Voice;
use super::{Note, Notes};
use crate::patch::{Param, Patch};
use crate::primitive::lanes::LANES;
use crate::voice::{GROUPS, Report};

const POLYPHONY: Param = Param::named("polyphony");

/// Every lane fading, and a full chord waiting for one.
const MOST_VOICES: usize = GROUPS * LANES + 64;
const MOST_ENDED: usize = 1024;

pub(super) struct Voices {
    /// Oldest first.
    pub all: Vec<Voice>,
    pub seating: Seating,
    /// Notes whose end the host has yet to hear of.
    pub ended: std::collections::VecDeque<Note>,
    notes_played: u32,
}

impl Voices {
    pub fn new() -> Self {
        Self {
            all: Vec::with_capacity(MOST_VOICES),
            seating: Seating::new(),
            ended: std::collections::VecDeque::with_capacity(MOST_ENDED),
            notes_played: 0,
        }
    }

    pub fn sounding(&self) -> usize {
        self.all.iter().filter(|voice| !voice.fading).count()
    }

    pub fn matching(&mut self, notes: Notes) -> impl Iterator<Item = &mut Voice> {
        self.all
            .iter_mut()
            .filter(move |voice| notes.include(voice.note))
    }

    pub fn start(&mut self, note: Note, velocity: f32, patch: &Patch, channels: &[Channel]) {
        self.notes_played = self.notes_played.wrapping_add(1);
        let voice = Voice::new(note, velocity, self.notes_played);
        let rings_on = |old: &Voice| {
            (old.note.channel, old.note.key) == (note.channel, note.key)
                && !(old.key_down || old.fading)
                && old
                    .seat
                    .is_some_and(|seat| self.seating.suits(seat.group, patch))
        };
        if let Some(index) = self.all.iter().position(rings_on) {
            let mut old = self.all.remove(index);
            self.report_end(old.note);
            old.repeat(voice);
            self.all.push(old);
        } else {
            self.limit(patch.get(POLYPHONY) as usize - 1, channels);
            self.all.push(voice);
        }
    }

    /// Steals until no more than `count` voices sound: the quietest released one first, then the
    /// quietest under the pedal, then the oldest whose key is down.
    pub fn limit(&mut self, count: usize, channels: &[Channel]) {
        for _ in count..self.sounding() {
            let worth = |voice: &Voice| match voice.key_down {
                true => (2, 0),
                // Levels are positive, so their bits sort as they do.
                false => (
                    u8::from(channels[usize::from(voice.note.channel)].sustain),
                    voice.level.to_bits(),
                ),
            };
            let victims = self.all.iter_mut().filter(|voice| !voice.fading);
            if let Some(victim) = victims.min_by_key(|voice| worth(voice)) {
                victim.fading = true;
            }
        }
        self.drop_unheard();
    }

    /// Lifts a key. Of several notes on one key, each release ends the oldest.
    pub fn release(&mut self, notes: Notes) {
        let count = if notes.key.is_some() && notes.channel.is_some() {
            1
        } else {
            usize::MAX
        };
        let held = self
            .matching(notes)
            .filter(|voice| voice.key_down && !voice.fading);
        held.take(count).for_each(|voice| voice.key_down = false);
    }

    pub fn choke(&mut self, notes: Notes) {
        self.matching(notes).for_each(|voice| voice.fading = true);
        self.drop_unheard();
    }

    fn drop_unheard(&mut self) {
        self.end_where(|voice| voice.fading && voice.seat.is_none());
    }

    /// Seats the voices that wait. Where notes of earlier patches fill every group, the emptiest
    /// of those groups fades to make room.
    pub fn seat(&mut self, patch: &Patch) {
        let mut crowded = false;
        for voice in self.all.iter_mut().filter(|voice| voice.seat.is_none()) {
            voice.seat = self.seating.take(patch);
            crowded |= voice.seat.is_none();
        }
        if !crowded || self.all.iter().any(|voice| voice.fading) {
            return;
        }
        let earlier = (0..GROUPS).filter(|&group| !self.seating.benches[group].current);
        let emptiest = earlier.min_by_key(|&group| self.seating.benches[group].taken.count_ones());
        for voice in &mut self.all {
            voice.fading = voice.seat.is_some_and(|seat| Some(seat.group) == emptiest);
        }
    }

    pub fn review(&mut self, group: usize, report: &Report) {
        for voice in &mut self.all {
            if let Some(seat) = voice.seat.filter(|seat| seat.group == group) {
                voice.level = report.level[seat.lane];
            }
        }
        if report.finished != 0 {
            self.end_where(|voice| {
                voice
                    .seat
                    .is_some_and(|seat| seat.group == group && report.finished & seat.bit() != 0)
            });
        }
    }

    pub fn reset(&mut self) {
        self.end_where(|_| true);
        self.notes_played = 0;
    }

    fn end_where(&mut self, is_over: impl Fn(&Voice) -> bool) {
        while let Some(index) = self.all.iter().position(&is_over) {
            let voice = self.all.remove(index);
            self.report_end(voice.note);
            if let Some(seat) = voice.seat {
                self.seating.leave(seat);
            }
        }
    }

    fn report_end(&mut self, note: Note) {
        // A host that never asks must not make the queue grow.
        if self.ended.len() == MOST_ENDED {
            self.ended.pop_front();
        }
        self.ended.push_back(note);
    }
}
