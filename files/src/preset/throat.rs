//! A preset's `[throat]`: identified folds, and a captured tract.

use std::ops::RangeInclusive;

use antinode_dsp::Throat;
use toml::Value;

use super::clip::within;
use super::custom::{numbers, table};
use super::fields::{Fields, number};
use crate::Result;

pub(super) const KEY: &str = "throat";

pub(super) fn read(mut fields: Fields) -> Result<Throat> {
    let rest = within(&mut fields, "rest", Throat::RESTS)?;
    let weights = several(&mut fields, "weights", Throat::WEIGHTS)?;
    let areas_cm2 = several(&mut fields, "areas", Throat::AREAS_CM2)?;
    fields.finish()?;
    Ok(Throat::new(rest, weights, areas_cm2))
}

/// A list of exactly so many numbers, each within a range.
pub(super) fn several<const N: usize>(
    fields: &mut Fields,
    key: &'static str,
    range: RangeInclusive<f32>,
) -> Result<[f32; N]> {
    match <[f32; N]>::try_from(fields.required::<Vec<f32>>(key)?) {
        Ok(values) if values.iter().all(|value| range.contains(value)) => Ok(values),
        _ => {
            let (least, most) = range.into_inner();
            Err(fields.fault(key, &format!("must be {N} numbers from {least} to {most}")))
        }
    }
}

pub(super) fn write(throat: &Throat) -> Value {
    table([
        ("rest", number(throat.rest())),
        ("weights", numbers(throat.weights())),
        ("areas", numbers(throat.areas_cm2())),
    ])
}
