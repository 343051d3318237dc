//! Bowed objects, and the exciters that drive a resonator with noise.

use antinode_meter::Tone;

use crate::rig::{RATE_HZ, assert_in_tune};

#[test]
fn the_bowed_bar_is_in_tune() {
    assert_in_tune("Bowed Bar", Tone::Rubbed, RATE_HZ, 3.0);
}
