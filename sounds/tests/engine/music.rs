//! Real pieces, note by note against the same notes played alone.
//!
//! Their openings are played, or with `ANTINODE_FUZZ` above 1 the whole of each.

use std::collections::{BTreeSet, HashMap};

use antinode_files::{Error, Song};
use antinode_meter::db;
use antinode_sounds::*;

const OPENING_S: f64 = 30.0;
const MOST_OFF_DB: f32 = 6.0;
/// How much of a note is measured, unless its key is played again sooner.
const ONSET_S: f32 = 0.1;
/// A period of the lowest key.
const BEFORE_S: f32 = 0.04;
const FITTING: [(&str, &[&str]); 5] = [
    ("cello", &["Cello"]),
    ("drums", &["Tom", "Ride Cymbal", "Brushed Snare"]),
    ("ensemble", &["Piano", "Clarinet"]),
    ("piano", &["Piano"]),
    ("violin", &["Violin"]),
];

/// A note of a piece, in samples.
struct Played {
    velocity: u8,
    on: usize,
    off: Option<usize>,
}

fn samples(seconds: f32) -> usize {
    (seconds * RATE_HZ) as usize
}

/// One key's part, with the pedals. In a polyphonic preset no other key bears on its notes.
fn part(player: &mut Player, song: &Song, until_s: f64, key: [u8; 2]) -> (Stereo, Vec<Played>) {
    let (mut sound, mut notes) = (Stereo::default(), Vec::<Played>::new());
    let mut run_to = |player: &mut Player, seconds: f64| {
        let wait_s = seconds - sound[0].len() as f64 / f64::from(RATE_HZ);
        let [left, right] = player.stereo(wait_s.max(0.0) as f32);
        sound[0].extend(left);
        sound[1].extend(right);
        sound[0].len()
    };
    player.engine.reset();
    let played = song.play(|cue| {
        match *cue.message {
            _ if cue.seconds > until_s => return Ok(()),
            [status @ 0x80..0xA0, number, velocity] if [status & 15, number] == key => {
                let now = run_to(player, cue.seconds);
                let mut held = notes.iter_mut().filter(|note| note.off.is_none());
                if status >= 0x90 && velocity > 0 {
                    let (on, off) = (now, None);
                    notes.push(Played { velocity, on, off });
                } else if let Some(note) = held.next() {
                    note.off = Some(now);
                }
            }
            [0xB0..0xC0, 64 | 66, _] => drop(run_to(player, cue.seconds)),
            _ => return Ok(()),
        }
        cue.send_to(&mut player.engine);
        Ok::<_, Error>(())
    });
    played.unwrap();
    let last = notes.last().map_or(0, |note| note.on);
    run_to(player, last as f64 / f64::from(RATE_HZ) + 0.2);
    (sound, notes)
}

/// How far each note of a key lies outside what its velocity asks, in dB.
fn errors_db(player: &mut Player, song: &Song, until_s: f64, key: [u8; 2]) -> Vec<f32> {
    let (sound, notes) = part(player, song, until_s, key);
    let within = |from: usize, to: usize| sound.each_ref().map(|side| side[from..to].to_vec());
    let mut alone = HashMap::new();
    let error_db = |(index, note): (usize, &Played)| {
        let next = notes.get(index + 1).map_or(usize::MAX, |next| next.on);
        let length = (next - note.on).min(samples(ONSET_S));
        // Two notes on one sample are heard as one.
        let held = note.off.map_or(length, |off| (off - note.on).min(length));
        let alone = *alone
            .entry((note.velocity, held, Some(length).filter(|&n| n > 0)?))
            .or_insert_with(|| {
                player.engine.reset();
                player.press(key[1], note.velocity);
                let down = player.stereo(held as f32 / RATE_HZ);
                player.lift(key[1]);
                let up = player.stereo((length - held) as f32 / RATE_HZ);
                amplitude(&[0, 1].map(|side| [&down[side][..], &up[side]].concat()))
            });
        // What still rang adds to the note, at most in step with it.
        let twin = index > 0 && notes[index - 1].on + samples(BEFORE_S) > note.on;
        let ringing = match note.on {
            0 => 0.0,
            on => amplitude(&within(on.saturating_sub(samples(BEFORE_S)), on)),
        };
        let most = alone + ringing.max(if twin { alone } else { 0.0 });
        let heard = amplitude(&within(note.on, note.on + length));
        Some(db(heard / heard.clamp(alone, most)))
    };
    notes.iter().enumerate().filter_map(error_db).collect()
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn every_note_of_the_reference_music_is_as_loud_as_its_velocity_asks() {
    let until_s = if fuzz_times() > 1 { 1e9 } else { OPENING_S };
    let mut faults = Vec::new();
    for path in reference_files("midi/music") {
        let (song, mut keys) = (Song::load(&path).unwrap(), BTreeSet::new());
        let counted = song.play(|cue| {
            if let [status @ 0x90..0xA0, key, 1..128] = *cue.message {
                keys.extend((cue.seconds <= until_s).then_some([status & 15, key]));
            }
            Ok::<_, Error>(())
        });
        counted.unwrap();
        let piece = path.file_stem().unwrap().to_string_lossy();
        let fitting = FITTING.iter().find(|pair| piece.starts_with(pair.0));
        for name in fitting.unwrap().1 {
            let mut player = Player::new(&plain(&preset(name, "")), RATE_HZ);
            let part = |&key: &[u8; 2]| errors_db(&mut player, &song, until_s, key);
            let mut errors: Vec<f32> = keys.iter().flat_map(part).collect();
            errors.sort_by(f32::total_cmp);
            let (count, least, most) = (errors.len(), errors[0], errors[errors.len() - 1]);
            let wrong = errors.iter().filter(|db| db.abs() > MOST_OFF_DB).count();
            let row =
                format!("{piece}, {name}: {wrong} of {count} wrong, {least:.1} to {most:.1} dB");
            println!("{row}");
            faults.extend((wrong > 0).then_some(row));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
