//! The last stage: a DC blocker, the volume, and a limiter that adds no latency.

use std::f32::consts::TAU;

use super::{Fader, Frame, flush};
use crate::patch::{Param, Patch};
use crate::primitive::math::db_to_gain;

const VOLUME: Param = Param::named("volume");
const LIMITER: Param = Param::named("limiter");

const DC_CORNER_HZ: f32 = 8.0;
/// Below this the limiter does nothing.
const KNEE: f32 = 0.7;
/// What the loudest peak approaches.
const CEILING: f32 = 0.99;
/// Outlasts half a period of a low note, whose shape the gain would otherwise follow.
const HOLD_S: f32 = 0.025;
const RELEASE_S: f32 = 0.15;

pub(super) struct Output {
    dc_share: f32,
    dc: Frame,
    volume: Fader,
    limiting: Fader,
    peak: f32,
    hold: u32,
    hold_samples: u32,
    release: f32,
}

impl Output {
    pub fn new(rate_hz: f32) -> Self {
        Self {
            dc_share: 1.0 - (-TAU * DC_CORNER_HZ / rate_hz).exp(),
            dc: [0.0; 2],
            volume: Fader::default(),
            limiting: Fader::default(),
            peak: KNEE,
            hold: 0,
            hold_samples: (HOLD_S * rate_hz) as u32,
            release: (-1.0 / (RELEASE_S * rate_hz)).exp(),
        }
    }

    pub fn clear(&mut self) {
        (self.dc, self.peak, self.hold) = ([0.0; 2], KNEE, 0);
    }

    pub fn control(&mut self, patch: &Patch, jump: bool) {
        self.volume.aim(db_to_gain(patch.get(VOLUME)), jump);
        self.limiting
            .aim(patch.get(LIMITER), jump || patch.is_on(LIMITER));
        self.dc = self.dc.map(flush);
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            let volume = self.volume.next();
            for (sample, dc) in frame.iter_mut().zip(&mut self.dc) {
                let blocked = *sample - *dc;
                *dc += blocked * self.dc_share;
                *sample = blocked * volume;
            }
            let limiting = self.limiting.next();
            let size = frame[0].abs().max(frame[1].abs());
            if size.max(self.peak) > KNEE {
                let gain = self.limiter_gain(size) * limiting + (1.0 - limiting);
                *frame = frame.map(|sample| sample * gain);
            }
        }
    }

    /// The envelope never lies under the signal, so no peak can pass.
    fn limiter_gain(&mut self, size: f32) -> f32 {
        let falling = self.hold == 0;
        self.hold = self.hold.saturating_sub(1);
        if falling {
            self.peak = (self.peak * self.release).max(KNEE);
        }
        if size >= 0.99 * self.peak {
            (self.peak, self.hold) = (self.peak.max(size), self.hold_samples);
        }
        let (over, room) = (self.peak - KNEE, CEILING - KNEE);
        (KNEE + room * over / (room + over)) / self.peak
    }
}
