//! What the performer makes of a keyboard's notes, and of a wind controller's, on the winds.

use antinode_meter::{Spectrum, Tone, cents, cents_off, db, key_hz, rms};
use antinode_sounds::*;

pub const SOLOISTS: [&str; 15] = [
    "Clarinet",
    "Bass Clarinet",
    "Soprano Sax",
    "Alto Sax",
    "Tenor Sax",
    "Oboe",
    "English Horn",
    "Bassoon",
    "Flute",
    "Piccolo",
    "Recorder",
    "Trumpet",
    "Trombone",
    "French Horn",
    "Tuba",
];
const FAMILIES: [&str; 4] = ["Clarinet", "Flute", "Trumpet", "Voice"];

fn performer(name: &str, settings: &str) -> (Player, u8) {
    let preset = preset(name, &format!("performer=1 {settings}"));
    (Player::new(&preset, RATE_HZ), middle(&preset))
}

/// The level of each stretch of `window_s`.
fn levels_db(sound: &[f32], window_s: f32) -> Vec<f32> {
    let parts = sound.chunks_exact((window_s * RATE_HZ) as usize);
    parts.map(|part| db(rms(part))).collect()
}

fn least(levels_db: &[f32]) -> f32 {
    levels_db.iter().copied().fold(f32::MAX, f32::min)
}

/// Whether a sound of up to half a second has a key's period. The meter reads the second half of one.
fn is_on_key(sound: &[f32], key: u8) -> bool {
    let mut second = vec![0.0; 48_000];
    let middle = &mut second[36_000 - sound.len() / 2..];
    for (at, (slot, x)) in middle.iter_mut().zip(sound).enumerate() {
        *slot = x * (std::f32::consts::PI * at as f32 / sound.len() as f32).sin();
    }
    cents_off(&second, RATE_HZ, key.into(), Tone::Harmonic).is_some_and(|cents| cents.abs() < 30.0)
}

/// ANTINODE_FUZZ plays ten times as many notes.
fn rounds(usual: usize) -> usize {
    std::env::var_os("ANTINODE_FUZZ").map_or(usual, |_| 10 * usual)
}

#[test]
fn no_slur_up_to_an_octave_drops_out_cracks_or_lands_in_another_register() {
    let mut wrong = Vec::new();
    for name in SOLOISTS.into_iter().chain(["Voice"]) {
        let (mut player, mut key) = performer(name, "");
        let (info, mut rng) = (preset(name, "").info, fastrand::Rng::with_seed(key.into()));
        let mut before_db = 0.0;
        for step in (1..=12).cycle().take(12 * rounds(3)) {
            // A new phrase, before the player would break this one to breathe.
            if step % 6 == 1 {
                key = rng.u8(info.lowest..=info.highest);
                before_db = db(rms(&player.note(key, 80, 0.35)[9600..]));
            }
            let within = |next: &u8| (info.lowest..=info.highest).contains(next);
            let ways: Vec<u8> = [key - step, key + step]
                .into_iter()
                .filter(within)
                .collect();
            let from = std::mem::replace(&mut key, ways[rng.usize(..ways.len())]);
            player.press(key, rng.u8(60..110));
            player.lift(from);
            let (change, settled) = (player.listen(0.2), player.listen(0.3));
            let (levels_db, after_db) = (levels_db(&change, 0.04), db(rms(&settled)));
            let dip_db = after_db.min(before_db) - least(&levels_db);
            let blip_db =
                levels_db.iter().fold(f32::MIN, |a, &b| a.max(b)) - after_db.max(before_db);
            if dip_db > 15.0 || blip_db > 9.0 || !is_on_key(&settled, key) {
                wrong.push((name, from, key, dip_db, blip_db));
            }
            before_db = after_db;
        }
    }
    assert!(wrong.is_empty(), "{wrong:.1?}");
}

