//! The choices of whatever follows the host's clock.

use super::choice::choices;

choices! {
    /// A note value: `t` is a triplet and `d` is dotted.
    Division {
        Free = "free",
        ThirtySecond = "1/32",
        SixteenthTriplet = "1/16t",
        Sixteenth = "1/16",
        EighthTriplet = "1/8t",
        DottedSixteenth = "1/16d",
        Eighth = "1/8",
        QuarterTriplet = "1/4t",
        DottedEighth = "1/8d",
        Quarter = "1/4",
        DottedQuarter = "1/4d",
        Half = "1/2",
        Whole = "1/1",
        TwoWhole = "2/1",
        FourWhole = "4/1",
    }
}

impl Division {
    /// Its length in quarter notes; None where a time of its own is set instead.
    pub fn beats(self) -> Option<f64> {
        const NINETY_SIXTHS: [u16; 15] = [0, 3, 4, 6, 8, 9, 12, 16, 18, 24, 36, 48, 96, 192, 384];
        (self != Self::Free).then(|| f64::from(NINETY_SIXTHS[self as usize]) / 24.0)
    }
}

choices! {
    LfoShape {
        Sine = "sine",
        Triangle = "triangle",
        Saw = "saw",
        Square = "square",
        Steps = "steps",
        Drift = "drift",
    }
}

choices! {
    Pattern {
        Off = "off",
        Up = "up",
        Down = "down",
        UpDown = "up-down",
        Random = "random",
        Strum = "strum",
        Changes = "changes",
    }
}
