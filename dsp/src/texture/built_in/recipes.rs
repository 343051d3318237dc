//! What each built-in source of grains is made of.

use super::events::{Layer, Recipe};

/// In the order of `grains.source`.
pub(super) const ALL: [&Recipe; 8] = [
    &RAIN, &FIRE, &STREAM, &GRAVEL, &SHARDS, &CLAPS, &BIRDS, &CRICKETS,
];

const fn tone(count: usize, hz: [f32; 2], periods: f32, gain: f32) -> Layer {
    Layer {
        count,
        span: 1.0,
        train: (1, 0.0),
        hz,
        glide: [0.0; 2],
        periods,
        rise: 0.02,
        is_noise: false,
        gain,
        unevenness: 0.5,
    }
}

const fn noise(count: usize, hz: [f32; 2], periods: f32, gain: f32) -> Layer {
    Layer {
        is_noise: true,
        ..tone(count, hz, periods, gain)
    }
}

/// A bubble rings for about 14 periods, and rises in pitch as it nears the surface.
const fn bubbles(count: usize, hz: [f32; 2], gain: f32) -> Layer {
    Layer {
        glide: [0.05, 0.2],
        rise: 0.05,
        ..tone(count, hz, 14.0, gain)
    }
}

const fn within(span: f32, layer: Layer) -> Layer {
    Layer { span, ..layer }
}

const RAIN: Recipe = Recipe {
    grains: 20,
    grain_s: [0.07, 0.13],
    overlap_s: 0.015,
    hiss: (0.5, [300.0, 5_000.0]),
    layers: &[
        noise(30, [1_200.0, 8_000.0], 3.0, 0.5),
        noise(3, [250.0, 1_000.0], 2.0, 0.5),
        bubbles(1, [1_500.0, 4_500.0], 0.15),
    ],
};

const FIRE: Recipe = Recipe {
    grains: 18,
    grain_s: [0.08, 0.16],
    overlap_s: 0.025,
    hiss: (1.6, [40.0, 240.0]),
    layers: &[
        Layer {
            unevenness: 0.9,
            ..noise(4, [1_500.0, 8_000.0], 2.5, 0.7)
        },
        noise(1, [500.0, 1_400.0], 2.0, 0.3),
        Layer {
            rise: 0.8,
            ..noise(1, [4_000.0, 7_000.0], 100.0, 0.03)
        },
    ],
};

const STREAM: Recipe = Recipe {
    grains: 20,
    grain_s: [0.07, 0.13],
    overlap_s: 0.02,
    hiss: (0.25, [500.0, 3_000.0]),
    layers: &[
        bubbles(3, [350.0, 1_000.0], 0.4),
        bubbles(12, [900.0, 4_000.0], 0.25),
    ],
};

const GRAVEL: Recipe = Recipe {
    grains: 6,
    grain_s: [0.38, 0.46],
    overlap_s: 0.005,
    hiss: (0.0, [100.0, 200.0]),
    layers: &[
        within(0.12, noise(40, [700.0, 6_000.0], 3.0, 0.5)),
        within(0.3, noise(70, [900.0, 7_000.0], 3.0, 0.35)),
        within(0.55, noise(50, [1_500.0, 8_000.0], 3.0, 0.15)),
        within(0.0, noise(1, [110.0, 170.0], 3.0, 0.5)),
    ],
};

const SHARDS: Recipe = Recipe {
    grains: 10,
    grain_s: [0.14, 0.3],
    overlap_s: 0.008,
    hiss: (0.0, [200.0, 400.0]),
    layers: &[
        within(
            0.0,
            Layer {
                rise: 0.002,
                ..tone(1, [1_100.0, 2_600.0], 80.0, 0.6)
            },
        ),
        within(
            0.0,
            Layer {
                rise: 0.002,
                ..tone(2, [3_000.0, 8_000.0], 150.0, 0.35)
            },
        ),
        within(0.0, noise(1, [4_000.0, 7_000.0], 4.0, 0.5)),
    ],
};

const CLAPS: Recipe = Recipe {
    grains: 12,
    grain_s: [0.13, 0.22],
    overlap_s: 0.004,
    hiss: (0.0, [300.0, 600.0]),
    layers: &[
        Layer {
            span: 0.0,
            unevenness: 0.2,
            ..noise(1, [700.0, 1_900.0], 6.0, 1.0)
        },
        within(0.0, noise(1, [2_500.0, 5_000.0], 10.0, 0.4)),
        within(0.04, noise(1, [900.0, 1_500.0], 30.0, 0.12)),
    ],
};

const BIRDS: Recipe = Recipe {
    grains: 7,
    grain_s: [0.3, 0.5],
    overlap_s: 0.01,
    hiss: (0.0, [400.0, 800.0]),
    layers: &[Layer {
        span: 0.05,
        train: (3, 0.085),
        glide: [-0.2, 0.15],
        rise: 2.0,
        unevenness: 0.25,
        ..tone(1, [2_400.0, 4_600.0], 42.0, 1.0)
    }],
};

const CRICKETS: Recipe = Recipe {
    grains: 6,
    grain_s: [0.26, 0.36],
    overlap_s: 0.01,
    hiss: (0.0, [500.0, 1_000.0]),
    layers: &[Layer {
        span: 0.45,
        train: (4, 0.031),
        glide: [-0.012, -0.006],
        rise: 2.0,
        ..tone(2, [4_200.0, 5_000.0], 20.0, 1.0)
    }],
};
