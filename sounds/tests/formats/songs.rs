//! Songs as they are downloaded: flawed, and with notes that overlap or never end.

use antinode_files::{Error, Result, Song};
use antinode_sounds::*;

const NOTE: &[u8] = b"\0\x90\x3C\x64\x60\x80\x3C\0";
const END: &[u8] = b"\0\xFF\x2F\0";

/// A type 1 file at 96 ticks a beat. A track's stated length may be off by some bytes.
fn file(promised: u8, tracks: &[(&[u8], i32)]) -> Vec<u8> {
    let mut bytes = [b"MThd\0\0\0\x06\0\x01\0", &[promised, 0, 96][..]].concat();
    for (events, off) in tracks {
        let length = (events.len() as i32 + off).to_be_bytes();
        bytes.extend([b"MTrk", &length[..], events].concat());
    }
    bytes
}

fn track(events: &[&[u8]]) -> Vec<u8> {
    file(1, &[(&[&events.concat(), END].concat(), 0)])
}

fn read(bytes: &[u8]) -> Result<Song> {
    read_as("song.mid", bytes, Song::load)
}

fn messages(song: &Song) -> Vec<(f64, Vec<u8>)> {
    let mut messages = Vec::new();
    let played = song.play(|cue| {
        messages.push((cue.beats, cue.message.to_vec()));
        Ok::<_, Error>(())
    });
    played.unwrap();
    messages.retain(|timed| !timed.1.is_empty());
    messages
}

#[test]
fn a_flawed_song_plays_its_notes_and_names_the_flaw() {
    let (clean, whole) = (track(&[NOTE]), [NOTE, END].concat());
    let songs = [
        (track(&[b"\0\xF8", NOTE]), "clock"),
        (track(&[b"\0\xF2\x01\x02", NOTE]), "system message"),
        (
            track(&[b"\0\xFF\x54\x05\0\0\0\x63\0", NOTE]),
            "SMPTE offset",
        ),
        (track(&[b"\0\xFF\x59\0", NOTE]), "key signature"),
        (
            track(&[b"\0\xC0\xFF\0\xFF\x2A\0\0\xC1\x80", NOTE]),
            "program change over 127 (track 1, tick 0; 2 in all)",
        ),
        (track(&[b"\0\x90\xBC\x64", NOTE]), "key number"),
        (track(&[b"\0\x12\x34", NOTE]), "no status"),
        (track(&[NOTE, b"\0\xF0\x7F"]), "breaks off"),
        (clean[..clean.len() - 1].to_vec(), "cut short"),
        ([&[0; 128], &clean[..]].concat(), "before the MIDI header"),
        (file(2, &[(&whole, 0)]), "found 1 of 2"),
        (file(2, &[(END, 3), (&whole, 0)]), "wrong length"),
        (file(1, &[(&whole, -6)]), "wrong length"),
        (file(1, &[(&whole, 1 << 30)]), "wrong length"),
    ];
    let right = read(&clean).unwrap();
    assert!(right.warnings().is_empty());
    for (bytes, flaw) in songs {
        let song = read(&bytes).unwrap();
        assert_eq!(messages(&song), messages(&right), "{flaw}");
        assert!(song.warnings()[0].contains(flaw), "{:?}", song.warnings());
    }
}

#[test]
fn an_amount_past_127_is_the_most_and_a_skipped_event_keeps_its_time() {
    let song = read(&track(&[b"\0\xB0\x07\x80\x60\xFE\x60\x90\x3C\xC8"])).unwrap();
    let right = [(0.0, vec![0xB0, 7, 127]), (2.0, vec![0x90, 60, 127])];
    assert_eq!((messages(&song), song.warnings().len()), (right.into(), 3));
}

#[test]
fn a_flawed_song_with_no_note_left_is_refused() {
    let error = read(&track(&[NOTE])[..24]).unwrap_err().to_string();
    assert!(
        error.contains("cut short") && error.contains("no note"),
        "{error}"
    );
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_reference_songs_have_no_flaw() {
    for path in ["midi/conformance", "midi/music"]
        .into_iter()
        .flat_map(reference_files)
    {
        assert_eq!(Song::load(&path).unwrap().warnings(), [""; 0], "{path:?}");
    }
}

/// How many voices sound just before each of the song's events, which lie a second apart.
fn voices_before(ons: &[bool]) -> Vec<usize> {
    let event = |&on: &bool| [0x81, 0x40, 0x90, 60, 90 * u8::from(on)];
    let events: Vec<u8> = ons.iter().flat_map(event).collect();
    let song = read(&track(&[&events, b"\x81\x40\xB0\x01\0"])).unwrap();
    let (mut player, mut voices) = (Player::new(&preset("Clarinet", ""), 16_000.0), Vec::new());
    let played = song.play(|cue| {
        if !cue.message.is_empty() {
            player.listen(1.0);
            voices.push(player.engine.active_voices());
            cue.send_to(&mut player.engine);
        }
        Ok::<_, Error>(())
    });
    played.unwrap();
    voices.split_off(1)
}

#[test]
fn paired_overlaps_are_kept_and_an_unpaired_note_ends_with_the_next() {
    let (on, off) = (true, false);
    assert_eq!(voices_before(&[on, on, off, off]), [1, 2, 1, 0]);
    assert_eq!(voices_before(&[on, on, off, on, off]), [1, 1, 0, 1, 0]);
    assert_eq!(
        voices_before(&[off, on, on, off, on, on, off, off]),
        [0, 1, 1, 0, 1, 2, 1, 0]
    );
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
#[cfg_attr(not(reference_data), ignore = "no reference data")]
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
