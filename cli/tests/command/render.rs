//! `render`.

use std::fs;

use antinode_meter::{Tone, cents_off, peak};

use crate::desk::Desk;

/// A type 0 file at 96 ticks a beat.
fn song(events: &[u8]) -> Vec<u8> {
    let length = (events.len() as u32 + 4).to_be_bytes();
    [
        b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk",
        &length[..],
        events,
        b"\0\xFF\x2F\0",
    ]
    .concat()
}

#[test]
fn a_note_has_the_pitch_length_and_rate_asked_for() {
    for (note, key, rate) in [("A3", 57.0, 48_000), ("60.4", 60.4, 44_100)] {
        let line = format!(
            "--note {note} --preset steel-guitar --set room.mix=0 --hold 1 --tail 0.5 --rate {rate}"
        );
        let (sound, written_rate) = Desk::new().render(&line);
        assert_eq!((sound.len(), written_rate), (rate as usize * 3 / 2, rate));
        assert!(
            cents_off(&sound, rate as f32, key, Tone::Ringing)
                .unwrap()
                .abs()
                < 1.5
        );
    }
}

#[test]
fn a_song_follows_its_tempo_and_ends_the_notes_that_it_leaves_held() {
    let desk = Desk::new();
    // One beat at 120, then one at 60 before a note that is never released.
    desk.write(
        "söng$x.mid",
        song(b"\x60\xFF\x51\x03\x0F\x42\x40\x60\x90\x45\x64\x60\xB0\x40\x7F"),
    );
    let (sound, _) = desk.render("söng$x.mid --preset Violin --set room.mix=0");
    assert_eq!(peak(&sound[..72_000]), 0.0);
    assert!(peak(&sound[72_000..77_000]) > 1e-3);
    assert!((120_000..400_000).contains(&sound.len()) && peak(&sound[sound.len() - 100..]) < 1e-5);
}

#[test]
fn a_flawed_song_is_played_with_a_warning() {
    let desk = Desk::new();
    desk.write("odd.mid", song(b"\0\xC0\xFF\0\x90\x3C\x64\x60\x80\x3C\0"));
    let said = desk.succeed("render odd.mid -o out.wav").stderr;
    let said = String::from_utf8_lossy(&said);
    assert!(
        said.contains("warning: odd.mid: skipped a program change"),
        "{said}"
    );
    assert!(peak(&desk.sound("out.wav", 2).0) > 0.01);
}

#[test]
fn a_pitched_preset_leaves_out_the_drums_of_a_song_that_has_a_tune() {
    const DRUM: &[u8] = b"\0\x99\x26\x64\x30\x89\x26\0";
    const TUNE: &[u8] = b"\x30\x90\x3C\x64\x30\x80\x3C\0";
    const ZONE: &[u8] = b"\0\xB0\x65\0\0\x64\x06\0\x06\x0F";
    let desk = Desk::new();
    desk.write("both.mid", song(&[DRUM, TUNE].concat()));
    desk.write("drums.mid", song(DRUM));
    desk.write("zoned.mid", song(&[ZONE, DRUM, TUNE].concat()));
    for (line, has_drum, is_told) in [
        ("both.mid --preset Piano", false, true),
        ("both.mid --preset Piano --channels 1-9,11", false, false),
        ("both.mid --preset Piano --channels 10", true, false),
        ("both.mid --preset Piano --mpe", true, false),
        ("both.mid --preset Tom", true, false),
        ("drums.mid --preset Piano", true, false),
        ("zoned.mid --preset Piano", true, false),
    ] {
        let said = desk.succeed(&format!("render {line} --tail 0 -o out.wav"));
        let told = String::from_utf8_lossy(&said.stderr).contains("channel 10");
        let heard = peak(&desk.sound("out.wav", 2).0[..12_000]) > 0.0;
        assert_eq!((heard, told), (has_drum, is_told), "{line}");
    }
}

