//! The factory presets of format 1 sound as they did when it was released.
//!
//! The fingerprints were taken by that release's engine, and are never taken again. It voiced a
//! repeated key wrongly, so five in which a preset repeats keys by itself were taken without that
//! fault: Bell Tower's, and Plate Chamber's middle one.

use std::path::PathBuf;

use antinode_dsp::Source;
use antinode_files::Preset;
use antinode_meter::{band, db, rms};
use antinode_sounds::*;

const MOST_CHANGE_DB: f32 = 1.5;
/// Levels further than this under a take's strongest, or under the second, count as that far.
const DEPTH_DB: f32 = 40.0;
const FLOOR_DB: f32 = -100.0;
const BAND_EDGES_HZ: [f32; 8] = [20.0, 180.0, 360.0, 720.0, 1440.0, 2880.0, 5760.0, 20_000.0];
/// The attack, the hold and the release.
const SPANS_S: [f32; 3] = [0.25, 0.75, 0.5];
const TAKES: [&str; 4] = ["low", "middle", "high", "macros"];

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../files/tests/fixtures", name]
        .iter()
        .collect()
}

/// A note's level in each span of each band, and then on each side.
fn fingerprint(player: &mut Player, preset: &Preset, take: &str) -> Vec<f32> {
    let (lowest, highest) = (preset.info.lowest, preset.info.highest);
    let middle = lowest.midpoint(highest);
    player.load(preset);
    let (key, velocity) = match take {
        "low" => (lowest.midpoint(middle), 50),
        "middle" => (middle, 100),
        "high" => (highest.midpoint(middle), 127),
        _ => {
            for knob in Source::all().filter_map(Source::knob) {
                player.engine.set(knob, 0.3);
            }
            (middle + 2, 80)
        }
    };
    player.press(key, velocity);
    let mut spans = vec![player.stereo_fed(SPANS_S[0]), player.stereo_fed(SPANS_S[1])];
    player.lift(key);
    spans.push(player.stereo(SPANS_S[2]));
    let sides = [0, 1].map(|side| [0, 1, 2].map(|span| &spans[span][side][..]).concat());
    let mut levels = Vec::new();
    for edges in BAND_EDGES_HZ.windows(2) {
        let [left, right] = [0, 1].map(|side| band(&sides[side], RATE_HZ, [edges[0], edges[1]]));
        let mut start = 0;
        for span in &spans {
            let part = start..start + span[0].len();
            start = part.end;
            levels.push(db(rms(&left[part.clone()]).hypot(rms(&right[part]))));
        }
    }
    levels.extend(sides.map(|side| db(rms(&side))));
    let floor = (levels.iter().copied().fold(f32::MIN, f32::max) - DEPTH_DB).max(FLOOR_DB);
    levels.iter().map(|level| level.max(floor)).collect()
}

#[test]
fn the_presets_of_format_1_sound_as_they_did() {
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    let released = std::fs::read_to_string(fixture("presets-1.tsv")).unwrap();
    let mut changes = Vec::new();
    let rows: Vec<&str> = released.lines().skip(1).collect();
    let presets = std::fs::read_dir(fixture("presets-1")).unwrap().count();
    assert_eq!(rows.len(), presets * TAKES.len());
    for row in rows {
        let [name, take, levels] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let preset = Preset::load(&fixture(&format!("presets-1/{name}.antinode"))).unwrap();
        let then: Vec<f32> = levels.split(' ').map(|db| db.parse().unwrap()).collect();
        let now = fingerprint(&mut player, &preset, take);
        assert_eq!(now.len(), then.len());
        let change = |(now, then): (&f32, &f32)| (now - then).abs();
        let change_db = now.iter().zip(&then).map(change).fold(0.0, f32::max);
        if change_db > MOST_CHANGE_DB {
            changes.push(format!("{name}, {take}: {change_db:.1} dB"));
        }
    }
    assert!(changes.is_empty(), "{changes:#?}");
}
