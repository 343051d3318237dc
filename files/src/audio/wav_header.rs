//! Mends the lengths in a WAV file's header, which many programs get wrong or never fill in.

use std::io::{Read, Result};
use std::ops::RangeInclusive;

const UNKNOWN: [u8; 4] = [0xFF; 4];
/// What a recorder that writes to a pipe gives as the sound's length: about 2 GiB.
const PLACEHOLDERS: RangeInclusive<usize> = 0x7FFF_0000..=0x8000_0000;
/// A header that is longer than this is left as it is.
const MOST_BYTES: usize = 1 << 20;

/// `head` holds the first twelve bytes, and is given the rest of the header.
pub(super) fn mend(head: &mut Vec<u8>, file: &mut impl Read) -> Result<()> {
    let outer = length_at(head, 4);
    head[4..8].copy_from_slice(&UNKNOWN);
    while file.take(8).read_to_end(head)? == 8 {
        let at = head.len() - 4;
        let length = length_at(head, at);
        if head[..at].ends_with(b"data") {
            // A recorder that was stopped short has counted nothing past the header.
            if PLACEHOLDERS.contains(&length) || length == 0 && outer <= head.len() {
                head[at..].copy_from_slice(&UNKNOWN);
            }
            break;
        }
        if head.len().saturating_add(length) > MOST_BYTES {
            break;
        }
        file.take(length.next_multiple_of(2) as u64)
            .read_to_end(head)?;
    }
    Ok(())
}

fn length_at(head: &[u8], at: usize) -> usize {
    u32::from_le_bytes(std::array::from_fn(|byte| head[at + byte])) as usize
}
