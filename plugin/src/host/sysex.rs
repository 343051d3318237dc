//! System-exclusive messages in the framework's queue.

use nice_plug::prelude::SysExMessage;

/// Every queued event is this large, so a longer message travels beside the queue.
const LONGEST: usize = 33;

/// One message, from its `F0` to its `F7`, or the place of a long one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SysEx {
    bytes: [u8; LONGEST],
    length: u8,
}

impl SysEx {
    pub(super) fn is_long(message: &[u8]) -> bool {
        message.starts_with(&[0xF0]) && message.len() > LONGEST
    }

    /// None for a long message.
    pub(super) fn bytes(&self) -> Option<&[u8]> {
        Some(&self.bytes[..self.length.into()]).filter(|bytes| !bytes.is_empty())
    }
}

impl SysExMessage for SysEx {
    type Buffer = [u8; LONGEST];

    fn from_buffer(message: &[u8]) -> Option<Self> {
        let kept = if Self::is_long(message) { &[] } else { message };
        let (mut bytes, length) = ([0; LONGEST], kept.len() as u8);
        bytes.get_mut(..kept.len())?.copy_from_slice(kept);
        (message.starts_with(&[0xF0])).then_some(Self { bytes, length })
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        (self.bytes, self.length.into())
    }
}