#[test]
fn tongued_notes_start_in_their_own_register() {
    let mut wrong = Vec::new();
    for name in SOLOISTS {
        let (mut player, middle) = performer(name, "");
        let (info, mut rng) = (
            preset(name, "").info,
            fastrand::Rng::with_seed(middle.into()),
        );
        for _ in 0..rounds(24) {
            let (key, velocity) = (rng.u8(info.lowest..=info.highest), rng.u8(30..=127));
            player.press(key, velocity);
            if !is_on_key(&player.listen(0.4)[7200..], key) {
                wrong.push((name, key, velocity));
            }
            player.lift(key);
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_held_note_wanders_but_averages_within_eight_cents() {
    for name in FAMILIES {
        let (mut player, middle) = performer(name, "");
        for key in [middle - 9, middle, middle + 9] {
            let (sound, hz) = (player.note(key, 80, 3.0), key_hz(key.into()));
            let off = |part: &[f32]| cents(Spectrum::of(part, RATE_HZ).peak_near(hz, 90.0).0, hz);
            let offs: Vec<f32> = sound[14_400..].chunks_exact(4800).map(off).collect();
            let mean = offs.iter().sum::<f32>() / offs.len() as f32;
            let spread = rms(&offs.iter().map(|cents| cents - mean).collect::<Vec<_>>());
            assert!(
                mean.abs() < 8.0 && spread > 0.4,
                "{name} {key}: {mean}, {spread}"
            );
        }
    }
}

#[test]
fn the_tongue_parts_repeated_notes_and_stops_short_ones() {
    for name in ["Clarinet", "Alto Sax", "Trumpet"] {
        let (mut player, key) = performer(name, "breath.release=2");
        let steady_db = db(rms(&player.note(key, 90, 0.6)[19_200..]));
        player.lift(key);
        player.press(key, 90);
        let dip_db = steady_db - least(&levels_db(&player.listen(0.1), 0.01));
        assert!(dip_db > 5.0, "{name}: {dip_db}");
        // A long note is left to the breath's release, which is slow here.
        let [short_db, long_db] = [0.15, 0.8].map(|seconds| {
            player.note(key, 90, seconds);
            player.lift(key);
            db(rms(&player.listen(0.35)[14_400..]))
        });
        assert!(short_db < long_db - 15.0, "{name}: {short_db}, {long_db}");
    }
}

#[test]
fn a_wind_controller_takes_over_with_no_dead_zone_and_no_lag() {
    for name in FAMILIES {
        let (mut player, key) = performer(name, "performer.scoop=1 breath.unrest=0");
        player.engine.midi(&[0xB0, 2, 1]);
        player.press(key, 100);
        let mut blow = |breath: u8, seconds: f32| {
            player.engine.midi(&[0xB0, 2, breath]);
            player.listen(seconds)
        };
        let steps_db = [1, 2, 4, 8, 16, 32, 64].map(|breath| db(rms(&blow(breath, 0.4)[9600..])));
        let is_live =
            steps_db[0] > -100.0 && steps_db.windows(2).all(|pair| pair[1] > pair[0] + 1.0);
        assert!(is_live, "{name}: {steps_db:?}");
        let sound = blow(110, 1.0);
        let (levels_db, final_db) = (levels_db(&sound, 0.01), db(rms(&sound[24_000..])));
        assert!(
            levels_db[3] > steps_db[6].midpoint(final_db),
            "{name}: {levels_db:?}"
        );
        assert!(
            least(&levels_db[20..]) > final_db - 1.5,
            "{name}: {levels_db:?}"
        );
        let off = cents_off(&sound, RATE_HZ, key.into(), Tone::Harmonic);
        assert!(
            off.is_some_and(|cents| cents.abs() < 1.0),
            "{name}: {off:?}"
        );
    }
}

#[test]
fn a_singer_slides_where_fingers_jump_and_a_scoop_starts_flat() {
    let early_cents = |name, settings: &str, from: Option<u8>| {
        let (mut player, _) = performer(name, settings);
        if let Some(from) = from {
            player.note(from, 90, 0.5);
        }
        player.press(72, 90);
        from.inspect(|&from| player.lift(from));
        let (sound, hz) = (player.listen(0.06), key_hz(72.0));
        cents(
            Spectrum::of(&sound[960..], RATE_HZ).peak_near(hz, 350.0).0,
            hz,
        )
    };
    let [sung, fingered] = ["Voice", "Flute"].map(|name| early_cents(name, "", Some(67)));
    assert!(sung < -100.0 && fingered.abs() < 40.0, "{sung}, {fingered}");
    let [straight, scooped] = ["performer.scoop=0", "performer.scoop=1"]
        .map(|scoop| early_cents("Alto Sax", scoop, None));
    assert!(scooped < straight - 8.0, "{straight}, {scooped}");
}
