//! The shared effects, as a player meets them.

use antinode_dsp::Param;
use antinode_meter::{Spectrum, db, key_hz, peak, rms};
use antinode_sounds::*;

const CLICK: &str = "material=0 object.decay=0.2 mallet.hardness=0.8";

fn loudest_at(samples: &[f32]) -> usize {
    samples
        .iter()
        .position(|x| x.abs() == peak(samples))
        .unwrap()
}

#[test]
fn echoes_follow_the_tempo_and_change_sides() {
    let mut player = sine(&format!(
        "{CLICK} delay.mix=0.5 delay.sync=1/8d delay.cross=1 delay.feedback=0.5 delay.tone=20000"
    ));
    player.engine.set_transport(90.0, None);
    player.press(72, 100);
    let [left, right] = player.stereo(1.4);
    let struck = loudest_at(&right[..12_000]);
    let [first, second] = [&left, &right].map(|side| 12_000 + loudest_at(&side[12_000..]));
    assert!(first.abs_diff(struck + 24_000) <= 1 && second.abs_diff(struck + 48_000) <= 1);
    assert!((right[second] / left[first] - 0.475).abs() < 0.01);
}

#[test]
fn the_reported_tail_covers_the_sound_and_a_long_gap_loses_no_echo() {
    for settings in [
        "delay.mix=0.5 delay.sync=free delay.time=2500 delay.feedback=0.05",
        "room.mix=1 room.decay=3",
        "chorus.mix=1",
    ] {
        let mut player = sine(&format!("{CLICK} {settings}"));
        player.note(72, 127, 0.3);
        assert_eq!(player.engine.active_voices(), 0);
        let tail = player.listen(player.engine.tail_s());
        assert!(
            settings.starts_with("chorus") || peak(&tail[48_000..]) > 1e-5,
            "{settings}"
        );
        assert!(
            peak(&player.listen(3.0)) < 1e-6 && player.engine.is_silent(),
            "{settings}"
        );
    }
}

#[test]
fn the_chorus_spreads_a_tone_about_its_pitch_and_between_the_sides() {
    let centred = "pickup.left=0.3 pickup.right=0.3";
    let mut player = sine(&format!("{centred} chorus.mix=1 chorus.depth=1"));
    let dry = rms(&sine(centred).note(81, 100, 6.0));
    player.press(81, 100);
    let [left, right] = player.stereo(6.0);
    let spectrum = Spectrum::of(&left, RATE_HZ);
    assert!((spectrum.centroid_hz() - 880.0).abs() < 3.0 && db(rms(&left) / dry).abs() < 1.5);
    let level = |cents: f32| spectrum.peak_near(key_hz(81.0 + cents / 100.0), 5.0).1;
    assert!(level(22.0) > 0.3 * level(0.0) && level(60.0) < 0.01 * level(0.0));
    assert!(
        left.iter().zip(&right).map(|(l, r)| l * r).sum::<f32>() / left.len() as f32 / (dry * dry)
            < 0.5
    );
}

#[test]
fn no_effect_clicks_when_it_is_switched_in_or_a_control_jumps() {
    let all_on = "eq.low=3 eq.mid=3 eq.high=3 chorus.mix=0.3 delay.mix=0.3 delay.sync=free delay.time=50 room.mix=0.3";
    let (mut player, mut clicks) = (sine(""), Vec::new());
    let groups = ["EQ", "Chorus", "Delay", "Room", "Output"];
    for param in Param::all().filter(|param| groups.contains(&param.group())) {
        for (settings, value) in [
            ("", param.maximum()),
            (all_on, param.maximum()),
            (all_on, param.minimum()),
        ] {
            player.engine.reset();
            player.engine.load(sine(settings).engine.patch());
            let mut sound = player.note(69, 100, 0.5).split_off(23_000);
            player.engine.set(param, value);
            sound.extend(player.listen(0.5));
            // A sine's sharpest corner is its peak times the square of its angle a sample.
            let excess = sharpest(&sound)
                / (peak(&sound) * (std::f32::consts::TAU * 440.0 / RATE_HZ).powi(2));
            if excess > 3.0 {
                clicks.push((param, value, excess));
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:?}");
}

#[test]
fn input_plays_the_set_chord_until_a_key_takes_over() {
    let settings = "exciter=input resonator=modal shape=string modes=1 material=0.8 object.damper=1 input.chord=minor input.root=60";
    let mut player = Player::new(&preset("", settings), RATE_HZ);
    let heard = |player: &mut Player| {
        let spectrum = Spectrum::of(&player.listen_fed(2.0)[48_000..], RATE_HZ);
        let level = |key: u8| spectrum.peak_near(key_hz(key.into()), 10.0).1;
        let floor = (60..80).map(level).fold(0.0, f32::max) * 0.1;
        (60..80)
            .filter(|&key| level(key) > floor)
            .collect::<Vec<_>>()
    };
    assert_eq!(heard(&mut player), [60, 67, 72, 75, 79]);
    player.press(65, 100);
    assert_eq!(heard(&mut player), [65]);
    player.lift(65);
    assert_eq!(heard(&mut player), [60, 67, 72, 75, 79]);
    player.listen(2.0);
    assert!(player.engine.is_silent());
}

#[test]
fn dry_input_passes_from_its_first_sample() {
    let mut player = Player::new(
        &preset("", "exciter=input input.chord=off input.dry=0.5"),
        RATE_HZ,
    );
    let [left, right] = &mut [[0.0; 200]; 2];
    left[101] = 0.8;
    player.engine.process(left, right);
    assert_eq!((loudest_at(left), left[101], peak(right)), (101, 0.4, 0.0));
}
