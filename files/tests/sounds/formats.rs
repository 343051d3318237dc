//! Presets and songs read as people save them, and damage is refused without a panic.

use antinode_dsp::Param;
use antinode_files::{Error, Preset, Song, factory};
use fastrand::Rng;

use crate::rig::reference_files;

const TYPED: &str = "format = 1\nname = \"Café\"\npitched = false\nlowest = \"C2\"\n\n[parameters]\nexciter = \"bow\"\nbow.pressure = 0.25\nlimiter = false\n\"room.predelay\" = \"0.1 s\"\n";

#[test]
fn every_preset_reads_back_as_it_was_written() {
    let mut rng = Rng::with_seed(1);
    for preset in factory::all() {
        let mut preset = preset.clone();
        assert_eq!(
            Preset::from_bytes(preset.to_text().as_bytes()).unwrap(),
            preset
        );
        Param::all().for_each(|param| preset.patch.set(param, param.value_at(rng.f32())));
        preset.info.name = "a \"b\" \\ c\n[d] = '''é\u{7}".to_owned();
        assert_eq!(
            Preset::from_bytes(preset.to_text().as_bytes()).unwrap(),
            preset
        );
    }
}

#[test]
fn a_typed_preset_loads_in_any_encoding_and_letter_case() {
    let clean = Preset::from_bytes(TYPED.as_bytes()).unwrap();
    let values =
        ["bow.pressure", "limiter", "room.predelay"].map(|id| clean.patch.get(Param::named(id)));
    assert_eq!((values, clean.info.lowest), ([0.25, 0.0, 100.0], 36));
    let variants = [
        format!("\u{feff}{}", TYPED.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{TYPED}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        TYPED.chars().map(|c| c as u8).collect(),
        TYPED.to_uppercase().replace("CAFÉ", "Café").into_bytes(),
        TYPED.replace(" = 0", "\u{a0}= 0").into_bytes(),
    ];
    for bytes in variants {
        assert_eq!(Preset::from_bytes(&bytes).unwrap(), clean);
    }
}

#[test]
fn a_mistake_in_a_preset_is_named() {
    let mistakes = [
        (
            "pitched",
            "pitchd",
            "unknown key `pitchd`; did you mean `pitched`?",
        ),
        ("0.25", "1.5", "the nearest is 1"),
        ("0.25", "nan", "it takes a number from 0 to 1"),
        ("0.25", "0,25", "line 8: "),
        (
            "limiter",
            "Exciter = 'bow'\nlimiter",
            "`exciter` is given twice",
        ),
        ("\"C2\"", "120", "`lowest` is 120, above `highest`"),
        ("format = 1", "", "not an Antinode preset"),
    ];
    for (right, wrong, message) in mistakes {
        let error = Preset::from_bytes(TYPED.replace(right, wrong).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    assert!(
        Preset::from_bytes(&vec![b' '; 33 << 20])
            .unwrap_err()
            .to_string()
            .contains("32 MiB")
    );
}

/// Hands `read` damaged copies of a file. It must take the whole one, refuse some, and never panic.
pub fn fuzz<T>(whole: &[u8], rounds: u64, read: impl Fn(&[u8]) -> Result<T, Error>) {
    const WORDS: [&[u8]; 10] = [
        b"-",
        b"0",
        b"1e39",
        b"99999999999999999999",
        b"nan",
        b"\n",
        b"[]",
        b"/0",
        b"\xFF\xFF\xFF\x7F",
        b"\x80",
    ];
    let mut refused = 0;
    for seed in 0..rounds {
        let (mut rng, mut bytes) = (Rng::with_seed(seed), whole.to_vec());
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            let span = at..(at + rng.usize(..6)).min(bytes.len() - 1);
            match rng.u8(..4) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes[at] = whole[rng.usize(..whole.len())],
                2 => drop(bytes.splice(span, WORDS[rng.usize(..WORDS.len())].iter().copied())),
                _ if rng.u8(..8) == 0 => bytes.truncate(at + 1),
                _ => drop(bytes.drain(span)),
            }
        }
        refused += u64::from(read(&bytes).is_err());
    }
    assert!(read(whole).is_ok() && refused > 0);
}

#[test]
fn damaged_presets_are_refused_or_read_into_something_that_saves() {
    for preset in factory::all()
        .iter()
        .filter(|preset| preset.to_text().len() < 20_000)
    {
        fuzz(preset.to_text().as_bytes(), 60, |bytes| {
            let read = Preset::from_bytes(bytes)?;
            assert_eq!(
                Preset::from_bytes(read.to_text().as_bytes()).as_ref(),
                Ok(&read)
            );
            Ok(read)
        });
    }
}

#[test]
fn damaged_songs_are_refused_or_have_a_length() {
    let song = b"MThd\0\0\0\x06\0\x01\0\x02\0\x60MTrk\0\0\0\x10\0\xFF\x51\x03\x07\xA1\x20\0\xF0\x02\x7E\xF7\0\xFF\x2F\0MTrk\0\0\0\x0B\0\x90\x3C\x64\x60\x3C\0\0\xFF\x2F\0";
    assert_eq!(Song::from_bytes(song).unwrap().seconds(), 0.5);
    fuzz(song, 20_000, |bytes| {
        Song::from_bytes(bytes).inspect(|song| assert!(song.seconds().is_finite()))
    });
}

#[test]
fn the_conformance_songs_have_the_lengths_that_their_texts_give() {
    let lengths_s = [
        ("empty", 0.0),
        ("c-major-scale", 4.0),
        ("non-midi-track", 4.0),
        ("running-status-metaevent", 4.0),
        ("running-status-sysex", 4.0),
        ("vlq-4-byte", 4.0),
        ("smpte-offset", 4.0),
        ("silence-end-of-track", 5.0),
        ("track-length", 1.5),
        ("2-tracks-type-1", 4.5),
        ("2-tracks-type-2", 9.0),
    ];
    for path in reference_files("midi/conformance") {
        let seconds = Song::load(&path).unwrap().seconds();
        if let Some((name, length_s)) = lengths_s
            .iter()
            .find(|known| path.ends_with(format!("test-{}.mid", known.0)))
        {
            assert!((seconds - length_s).abs() < 1e-6, "{name}: {seconds}");
        }
    }
}
