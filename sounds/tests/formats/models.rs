//! Van den Doel's model and shape files.

use std::f32::consts::PI;

use antinode_files::{Preset, Result};
use antinode_meter::{Spectrum, cents, decay_per_s, peak};
use antinode_sounds::*;

const PLATE: &str = "rectplate\nbase_frequency:\n50.000000\ndamping:\n5.559740\n\
    maximum_frequency:\n8060.745000\nnumber_of_modes:\n13\n\
    npoints_x((must_be_1_for_now)or_npoints_in_1_dimension):\n1\n\
    npoints_y((must_be_1_for_now)unused_in_1_dimension):\n1\n\
    aspect_ratio_rectangle(unused_for_others):\n7.052800\n";

/// The thesis's example: ten harmonics of 440 Hz, at three points of a string.
fn string() -> String {
    let column = |value: &dyn Fn(f32) -> f32| -> String {
        (1..=10)
            .map(|n| format!("{:.6}\n", value(n as f32)))
            .collect()
    };
    let at = |twelfths: f32| column(&|n| (n * PI * twelfths / 12.0).sin().abs() / n);
    format!(
        "nactive_freq:\n10\nn_freq:\n10\nn_points:\n3\nfrequency_scale:\n1.000000\n\
         damping_scale:\n1.000000\namplitude_scale:\n1.000000\nfrequencies:\n{}dampings:\n{}\
         amplitudes[point][freq]:\n{}{}{}END\n",
        column(&|n| 440.0 * n),
        column(&|n| n),
        at(1.0),
        at(3.0),
        at(5.0)
    )
}

fn import(bytes: &[u8]) -> Result<Preset> {
    read_as("model.sy", bytes, Preset::import)
}

fn read(text: &str) -> Preset {
    import(text.as_bytes()).unwrap()
}

#[test]
fn a_model_comes_back_from_a_preset_letter_for_letter() {
    for text in [string(), string().replacen("10", "4", 1)] {
        let saved = Preset::from_bytes(read(&text).to_text().as_bytes()).unwrap();
        assert_eq!(saved.to_model().unwrap(), text);
    }
}

#[test]
fn a_model_sounds_as_it_says() {
    let mut player = Player::new(&read(&string()), RATE_HZ);
    player.set("room.mix", "0");
    player.set("strike.position", "0.5");
    let sound = player.note(69, 127, 0.5);
    assert!((0.1..0.9).contains(&peak(&sound)), "{}", peak(&sound));
    let spectrum = Spectrum::of(&sound, RATE_HZ);
    for n in [1.0, 2.0, 3.0, 5.0] {
        assert!(cents(spectrum.peak_near(440.0 * n, 50.0).0, 440.0 * n).abs() < 0.1);
        assert!((decay_per_s(&sound, RATE_HZ, 440.0 * n) / n - 1.0).abs() < 0.02);
    }
    // The second point is a quarter of the way along, where the fourth harmonic has a node.
    let level = |hz| spectrum.peak_near(hz, 10.0).1;
    assert!(level(1760.0) < 1e-3 * level(440.0));
}

#[test]
fn scales_multiply_their_columns() {
    let scaled = string()
        .replacen("1.000000", "0.5", 1)
        .replacen("1.000000", "3", 1);
    let list = read(&scaled).assets.modes.unwrap();
    assert_eq!((list.root_hz(), list.modes()[1].decay_per_s), (220.0, 6.0));
}

#[test]
fn a_shape_file_gives_its_plate() {
    let list = read(PLATE).assets.modes.unwrap();
    assert_eq!((list.modes().len(), list.root_hz()), (13, 50.0));
    assert!((list.modes()[0].decay_per_s - 5.55974).abs() < 1e-5);
    let side = 7.0528f32.powi(2);
    for (m, mode) in (1..).zip(&list.modes()[..12]) {
        assert!((mode.ratio - ((m * m) as f32 + side) / (1.0 + side)).abs() < 1e-5);
    }
    let low = read(
        &PLATE
            .replace("rectplate", "string")
            .replace("8060.745", "200."),
    );
    assert_eq!(low.assets.modes.unwrap().modes().len(), 4);
}

#[test]
fn a_factory_object_is_written_as_it_sounds() {
    let marimba = preset("Marimba", "");
    let list = read(&marimba.to_model().unwrap()).assets.modes.unwrap();
    let sound = Player::new(&marimba, RATE_HZ)
        .note(60, 100, 1.0)
        .split_off(24_000);
    let first = &list.modes()[0];
    assert!((first.ratio * list.root_hz() - 261.626).abs() < 0.01);
    assert!((decay_per_s(&sound, RATE_HZ, 261.6) / first.decay_per_s - 1.0).abs() < 0.1);
    assert!(preset("Violin", "").to_model().is_err());
}

#[test]
fn models_read_the_same_however_they_were_saved() {
    for text in [string(), PLATE.to_owned()] {
        let variants = [
            format!("\u{feff}{}", text.replace('\n', "\r\n")),
            text.replace('\n', "\r"),
            text.to_uppercase(),
            text.replace(":\n", ": "),
            text.replace('.', ","),
            text.replace('\n', ",,\n"),
            text.replace("dampings", "damping"),
            format!("```\n{}```", text.replace('\n', "  \n\n")),
        ];
        for variant in variants {
            assert_eq!(read(&variant), read(&text), "{variant}");
        }
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(import(&wide).unwrap(), read(&text));
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cut = string().strip_suffix("000\nEND\n").unwrap().to_owned();
    let faults = [
        (
            string().replace("880.000000\n", ""),
            "line 13: `frequencies` has 9 numbers",
        ),
        (
            string().replace("880.0", "88O.0"),
            "line 15: `88O.000000` is not a number",
        ),
        (
            string().replace("n_freq:\n10", "n_freq:\n999"),
            "from 1 to 256",
        ),
        (
            string().replace("n_points", "npoints"),
            "did you mean `n_points`",
        ),
        (
            string().replace("\n2.0", "\n-2.0"),
            "mode 2: its decay rate is -2",
        ),
        (cut, "cut short"),
        (
            PLATE.replace("rectplate", "rectplat"),
            "did you mean `rectplate`",
        ),
        (PLATE.replace("7.0528", "9.0"), "at most 8"),
        (String::new(), "empty"),
    ];
    for (text, words) in faults {
        let message = import(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn damaged_models_are_refused_or_play() {
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    for (whole, rounds) in [(string().as_str(), 1_000), (PLATE, 200)] {
        fuzz(whole.as_bytes(), rounds, |bytes| {
            import(bytes).map(|preset| assert_plays(&mut player, &preset))
        });
    }
}
