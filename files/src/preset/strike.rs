//! A preset's `[strike]`: the force and the noise that `exciter = "sample"` plays.

use antinode_dsp::texture::Clip;
use antinode_dsp::{NoiseBand, Strike};
use toml::Value;

use super::clip;
use super::fields::{Fields, number, numbers, table};
use crate::Result;

pub(super) const KEY: &str = "strike";

pub(super) fn read(mut fields: Fields) -> Result<Strike> {
    let force: Clip = fields.required("force")?;
    if force.seconds() > Strike::LONGEST_S {
        let complaint = format!("lasts more than {} s", Strike::LONGEST_S);
        return Err(fields.fault("force", &complaint));
    }
    let pitch_hz = fields.within("pitch_hz", NoiseBand::HZ)?;
    let decay_per_s = fields.within("decay", NoiseBand::RATES_PER_S)?;
    let noise: Vec<Fields> = fields.optional("noise")?.unwrap_or_default();
    if noise.len() > Strike::MOST_BANDS {
        let complaint = format!("has more than {} bands", Strike::MOST_BANDS);
        return Err(fields.fault("noise", &complaint));
    }
    let noise: Vec<NoiseBand> = noise.into_iter().map(read_band).collect::<Result<_>>()?;
    fields.finish()?;
    Ok(Strike::new(force, pitch_hz, decay_per_s, &noise))
}

fn read_band(mut fields: Fields) -> Result<NoiseBand> {
    let mut band = NoiseBand::default();
    band.hz = fields.within("hz", NoiseBand::HZ)?;
    band.width = fields.within("width", NoiseBand::WIDTHS)?;
    band.levels = fields.array_within("levels", NoiseBand::LEVELS)?;
    band.decays_per_s = fields.array_within("decays", NoiseBand::RATES_PER_S)?;
    band.rise_per_s = fields.within("rise", NoiseBand::RATES_PER_S)?;
    fields.finish()?;
    Ok(band)
}

pub(super) fn write(strike: &Strike) -> Value {
    let write_band = |band: &NoiseBand| {
        table([
            ("hz", number(band.hz)),
            ("width", number(band.width)),
            ("levels", numbers(&band.levels)),
            ("decays", numbers(&band.decays_per_s)),
            ("rise", number(band.rise_per_s)),
        ])
    };
    table([
        ("pitch_hz", number(strike.pitch_hz())),
        ("decay", number(strike.decay_per_s())),
        ("force", clip::write(strike.force())),
        (
            "noise",
            Value::Array(strike.noise().iter().map(write_band).collect()),
        ),
    ])
}
