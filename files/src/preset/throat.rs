//! A preset's `[throat]`: identified folds, and a captured tract.

use antinode_dsp::Throat;
use toml::Value;

use super::fields::{Fields, number, numbers, table};
use crate::Result;

pub(super) const KEY: &str = "throat";

pub(super) fn read(mut fields: Fields) -> Result<Throat> {
    let rest = fields.within("rest", Throat::RESTS)?;
    let weights = fields.array_within("weights", Throat::WEIGHTS)?;
    let areas_cm2 = fields.array_within("areas", Throat::AREAS_CM2)?;
    fields.finish()?;
    Ok(Throat::new(rest, weights, areas_cm2))
}

pub(super) fn write(throat: &Throat) -> Value {
    table([
        ("rest", number(throat.rest())),
        ("weights", numbers(throat.weights())),
        ("areas", numbers(throat.areas_cm2())),
    ])
}
