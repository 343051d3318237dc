//! What every kind of fit asks of a recording.

use antinode_files::Recording;

use crate::{Error, Result};

const SHORTEST_S: f32 = 0.05;
/// Half a step of a 24-bit file.
const SILENT: f32 = 6e-8;
/// Faster recordings are brought down to this, since nothing above it is heard.
const FASTEST_HZ: f32 = 48_000.0;

/// Fails unless a recording has something to analyse.
pub(crate) fn check(recording: &Recording) -> Result<()> {
    let Recording { samples, rate_hz } = recording;
    if !(1_000.0..=768_000.0).contains(rate_hz) || samples.iter().any(|x| !x.is_finite()) {
        return Err(Error::new(
            "the recording's rate or samples are not usable numbers",
        ));
    }
    if recording.seconds() < SHORTEST_S {
        return Err(Error::new(format!(
            "the recording is too short: it lasts {:.1} ms, and {:.0} ms are needed",
            1e3 * recording.seconds(),
            1e3 * SHORTEST_S
        )));
    }
    if samples.iter().all(|x| (x - samples[0]).abs() < SILENT) {
        return Err(Error::new("the recording is silent"));
    }
    Ok(())
}

/// The recording at no more than 48 kHz, with no offset, and its peak at 1.
pub(crate) fn clean(recording: &Recording) -> Result<Recording> {
    check(recording)?;
    let Recording { samples, rate_hz } = recording;
    let offset = samples.iter().map(|&x| f64::from(x)).sum::<f64>() / samples.len() as f64;
    let centred = samples.iter().map(|x| x - offset as f32);
    let peak = centred.clone().fold(0.0, |peak, x| x.abs().max(peak));
    let clean = Recording {
        samples: centred.map(|x| x / peak).collect(),
        rate_hz: *rate_hz,
    };
    Ok(if *rate_hz > FASTEST_HZ {
        clean.resampled(FASTEST_HZ)
    } else {
        clean
    })
}
