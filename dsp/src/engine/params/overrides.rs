//! What stands between a parameter as it was set and as it is played: learned controllers,
//! keyswitches and macros. The engine cannot set a host's parameters, so these stay inside it.

use super::smoothing::Smoothed;
use crate::patch::{Assets, ExciterKind, Param, Patch, Route};

const EXCITER: Param = Param::named("exciter");
const TREMOLO: Param = Param::named("bow.tremolo");
const HARMONIC: Param = Param::named("string.harmonic");
const TREMOLO_HZ: f32 = 13.0;

/// What each keyswitch overrides, from the lowest.
const ARTICULATIONS: [&[(Param, f32)]; 6] = [
    &[],
    &[(EXCITER, ExciterKind::Bow as u8 as f32), (TREMOLO, 0.0)],
    &[(EXCITER, ExciterKind::Pluck as u8 as f32)],
    &[
        (EXCITER, ExciterKind::Bow as u8 as f32),
        (TREMOLO, TREMOLO_HZ),
    ],
    &[(HARMONIC, 2.0)],
    &[(EXCITER, ExciterKind::Mallet as u8 as f32)],
];
const KEYSWITCHES: Param = Param::named("keyswitch.on");
const FIRST_KEYSWITCH: Param = Param::named("keyswitch.key");

/// What MIDI has put in the place of parameters.
#[derive(Clone)]
pub(crate) struct Overrides {
    /// Values from learned controllers.
    turned: [Option<f32>; Param::COUNT],
    articulation: usize,
}

impl Overrides {
    pub const NONE: Self = Self {
        turned: [None; Param::COUNT],
        articulation: 0,
    };
}

pub(crate) struct ParamStack {
    asked: Patch,
    pub overrides: Overrides,
    /// Parameters whose played value is out of date.
    stale: Vec<Param>,
}

impl ParamStack {
    pub fn new() -> Self {
        Self {
            asked: Patch::default(),
            overrides: Overrides::NONE,
            stale: Vec::with_capacity(Param::COUNT),
        }
    }

    /// The values as they were set.
    pub fn asked(&self) -> &Patch {
        &self.asked
    }

    fn touch(&mut self, param: Param, assets: &Assets) {
        let moved = assets
            .routes
            .iter()
            .filter(|route| route.source.knob() == Some(param));
        for param in moved.map(|route| route.target).chain([param]) {
            if !self.stale.contains(&param) {
                self.stale.push(param);
            }
        }
    }

    fn touch_all(&mut self) {
        self.stale.clear();
        self.stale.extend(Param::all());
    }

    /// Says whether the value is new.
    pub fn set(&mut self, param: Param, value: f32, assets: &Assets) -> bool {
        if param.nearest(value) == self.asked.get(param) {
            return false;
        }
        self.asked.set(param, value);
        self.take_back(param, assets);
        true
    }

    /// Lets a parameter take over from whatever MIDI had put in its place.
    pub fn take_back(&mut self, param: Param, assets: &Assets) {
        self.overrides.turned[param.index()] = None;
        self.touch(param, assets);
        if param == KEYSWITCHES || param == EXCITER {
            self.articulate(0);
        }
    }

    /// A learned controller's value for a parameter.
    pub fn turned(&self, param: Param) -> Option<f32> {
        self.overrides.turned[param.index()]
    }

    pub fn turn(&mut self, param: Param, value: f32, assets: &Assets) {
        self.overrides.turned[param.index()] = Some(param.nearest(value));
        self.touch(param, assets);
    }

    /// Takes a key, and says whether it is a keyswitch.
    pub fn switch(&mut self, key: u8) -> bool {
        let index = usize::from(key).wrapping_sub(self.asked.get(FIRST_KEYSWITCH) as usize);
        let is_switch = self.asked.is_on(KEYSWITCHES) && index < ARTICULATIONS.len();
        if is_switch {
            self.articulate(index);
        }
        is_switch
    }

    fn articulate(&mut self, index: usize) {
        if std::mem::replace(&mut self.overrides.articulation, index) != index {
            self.touch_all();
        }
    }

    /// Drops the values of controllers that are no longer learned, and takes up new routes.
    pub fn adopt(&mut self, assets: &Assets) {
        for param in Param::all()
            .filter(|&param| assets.learned.iter().all(|learned| learned.target != param))
        {
            self.overrides.turned[param.index()] = None;
        }
        self.touch_all();
    }

    pub fn restore(&mut self, overrides: &Overrides, assets: &Assets) {
        self.overrides.clone_from(overrides);
        self.adopt(assets);
    }

    fn base(&self, param: Param) -> f32 {
        let switched = ARTICULATIONS[self.overrides.articulation]
            .iter()
            .find(|setting| setting.0 == param);
        switched
            .map(|setting| setting.1)
            .or(self.overrides.turned[param.index()])
            .unwrap_or(self.asked.get(param))
    }

    /// Controllers on the values that have changed, and says whether any has.
    pub fn play(&mut self, assets: &Assets, params: &mut Smoothed) -> bool {
        let mut changed = false;
        while let Some(param) = self.stale.pop() {
            let routes = assets
                .routes
                .iter()
                .take(Route::MOST)
                .filter(|route| route.target == param && route.source.reaches(param));
            let travel: f32 = routes
                .filter_map(|route| Some(self.base(route.source.knob()?) * route.depth()))
                .sum();
            changed |= params.set(param, param.turned(self.base(param), travel));
        }
        changed
    }
}
