//! Has the processor round subnormal results to zero, for a while.
//!
//! The models zero their own decayed state, but products of small numbers still stray below the
//! normal range, where some processors are a hundred times slower. Hosts differ in whether they set
//! this mode, so the engine sets it itself, and computes the same everywhere.
#![allow(unsafe_code, reason = "the mode is in a processor register")]

/// Restores the caller's mode when dropped.
pub(crate) struct FlushToZero {
    was_on: bool,
}

impl FlushToZero {
    pub fn new() -> Self {
        Self {
            was_on: switch(true),
        }
    }
}

impl Drop for FlushToZero {
    fn drop(&mut self) {
        switch(self.was_on);
    }
}

/// Sets the mode, and says whether it was on.
#[cfg(target_arch = "x86_64")]
fn switch(on: bool) -> bool {
    use std::arch::asm;
    const BIT: u32 = 1 << 15;
    let mut old = 0u32;
    // SAFETY: the instruction writes four bytes, to a live `u32`.
    unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut old, options(nostack)) };
    let new = if on { old | BIT } else { old & !BIT };
    if new != old {
        // SAFETY: this reads a live `u32`, and changes only how results under 1e-38 are rounded.
        // No index or length in the engine depends on such a value.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const new, options(nostack)) };
    }
    old & BIT != 0
}

#[cfg(target_arch = "aarch64")]
fn switch(on: bool) -> bool {
    use std::arch::asm;
    const BIT: u64 = 1 << 24;
    let old: u64;
    // SAFETY: this only reads the floating-point control register.
    unsafe { asm!("mrs {}, fpcr", out(reg) old, options(nostack)) };
    let new = if on { old | BIT } else { old & !BIT };
    if new != old {
        // SAFETY: as on x86-64, only values under 1e-38 are treated differently.
        unsafe { asm!("msr fpcr, {}", in(reg) new, options(nostack)) };
    }
    old & BIT != 0
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn switch(_on: bool) -> bool {
    false
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn it_flushes_while_it_lives_and_no_longer() {
        let tiny = || black_box(black_box(1e-30f32) * black_box(1e-10)).to_bits();
        let guard = FlushToZero::new();
        assert_eq!(tiny(), 0);
        drop(guard);
        assert_ne!(tiny(), 0);
    }
}
