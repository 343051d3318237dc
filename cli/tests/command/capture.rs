//! `fit`, `split` and `render --input`.

use antinode_meter::{Tone, cents_off, rms};

use crate::desk::Desk;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write_bar("bar.wav", 440.0);
    desk
}

#[test]
fn a_fit_says_what_it_found_draws_it_and_plays() {
    let desk = desk();
    let facts = desk.json("fit bar.wav --json --report bar.png -o bar.antinode");
    assert!(facts["kind"] == "object" && (facts["root"].as_f64().unwrap() - 69.0).abs() < 0.005);
    assert!(desk.read("bar.png").starts_with(b"\x89PNG"));
    let (sound, _) = desk.render("--preset bar.antinode --note C4");
    assert!(
        cents_off(&sound, 48_000.0, 60.0, Tone::Ringing)
            .unwrap()
            .abs()
            < 0.5
    );
}

#[test]
fn a_split_writes_four_files_of_the_stretched_length() {
    let desk = desk();
    desk.succeed("split bar.wav --stretch 1.5 --transpose -12 -o new/parts");
    let parts = ["sines", "transients", "noise", "mix"]
        .map(|name| desk.sound(&format!("new/parts/{name}.wav"), 1).0);
    assert!(parts.iter().all(|part| part.len() == 48_000));
    assert!(
        cents_off(&parts[3], 32_000.0, 57.0, Tone::Ringing)
            .unwrap()
            .abs()
            < 1.0
    );
}

#[test]
fn an_input_drives_the_resonator_for_as_long_as_it_lasts() {
    let desk = desk();
    let level = |input: &str| {
        let (sound, _) = desk.render(&format!("--note A4 --set exciter=input --tail 0{input}"));
        (sound.len(), rms(&sound) > 0.003)
    };
    assert_eq!(
        [level(" --input bar.wav"), level("")],
        [(48_000, true), (96_000, false)]
    );
}

#[test]
fn a_failure_names_its_file_and_harms_nothing() {
    let desk = desk();
    let whole = desk.read("bar.wav");
    desk.write("cut.wav", &whole[..30_000]);
    desk.write("mute.wav", [&whole[..44], &[0; 64_000]].concat());
    desk.write("old", "kept");
    for (line, cause) in [
        ("fit cut.wav -o old", "cut.wav: the file is truncated"),
        (
            "fit bar.wav mute.wav -o old",
            "mute.wav: the recording is silent",
        ),
        ("fit bar.wav --report old -o old", "old: "),
        ("fit bar.wav --report nowhere/a.png -o old", "nowhere"),
        ("fit bar.wav --report old -o nowhere/a", "nowhere"),
        ("fit bar.wav -o bar.wav", "is an input"),
        // What the shell makes of `fit -o *.wav`.
        ("fit -o cut.wav bar.wav", "cannot end in .wav"),
        ("split old -o parts", "old: this is not an audio file"),
        ("split bar.wav -o old", "old: cannot make this folder"),
        ("split bar.wav --stretch 0 -o parts", "from 0.1 to 16"),
        (
            "render --note 60 --input cut.wav -o old",
            "cut.wav: the file is truncated",
        ),
    ] {
        desk.refuse(line, cause);
    }
}
