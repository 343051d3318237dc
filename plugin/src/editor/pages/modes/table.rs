//! The modes of the present sound in a musician's units, and edits to them.

use std::f32::consts::{PI, SQRT_2};

use antinode_dsp::picture::Picture;
use antinode_dsp::{ListedMode, ModeList, Param, Patch};

use crate::editor::control::Measure;
use crate::editor::groups::{MATERIAL, POSITION, RESONATOR, SHAPE};
use crate::editor::session::Session;
use crate::shared::Sound;

pub const COUNT: Param = Param::named("modes");
const NEPERS_IN_60_DB: f32 = 6.908;

pub const FREQUENCY: Measure = Measure {
    name: "Mode Frequency",
    help: "The pitch of this overtone when the object plays its root.",
    unit: "Hz",
    range: [30.0, 440.0, 20_000.0],
    logarithmic: true,
    figures: 5,
};
pub const LEVEL: Measure = Measure {
    name: "Mode Level",
    help: "How loud this overtone is when it is struck where it moves most.",
    unit: "dB",
    range: [-72.0, 0.0, 18.0],
    logarithmic: false,
    figures: 3,
};
pub const DECAY: Measure = Measure {
    name: "Mode Decay",
    help: "How long this overtone takes to fall by 60 dB.",
    unit: "s",
    range: [0.005, 1.0, 100.0],
    logarithmic: true,
    figures: 4,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    pub hz: f32,
    pub level_db: f32,
    pub decay_s: f32,
}

fn level(listed: &ListedMode) -> f32 {
    listed.levels[0].hypot(listed.levels[1]) / SQRT_2
}

/// The list that sounds, or one that would sound like the present shape.
pub struct Table {
    pub list: ModeList,
    /// How many of its modes sound.
    pub count: usize,
}

impl Table {
    /// None if the resonator is not made of modes.
    pub fn of(sound: &Sound) -> Option<Self> {
        let list = match &sound.assets.modes {
            _ if !SHAPE.applies(&sound.patch) => return None,
            Some(list) if is_custom(&sound.patch) => list.clone(),
            _ => ModeList::of_shape(&sound.patch).ok()?,
        };
        let count = list.modes().len().min(sound.patch.get(COUNT) as usize);
        Some(Self { list, count })
    }

    /// The partials of a string or a bore, as the modes of an object that is fixed at both ends.
    pub fn of_partials(picture: &Picture, patch: &Patch) -> Option<Self> {
        let positions = ModeList::even_positions(ModeList::MOST_POSITIONS / 2);
        let heard = picture
            .partials
            .iter()
            .flatten()
            .filter(|partial| partial.hz <= FREQUENCY.range[2]);
        let modes = (1u8..).zip(heard).map(|(number, partial)| {
            let shape = |place: &f32| SQRT_2 * (PI * f32::from(number) * place).sin();
            let shapes: Vec<_> = positions.iter().map(shape).collect();
            let decay_s = partial.decay_s.clamp(DECAY.range[0], DECAY.range[2]);
            ListedMode::new(
                partial.hz / picture.pitch_hz,
                NEPERS_IN_60_DB / decay_s,
                &shapes,
            )
        });
        let modes: Vec<_> = modes.collect();
        let list = ModeList::new(picture.pitch_hz, patch.get(MATERIAL), positions, modes).ok()?;
        let count = list.modes().len();
        Some(Self { list, count })
    }

    pub fn mode(&self, index: usize) -> Mode {
        let listed = &self.list.modes()[index];
        Mode {
            hz: listed.ratio * self.list.root_hz(),
            level_db: (20.0 * level(listed).log10()).max(LEVEL.range[0]),
            decay_s: (NEPERS_IN_60_DB / listed.decay_per_s).min(DECAY.range[2]),
        }
    }

    /// How much of each mode's level the exciter reaches from where it is, in dB.
    pub fn reached_db(&self, patch: &Patch) -> Vec<f32> {
        let shapes = self.list.shapes_at(patch.get(POSITION));
        shapes
            .map(|shape| 20.0 * (shape.abs() / SQRT_2).clamp(1e-6, 1.0).log10())
            .collect()
    }

    /// Changes only what differs, so that a value out of a knob's range is kept.
    pub fn set(&self, session: &mut Session, index: usize, mode: Mode) {
        let (mut modes, old) = (self.list.modes().to_vec(), self.mode(index));
        let listed = &mut modes[index];
        if mode.hz != old.hz {
            listed.ratio = mode.hz / self.list.root_hz();
        }
        if mode.decay_s != old.decay_s {
            listed.decay_per_s = NEPERS_IN_60_DB / mode.decay_s;
        }
        if mode.level_db != old.level_db {
            let (from, to) = (level(listed), 10f32.powf(mode.level_db / 20.0));
            listed.levels =
                (listed.levels).map(|side| if from > 0.0 { side / from * to } else { to });
        }
        self.replace(session, modes, self.count);
    }

    /// Adds a mode like the one at `index`, at another frequency. It becomes the last that sounds.
    pub fn add(&self, session: &mut Session, index: usize, hz: f32) {
        let mut modes = self.list.modes().to_vec();
        let mut added = modes[index].clone();
        added.ratio = hz / self.list.root_hz();
        modes.insert(self.count, added);
        modes.truncate(ModeList::MOST_MODES);
        self.replace(session, modes, self.count + 1);
    }

    pub fn remove(&self, session: &mut Session, index: usize) {
        let mut modes = self.list.modes().to_vec();
        modes.remove(index);
        self.replace(session, modes, self.count - 1);
    }

    fn replace(&self, session: &mut Session, modes: Vec<ListedMode>, count: usize) {
        match self.list.with_modes(modes) {
            Ok(list) => Self { list, count }.adopt(session),
            Err(error) => session.fail(format!("The modes cannot be changed so: {error}.")),
        }
    }

    /// Makes this list the object that sounds.
    pub fn adopt(self, session: &mut Session) {
        let mut sound = session.sound().clone();
        if !SHAPE.applies(&sound.patch) {
            sound.choose(RESONATOR, "modal");
        }
        sound.choose(SHAPE, "custom");
        sound.patch.set(COUNT, self.count as f32);
        sound.assets_mut().modes = Some(self.list);
        session.change(sound);
    }
}

fn is_custom(patch: &Patch) -> bool {
    SHAPE.parse("custom") == Some(patch.get(SHAPE))
}
