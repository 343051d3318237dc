//! The audio input: as a main bus, a side chain and an insert, and when a host leaves it out.

use crate::daw::*;
use crate::support::*;
use antinode_meter::peak;
use antinode_tests::Bus::{Fed, Inactive, Silent};
use antinode_tests::{Bus, Score};

in_both_formats!(
    an_input_that_is_off_or_missing_is_silent,
    the_side_chain_sounds_as_the_main_input_does,
    the_effect_sounds_as_soon_as_it_is_inserted,
);

fn saw(frame: usize) -> f32 {
    0.2 * ((frame % 367) as f32 / 367.0 - 0.5)
}

fn fed_through<D: Daw>(buses: &[Bus]) -> Audio {
    let daw = D::playing(&preset("Sympathetic Strings", &[]));
    daw.reactivate(buses, saw).hear(&one_note())
}

fn an_input_that_is_off_or_missing_is_silent<D: Daw>() {
    for buses in [
        &[][..],
        &[Inactive],
        &[Inactive, Inactive],
        &[Silent, Inactive],
    ] {
        assert_eq!(peak(&fed_through::<D>(buses).concat()), 0.0, "{buses:?}");
        let [left, _] = (D::playing(&dry("Clarinet")).reactivate(buses, saw)).hear(&one_note());
        assert_pitch(span(&left, 0.4, 0.9), RATE_HZ, 60.0);
    }
}

fn the_side_chain_sounds_as_the_main_input_does<D: Daw>() {
    let main = fed_through::<D>(&[Fed]);
    assert!(is_audible(&main[0]));
    for buses in [
        [Inactive, Fed],
        [Silent, Fed],
        [Fed, Silent],
        [Fed, Inactive],
    ] {
        assert_eq!(
            first_difference(&fed_through::<D>(&buses), &main),
            None,
            "{buses:?}"
        );
    }
}

fn the_effect_sounds_as_soon_as_it_is_inserted<D: Daw>() {
    let burst = |frame| if frame < 24_000 { saw(frame) } else { 0.0 };
    let [left, _] = D::insert(EFFECT)
        .reactivate(&[Fed], burst)
        .hear(&Score::new(1.0));
    assert!(is_audible(span(&left, 0.6, 0.7)), "nothing rings on");
}
