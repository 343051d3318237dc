//! The strike that plays until one is loaded: a wooden stick that lands, and chatters.

use std::f32::consts::PI;
use std::sync::LazyLock;

use crate::patch::{NoiseBand, Strike};
use crate::texture::Clip;

const RATE_HZ: f32 = 48_000.0;
const PITCH_HZ: f32 = 261.63;
const DECAY_PER_S: f32 = 2.0;
const LENGTH_MS: f32 = 12.0;
/// Each contact's start and length in milliseconds, and its force. The first two are the blow:
/// the stick's weight, and its hard tip.
const CONTACTS: [[f32; 3]; 6] = [
    [0.0, 1.1, 0.6],
    [0.0, 0.22, 0.5],
    [3.9, 0.3, 0.2],
    [6.7, 0.25, 0.13],
    [8.8, 0.2, 0.08],
    [10.3, 0.15, 0.05],
];
/// The stick's own sound: each band's centre, level and decay rate.
const CLACK: [[f32; 3]; 3] = [
    [900.0, 0.02, 70.0],
    [2_100.0, 0.025, 90.0],
    [4_800.0, 0.012, 130.0],
];

pub(super) fn strike() -> &'static Strike {
    static STICK: LazyLock<Strike> = LazyLock::new(|| {
        let force_at = |sample: usize| {
            let ms = sample as f32 * 1e3 / RATE_HZ;
            let push = |[start, length, force]: [f32; 3]| {
                force
                    * (PI * ((ms - start) / length).clamp(0.0, 1.0))
                        .sin()
                        .max(0.0)
                        .powf(1.5)
            };
            CONTACTS.map(push).iter().sum()
        };
        let force: Vec<f32> = (0..(LENGTH_MS * 1e-3 * RATE_HZ) as usize)
            .map(force_at)
            .collect();
        let noise = CLACK.map(|[hz, level, decay_per_s]| NoiseBand {
            hz,
            width: 0.9,
            levels: [level, 0.15 * level],
            decays_per_s: [decay_per_s, 0.2 * decay_per_s],
            rise_per_s: 2_000.0,
        });
        Strike::new(Clip::new(&force, RATE_HZ), PITCH_HZ, DECAY_PER_S, &noise)
    });
    &STICK
}
