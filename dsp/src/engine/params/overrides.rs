//! What stands between a parameter as it was set and as it is played: learned controllers,
//! keyswitches and macros. The engine cannot set a host's parameters, so these stay inside it.

use super::smoothing::Smoothed;
use crate::patch::choice::Choice;
use crate::patch::{Articulation, Assets, ExciterKind, Param, Patch, Route};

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
const ARTICULATION: Param = Param::named("articulation");
/// Whether the keyswitches choose `articulation`, in place of the rows above.
const TEN_KEYS: Param = Param::named("keyswitch.articulations");
const FIRST_KEYSWITCH: Param = Param::named("keyswitch.key");

/// What MIDI has put in the place of parameters.
#[derive(Clone)]
pub(crate) struct Overrides {
    /// Values from learned controllers.
    turned: [Option<f32>; Param::COUNT],
    /// The keyswitch that was last played.
    articulation: Option<usize>,
}

impl Overrides {
    pub const NONE: Self = Self {
        turned: [None; Param::COUNT],
        articulation: None,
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
        if param == ARTICULATION {
            return self.touch_all();
        }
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
        if [KEYSWITCHES, TEN_KEYS, ARTICULATION, EXCITER].contains(&param) {
            self.articulate(None);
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

    /// Which keyswitch a key is, if any.
    pub fn switch_at(&self, key: u8) -> Option<usize> {
        let index = usize::from(key).wrapping_sub(self.asked.get(FIRST_KEYSWITCH) as usize);
        let count = if self.asked.is_on(TEN_KEYS) {
            Articulation::ALL.len()
        } else {
            ARTICULATIONS.len()
        };
        (self.asked.is_on(KEYSWITCHES) && index < count).then_some(index)
    }

    /// Takes a key, and says whether it is a keyswitch.
    pub fn switch(&mut self, key: u8) -> bool {
        let index = self.switch_at(key);
        if index.is_some() {
            self.articulate(index);
        }
        index.is_some()
    }

    fn articulate(&mut self, index: Option<usize>) {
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

    fn unswitched(&self, param: Param) -> f32 {
        self.overrides.turned[param.index()].unwrap_or(self.asked.get(param))
    }

    fn base(&self, param: Param) -> f32 {
        let (switch, has_ten) = (self.overrides.articulation, self.asked.is_on(TEN_KEYS));
        let chosen = switch
            .filter(|_| has_ten)
            .unwrap_or(self.unswitched(ARTICULATION) as usize);
        let articulated = match Articulation::ALL.get(chosen) {
            _ if param == ARTICULATION => return chosen as f32,
            Some(Articulation::Tremolo) => &[(TREMOLO, TREMOLO_HZ)],
            Some(Articulation::Pizzicato) => ARTICULATIONS[2],
            Some(Articulation::Harmonics) => ARTICULATIONS[4],
            _ => &[],
        };
        let switched = switch
            .filter(|_| !has_ten)
            .and_then(|index| ARTICULATIONS.get(index));
        let mut settings = switched
            .copied()
            .unwrap_or_default()
            .iter()
            .chain(articulated);
        let setting = settings.find(|setting| setting.0 == param);
        setting.map_or_else(|| self.unswitched(param), |setting| setting.1)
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
