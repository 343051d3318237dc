//! What the audio thread shows to an open editor.

use antinode_dsp::picture::Picture;
use antinode_dsp::{Param, Patch};
use atomic_float::AtomicF32;
use crossbeam::queue::ArrayQueue;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, AtomicUsize};

/// How many of the latest output samples are kept.
pub(crate) const RECENT_SAMPLES: usize = 8192;
const NO_CONTROLLER: u8 = u8::MAX;

/// A request for a frame, which the window polls.
#[derive(Default)]
pub(crate) struct Repaint(AtomicBool);

impl Repaint {
    pub fn request_repaint(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn request_repaint_with(&self, wanted: bool) {
        if wanted {
            self.request_repaint();
        }
    }

    pub fn take(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}

/// Nothing here is written while the editor is closed.
pub(crate) struct Display {
    pub open: AtomicBool,
    /// Wakes the editor. The audio thread does so for each picture while there is sound.
    pub repaint: Repaint,
    pub rate_hz: AtomicF32,
    pub voices: AtomicUsize,
    /// The share of real time that processing takes, averaged over a third of a second.
    pub load: AtomicF32,
    /// Whether an MTS-ESP master is there.
    pub has_master: AtomicBool,
    controller: AtomicU8,
    offsets: Box<[AtomicF32]>,
    peaks: [AtomicF32; 2],
    keys: [AtomicU64; 2],
    /// Zero while no recording plays.
    auditioned: AtomicUsize,
    pictures: ArrayQueue<Picture>,
    recent: Box<[AtomicF32]>,
    written: AtomicUsize,
}

/// The editor's side.
impl Display {
    pub(super) fn new() -> Self {
        Self {
            open: false.into(),
            repaint: Repaint::default(),
            rate_hz: 48_000.0.into(),
            voices: 0.into(),
            load: 0.0.into(),
            has_master: false.into(),
            controller: NO_CONTROLLER.into(),
            offsets: Param::all().map(|_| 0.0.into()).collect(),
            peaks: Default::default(),
            keys: Default::default(),
            auditioned: 0.into(),
            pictures: ArrayQueue::new(1),
            recent: (0..RECENT_SAMPLES).map(|_| 0.0.into()).collect(),
            written: 0.into(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.load(Relaxed)
    }

    /// The largest left and right samples since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    /// The newest voice, if it has been drawn since the last call. It is drawn about 60 times a
    /// second, in step with its period, so that its motion appears slowed.
    pub fn take_picture(&self) -> Option<Picture> {
        self.pictures.pop()
    }

    /// The MIDI controller that has moved since the last call, if it can be learned.
    pub fn take_controller(&self) -> Option<u8> {
        Some(self.controller.swap(NO_CONTROLLER, Relaxed)).filter(|&number| number != NO_CONTROLLER)
    }

    /// How far routes, macros and controllers now move a parameter, as a share of its travel.
    pub fn offset(&self, param: Param) -> f32 {
        self.offsets[param.index()].load(Relaxed)
    }

    /// A bit for each key that is down.
    pub fn keys(&self) -> u128 {
        let [low, high] = self.keys.each_ref().map(|keys| keys.load(Relaxed));
        u128::from(high) << 64 | u128::from(low)
    }

    /// How many samples of the editor's recording have been played, until it has ended.
    pub fn auditioned(&self) -> Option<usize> {
        Some(self.auditioned.load(Relaxed)).filter(|&played| played > 0)
    }

    /// Fills `samples`, at most [`RECENT_SAMPLES`], with the latest mono output, oldest first.
    pub fn recent(&self, samples: &mut [f32]) {
        let start = self.written.load(Acquire).wrapping_sub(samples.len());
        for (offset, sample) in samples.iter_mut().enumerate() {
            *sample = self.recent[start.wrapping_add(offset) % RECENT_SAMPLES].load(Relaxed);
        }
    }
}

/// The audio thread's side.
impl Display {
    pub fn show_output(&self, left: &[f32], right: &[f32]) {
        for (peak, samples) in self.peaks.iter().zip([left, right]) {
            peak.fetch_max(samples.iter().fold(0.0, |max, x| x.abs().max(max)), Relaxed);
        }
        let mut written = self.written.load(Relaxed);
        for (left, right) in left.iter().zip(right) {
            self.recent[written % RECENT_SAMPLES].store(0.5 * (left + right), Relaxed);
            written = written.wrapping_add(1);
        }
        self.written.store(written, Release);
    }

    pub fn show_picture(&self, picture: Picture) {
        self.pictures.force_push(picture);
    }

    pub fn show_audition(&self, played: Option<usize>) {
        let played = played.unwrap_or(0);
        let moved = self.auditioned.swap(played, Relaxed) != played;
        self.repaint.request_repaint_with(moved);
    }

    pub fn show_controller(&self, number: u8) {
        self.controller.store(number, Relaxed);
        self.repaint.request_repaint();
    }

    pub fn show_offsets(&self, asked: &Patch, applied: &Patch) {
        for (param, shown) in Param::all().zip(&self.offsets) {
            let offset = match [asked.get(param), applied.get(param)] {
                [asked, applied] if asked == applied => 0.0,
                [asked, applied] => param.travel_of(applied) - param.travel_of(asked),
            };
            let moved = shown.swap(offset, Relaxed) != offset;
            self.repaint.request_repaint_with(moved);
        }
    }

    pub fn show_keys(&self, keys: u128) {
        for (shown, half) in self.keys.iter().zip([keys as u64, (keys >> 64) as u64]) {
            // A keyswitch makes no sound that would wake the editor.
            let moved = shown.swap(half, Relaxed) != half;
            self.repaint.request_repaint_with(moved);
        }
    }
}
