//! A preset's `[[fingerings]]`.

use antinode_dsp::{Assets, Fingering};
use toml::{Table, Value};

use super::fields::{Fields, number, numbers, table};
use super::playing::list;
use crate::Result;

const KEY: &str = "fingerings";
const COLOURS: [&str; 2] = ["soft_db", "loud_db"];

pub(super) fn read(preset: &mut Fields, assets: &mut Assets) -> Result<()> {
    for mut fields in list::<Fields>(preset, KEY, Fingering::MOST)? {
        let row = read_row(&mut fields)?;
        if let Some(last) = assets.fingerings.last().filter(|last| last.key >= row.key) {
            let complaint = format!("is {}, after {}; the keys must rise", row.key, last.key);
            return Err(fields.fault("key", &complaint));
        }
        fields.finish()?;
        assets.fingerings.push(row);
    }
    Ok(())
}

fn read_row(fields: &mut Fields) -> Result<Fingering> {
    let key = super::read_key(fields, "key")?;
    let mut row = Fingering::new(key.ok_or_else(|| fields.fault("key", "is missing"))?);
    let mode: u32 = fields.optional("mode")?.unwrap_or(1);
    let playable = u8::try_from(mode)
        .ok()
        .filter(|mode| Fingering::MODES.contains(mode));
    row.mode = playable.ok_or_else(|| {
        let (least, most) = Fingering::MODES.into_inner();
        fields.fault("mode", &format!("is {mode}, outside {least} to {most}"))
    })?;
    for (name, share) in [("vent", &mut row.vent), ("holes", &mut row.holes)] {
        if fields.has(name) {
            *share = fields.within(name, 0.0..=1.0)?;
        }
    }
    if fields.has("levels_db") {
        row.levels_db = fields.array_within("levels_db", Fingering::GAINS_DB)?;
    }
    // A loud colour that is left out is the soft one.
    let mut given_db = row.colours_db[0];
    for (name, colour_db) in COLOURS.into_iter().zip(&mut row.colours_db) {
        if fields.has(name) {
            given_db = fields.array_within(name, Fingering::GAINS_DB)?;
        }
        *colour_db = given_db;
    }
    Ok(row)
}

pub(super) fn write(assets: &Assets, preset: &mut Table) {
    let row = |row: &Fingering| {
        table([
            ("key", row.key.into()),
            ("mode", row.mode.into()),
            ("vent", number(row.vent)),
            ("holes", number(row.holes)),
            ("levels_db", numbers(&row.levels_db)),
            (COLOURS[0], numbers(&row.colours_db[0])),
            (COLOURS[1], numbers(&row.colours_db[1])),
        ])
    };
    if !assets.fingerings.is_empty() {
        let rows = assets.fingerings.iter().map(row).collect();
        preset.insert(KEY.to_owned(), Value::Array(rows));
    }
}

#[cfg(test)]
mod tests {
    use crate::Preset;

    fn parse(rows: &str) -> crate::Result<Preset> {
        Preset::from_bytes(format!("format = 2\nfingerings = [{rows}]").as_bytes())
    }

    #[test]
    fn a_table_survives_saving_and_needs_format_2() {
        let colour = ["-3.5"; 24].join(", ");
        let rows = format!("{{key = 50}}, {{Key = 69, MODE = 3, vent = 1, soft_db = [{colour}]}}");
        let preset = parse(&rows).unwrap();
        let second = preset.assets.fingerings[1];
        assert_eq!((second.mode, second.colours_db[1][23]), (3, -3.5));
        assert!(preset.to_text().starts_with("format = 2"));
        assert_eq!(
            Preset::from_bytes(preset.to_text().as_bytes()).unwrap(),
            preset
        );
    }

    #[test]
    fn a_fault_names_its_row() {
        for (rows, words) in [
            ("{mode = 2}", "`fingerings[1].key` is missing"),
            (
                "{key = 60}, {key = 60}",
                "`fingerings[2].key` is 60, after 60",
            ),
            ("{key = 60, mode = 0}", "is 0, outside 1 to 16"),
            ("{key = 60, mode = 258}", "is 258, outside 1 to 16"),
            ("{key = 60, vent = 2}", "is 2, outside 0 to 1"),
            ("{key = 60, loud_db = [1, 2]}", "must be 24 numbers"),
            ("{key = 60, levels_db = [0, 99]}", "from -30 to 30"),
            ("{key = 60, hole = 1}", "holes"),
        ] {
            let error = parse(rows).unwrap_err().to_string();
            assert!(error.contains(words), "{error}");
        }
    }
}
