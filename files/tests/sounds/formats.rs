//! Presets and songs read as people save them, and damage is refused without a panic.

use std::ops::Range;
use std::path::Path;

use antinode_dsp::texture::{Clip, Sound, Soundscape};
use antinode_dsp::{Assets, Param};
use antinode_files::{Error, Preset, Result, Song, Survey, factory, parse_note, parse_setting};
use fastrand::Rng;

use crate::rig::{Player, RATE_HZ, preset, reference_files};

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
        TYPED.replace("\"bow\"", "“bow”").into_bytes(),
        format!("```toml\n{TYPED}```\n").into_bytes(),
        [TYPED.as_bytes(), "# été".as_bytes(), b" \xE0"].concat(),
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
    let endless = format!("format = 1\nmacros = [{}]", "0,".repeat(2_000_000));
    let error = Preset::from_bytes(endless.as_bytes()).unwrap_err();
    assert!(error.to_string().contains("too large"), "{error}");
}

/// Reads `bytes` as the file `name`.
pub fn read_as<T>(name: &str, bytes: &[u8], load: impl Fn(&Path) -> Result<T>) -> Result<T> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    load(&path)
}

/// Hands `read` damaged copies of a file. It must take the whole one, refuse some, and never panic.
/// `ANTINODE_FUZZ=N` runs N times as many rounds, with other seeds.
pub fn fuzz<T>(whole: &[u8], rounds: u64, mut read: impl FnMut(&[u8]) -> Result<T>) {
    let (times, mut refused) = (fuzz_times(), 0);
    for round in 0..times * rounds {
        let bytes = damaged(whole, &mut Rng::with_seed(((times - 1) << 32) + round));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes)));
        let outcome = outcome.unwrap_or_else(|_| panic!("on {}", bytes.escape_ascii()));
        refused += u64::from(outcome.is_err());
    }
    assert!(read(whole).is_ok() && refused > 0);
}

pub fn fuzz_times() -> u64 {
    std::env::var("ANTINODE_FUZZ").map_or(1, |times| times.parse().unwrap())
}

