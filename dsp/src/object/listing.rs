//! Turns any shape into a list of modes that sounds the same.

use fearless_simd::{Level, dispatch};

use super::material::{Losses, MIDDLE_C_HZ};
use super::modes::{Object, Source};
use super::settings::{ACROSS, ASPECT, LEFT, MATERIAL, PICKUP_ACROSS, RIGHT, SPLIT};
use super::{MODES, MOST_MODES, SEED, SHAPE, catalogue};
use crate::patch::{ListedMode, ModeList, ModeListError, Param, Patch};
use crate::primitive::lanes::*;

const POSITION: Param = Param::named("strike.position");

/// Evenly spaced positions, to which the patch's own is added.
const POSITIONS: usize = 32;

impl ModeList {
    /// The modes of a patch's `shape`. With `shape = "custom"` and this list, the patch sounds as
    /// before on every key, and much as before at other values of `strike.position`.
    pub fn of_shape(patch: &Patch) -> Result<Self, ModeListError> {
        let mut positions = Self::even_positions(POSITIONS);
        positions.push(patch.get(POSITION));
        positions.sort_by(f32::total_cmp);
        positions.dedup();
        let modes = dispatch!(Level::baseline(), simd => list(simd, patch, &positions));
        Self::new(MIDDLE_C_HZ, patch.get(MATERIAL), positions, modes)
    }
}

#[inline(never)]
fn list<S: Simd>(simd: S, patch: &Patch, positions: &[f32]) -> Vec<ListedMode> {
    let source = Source::Built(catalogue::geometry(patch.choice(SHAPE), patch.get(ASPECT)));
    let mut object = Object::<S, { MOST_MODES / LANES }>::new(simd);
    object.begin(source, patch.get(MODES) as usize, patch.get(SEED) as u32);
    object.tune(source, [patch.get(ASPECT), patch.get(SPLIT), 1.0]);
    object.damp(&Losses::plain(simd, patch.get(MATERIAL), MIDDLE_C_HZ), 0);
    object.listen(
        source,
        [
            patch.get(LEFT),
            patch.get(RIGHT),
            patch.get(PICKUP_ACROSS),
            0.0,
        ],
    );
    // At a pitch of one hertz, frequencies are ratios.
    let listed = |index| {
        let mode = object.mode(index);
        let mut listed = ListedMode::new(
            mode.hz,
            mode.decay_per_s.min(ListedMode::FASTEST_PER_S),
            &[],
        );
        listed.levels = mode.pickups;
        listed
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
