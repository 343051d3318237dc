//! A passivity observer and controller for the derived bands' port.
//!
//! The port's answer is that of the modes, which is passive, plus a resistance and the waves that
//! are still on their first trip. With every harmonic of a string present, the last two cancel.
//! With sparse bands the waves can outweigh the resistance, and would feed a reed or a second
//! resonator energy from nowhere. So the work done on both is counted, and the waves are turned
//! down as the balance nears zero.

use crate::primitive::lanes::*;

/// The waves pass whole while the balance is this share of the resistance's recent work.
const RESERVE: f32 = 0.5;
const RECENT_PERIODS: f32 = 4.0;
/// The balance fades over this long, so that it cannot be saved up.
const BALANCE_PERIODS: f32 = 100.0;

pub(crate) struct PassivityObserver<S: Simd> {
    balance: Lanes<S>,
    reserve: Lanes<S>,
    /// What a sample leaves of each.
    kept: [Lanes<S>; 2],
    resistance: Lanes<S>,
    share: Lanes<S>,
    waves: Lanes<S>,
}

impl<S: Simd> PassivityObserver<S> {
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self {
            balance: zero,
            reserve: zero,
            kept: [zero; 2],
            resistance: zero,
            share: zero,
            waves: zero,
        }
    }

    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask<S>) {
        for value in [&mut self.balance, &mut self.reserve, &mut self.share] {
            *value = cleared(*value, lanes);
        }
    }

    /// `resistance` is the part of the port's admittance that is not the modes' own.
    #[inline(always)]
    pub fn tune(&mut self, pitch_turns: Lanes<S>, resistance: Lanes<S>) {
        self.kept = [
            1.0 - pitch_turns * BALANCE_PERIODS.recip(),
            1.0 - pitch_turns * RECENT_PERIODS.recip(),
        ];
        self.resistance = resistance;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        (self.balance, self.reserve) = (flushed(self.balance), flushed(self.reserve));
    }

    /// As much of the waves as is paid for.
    #[inline(always)]
    pub fn allow(&mut self, waves: Lanes<S>) -> Lanes<S> {
        self.waves = flushed(waves * self.share);
        self.waves
    }

    /// Ends the sample.
    #[inline(always)]
    pub fn count(&mut self, push: Lanes<S>) {
        let paid = push * push * self.resistance;
        self.balance = push.mul_add(self.waves, self.balance.mul_add(self.kept[0], paid));
        self.reserve = paid.mul_add(RESERVE, self.reserve * self.kept[1]);
        self.share = (self.balance / (self.reserve + NEGLIGIBLE)).clamp(0.0, 1.0);
    }
}