fn damaged(whole: &[u8], rng: &mut Rng) -> Vec<u8> {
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
    /// Damage that keeps to the syntax gets further. These lie at the ends of many ranges.
    const NUMBERS: &str = "0 1 -1 2 4 8 16 -16 127 256 1000 10000 30000 4294967295 0.0 0.01 0.05 0.1 0.8 -0.5 1.0e-6 1.0e-38 1.0e6 3.0e38";
    let numbers: Vec<&str> = NUMBERS.split(' ').collect();
    let (mut bytes, keeps_syntax) = (whole.to_vec(), rng.bool());
    for _ in 0..rng.usize(1..4) {
        if let Some(span) = any_number(&bytes, rng).filter(|_| keeps_syntax) {
            bytes.splice(span, numbers[rng.usize(..numbers.len())].bytes());
            continue;
        }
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
    bytes
}

/// One of the numbers that stand by themselves in a text.
fn any_number(text: &[u8], rng: &mut Rng) -> Option<Range<usize>> {
    let (mut start, mut numbers) = (0, Vec::new());
    for word in text.split(|byte| b" \n,[]\"=".contains(byte)) {
        let is_numeral = |byte: &u8| byte.is_ascii_digit() || b"-.".contains(byte);
        if !word.is_empty() && word.iter().all(is_numeral) {
            numbers.push(start..start + word.len());
        }
        start += word.len() + 1;
    }
    rng.choice(numbers)
}

/// A low, a middle and a high key must give finite sound, before and after their release.
pub fn assert_plays(player: &mut Player, preset: &Preset) {
    const KEYS: [u8; 3] = [24, 60, 108];
    player.load(preset);
    KEYS.iter().for_each(|&key| player.press(key, 127));
    let mut sound = player.listen(0.03);
    KEYS.iter().for_each(|&key| player.lift(key));
    sound.extend(player.listen(0.01));
    assert!(sound.iter().all(|sample| sample.is_finite()));
}

/// Whatever is read must save as it is, and play.
fn fuzz_preset(player: &mut Player, whole: &Preset, rounds: u64) {
    fuzz(whole.to_text().as_bytes(), rounds, |bytes| {
        let read = Preset::from_bytes(bytes)?;
        assert!(Preset::from_bytes(read.to_text().as_bytes()).as_ref() == Ok(&read));
        assert_plays(player, &read);
        Ok(())
    });
}

#[test]
fn damaged_presets_are_refused_or_save_and_play() {
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    for preset in factory::all() {
        fuzz_preset(&mut player, preset, 30);
    }
}

#[test]
fn damaged_data_of_every_kind_is_refused_or_saves_and_plays() {
    let mut all = Preset::from_bytes(include_bytes!("../fixtures/format-1.antinode"))
        .unwrap()
        .assets;
    let sound = |place: f32| {
        let tone: Vec<f32> = (0..600).map(|n| (place * n as f32).sin()).collect();
        Sound::new("tone".to_owned(), [place; 2], Clip::new(&tone, 8_000.0))
    };
    all.soundscape = Some(Soundscape::new(vec![sound(0.2), sound(0.7)], vec![[0, 1]]).unwrap());
    type Give<'a> = &'a dyn Fn(&mut Assets);
    let kinds: [(&str, Give); 9] = [
        ("exciter=sample", &|own| own.strike = all.strike.clone()),
        ("exciter=mallet resonator=modal shape=custom", &|own| {
            own.modes = all.modes.clone()
        }),
        ("exciter=bow resonator=banded shape=custom", &|own| {
            own.modes = all.modes.clone()
        }),
        (
            "exciter=glottis resonator=tract glottis.model=identified tract.captured=1",
            &|own| own.throat = all.throat.clone(),
        ),
        (
            "exciter=grains grains.source=capture grains.stretch=3",
            &|own| own.grains = all.grains.clone(),
        ),
        ("exciter=roll roll.surface=capture", &|own| {
            own.roll = all.roll.clone()
        }),
        ("exciter=grains grains.source=soundscape", &|own| {
            own.soundscape = all.soundscape.clone()
        }),
        ("", &|own| {
            (own.tuning, own.learned) = (all.tuning.clone(), all.learned.clone())
        }),
        ("arp.pattern=changes", &|own| {
            own.method = all.method.clone()
        }),
    ];
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    for (settings, give) in kinds {
        let mut whole = preset("", settings);
        give(&mut whole.assets);
        fuzz_preset(&mut player, &whole, 300);
    }
}

#[test]
fn a_roll_that_would_overload_a_voice_is_refused() {
    let mut table: toml::Table = include_str!("../fixtures/format-1.antinode")
        .parse()
        .unwrap();
    table["roll"]["noise"][0] = 1000.0.into();
    let error = Preset::from_bytes(table.to_string().as_bytes()).unwrap_err();
    assert!(error.to_string().contains("a strength of 1000"), "{error}");
}

#[test]
fn damaged_songs_are_refused_or_play() {
    let song = b"MThd\0\0\0\x06\0\x01\0\x02\0\x60MTrk\0\0\0\x16\0\xFF\x51\x03\x07\xA1\x20\0\xF0\x08\x7F\x7F\x04\x04\0\x42\0\xF7\0\xFF\x2F\0MTrk\0\0\0\x1C\0\xB0\x65\0\0\x64\0\0\x06\x30\0\xE0\0\x7F\0\xD0\x40\0\x90\x3C\x64\x60\x3C\0\0\xFF\x2F\0";
    let read = |bytes: &[u8]| read_as("song.mid", bytes, Song::load);
    assert_eq!(read(song).unwrap().seconds(), 0.5);
    let mut player = Player::new(&preset("", "arp.pattern=up delay.mix=0.5"), RATE_HZ);
    fuzz(song, 10_000, |bytes| {
        let song = read(bytes)?;
        assert!(song.seconds().is_finite());
        player.engine.reset();
        song.play(|cue| {
            player.engine.set_transport(cue.tempo_bpm, Some(cue.beats));
            player.engine.midi(cue.message);
            assert!(player.listen(0.002).iter().all(|sample| sample.is_finite()));
            Ok::<_, Error>(())
        })
    });
}

#[test]
fn damaged_notes_and_values_are_refused_or_in_range() {
    for note in ["60.5", "F#2", "B♭-1"] {
        fuzz(note.as_bytes(), 2_000, |bytes| {
            let note = parse_note(&String::from_utf8_lossy(bytes));
            note.inspect(|note| assert!((0.0..=127.0).contains(note)))
        });
    }
    for param in Param::all() {
        let whole = param.format(param.default());
        fuzz(whole.as_bytes(), 100, |bytes| {
            let setting = parse_setting(param.id(), &String::from_utf8_lossy(bytes));
            setting.inspect(|&(_, value)| assert_eq!(value, param.nearest(value)))
        });
    }
}

#[test]
fn damaged_lists_of_places_are_refused_or_on_the_globe() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["gulls.wav", "café.flac", "bell.mp3"] {
        std::fs::write(folder.path().join(name), "").unwrap();
    }
    let whole = "Walk\nfile,lat,lon,tags\ngulls,50.15,-5.06,sea\n\"café.flac\",33°51'00\"S,151 E,\"a, b\"\nbell,,,\n";
    fuzz(whole.as_bytes(), 2_000, |bytes| {
        std::fs::write(folder.path().join("places.csv"), bytes).unwrap();
        let survey = Survey::load(folder.path(), None)?;
        let mut places = survey.sites().iter().filter_map(|site| site.degrees);
        assert!(places.all(|[north, east]| north.abs() <= 90.0 && east.abs() <= 180.0));
        Ok(())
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
