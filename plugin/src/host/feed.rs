//! Puts the host's inputs into its output buffers, where the engine takes them.
#![expect(unsafe_code, reason = "hosts pass audio as pointers")]

/// A bus's left and right samples.
#[derive(Clone, Copy)]
pub(super) struct Stereo(pub [*mut f32; 2]);

impl Stereo {
    /// None if the host has left the bus or its channels out. One channel serves both sides.
    ///
    /// # Safety
    /// `channels` is null, or leads to `count` pointers.
    pub unsafe fn new(channels: *const *mut f32, count: usize) -> Option<Self> {
        if channels.is_null() || count == 0 {
            return None;
        }
        // SAFETY: both places are below `count`.
        let sides = [0, 1.min(count - 1)].map(|place| unsafe { *channels.add(place) });
        sides
            .iter()
            .all(|side| !side.is_null())
            .then_some(Self(sides))
    }

    /// Whether the sides are apart, as an output's must be.
    pub fn is_wide(&self) -> bool {
        self.0[0] != self.0[1]
    }

    /// Writes the sum of the inputs, which is silence if there are none.
    ///
    /// # Safety
    /// Every buffer holds `frames` samples. Any input may share its memory with either output.
    pub unsafe fn feed(self, inputs: [Option<Self>; 2], frames: usize) {
        for frame in 0..frames {
            // SAFETY: the caller vouches for the length, and no reference is made.
            unsafe {
                let sums: [f32; 2] = [0, 1].map(|side| {
                    let heard = inputs
                        .iter()
                        .flatten()
                        .map(|input| *input.0[side].add(frame));
                    heard.fold(0.0, |sum, sample| sum + sample)
                });
                [*self.0[0].add(frame), *self.0[1].add(frame)] = sums;
            }
        }
    }
}
