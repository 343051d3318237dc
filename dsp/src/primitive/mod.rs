//! Building blocks that know nothing of instruments.

pub(crate) mod delay;
pub(crate) mod flush;
pub(crate) mod glissable;
pub(crate) mod halfband;
pub(crate) mod lanes;
pub(crate) mod loss;
pub(crate) mod lowpass;
pub(crate) mod math;
pub(crate) mod noise;
pub(crate) mod phasor;
pub(crate) mod ramp;
pub(crate) mod svf;
pub(crate) mod xorshift;
