//! A preset's `[parameters]`, and single settings typed in the same terms.

use antinode_dsp::{Param, Patch};
use toml::{Table, Value};

use super::fields::number;
use crate::text::{self, quoted};
use crate::{Error, Result};

/// Reads a parameter's id and a typed value, such as `material` and `steel`. A mistake is named
/// together with the nearest valid id or value.
pub fn parse_setting(id: &str, value: &str) -> Result<(Param, f32)> {
    let param = find(id)?;
    Ok((param, parse_value(param, value)?))
}

pub(super) fn find(id: &str) -> Result<Param> {
    Param::find(&id.trim().to_lowercase())
        .ok_or_else(|| text::unknown("parameter", id, Param::all().map(Param::id)))
}

fn parse_value(param: Param, typed: &str) -> Result<f32> {
    let (id, choices) = (param.id(), param.choices());
    let word = match (choices, typed.trim().to_lowercase().as_str()) {
        (["off", "on"], "true" | "yes" | "1") => "on",
        (["off", "on"], "false" | "no" | "0") => "off",
        _ => typed,
    };
    let (min, max) = (param.minimum(), param.maximum());
    let range = format!("from {min} to {max} {}", param.unit());
    let (range, typed) = (range.trim_end(), quoted(typed));
    let Some(value) = param.parse(word) else {
        return Err(Error::new(
            match text::nearest(word, choices.iter().copied()) {
                Some(name) => format!(
                    "`{id}` cannot be {typed}; did you mean `{name}`? It takes {}",
                    choices.join(", ")
                ),
                None => format!("`{id}` cannot be {typed}; it takes a number {range}"),
            },
        ));
    };
    let nearest = param.nearest(value);
    // A converted unit may miss the end of the range by a rounding.
    if (nearest - value).abs() > 1e-6 * value.abs() {
        let kind = if param.is_stepped() {
            "whole numbers"
        } else {
            "values"
        };
        return Err(Error::new(format!(
            "`{id}` cannot be {typed}; it takes {kind} {range}, and the nearest is {nearest}"
        )));
    }
    Ok(nearest)
}

pub(super) fn read(table: Table) -> Result<Patch> {
    let (mut patch, mut seen) = (Patch::default(), Vec::new());
    let mut entries: Vec<_> = table.into_iter().rev().collect();
    while let Some((id, value)) = entries.pop() {
        let typed = match value {
            // An id without quotes is a nested table to TOML.
            Value::Table(inner) => {
                entries.extend(
                    inner
                        .into_iter()
                        .rev()
                        .map(|(key, value)| (format!("{id}.{key}"), value)),
                );
                continue;
            }
            Value::String(text) => text,
            other => other.to_string(),
        };
        let (param, value) = parse_setting(&id, &typed)?;
        if seen.contains(&param) {
            return Err(Error::new(format!("`{}` is given twice", param.id())));
        }
        seen.push(param);
        patch.set(param, value);
    }
    Ok(patch)
}

/// Lists whatever acts on the sound or has been moved, with choices by name.
pub(super) fn write(patch: &Patch, format: u32) -> Table {
    let matters = |&param: &Param| {
        param.applies(patch) && param.first_format() <= format
            || patch.get(param) != param.default()
    };
    let entry = |param: Param| {
        let value = match patch.get(param) {
            index if !param.choices().is_empty() => param.format(index).into(),
            count if param.is_stepped() => Value::Integer(count as i64),
            value => number(value),
        };
        (param.id().to_owned(), value)
    };
    Param::all().filter(matters).map(entry).collect()
}
