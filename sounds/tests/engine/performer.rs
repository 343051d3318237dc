//! What the performer makes of a keyboard's notes, on the bowed presets.

use antinode_meter::{Spectrum, Tone, attack_s, cents, cents_off, db, key_hz, rms};
use antinode_sounds::*;

const BOWED: [&str; 4] = ["Violin", "Viola", "Cello", "Double Bass"];

fn performer(name: &str, settings: &str) -> Player {
    Player::new(&preset(name, &format!("performer=1 {settings}")), RATE_HZ)
}

fn samples(seconds: f32) -> usize {
    (seconds * RATE_HZ) as usize
}

fn level_at(sound: &[f32], key: u8) -> f32 {
    db(Spectrum::of(sound, RATE_HZ)
        .peak_near(key_hz(key.into()), 30.0)
        .1)
}

#[test]
fn a_held_note_averages_within_eight_cents() {
    let mut wrong = Vec::new();
    for name in BOWED {
        let listed = antinode_files::factory::find(name).unwrap();
        let (mut player, info) = (Player::new(&listed, RATE_HZ), listed.info);
        player.set("room.mix", "0");
        // A body moves no pitch, but can bury the partial that is measured.
        player.set("body", "none");
        for (key, velocity) in (info.lowest..=info.highest).zip([30, 80, 127].into_iter().cycle()) {
            // Without a reset, so that each note has its own luck.
            player.press(key, velocity);
            let sound = player.listen(1.5);
            player.lift(key);
            player.listen(0.6);
            let hz = key_hz(key.into());
            let off = |part: &[f32]| {
                cents(
                    Spectrum::of(part, RATE_HZ).peak_near(2.0 * hz, 90.0).0,
                    2.0 * hz,
                )
            };
            let parts = sound[samples(0.3)..].chunks_exact(samples((0.04f32).max(8.0 / hz)));
            let mean = parts.clone().map(off).sum::<f32>() / parts.len() as f32;
            if mean.abs() > 8.0 {
                wrong.push((name, key, velocity, mean));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

/// How alike a sound is to itself after some periods of a key, within a third of a semitone.
fn likeness(sound: &[f32], key: u8, periods: f32) -> f32 {
    let lag = periods * RATE_HZ / key_hz(key.into());
    let at = |lag: usize| {
        let (early, late) = (&sound[..sound.len() - lag], &sound[lag..]);
        let product: f32 = early.iter().zip(late).map(|(a, b)| a * b).sum();
        product / (rms(early) * rms(late) * early.len() as f32)
    };
    ((lag * 0.98) as usize..=(lag * 1.02).ceil() as usize)
        .map(at)
        .fold(-1.0, f32::max)
}

#[test]
fn sixteenths_at_160_all_speak_and_none_squeaks() {
    const NOTE_S: f32 = 60.0 / 160.0 / 4.0;
    let mut wrong = Vec::new();
    for (name, tonic) in [
        ("Violin", 62),
        ("Viola", 55),
        ("Cello", 48),
        ("Double Bass", 40),
    ] {
        for (overlap_s, velocity) in [(0.0, 50), (0.0, 120), (0.01, 60), (0.01, 120)] {
            // Without the body, whose ring would blur one note into the next.
            let mut player = performer(name, "body=none");
            let (mut before, mut notes) = (None, Vec::new());
            for key in
                [0, 2, 4, 5, 7, 9, 11, 12, 16, 12, 7, 4, 0, 7, 12, 14].map(|step| tonic + step)
            {
                if overlap_s > 0.0 {
                    player.press(key, velocity);
                    player.listen(overlap_s);
                }
                before.replace(key).inspect(|&key| player.lift(key));
                if overlap_s == 0.0 {
                    player.press(key, velocity);
                }
                player.listen(0.5 * NOTE_S - overlap_s);
                notes.push((key, player.listen(0.5 * NOTE_S)));
            }
            let loudest = notes.iter().map(|note| rms(&note.1)).fold(0.0, f32::max);
            for (place, (key, sound)) in notes.into_iter().enumerate() {
                let (whole, half) = (likeness(&sound, key, 1.0), likeness(&sound, key, 0.5));
                let under_db = db(loudest / rms(&sound));
                if whole < 0.5 || half > whole || under_db > 18.0 {
                    wrong.push((name, overlap_s, velocity, place, whole, half, under_db));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:.2?}");
}

#[test]
fn a_soft_note_blooms_and_a_hard_one_bites_and_neither_is_late() {
    let mut player = performer("Cello", "");
    let [soft, hard] = [40, 127].map(|velocity| player.note(52, velocity, 1.5));
    let [soft_s, hard_s] = [&soft, &hard].map(|sound| attack_s(sound, RATE_HZ));
    assert!(soft_s > 0.15 && hard_s < 0.4 * soft_s, "{soft_s} {hard_s}");
    let onset = |sound: &[f32]| sound.iter().position(|&sample| sample != 0.0);
    let plain = Player::new(&preset("Cello", ""), RATE_HZ).note(52, 40, 0.1);
    assert_eq!(onset(&soft), onset(&plain));
}

#[test]
fn no_two_notes_are_alike_and_a_render_repeats() {
    let mut player = performer("Violin", "");
    let mut take = || {
        player.engine.reset();
        [(); 8].map(|()| {
            player.press(71, 80);
            let sound = player.listen(0.4);
            player.lift(71);
            player.listen(0.1);
            db(rms(&sound))
        })
    };
    let levels_db = take();
    assert_eq!(levels_db, take());
    let span_db = levels_db.iter().copied().fold(f32::MIN, f32::max)
        - levels_db.iter().copied().fold(f32::MAX, f32::min);
    assert!((1.0..9.0).contains(&span_db), "{levels_db:?}");
}

/// The 0.3 s after a second key, which overlaps the first or follows it.
fn change(settings: &str, overlaps: bool, velocity: u8) -> Vec<f32> {
    let mut player = performer("Violin", &format!("body=none {settings}"));
    player.press(71, 80);
    player.listen(0.6);
    if !overlaps {
        player.lift(71);
    }
    player.press(74, velocity);
    let mut sound = player.listen(0.02);
    player.lift(71);
    sound.extend(player.listen(0.28));
    sound
}

#[test]
fn an_overlap_slurs_and_a_soft_overlap_slides() {
    let dip_db = |sound: Vec<f32>| {
        let least = sound.chunks(480).take(10).map(rms).fold(f32::MAX, f32::min);
        db(rms(&sound[samples(0.2)..]) / least)
    };
    let [slurred, detached] = [true, false].map(|overlaps| dip_db(change("", overlaps, 80)));
    assert!(detached > slurred + 2.0, "{slurred} {detached}");
    assert!(dip_db(change("articulation=detache", true, 80)) > slurred + 2.0);
    assert!(dip_db(change("articulation=legato", false, 80)) < detached - 2.0);
    let flat_cents = |velocity| {
        let sound = change("", true, velocity);
        let part = Spectrum::of(&sound[samples(0.06)..samples(0.1)], RATE_HZ);
        cents(key_hz(74.0), part.peak_near(key_hz(72.5), 250.0).0)
    };
    let [dropped, slid] = [80, 12].map(flat_cents);
    assert!(dropped.abs() < 30.0 && slid > 80.0, "{dropped} {slid}");
}

#[test]
fn a_chord_on_a_solo_preset_sounds_and_so_does_a_note_held_under_another() {
    let mut player = performer("Violin", "body=none");
    for key in [55, 64, 72, 77] {
        player.press(key, 90);
    }
    player.listen(0.5);
    assert_eq!(heard(&mut player, &[55, 64, 72, 77]), [55, 64, 72, 77]);
    player.engine.reset();
    for key in [64, 72] {
        player.press(key, 90);
        player.listen(1.0);
    }
    assert_eq!(heard(&mut player, &[64, 72]), [64, 72]);
}

/// The span of the pitch, in cents.
fn swing_cents(sound: &[f32], key: u8) -> f32 {
    let hz = |part: &[f32]| {
        Spectrum::of(part, RATE_HZ)
            .peak_near(2.0 * key_hz(key.into()), 90.0)
            .0
    };
    let all_hz = sound.chunks_exact(samples(0.04)).map(hz);
    cents(
        all_hz.clone().fold(0.0, f32::max),
        all_hz.fold(f32::MAX, f32::min),
    )
}

#[test]
fn vibrato_grows_and_rests_on_an_open_string() {
    let mut player = performer("Violin", "body=none vibrato.depth=25");
    let [open, stopped] =
        [55, 57].map(|key| swing_cents(&player.note(key, 80, 1.5)[samples(0.5)..], key));
    assert!(open < 8.0 && stopped > 25.0, "{open} {stopped}");
}

#[test]
fn a_breath_controller_takes_the_shaping_over() {
    let attack = |settings: &str| {
        let mut player = performer("Cello", settings);
        send(&mut player, &[&[0xB0, 2, 90]]);
        player.press(52, 80);
        attack_s(&player.listen(1.0), RATE_HZ)
    };
    let shaped_s = attack_s(&performer("Cello", "").note(52, 80, 1.0), RATE_HZ);
    let (led_s, plain_s) = (attack(""), attack("performer=0"));
    assert!(
        led_s < 0.6 * shaped_s && led_s < plain_s + 0.03,
        "{led_s} {plain_s} {shaped_s}"
    );
}

#[test]
fn each_articulation_has_its_mark_by_parameter_and_by_key() {
    let play = |index: u8, name: &str| {
        let set = performer("Violin", &format!("articulation={name}")).note(72, 90, 1.0);
        let mut player = performer("Violin", "");
        player.press(12 + index, 64);
        player.lift(12 + index);
        player.listen(0.2);
        player.press(72, 90);
        [set, player.listen(1.0)]
    };
    let centroid = |sound: &[f32]| Spectrum::of(&sound[samples(0.4)..], RATE_HZ).centroid_hz();
    let fall_db = |sound: &[f32]| db(rms(&sound[..samples(0.3)]) / rms(&sound[samples(0.7)..]));
    let flutter = |sound: &[f32]| {
        let levels: Vec<f32> = sound[samples(0.4)..]
            .chunks_exact(384)
            .map(|part| db(rms(part)))
            .collect();
        levels
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .sum::<f32>()
    };
    let [plain, _] = play(0, "as+played");
    for way in 0..2 {
        assert!(fall_db(&play(3, "spiccato")[way]) > 12.0);
        assert!(flutter(&play(4, "tremolo")[way]) > 2.0 * flutter(&plain));
        assert!(fall_db(&play(5, "pizzicato")[way]) > 8.0);
        assert!(centroid(&play(7, "sul+ponticello")[way]) > 1.15 * centroid(&plain));
        for (index, name, most) in [
            (6, "harmonics", 1.0),
            (8, "sul+tasto", 0.92),
            (9, "mute", 0.92),
        ] {
            let sound = &play(index, name)[way];
            assert!(
                centroid(sound) < most * centroid(&plain),
                "{name}: {} {}",
                centroid(sound),
                centroid(&plain)
            );
            let off = cents_off(sound, RATE_HZ, 72.0, Tone::Harmonic);
            assert!(
                off.is_some_and(|cents| cents.abs() < 15.0),
                "{name}: {off:?}"
            );
        }
    }
}

#[test]
fn the_bow_brightens_more_by_its_force_than_by_its_filter() {
    for (name, key) in [("Violin", 62), ("Violin", 78), ("Cello", 50)] {
        let octaves = |settings: &str| {
            let [light, heavy] = [0.25, 0.75].map(|pressure| {
                let settings = format!("bow.noise=0 bow.pressure={pressure} {settings}");
                let sound = Player::new(&preset(name, &settings), RATE_HZ).note(key, 80, 1.5);
                Spectrum::of(&sound[samples(0.5)..], RATE_HZ).centroid_hz()
            });
            (heavy / light).log2()
        };
        let (force, both) = (octaves("bow.filter=0"), octaves(""));
        assert!(
            force > 0.5 * both && both > 0.0,
            "{name} {key}: {force} of {both}"
        );
    }
}

#[test]
fn look_ahead_reports_its_latency_and_ends_a_note_on_time() {
    assert_eq!(performer("Cello", "").engine.latency_samples(), 0);
    let play = |settings: &str, velocity| {
        let mut player = performer("Cello", &format!("body=none {settings}"));
        let latency = player.engine.latency_samples() as usize;
        player.press(52, velocity);
        let mut sound = player.listen(1.0);
        player.lift(52);
        sound.extend(player.listen(0.6));
        let onset = sound.iter().position(|&sample| sample != 0.0).unwrap();
        (onset as f32 - latency as f32, sound.split_off(latency))
    };
    let ((hard, _), (soft, ahead)) = (
        play("performer.lookahead=on", 127),
        play("performer.lookahead=on", 40),
    );
    let (live_onset, live) = play("", 40);
    assert!((hard - live_onset).abs() < 64.0, "{hard} {live_onset}");
    assert!((-0.07..-0.03).contains(&(soft / RATE_HZ)), "{soft}");
    let after_db = |sound: &[f32]| level_at(&sound[samples(1.05)..samples(1.2)], 52);
    assert!(
        after_db(&ahead) < after_db(&live) - 2.0,
        "{} {}",
        after_db(&ahead),
        after_db(&live)
    );
}
