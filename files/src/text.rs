//! Text as people save and type it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// The longest piece of a user's text that a message repeats.
const QUOTED_CHARS: usize = 48;

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark, and makes every
/// line end a line feed.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let read = |encoding: &'static Encoding, bytes| encoding.decode_with_bom_removal(bytes).0;
    let text = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => read(marked, bytes),
        (None, [1..=255, 0, ..]) => read(UTF_16LE, bytes),
        (None, [0, 1..=255, ..]) => read(UTF_16BE, bytes),
        _ if is_mostly_utf8(bytes) => bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), read(WINDOWS_1252, chunk.invalid())])
            .collect::<String>()
            .into(),
        _ => read(WINDOWS_1252, bytes),
    };
    // DOS editors end a file with Ctrl-Z, and some tools pad one with zeros.
    let text = text
        .trim_end_matches(['\u{1a}', '\0'])
        .trim_start_matches('\u{feff}');
    if text.contains('\0') {
        return Err(Error::new(
            "this is not text in UTF-8, UTF-16 or Windows-1252",
        ));
    }
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

/// A stray byte, pasted in from an older file, must not garble every other accent.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk
            .valid()
            .bytes()
            .filter(|byte| !byte.is_ascii())
            .count();
        stray += chunk.invalid().len();
    }
    // Two letters of a code page can pass for one of UTF-8.
    stray == 0 || sound > 2 * stray
}

/// A user's text, shortened and made safe for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    let visible = text
        .chars()
        .map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let more = if text.chars().nth(QUOTED_CHARS).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{}{more}`", visible.take(QUOTED_CHARS).collect::<String>())
}

/// The candidate that `text` was most likely meant to be.
pub(crate) fn nearest<'a>(
    text: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let shortened = |text: &str| -> String {
        let lower = text.chars().flat_map(char::to_lowercase);
        lower.take(QUOTED_CHARS).collect()
    };
    let text = shortened(text);
    let likeness = |candidate: &str| {
        let candidate = shortened(candidate);
        let part = text.len() > 2 && candidate.contains(&text);
        strsim::normalized_damerau_levenshtein(&text, &candidate) + if part { 0.4 } else { 0.0 }
    };
    candidates
        .into_iter()
        .min_by(|a, b| likeness(b).total_cmp(&likeness(a)))
}

/// Says that there is no such `kind` of thing, and names the nearest that there is.
pub(crate) fn unknown<'a>(
    kind: &str,
    text: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Error {
    let hint = nearest(text, candidates).map(|name| format!("; did you mean `{name}`?"));
    Error::new(format!(
        "unknown {kind} {}{}",
        quoted(text),
        hint.unwrap_or_default()
    ))
}

/// Reads a MIDI note number from 0 to 127, fractions allowed, or a name such as `C4` (60),
/// `F#2` or `Bb-1`.
pub fn parse_note(text: &str) -> Result<f32> {
    let text = text.trim();
    let note = text
        .parse()
        .ok()
        .or_else(|| named_note(text))
        .ok_or_else(|| {
            Error::new(format!(
                "{} is not a note; give a number such as 60 or a name such as C4",
                quoted(text)
            ))
        })?;
    if !(0.0..=127.0).contains(&note) {
        return Err(Error::new(format!(
            "the note {} is outside 0 to 127 (C-1 to G9)",
            quoted(text)
        )));
    }
    Ok(note)
}

fn named_note(text: &str) -> Option<f32> {
    let mut chars = text.chars();
    let letter = chars.next().filter(char::is_ascii_alphabetic)?;
    let step = "c d ef g a b".find(letter.to_ascii_lowercase())? as f32;
    let (shift, octave) = match (chars.as_str(), chars.next()?) {
        (_, '#' | '♯') => (1.0, chars.as_str()),
        (_, 'b' | 'B' | '♭') => (-1.0, chars.as_str()),
        (octave, _) => (0.0, octave),
    };
    Some(step + shift + 12.0 * (f32::from(octave.parse::<i8>().ok()?) + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_way_to_save_text_reads_alike() {
        let text = "né\nb\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"n\xE9\r\nb\r\n\x1A".to_vec(),
            b"n\xE9\rb\r".to_vec(),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
        assert_eq!(decode(b"\xC3\xA9t\xC3\xA9 \xE0").unwrap(), "été à");
        assert_eq!(decode(b"\x84gro\xDF\x93").unwrap(), "„groß“");
        assert!(decode(b"RIFF\0\0\0\0WAVE").is_err());
    }

    #[test]
    fn notes_read_by_number_or_name() {
        let notes = [
            ("60.5", 60.5),
            ("C4", 60.0),
            ("f#2", 42.0),
            ("Bb-1", 10.0),
            ("b3", 59.0),
        ];
        for (text, note) in notes {
            assert_eq!(parse_note(text), Ok(note));
        }
        for text in ["", "H4", "C", "C#", "128", "-1", "nan", "A9", "é4"] {
            assert!(parse_note(text).is_err(), "{text}");
        }
    }
}
