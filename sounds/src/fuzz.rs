//! Seeded damage to files.

use std::ops::Range;
use std::path::Path;

use antinode_files::Result;
use fastrand::Rng;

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

/// How many times the usual rounds to run.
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