#[test]
fn a_mistake_is_named_and_the_old_output_stays() {
    let desk = Desk::new();
    let whole = song(b"\0\x90\x45\x64\x60\x80\x45\0");
    desk.write("out.wav", "precious");
    desk.write("cut.mid", &whole[..24]);
    desk.write("whole.mid", &whole);
    desk.write("text.mid", "hello");
    desk.write("endless.mid", song(b"\xFF\xFF\xFF\x7F\x90\x45\x64"));
    desk.write(
        "typo.antinode",
        "format = 1\n[parameters]\nmaterail = 0.5\n",
    );
    desk.write("future.antinode", "format = 3\n");
    let mistakes = [
        ("missing.mid", "missing.mid: "),
        ("cut.mid", "cut.mid: the file is cut short"),
        ("text.mid", "text.mid: this is not a standard MIDI file"),
        ("endless.mid", "too long"),
        ("out.wav", "this file is an input"),
        ("whole.mid --channels 2-9,11", "the song's notes are on 1"),
        ("whole.mid --channels 0-17", "channels from 1 to 16"),
        ("whole.mid --channels 9-2", "channels from 1 to 16"),
        ("--note H2", "is not a note"),
        ("--note 60 --velocity 0", "1..=127"),
        ("--note 60 --hold -1", "seconds from 0"),
        ("--note 60 --rate 100", "hertz from"),
        ("--note 60 --preset Voilin", "did you mean `Violin`"),
        (
            "--note 60 --preset typo.antinode",
            "typo.antinode: unknown parameter `materail`; did you mean `material`",
        ),
        ("--note 60 --preset future.antinode", "newer Antinode"),
        ("--note 60 --set material=50", "the nearest is 1"),
        ("--note 60 --set exciter=boww", "did you mean `bow`"),
    ];
    for (line, cause) in mistakes {
        desk.refuse(&format!("render {line} -o out.wav"), cause);
    }
    desk.refuse("render --note 60 -o cut.mid", "cannot end in .mid");
}

#[test]
fn an_input_that_nothing_hears_is_remarked_on() {
    let desk = Desk::new();
    desk.write_bar("bar.wav", 440.0);
    for (line, remark) in [
        ("--input bar.wav", "--set exciter=input"),
        ("--note 60 --set exciter=input", "without --input"),
        (
            "--input bar.wav --set exciter=input --set input.chord=off",
            "no note to play",
        ),
        ("--input bar.wav --set exciter=input", ""),
    ] {
        let said = desk
            .succeed(&format!("render {line} --hold 0.1 --tail 0 -o out.wav"))
            .stderr;
        let said = String::from_utf8_lossy(&said);
        assert!(
            said.contains(remark) && said.is_empty() == remark.is_empty(),
            "{line}: {said}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_refused_before_anything_is_written() {
    Desk::new().refuse("render --note 60 -o /dev/stdout", "a pipe");
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_reference_music_renders_whole_finite_and_unclipped() {
    let desk = Desk::new();
    for path in antinode_sounds::reference_files("midi/music") {
        let name = path.file_name().unwrap().to_string_lossy();
        let preset = [
            ("violin", "Violin"),
            ("cello", "Violin"),
            ("ensemble", "Clarinet"),
            ("drums", "Marimba"),
        ];
        let preset = preset
            .iter()
            .find(|pair| name.starts_with(pair.0))
            .map_or("Steel-Guitar", |pair| pair.1);
        fs::copy(&path, desk.path("song.mid")).unwrap();
        let (sound, rate) = desk.render(&format!("song.mid --preset {preset} --tail 0"));
        let seconds = antinode_files::Song::load(&path).unwrap().seconds();
        assert_eq!(
            sound.len(),
            (seconds * f64::from(rate)).round() as usize,
            "{name}"
        );
        assert!((0.01..1.0).contains(&peak(&sound)), "{name}");
    }
}
