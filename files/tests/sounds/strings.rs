//! The string instruments.

use antinode_meter::{Tone, cents_off};

use crate::rig::{Player, RATE_HZ, assert_in_tune, preset};

#[test]
fn the_violin_and_the_steel_guitar_are_in_tune_on_every_key() {
    assert_in_tune("Violin", Tone::Harmonic, RATE_HZ, 3.0);
    assert_in_tune("Steel Guitar", Tone::Ringing, RATE_HZ, 1.0);
}

#[test]
fn the_violin_speaks_wherever_it_is_bowed() {
    let mut player = Player::new(&preset("Violin", ""), RATE_HZ);
    for step in 0..=20 {
        let position = f64::from(step) / 20.0;
        player.set("strike.position", &position.to_string());
        for (key, velocity) in [(55, 30), (62, 127), (76, 80), (96, 100)] {
            let sound = player.note(key, velocity, 1.0);
            let off = cents_off(&sound, RATE_HZ, key.into(), Tone::Harmonic);
            assert!(
                off.is_some_and(|cents| cents.abs() < 3.0),
                "{position} {key}: {off:?}"
            );
        }
    }
}
