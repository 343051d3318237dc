//! What stands between a parameter as it was set and as it is played: learned controllers,
//! keyswitches and macros. The engine cannot set a host's parameters, so these stay inside it.

use super::smoothing::Smoothed;
use crate::patch::{Assets, ExciterKind, Param, Patch, Route};

const EXCITER: Param = Param::named("exciter");
const TREMOLO: Param = Param::named("bow.tremolo");
const HARMONIC: Param = Param::named("string.harmonic");
const TREMOLO_HZ: f32 = 13.0;
/// This many voice parameters, moved this far in all on one sample, are a new sound, not a gesture.
const LEAP_COUNT: u32 = 5;
const LEAP_TRAVEL: f32 = 0.5;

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

/// What can make every voice louder, after the voices' own levels.
const COLOURS: [Param; 7] = [
    Param::named("body"),
    Param::named("body.size"),
    Param::named("body.mix"),
    Param::named("eq.low"),
    Param::named("eq.mid"),
    Param::named("eq.high"),
    Param::named("volume"),
];

/// What has been set on one sample.
#[derive(Default)]
pub(super) struct Leap {
    /// How many voice parameters have jumped, and how far in all.
    count: u32,
    travel: f32,
    /// Whether one of `COLOURS` has moved.
    pub recolours: bool,
}

pub(super) struct Knobs {
    asked: Patch,
    /// Values from learned controllers.
    turned: [Option<f32>; Param::COUNT],
    articulation: usize,
    /// Parameters whose played value is out of date.
    stale: Vec<Param>,
    leap: Leap,
}

impl Knobs {
    pub fn new() -> Self {
        Self {
            asked: Patch::default(),
            turned: [None; Param::COUNT],
            articulation: 0,
            stale: Vec::with_capacity(Param::COUNT),
            leap: Leap::default(),
        }
    }

    /// The values as they were set.
    pub fn asked(&self) -> &Patch {
        &self.asked
    }

    /// Tells if another sound has been loaded. Hosts and editors do that a parameter at a time.
    pub fn take_leap(&mut self) -> Option<Leap> {
        Some(std::mem::take(&mut self.leap))
            .filter(|leap| leap.count >= LEAP_COUNT && leap.travel > LEAP_TRAVEL)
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
        let travel = (param.travel_of(value) - param.travel_of(self.asked.get(param))).abs();
        if (param.is_per_voice() || param.is_latched()) && travel > 0.01 {
            self.leap.count += 1;
            self.leap.travel += travel;
        }
        self.leap.recolours |= COLOURS.contains(&param);
        self.asked.set(param, value);
        self.turned[param.index()] = None;
        self.touch(param, assets);
        if param == KEYSWITCHES || param == EXCITER {
            self.articulate(0);
        }
        true
    }

    /// Takes a controller's value, and says whether it has been learned.
    pub fn turn(&mut self, controller: u8, value: u8, assets: &Assets) -> bool {
        let mut is_learned = false;
        for learned in assets
            .learned
            .iter()
            .filter(|learned| learned.controller == controller)
        {
            self.turned[learned.target.index()] =
                Some(learned.target.value_at(f32::from(value) / 127.0));
            self.touch(learned.target, assets);
            is_learned = true;
        }
        is_learned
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
        if std::mem::replace(&mut self.articulation, index) != index {
            self.touch_all();
        }
    }

    /// Drops the values of controllers that are no longer learned, and takes up new routes.
    pub fn adopt(&mut self, assets: &Assets) {
        for param in Param::all()
            .filter(|&param| assets.learned.iter().all(|learned| learned.target != param))
        {
            self.turned[param.index()] = None;
        }
        self.touch_all();
    }

    pub fn reset(&mut self) {
        (self.turned, self.articulation) = ([None; Param::COUNT], 0);
        self.touch_all();
    }

    fn base(&self, param: Param) -> f32 {
        let switched = ARTICULATIONS[self.articulation]
            .iter()
            .find(|setting| setting.0 == param);
        switched
            .map(|setting| setting.1)
            .or(self.turned[param.index()])
            .unwrap_or(self.asked.get(param))
    }

    /// Hands on the values that have changed, and says whether any has.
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
