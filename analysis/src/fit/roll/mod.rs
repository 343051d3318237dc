//! Learns a roll from a recording (Lee 2013, chapter 2).
//!
//! Lee has two methods: a filter for each contact, or filters at even times that noise drives. A
//! real roll has some of both, so each band's power is shared between them by how bursty it is.

mod balance;
mod bank;
mod contacts;
mod filter;

use antinode_dsp::texture::{Contact, Layout, Track};
use antinode_files::Recording;

use super::finish::{self, rounded};
use super::texture::{self, LEVEL_PEAK, filtered, whitener, windowed};
use super::{Fit, Kind};
use crate::signal::{energy, fade_out, fft, hann, narrow, peak, quantile};
use crate::{Error, Progress, Result};
use bank::{BANDS, Bank, DECIMATIONS};

const RATE_HZ: f64 = 44_100.0;
const MOST_S: f64 = 8.0;
/// A recording with more contacts ends after these.
const MOST_CONTACTS: usize = 1_200;
/// The predictors' orders, from the lowest band to the highest.
const ORDERS: [usize; BANDS] = [25, 10, 5, 5];
/// In samples: a response, and the silence at its start into which the filter bank rings.
const RESPONSE: usize = 1_408;
const LEAD: usize = 96;
/// In samples: from one of the noise's filters to the next, and the noise made with each.
const UPDATE: usize = 2_048;
const NOISE: usize = 4_608;
/// Samples of a band in each of the frames that tell bursts from steady noise.
const BURST_FRAME: usize = 12;
/// Where there are contacts, they have at least this share of the power.
const LEAST_CONTACT_SHARE: f64 = 0.3;

pub(super) fn fit(recordings: &[Recording], note: Option<f32>, progress: Progress) -> Result<Fit> {
    let mut signal = texture::gather(recordings, RATE_HZ as f32, MOST_S);
    signal.resize(signal.len().max(UPDATE), 0.0);
    let mut times = contacts::find(&signal, progress.part(0.05, 0.4))?;
    if let Some(&end) = times.get(MOST_CONTACTS) {
        signal.truncate(end);
        times.truncate(MOST_CONTACTS);
    }
    let mut responses = Responses::of(&signal, &times, progress.part(0.4, 0.8))?;
    balance::restore(&mut responses, &signal);
    progress.check(0.9)?;

    let root = note.unwrap_or(texture::ROOT);
    let description = "A roll learned from a recording, which goes on while a key is held.";
    let mut preset = texture::alone("roll", description, root);
    // The recording has its own notches and wobble.
    for (id, value) in [
        ("roll.notches", 0.0),
        ("roll.wobble", 0.0),
        ("roll.spread", 0.3),
    ] {
        finish::set(&mut preset, id, value);
    }
    let macros = [
        ("Speed", "roll.speed", 0.5),
        ("Size", "roll.size", 0.5),
        ("Roughness", "roll.roughness", 0.5),
        ("Resonance", "resonator.level", 1.0),
    ];
    let others = [
        ("wheel", "roll.speed", -0.5),
        ("slide", "roll.roughness", 0.5),
    ];
    finish::route(&mut preset, macros, &others);
    preset.assets.roll = Some(responses.track(&times, signal.len())?);
    let (samples, rate_hz) = (narrow(&signal), RATE_HZ as f32);
    Ok(Fit {
        preset,
        kind: Kind::Roll,
        root,
        recording: Recording { samples, rate_hz },
        modes_hz: Vec::new(),
    })
}

/// Impulse responses over the whole band.
struct Responses {
    contacts: Vec<Vec<f64>>,
    /// Each is to be driven by white noise of unit power.
    noise: Vec<Vec<f64>>,
}

