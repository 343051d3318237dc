//! Reeds, flutes and brass.

use antinode_meter::{Tone, cents_off};

use crate::rig::*;

#[test]
fn the_clarinet_is_in_tune() {
    assert_in_tune("Clarinet", Tone::Harmonic, RATE_HZ, 3.0);
}

#[test]
fn position_and_material_can_be_swept_under_a_note() {
    let mut player = Player::new(&preset("Clarinet", ""), RATE_HZ);
    for key in [50, 70, 91] {
        player.note(key, 80, 0.2);
        for (id, value) in [
            ("strike.position", "0"),
            ("material", "0"),
            ("strike.position", "1"),
            ("material", "1"),
        ] {
            player.set(id, value);
            let off = cents_off(&player.listen(1.0), RATE_HZ, key.into(), Tone::Harmonic);
            assert!(
                off.is_some_and(|cents| cents.abs() < 3.0),
                "{key} {id}={value}: {off:?}"
            );
        }
    }
}
