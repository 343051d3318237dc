//! Runs the engine while an editor watches.

use crate::shared::{Display, RECENT_SAMPLES};
use antinode_dsp::picture::Picture;
use antinode_dsp::{Engine, Patch};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

const PICTURES_HZ: f32 = 60.0;
/// Each picture is taken this share of a period later than the last, as by a stroboscope.
const SLIP: f32 = 0.012;
/// Slower motion than this is shown at its own speed.
const LOWEST_STROBED_HZ: f32 = 20.0;
const LOAD_AVERAGE_S: f32 = 0.3;

#[derive(Default)]
pub(super) struct Monitor {
    /// Samples until the next picture.
    wait: f32,
    /// Samples until the editor has seen the last of the sound, and may rest.
    fading: usize,
    applied: Patch,
}

impl Monitor {
    /// [`Engine::process`], with stops for pictures.
    pub fn process(
        &mut self,
        engine: &mut Engine,
        display: &Display,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let mut done = 0;
        while done < left.len() {
            let end = left.len().min(done + (self.wait as usize).max(1));
            engine.process(&mut left[done..end], &mut right[done..end]);
            self.wait -= (end - done) as f32;
            if self.wait < 1.0 {
                self.wait += self.draw(engine, display);
            }
            done = end;
        }
        self.fading = match engine.is_silent() {
            true => self.fading.saturating_sub(left.len()),
            false => RECENT_SAMPLES,
        };
    }

    /// Returns the samples until the next picture.
    fn draw(&mut self, engine: &mut Engine, display: &Display) -> f32 {
        let mut picture = Picture::default();
        let drawn = engine.draw(&mut picture);
        let pitch_hz = picture.pitch_hz;
        if drawn {
            display.show_picture(picture);
        }
        if let Some(number) = engine.take_moved_controller() {
            display.show_controller(number);
        }
        engine.applied(&mut self.applied);
        display.show_offsets(engine.patch(), &self.applied);
        display.voices.store(engine.active_voices(), Relaxed);
        display.repaint.request_repaint_with(self.fading > 0);
        if pitch_hz.is_finite() && pitch_hz >= LOWEST_STROBED_HZ {
            ((pitch_hz / PICTURES_HZ).round().max(1.0) + SLIP) * engine.rate_hz() / pitch_hz
        } else {
            engine.rate_hz() / PICTURES_HZ
        }
    }

    /// Shows that `audio_s` of sound took this long to make.
    pub fn time(display: &Display, taken: Duration, audio_s: f32) {
        let kept = display.load.load(Relaxed) * LOAD_AVERAGE_S;
        let load = (kept + taken.as_secs_f32()) / (LOAD_AVERAGE_S + audio_s);
        display.load.store(load, Relaxed);
    }
}
