//! Struck objects.

use antinode_meter::Tone;

use crate::rig::{RATE_HZ, assert_in_tune};

#[test]
fn struck_bars_are_within_a_cent_on_every_key() {
    assert_in_tune("Marimba", Tone::Ringing, RATE_HZ, 1.0);
}
