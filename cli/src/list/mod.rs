//! `antinode presets` and `antinode params`.

#[cfg(test)]
mod pages;

use std::io::{Write, stdout};

use antinode_dsp::Param;
use antinode_files::{Preset, factory};
use anyhow::Result;
use serde_json::{Value, json};

const EXCITER: Param = Param::named("exciter");
const RESONATOR: Param = Param::named("resonator");

#[derive(clap::Args)]
pub struct Options {
    /// Print a JSON list
    #[arg(long)]
    json: bool,
}

pub fn presets(options: &Options) -> Result<()> {
    if options.json {
        return print_json(factory::all().iter().map(|preset| {
            let info = &preset.info;
            json!({
                "name": info.name,
                "category": info.category,
                "exciter": choice(preset, EXCITER),
                "resonator": choice(preset, RESONATOR),
                "lowest": info.lowest,
                "highest": info.highest,
                "pitched": info.pitched,
                "description": info.description,
            })
        }));
    }
    print_groups(factory::all().iter().map(|preset| {
        let info = &preset.info;
        let (model, keys) = (model(preset), keys(preset));
        (
            info.category.as_str(),
            format!(
                "{:<22} {model:<19} {keys:<7} {}",
                info.name, info.description
            ),
        )
    }))
}

pub fn params(options: &Options) -> Result<()> {
    if options.json {
        return print_json(Param::all().map(|param| {
            json!({
                "id": param.id(),
                "name": param.name(),
                "unit": param.unit(),
                "min": decimal(param.minimum()),
                "max": decimal(param.maximum()),
                "default": decimal(param.default()),
                "choices": param.choices(),
                "help": param.help(),
            })
        }));
    }
    print_groups(Param::all().map(|param| {
        let (values, default) = (values(param), param.format(param.default()));
        let line = format!(
            "{:<22} {values}; default {default}\n{:<24} {}",
            param.id(),
            "",
            param.help()
        );
        (param.group(), line)
    }))
}

fn choice(preset: &Preset, param: Param) -> String {
    param.format(preset.patch.get(param))
}

fn model(preset: &Preset) -> String {
    [EXCITER, RESONATOR]
        .map(|param| choice(preset, param))
        .join(" on ")
}

fn keys(preset: &Preset) -> String {
    format!("{}-{}", preset.info.lowest, preset.info.highest)
}

/// A parameter's choices, or its range.
fn values(param: Param) -> String {
    let range = format!(
        "{} to {} {}",
        param.minimum(),
        param.maximum(),
        param.unit()
    );
    match param.choices() {
        [] => range.trim_end().to_owned(),
        choices => choices.join(", "),
    }
}

/// Keeps 0.1 from widening to 0.10000000149.
fn decimal(value: f32) -> Value {
    value.to_string().parse().unwrap_or(Value::Null)
}

fn print_json(items: impl Iterator<Item = Value>) -> Result<()> {
    Ok(writeln!(stdout(), "{:#}", items.collect::<Value>())?)
}

fn print_groups<'a>(lines: impl Iterator<Item = (&'a str, String)>) -> Result<()> {
    let (mut out, mut heading) = (stdout().lock(), "");
    for (group, line) in lines {
        if std::mem::replace(&mut heading, group) != group {
            writeln!(out, "{group}")?;
        }
        writeln!(out, "  {line}")?;
    }
    Ok(())
}
