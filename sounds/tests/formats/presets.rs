//! Presets and typed values read as people save them, and damage is refused without a panic.

use antinode_dsp::texture::{Clip, Sound, Soundscape};
use antinode_dsp::{Assets, Param};
use antinode_files::{Preset, Survey, factory, parse_note, parse_setting};
use antinode_sounds::*;
use fastrand::Rng;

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
    let mut all = Preset::from_bytes(include_bytes!(
        "../../../files/tests/fixtures/format-1.antinode"
    ))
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
    let mut table: toml::Table = include_str!("../../../files/tests/fixtures/format-1.antinode")
        .parse()
        .unwrap();
    table["roll"]["noise"][0] = 1000.0.into();
    let error = Preset::from_bytes(table.to_string().as_bytes()).unwrap_err();
    assert!(error.to_string().contains("a strength of 1000"), "{error}");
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
