//! Turns any object into a list of modes.

use fearless_simd::{Level, dispatch};

use super::material::Losses;
use super::modes::{Object, Source};
use super::settings::*;
use super::{MODES, MOST_MODES, SEED, SHAPE, catalogue};
use crate::patch::{ListedMode, ModeList, ModeListError, Param, Patch, Shape};
use crate::primitive::lanes::*;
use crate::primitive::math::MIDDLE_C_HZ;

const POSITION: Param = Param::named("strike.position");

/// Evenly spaced positions, to which the patch's own is added.
const POSITIONS: usize = 32;
/// The controls that go on acting on a list.
const ACTING: [Param; 5] = [STRETCH, TONE, TUNE, DECAY, DAMPING];

impl ModeList {
    /// The modes of a patch's `shape`. With `shape = "custom"` and this list, the patch sounds as
    /// before on every key, and much as before at other values of `strike.position`.
    pub fn of_shape(patch: &Patch) -> Result<Self, ModeListError> {
        let mut plain = patch.clone();
        for param in ACTING {
            plain.set(param, param.default());
        }
        Self::as_heard(&plain, None)
    }

    /// The modes of a patch's object with all its controls worked in: a shape's at middle C, or
    /// the `custom` list's at its root. Either is moved by `object.tune`.
    pub fn as_heard(patch: &Patch, custom: Option<&Self>) -> Result<Self, ModeListError> {
        let shape: Shape = patch.choice(SHAPE);
        let (source, root_hz, positions) = match custom.filter(|_| shape == Shape::Custom) {
            Some(list) => (
                Source::Listed(list),
                list.root_hz(),
                list.positions().to_vec(),
            ),
            None => {
                let mut positions = Self::even_positions(POSITIONS);
                positions.push(patch.get(POSITION));
                positions.sort_by(f32::total_cmp);
                positions.dedup();
                (
                    Source::Built(catalogue::geometry(shape, patch.get(ASPECT))),
                    MIDDLE_C_HZ,
                    positions,
                )
            }
        };
        let pitch_hz = root_hz * (patch.get(TUNE) / 12.0).exp2();
        let modes =
            dispatch!(Level::baseline(), simd => list(simd, patch, source, pitch_hz, &positions));
        Self::new(pitch_hz, patch.get(MATERIAL), positions, modes)
    }
}

#[inline(never)]
fn list<S: Simd>(
    simd: S,
    patch: &Patch,
    source: Source,
    pitch_hz: f32,
    positions: &[f32],
) -> Vec<ListedMode> {
    let mut object = Object::<S, { MOST_MODES / LANES }>::new(simd);
    let wanted = match source {
        Source::Built(_) => patch.get(MODES) as usize,
        Source::Listed(_) => MOST_MODES,
    };
    object.begin(source, wanted, patch.get(SEED) as u32);
    object.tune(
        source,
        [ASPECT, SPLIT, STRETCH].map(|param| patch.get(param)),
    );
    object.listen(
        source,
        [LEFT, RIGHT, PICKUP_ACROSS, TONE].map(|param| patch.get(param)),
    );
    let mut controls =
        [MATERIAL, DECAY, DECAY_TRACKING, DAMPING].map(|param| splat(simd, patch.get(param)));
    controls[3] = controls[3] * controls[3] * MOST_DAMPING_PER_S;
    object.damp(
        &Losses::new(controls, splat(simd, pitch_hz), splat(simd, object.root_hz)),
        0,
    );
    let listed = |index: usize| {
        let (mode, row, lane) = (object.mode(index), index / LANES, index % LANES);
        ListedMode {
            ratio: object.ratios[row][lane],
            decay_per_s: mode.decay_per_s.min(ListedMode::FASTEST_PER_S),
            shapes: Vec::new(),
            levels: mode.pickups,
            phase_turns: object
                .phases_turns
                .as_ref()
                .map_or(0.0, |rows| rows[row][lane]),
        }
    };
    let mut modes: Vec<ListedMode> = (0..object.count).map(listed).collect();
    for &position in positions {
        object.touch(source, [position, patch.get(ACROSS)]);
        for (index, listed) in modes.iter_mut().enumerate() {
            listed.shapes.push(object.mode(index).contact);
        }
    }
    modes
}
