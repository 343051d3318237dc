//! Undo and redo.

use std::collections::VecDeque;
use std::sync::Arc;

use antinode_dsp::Param;

use crate::shared::Sound;

const DEEPEST: usize = 200;
/// Nudges of one control this close together are undone as one.
const NUDGE_GAP_S: f64 = 0.6;

#[derive(Clone)]
pub struct Edit {
    pub before: Sound,
    pub after: Sound,
}

impl Edit {
    fn params(&self) -> impl Iterator<Item = Param> {
        Param::all().filter(|&param| self.before.patch.get(param) != self.after.patch.get(param))
    }

    /// Makes the same changes to another sound, and so leaves alone what the host has automated.
    pub fn applied_to(&self, sound: &Sound) -> Sound {
        let mut sound = sound.clone();
        for param in self.params() {
            sound.patch.set(param, self.after.patch.get(param));
        }
        if self.before.info != self.after.info {
            sound.info = self.after.info.clone();
        }
        if !Arc::ptr_eq(&self.before.assets, &self.after.assets) {
            sound.assets = self.after.assets.clone();
        }
        if !self.before.has_origin_of(&self.after) {
            sound.origin = self.after.origin.clone();
        }
        sound
    }

    fn reversed(self) -> Self {
        Self {
            before: self.after,
            after: self.before,
        }
    }
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Edit>,
    undone: Vec<Edit>,
    /// When the last edit was made, if it was a nudge.
    nudged_s: Option<f64>,
}

impl History {
    /// Keeps an edit. A nudge, by a key or the wheel, comes with its time.
    pub fn record(&mut self, edit: Edit, nudged_s: Option<f64>) {
        if edit.before == edit.after {
            return;
        }
        self.undone.clear();
        let times = std::mem::replace(&mut self.nudged_s, nudged_s).zip(nudged_s);
        let soon = times.is_some_and(|(last, now)| (0.0..NUDGE_GAP_S).contains(&(now - last)));
        match self.done.back_mut() {
            Some(last) if soon && last.params().eq(edit.params()) => {
                last.after = edit.applied_to(&last.after);
            }
            _ => self.done.push_back(edit),
        }
        if self.done.len() > DEEPEST {
            self.done.pop_front();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The sound without its last edit.
    pub fn undo(&mut self, sound: &Sound) -> Option<Sound> {
        let edit = self.done.pop_back()?;
        self.undone.push(edit.clone());
        self.nudged_s = None;
        Some(edit.reversed().applied_to(sound))
    }

    pub fn redo(&mut self, sound: &Sound) -> Option<Sound> {
        let edit = self.undone.pop()?;
        let sound = edit.applied_to(sound);
        self.done.push_back(edit);
        Some(sound)
    }
}
