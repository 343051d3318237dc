//! Makes a track out of a simply supported strip. Each mode falls silent wherever the ball crosses
//! one of its nodes, so notches sweep through the sound as it moves (Lee 2013, section 2.5).

use std::f32::consts::{PI, TAU};

use super::RATE_HZ;
use crate::primitive::xorshift::Xorshift;
use crate::texture::gauge::rms;
use crate::texture::{Clip, Contact, Layout, Track};

const LEVEL_RMS: f32 = 0.065;
const SECONDS: f32 = 1.6;
const MODES: usize = 32;
const NOISE_PLACES: usize = 12;
const NOISE_LENGTH: usize = 3_600;
/// The ball turns back this far from each end.
const MARGIN: f32 = 0.08;

pub(super) struct Plate {
    /// The lowest and highest mode.
    hz: [f32; 2],
    /// A mode's decay rate: a constant, and its growth for each hertz.
    decay_per_s: [f32; 2],
    /// Above this frequency the ball's contact is too slow to excite a mode fully.
    contact_hz: f32,
    contacts: usize,
    response_length: usize,
    /// The smooth noise's share of the power.
    noise_share: f32,
}

/// In the order of `roll.surface`.
pub(super) const ALL: [&Plate; 3] = [
    &Plate {
        hz: [140.0, 7_000.0],
        decay_per_s: [110.0, 0.12],
        contact_hz: 1_500.0,
        contacts: 80,
        response_length: 1_024,
        noise_share: 0.2,
    },
    &Plate {
        hz: [420.0, 12_000.0],
        decay_per_s: [300.0, 0.1],
        contact_hz: 4_500.0,
        contacts: 140,
        response_length: 448,
        noise_share: 0.15,
    },
    &Plate {
        hz: [310.0, 11_000.0],
        decay_per_s: [50.0, 0.006],
        contact_hz: 3_500.0,
        contacts: 48,
        response_length: 2_304,
        noise_share: 0.3,
    },
];

/// What each mode does after an impulse, and under noise.
struct Mode {
    struck: Vec<f32>,
    rubbed: Vec<f32>,
}

impl Plate {
    fn mode(&self, index: usize, random: &mut Xorshift) -> Mode {
        // Bending waves put a mode's frequency at the square of its wavenumber.
        let share = (index as f32 + 0.4 * random.share()) / MODES as f32;
        let hz = self.hz[0] + (self.hz[1] - self.hz[0]) * share * (0.2 + 0.8 * share);
        let radius = (-(self.decay_per_s[0] + self.decay_per_s[1] * hz) / RATE_HZ).exp();
        let (sin, cos) = (TAU * hz / RATE_HZ).sin_cos();
        let gain = random.sign() * sin / (1.0 + (hz / self.contact_hz).powi(2)).sqrt();
        let ring = |length: usize, push: &mut dyn FnMut(usize) -> f32| {
            let mut past = [0.0; 2];
            let step = |at| {
                let next = gain * push(at) + radius * (2.0 * cos * past[0] - radius * past[1]);
                past = [next, past[0]];
                next
            };
            (0..length).map(step).collect()
        };
        Mode {
            struck: ring(self.response_length, &mut |at| f32::from(at == 1)),
            rubbed: ring(2 * NOISE_LENGTH, &mut |_| random.signed()),
        }
    }
}

/// Appends the modes' sum at a place, with a level of one.
fn append<'a>(samples: &mut Vec<f32>, place: f32, waves: impl Iterator<Item = &'a [f32]>) {
    let start = samples.len();
    for (order, wave) in (1..).zip(waves) {
        let shape = (PI * order as f32 * (MARGIN + (1.0 - 2.0 * MARGIN) * place)).sin();
        samples.resize(start + wave.len(), 0.0);
        for (sample, wave) in samples[start..].iter_mut().zip(wave) {
            *sample += shape * wave;
        }
    }
    let gain = rms(samples[start..].iter().copied()).recip();
    samples[start..].iter_mut().for_each(|x| *x *= gain);
}

pub(super) fn track(plate: &Plate) -> Track {
    let mut random = Xorshift::new(plate.contacts as u32);
    let modes: Vec<Mode> = (0..MODES).map(|at| plate.mode(at, &mut random)).collect();
    let overlap = (plate.contacts * plate.response_length) as f32 / (SECONDS * RATE_HZ);
    let strength = LEVEL_RMS * ((1.0 - plate.noise_share) / overlap).sqrt();
    let (mut samples, mut contacts) = (Vec::new(), Vec::new());
    for index in 0..plate.contacts {
        let place = (index as f32 + 0.8 * random.share()) / plate.contacts as f32;
        append(&mut samples, place, modes.iter().map(|mode| &*mode.struck));
        contacts.push(Contact {
            time_s: place * SECONDS,
            strength: strength * random.uneven(0.4),
        });
    }
    for index in 0..NOISE_PLACES {
        let wave = |at: usize| &modes[at].rubbed[random.below(NOISE_LENGTH)..][..NOISE_LENGTH];
        let place = (index as f32 + 0.5) / NOISE_PLACES as f32;
        append(&mut samples, place, (0..MODES).map(wave));
    }
    let layout = Layout {
        seconds: SECONDS,
        contacts,
        response_length: plate.response_length,
        noise: vec![LEVEL_RMS * plate.noise_share.sqrt(); NOISE_PLACES],
        noise_length: NOISE_LENGTH,
    };
    Track::new(Clip::new(&samples, RATE_HZ), layout).expect("a plate's layout fits")
}
