//! Brings the engine up to date with the parameters and assets, and reports its learned values.

use super::editing::Editing;
use crate::shared::Shared;
use antinode_dsp::{Assets, Engine, Param, Patch};

pub(super) struct Intake {
    /// Parameters that have moved, and have yet to reach the engine.
    moved: Vec<Param>,
    values: Patch,
    /// New assets if `has_assets`, and otherwise old ones that wait to be dropped elsewhere.
    assets: Option<Box<Assets>>,
    has_assets: bool,
    /// How many sounds had been loaded when the engine last took one.
    sounds: Option<u64>,
    /// Each parameter that has a learned controller, and the value last reported for it.
    learned: Vec<(Param, Option<f32>)>,
}

impl Intake {
    /// The first [`Self::catch_up`] loads the present sound.
    pub fn new(shared: &Shared) -> Self {
        Self {
            moved: Vec::with_capacity(Param::all().len()),
            values: Patch::default(),
            assets: Some(Box::new(Assets::clone(&shared.assets()))),
            has_assets: true,
            sounds: None,
            learned: Vec::with_capacity(Param::all().len()),
        }
    }

    /// Does nothing to the engine while a load is half written.
    pub fn catch_up(&mut self, shared: &Shared, engine: &mut Engine, editing: &Editing) {
        let Some(sounds) = shared.loading.between(|sounds| self.read(shared, sounds)) else {
            return;
        };
        if std::mem::take(&mut self.has_assets) {
            self.swap_assets(engine);
        }
        if self.sounds.replace(sounds) == Some(sounds) {
            for &param in self.moved.iter().filter(|&&p| !editing.has_borrowed(p)) {
                engine.set(param, self.values.get(param));
            }
        } else {
            for param in Param::all().filter(|&param| editing.has_borrowed(param)) {
                self.values.set(param, engine.patch().get(param));
            }
            engine.load(&self.values);
            self.restore_learned(shared, engine);
        }
        self.moved.clear();
    }

    fn read(&mut self, shared: &Shared, sounds: u64) {
        shared.new_assets.deliver(|new| {
            self.has_assets = true;
            self.assets.replace(new)
        });
        shared.params.take_changes(|param| {
            if !self.moved.contains(&param) {
                self.moved.push(param);
            }
        });
        let read = |param| self.values.set(param, shared.params.modulated(param));
        match self.sounds == Some(sounds) {
            true => self.moved.iter().copied().for_each(read),
            false => Param::all().for_each(read),
        }
    }

    fn swap_assets(&mut self, engine: &mut Engine) {
        let Some(assets) = self.assets.take() else {
            return;
        };
        for target in assets.learned.iter().map(|learned| learned.target) {
            if self.learned.iter().all(|&(param, _)| param != target) {
                self.learned.push((target, None));
            }
        }
        self.assets = Some(engine.swap_assets(assets));
    }

    /// Gives the engine the values that were saved. Where there is none, the knob's own holds.
    pub fn restore_learned(&mut self, shared: &Shared, engine: &mut Engine) {
        for (param, reported) in &mut self.learned {
            let knobs = engine
                .learned_value(*param)
                .map(|_| engine.patch().get(*param));
            if let Some(value) = shared.params.learned(*param).or(knobs) {
                engine.set_learned_value(*param, value);
            }
            *reported = engine.learned_value(*param);
        }
    }

    /// Passes on only what has changed, so that the values of a state being loaded stay.
    pub fn report_learned(&mut self, shared: &Shared, engine: &Engine) {
        for (param, reported) in &mut self.learned {
            let value = engine.learned_value(*param);
            if std::mem::replace(reported, value) != value {
                shared.params.set_learned(*param, value);
            }
        }
    }
}
