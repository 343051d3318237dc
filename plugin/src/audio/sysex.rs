//! System-exclusive messages, held without allocating.

use nice_plug::prelude::SysExMessage;

/// Room for the longest that the engine reads. Every queued event is this large.
const LONGEST: usize = 33;

/// One message, from its `F0` to its `F7`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SysEx {
    bytes: [u8; LONGEST],
    length: u8,
}

impl SysExMessage for SysEx {
    type Buffer = [u8; LONGEST];

    fn from_buffer(buffer: &[u8]) -> Option<Self> {
        let mut bytes = [0; LONGEST];
        bytes.get_mut(..buffer.len())?.copy_from_slice(buffer);
        let length = buffer.len() as u8;
        buffer
            .starts_with(&[0xF0])
            .then_some(Self { bytes, length })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length.into())
    }
}
