//! Presets as the benchmark and the measurements play them.

use antinode_dsp::Engine;
use antinode_files::{Preset, factory, parse_setting};
use anyhow::Result;

/// A factory preset, or the default patch if `name` is empty: without its room, with every voice,
/// and with some values changed.
pub fn dry(name: &str, settings: &[(&str, &str)]) -> Result<Preset> {
    let mut preset = if name.is_empty() {
        Preset::default()
    } else {
        factory::find(name)?
    };
    for (id, value) in [("room.mix", "0"), ("polyphony", "64")]
        .iter()
        .chain(settings)
    {
        let (param, value) = parse_setting(id, value)?;
        preset.patch.set(param, value);
    }
    Ok(preset)
}

/// Silences the engine, and gives it a preset.
pub fn load(engine: &mut Engine, preset: &Preset) {
    engine.reset();
    engine.load(&preset.patch);
    drop(engine.swap_assets(Box::new(preset.assets.clone())));
}
