//! The second resonator.

use antinode_dsp::Param;
use antinode_meter::{Spectrum, db, key_hz, peak, rms};
use antinode_sounds::*;

/// Two long-ringing single modes, struck and driven at their middles.
const TWO_MODES: &str = "exciter=mallet resonator=modal shape=string modes=1 material=1 object.decay=20 strike.position=0.5 \
    second.resonator=modal second.shape=string second.modes=1 second.material=1 second.position=0.5";

fn two_modes(settings: &str) -> Player {
    Player::new(&preset("", &format!("{TWO_MODES} {settings}")), RATE_HZ)
}

#[test]
fn in_parallel_each_rings_at_its_own_pitch() {
    let sound = two_modes("second.link=parallel second.tune=7 second.mix=0.5").note(57, 100, 1.0);
    let spectrum = Spectrum::of(&sound, RATE_HZ);
    let [(first_hz, first), (second_hz, second)] =
        [57.0, 64.0].map(|key| spectrum.peak_near(key_hz(key), 50.0));
    assert!((first_hz - 220.0).abs() < 0.05 && (second_hz - key_hz(64.0)).abs() < 0.05);
    assert!(db(first / second).abs() < 9.0);
}

#[test]
fn in_series_it_answers_most_at_its_own_pitch_and_stays_in_hand() {
    let level = |settings: &str| {
        db(rms(
            &two_modes(&format!("second.link=series {settings}")).note(57, 100, 2.0)[48_000..]
        ))
    };
    let [first, in_tune, apart] =
        ["second.mix=0", "second.mix=1", "second.mix=1 second.tune=5"].map(level);
    assert!(
        in_tune > apart + 20.0 && (first - 6.0..first + 12.0).contains(&in_tune),
        "{first} {in_tune} {apart}"
    );
}

/// Two modes of admittance 8·f₀·s/(s² + ω²) on a gyrator g split by 8·f₀·g radians a second.
#[test]
fn coupled_modes_split_by_the_strength_of_the_joint_and_keep_their_energy() {
    let split_hz = 8.0 * 220.0 * (0.25 * 0.4 * 0.4) / std::f32::consts::TAU;
    let side = |mix: u8| {
        two_modes(&format!(
            "second.link=coupled second.coupling=0.4 second.mix={mix}"
        ))
        .note(57, 100, 4.0)
    };
    let (first, second) = (side(0), side(1));
    let spectrum = Spectrum::of(&first, RATE_HZ);
    let [below, above] =
        [-0.5, 0.5].map(|side| spectrum.peak_near(220.0 + side * split_hz, 20.0).0);
    assert!(
        ((above - below) / split_hz - 1.0).abs() < 0.02,
        "{below} {above}"
    );
    let alone = two_modes("").note(57, 100, 4.0);
    let late = |sound: &[f32]| rms(&sound[144_000..]);
    assert!(db(late(&first).hypot(late(&second)) / late(&alone)).abs() < 0.5);
}

#[test]
fn any_two_coupled_resonators_lose_energy_and_no_link_runs_loud() {
    let (kinds, mut faults) = (Param::named("resonator").choices(), Vec::new());
    let mut player = two_modes("");
    for (first, second) in kinds
        .iter()
        .flat_map(|first| kinds.iter().map(move |second| (first, second)))
    {
        let pair = format!(
            "resonator={first} second.resonator={second} second.coupling=1 material=1 second.material=1 modes=12 second.modes=12"
        );
        for (key, tune) in [(45, 0), (81, 7)] {
            player.load(&preset(
                "",
                &format!("{pair} exciter=mallet second.link=coupled second.tune={tune}"),
            ));
            let sound = player.note(key, 127, 1.5);
            if rms(&sound[48_000..]) > rms(&sound[..24_000]) || peak(&sound) < 1e-3 {
                faults.push(format!("{first} coupled to {second} on key {key}"));
            }
        }
        for link in ["parallel", "series", "coupled"] {
            player.load(&preset(
                "",
                &format!("{pair} exciter=bow second.link={link}"),
            ));
            let loudest = peak(&player.note(69, 127, 0.7));
            if !(1e-3..2.0).contains(&loudest) {
                faults.push(format!("bowed {first} {link} {second}: {loudest}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
