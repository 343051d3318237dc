//! Which of a song's channels are played.

use std::fmt;

use antinode_dsp::Param;
use antinode_files::{Preset, Song};
use anyhow::{Context, Result, ensure};

const MPE_ZONE: Param = Param::named("mpe.zone");
/// General MIDI's drums, on channel 10.
const DRUMS: u16 = 1 << 9;
/// Channels 1 and 16.
const MPE_MASTERS: u16 = 1 | 1 << 15;

/// A bit for each channel, with channel 1 as the lowest.
#[derive(Clone, Copy)]
pub struct Channels(u16);

impl Channels {
    /// Reads a list such as `1-9,11`, or `all`.
    pub fn parse(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("all") {
            return Ok(Self(u16::MAX));
        }
        let number = |word: &str| {
            word.trim()
                .parse::<u8>()
                .ok()
                .filter(|n| (1..=16).contains(n))
        };
        let range = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let bits = (number(first)?..=number(last)?).map(|number| 1u16 << (number - 1));
            bits.reduce(|all, bit| all | bit)
        };
        (text.split(','))
            .try_fold(0, |all, part| Some(all | range(part)?))
            .map(Self)
            .context("give channels from 1 to 16, such as 1-9,11, or `all`")
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers = (1..=16).filter(|number| self.0 >> (number - 1) & 1 == 1);
        let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
        formatter.write_str(&numbers.join(", "))
    }
}

/// The channels whose notes are heard, and those whose other messages are.
pub struct Filter {
    notes: u16,
    controls: u16,
    /// Whether the drums are left out unasked.
    pub drops_drums: bool,
}

impl Filter {
    pub fn new(asked: Option<Channels>, song: &Song, preset: &Preset) -> Result<Self> {
        let (used, is_mpe) = (
            song.channels(),
            preset.patch.get(MPE_ZONE) != 0.0 || announces_mpe(song)?,
        );
        let has_both = used & DRUMS != 0 && used != DRUMS;
        let drops_drums = asked.is_none() && preset.info.pitched && has_both && !is_mpe;
        let unasked = if drops_drums { !DRUMS } else { u16::MAX };
        let notes = asked.map_or(unasked, |asked| asked.0);
        ensure!(
            used == 0 || used & notes != 0,
            "--channels leaves nothing to play: the song's notes are on {}",
            Channels(used)
        );
        Ok(Self {
            notes,
            controls: notes | if is_mpe { MPE_MASTERS } else { 0 },
            drops_drums,
        })
    }

    pub fn passes(&self, message: &[u8]) -> bool {
        match *message {
            [status @ 0x80..0xA0, ..] => self.notes >> (status & 0x0F) & 1 == 1,
            [status @ 0xA0..0xF0, ..] => self.controls >> (status & 0x0F) & 1 == 1,
            _ => true,
        }
    }
}

/// Whether a master channel gives its zone any members, by RPN 6.
fn announces_mpe(song: &Song) -> Result<bool> {
    let (mut selected, mut announces) = ([[None; 2]; 2], false);
    song.play(|cue| {
        if let [status @ (0xB0 | 0xBF), controller, value] = *cue.message {
            let selected = &mut selected[usize::from(status == 0xBF)];
            match controller {
                101 => selected[0] = Some(value),
                100 => selected[1] = Some(value),
                98 | 99 => *selected = [None; 2],
                6 => announces |= *selected == [Some(0), Some(6)] && value > 0,
                _ => {}
            }
        }
        anyhow::Ok(())
    })?;
    Ok(announces)
}
