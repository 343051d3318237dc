//! The audio inputs: a main one and, on the instrument, a side chain. The two are added.

use super::name;
use crate::host::feed::Stereo;
use crate::host::role::Role;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use vst3::Steinberg::Vst::BusInfo_::BusFlags_::kDefaultActive;
use vst3::Steinberg::Vst::BusTypes_::{kAux, kMain};
use vst3::Steinberg::Vst::SpeakerArr::kStereo;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, BusDirection, BusDirections_, BusInfo, MediaType, MediaTypes_,
    SpeakerArrangement,
};

const AUDIO: MediaType = MediaTypes_::kAudio as _;
pub(super) const INPUT: BusDirection = BusDirections_::kInput as _;

pub(super) fn is_audio_input(media: MediaType, direction: BusDirection) -> bool {
    (media, direction) == (AUDIO, INPUT)
}

pub(super) struct Input {
    is_main: bool,
    pub is_active: AtomicBool,
    pub speakers: AtomicU64,
}

impl Input {
    pub fn info(&self) -> BusInfo {
        let (title, kind, flags) = match self.is_main {
            true => ("Input", kMain, kDefaultActive),
            false => ("Side Chain", kAux, 0),
        };
        BusInfo {
            mediaType: AUDIO,
            direction: INPUT,
            channelCount: self.speakers.load(Relaxed).count_ones() as _,
            name: name(title),
            busType: kind as _,
            flags: flags as _,
        }
    }
}

pub(super) struct Inputs(Vec<Input>);

impl Inputs {
    pub fn new(role: Role) -> Self {
        let input = |place| Input {
            is_main: place == 0,
            is_active: (place == 0).into(),
            speakers: kStereo.into(),
        };
        Self((0..role.inputs()).map(input).collect())
    }

    pub fn count(&self) -> i32 {
        self.0.len() as i32
    }

    pub fn get(&self, index: i32) -> Option<&Input> {
        self.0.get(usize::try_from(index).ok()?)
    }

    /// An input may be mono, empty or left out. An empty one keeps its channels on offer.
    pub fn arrange(&self, inputs: &[SpeakerArrangement], outputs: &[SpeakerArrangement]) -> bool {
        let fits = matches!(outputs, [output] if output.count_ones() == 2)
            && inputs.len() <= self.0.len()
            && inputs.iter().all(|speakers| speakers.count_ones() <= 2);
        for (input, &speakers) in self.0.iter().zip(inputs).filter(|_| fits) {
            let speakers = if speakers == 0 { kStereo } else { speakers };
            input.speakers.store(speakers, Relaxed);
        }
        fits
    }

    /// The samples of each input that is switched on and there.
    ///
    /// # Safety
    /// The buses are a host's, during the call that they came with.
    pub unsafe fn heard(&self, buses: &[AudioBusBuffers]) -> [Option<Stereo>; 2] {
        [0, 1].map(|place| {
            self.0
                .get(place)
                .filter(|input| input.is_active.load(Relaxed))?;
            // SAFETY: the caller vouches for it.
            unsafe { samples(buses.get(place)?) }
        })
    }
}

/// # Safety
/// The bus is a host's, of 32-bit samples, during the call that it came with.
pub(super) unsafe fn samples(bus: &AudioBusBuffers) -> Option<Stereo> {
    // SAFETY: a bus knows how many channels it has.
    unsafe {
        Stereo::new(
            bus.__field0.channelBuffers32,
            bus.numChannels.try_into().ok()?,
        )
    }
}
