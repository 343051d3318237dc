//! Asks the processor whether it has computed on a subnormal number.

/// Runs `work`, and says whether any operand in it was subnormal. Only x86-64 can tell.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "the flag is in a processor register")]
pub fn touched_by(work: impl FnOnce()) -> bool {
    use std::arch::asm;
    const SUBNORMAL_OPERAND: u32 = 1 << 1;
    let status = || {
        let mut status = 0u32;
        // SAFETY: the instruction writes four bytes, to a live `u32`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut status, options(nostack)) };
        status
    };
    let cleared = status() & !SUBNORMAL_OPERAND;
    // SAFETY: this reads a live `u32`, and changes one sticky flag but no mode of arithmetic.
    unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const cleared, options(nostack)) };
    work();
    status() & SUBNORMAL_OPERAND != 0
}

#[cfg(not(target_arch = "x86_64"))]
pub fn touched_by(work: impl FnOnce()) -> bool {
    work();
    false
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;
    use std::hint::black_box;

    #[test]
    fn it_tells_a_subnormal_operand_from_a_normal_one() {
        let halve = |x: f32| touched_by(|| _ = black_box(black_box(x) * 0.5));
        assert!(halve(1e-40) && !halve(1e-30));
    }
}