impl Responses {
    fn of(signal: &[f64], times: &[usize], progress: Progress) -> Result<Self> {
        let bank = Bank::new();
        let bands = bank.split(signal);
        let cut = |band: usize, from: usize, to: usize| {
            &bands[band][from / DECIMATIONS[band]..to.min(signal.len()) / DECIMATIONS[band]]
        };
        let response = |band: usize, segment: &[f64], energy: f64| {
            let [lead, length] = [LEAD, RESPONSE - LEAD].map(|length| length / DECIMATIONS[band]);
            [
                vec![0.0; lead],
                filter::response(segment, ORDERS[band], length, energy),
            ]
            .concat()
        };

        let (mut noise, mut shares) = (Vec::new(), Vec::new());
        for start in (0..=signal.len() - UPDATE).step_by(UPDATE) {
            progress.check(0.5 * start as f32 / signal.len() as f32)?;
            let around = |band| {
                cut(
                    band,
                    start.saturating_sub(UPDATE / 2),
                    start + 3 * UPDATE / 2,
                )
            };
            let share = |band| {
                if times.is_empty() {
                    1.0
                } else {
                    steady_share(around(band), ORDERS[band])
                }
            };
            let steady: [f64; BANDS] = std::array::from_fn(share);
            noise.push(bank.join(std::array::from_fn(|band| {
                let window = hann(around(band).len());
                let segment = windowed(around(band), &window);
                let power = steady[band] * energy(&segment) / energy(&window);
                response(band, &segment, power / DECIMATIONS[band] as f64)
            })));
            shares.push(steady);
        }

        let mut contacts = Vec::new();
        for (index, &time) in times.iter().enumerate() {
            progress.check(0.5 + 0.5 * index as f32 / times.len() as f32)?;
            let end = times
                .get(index + 1)
                .map_or(signal.len(), |&next| next)
                .min(time + RESPONSE);
            let steady = shares[(time / UPDATE).min(shares.len() - 1)];
            contacts.push(bank.join(std::array::from_fn(|band| {
                // Each band's filter rings a little ahead of a contact.
                let early = |at: usize| at.saturating_sub(2 * DECIMATIONS[band]);
                let mut segment = cut(band, early(time), early(end)).to_vec();
                let (whole, length) = (energy(&segment), segment.len());
                fade_out(&mut segment, length / 4);
                response(band, &segment, (1.0 - steady[band]) * whole)
            })));
        }
        Ok(Self { contacts, noise })
    }

    /// Each part is stored at full scale, so that a faint one loses nothing to rounding.
    fn track(&self, times: &[usize], length: usize) -> Result<Track> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut driven = |response: &Vec<f64>| {
            let white = |_| 3f64.sqrt() * (2.0 * random.f64() - 1.0);
            let white: Vec<f64> = (0..NOISE + RESPONSE).map(white).collect();
            let noise = fft::Filter::new(response, white.len()).convolve(&white, white.len());
            noise[RESPONSE..].to_vec()
        };
        let noise: Vec<Vec<f64>> = self.noise.iter().map(&mut driven).collect();
        let parts = self.contacts.iter().chain(&noise);
        let gain = (LEVEL_PEAK / parts.clone().map(|part| peak(part)).fold(0.0, f64::max)).min(1.0);
        let (mut samples, mut strengths) = (Vec::new(), Vec::new());
        for part in parts {
            let peak = peak(part).max(1e-9);
            samples.extend(part.iter().map(|x| x / peak));
            strengths.push(rounded(gain * peak, 3));
        }
        let mut layout = Layout::default();
        layout.seconds = rounded(length as f64 / RATE_HZ, 6);
        layout.noise = strengths.split_off(times.len());
        let contact = |(&time, strength)| Contact {
            time_s: rounded(time as f64 / RATE_HZ, 6),
            strength,
        };
        layout.contacts = times.iter().zip(strengths).map(contact).collect();
        (layout.response_length, layout.noise_length) = (RESPONSE, NOISE);
        let clip = texture::store(&samples, RATE_HZ as f32);
        Track::new(clip, layout).map_err(|flaw| Error::new(flaw.to_string()))
    }
}

/// The share of a band's power that comes steadily, and not in bursts.
fn steady_share(segment: &[f64], order: usize) -> f64 {
    let tapered = windowed(segment, &hann(segment.len()));
    let residual = filtered(segment, &whitener(&tapered, order, 1e-7), 0);
    let frames: Vec<f64> = residual[order..]
        .chunks_exact(BURST_FRAME)
        .map(energy)
        .collect();
    let mean = frames.iter().sum::<f64>() / frames.len() as f64;
    (quantile(frames, 0.5) / (mean + f64::MIN_POSITIVE)).min(1.0 - LEAST_CONTACT_SHARE)
}
