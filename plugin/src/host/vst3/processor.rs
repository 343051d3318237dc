//! What the host calls to make sound.

use super::buses::{self, INPUT};
use super::component::Component;
use super::ids::Target;
use super::notes::CONTROLLER_RANK;
use super::proxies::Census;
use super::verdict;
use crate::audio::{Event, Events};
use crate::host::feed::Stereo;
use nice_assert_no_alloc::assert_no_alloc;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use vst3::ComRef;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, AudioBusBuffers__type0, BusDirection, IAudioProcessorTrait,
    IParamValueQueueTrait, IParameterChangesTrait, IProcessContextRequirementsTrait, ProcessData,
    ProcessModes_, ProcessSetup, SpeakerArrangement, SymbolicSampleSizes_,
};
use vst3::Steinberg::{TBool, int32, kInvalidArgument, kResultOk, tresult, uint32};

/// # Safety
/// `first` is null, or leads to `count` items that last as long as the result is used.
unsafe fn list<'a, T>(first: *const T, count: int32) -> &'a [T] {
    match usize::try_from(count) {
        // SAFETY: the caller vouches for it.
        Ok(count) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, count) },
        _ => &[],
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward!(IProcessContextRequirementsTrait {
        fn getProcessContextRequirements() -> uint32;
    });
}

impl IAudioProcessorTrait for Component {
    forward!(IAudioProcessorTrait {
        fn canProcessSampleSize(size: int32) -> tresult;
        fn setupProcessing(setup: *mut ProcessSetup) -> tresult;
    });

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: each list comes with its length.
        let (inputs, outputs) = unsafe { (list(inputs, input_count), list(outputs, output_count)) };
        verdict(self.inputs.arrange(inputs, outputs))
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        out: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host gives room for one.
        unsafe {
            if direction != INPUT {
                return self.wrapper.getBusArrangement(direction, index, out);
            }
            let input = self.inputs.get(index).filter(|_| !out.is_null());
            input.map_or(kInvalidArgument, |input| {
                out.write(input.speakers.load(Relaxed));
                kResultOk
            })
        }
    }

    unsafe fn setProcessing(&self, state: TBool) -> tresult {
        self.is_processing.store(state != 0, Relaxed);
        // SAFETY: it takes only a number.
        unsafe { self.wrapper.setProcessing(state) }
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        // A host that asks needs no telling.
        self.link.shared.renew_latency();
        self.link.shared.told_latency_samples.load(Relaxed)
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.link.shared.tail_samples.load(Relaxed)
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host's block lasts for this call.
        unsafe { (data.as_ref()).map_or(kInvalidArgument, |data| self.play(data)) }
    }
}

/// Each of these takes a host's block, during the call that it came with.
impl Component {
    unsafe fn play(&self, data: &ProcessData) -> tresult {
        let has_samples = data.numSamples > 0
            && data.symbolicSampleSize == SymbolicSampleSizes_::kSample32 as int32;
        // SAFETY: each list comes with its length, and its buses hold the block's frames.
        unsafe {
            let output = (list(data.outputs, data.numOutputs)
                .first()
                .filter(|_| has_samples))
            .and_then(|bus| buses::samples(bus).filter(Stereo::is_wide));
            assert_no_alloc(|| self.gather(data, output.is_some()));
            let Some(mut output) = output else {
                return kResultOk;
            };
            let inputs = self.inputs.heard(list(data.inputs, data.numInputs));
            output.feed(inputs, data.numSamples as usize);
            (*data.outputs).silenceFlags = 0;
            let mut bus = AudioBusBuffers {
                numChannels: 2,
                silenceFlags: 0,
                __field0: AudioBusBuffers__type0 {
                    channelBuffers32: output.0.as_mut_ptr(),
                },
            };
            self.wrapper.process(&mut ProcessData {
                numInputs: 0,
                numOutputs: 1,
                inputs: null_mut(),
                outputs: &mut bus,
                inputParameterChanges: null_mut(),
                inputEvents: null_mut(),
                ..*data
            })
        }
    }

    /// Fills the inbox. What comes in a block that makes no sound waits for the next that does, but
    /// for automation, which holds at once.
    unsafe fn gather(&self, data: &ProcessData, sounds: bool) {
        let (Some(mut inbox), Some(mut readers)) =
            (self.link.inbox.try_lock(), self.readers.try_lock())
        else {
            return;
        };
        // Ardour bounces without a restart, so the noise would depend on what was played before.
        let is_offline = data.processMode == ProcessModes_::kOffline as int32;
        inbox.starts_bounce |= !self.is_offline.swap(is_offline, Relaxed) && is_offline;
        let (events, (notes, choices)) = (&mut inbox.events, &mut *readers);
        if events.timed.len() > Events::ROOM / 2 {
            events.clear();
        }
        let (waiting, last_frame) = (
            events.timed.len(),
            if sounds { data.numSamples - 1 } else { 0 },
        );
        // SAFETY: the caller vouches for the block.
        unsafe {
            self.gather_changes(data, last_frame, events);
            notes.gather(data, last_frame, events);
        }
        choices.sort_and_mend(events, waiting);
        if !sounds {
            events.timed.retain(|timed| match timed.event {
                Event::Automate(param, travel) => {
                    self.link.shared.automate(param, travel);
                    false
                }
                Event::On(..) => data.numSamples == 0,
                _ => true,
            });
        }
    }

    unsafe fn gather_changes(&self, data: &ProcessData, last_frame: int32, events: &mut Events) {
        // SAFETY: the host's lists last for this call, and are asked only for what they hold.
        unsafe {
            let Some(changes) = ComRef::from_raw(data.inputParameterChanges) else {
                return;
            };
            let queues = (0..changes.getParameterCount()).filter_map(|index| {
                let queue = ComRef::from_raw(changes.getParameterData(index))?;
                Some((self.ids.target(queue.getParameterId())?, queue))
            });
            let mut census = Census::default();
            for (target, queue) in queues.clone() {
                if let (Target::Proxy(place), 1..) = (target, queue.getPointCount()) {
                    census.count(place);
                }
            }
            for (target, queue) in queues {
                let mut last = None;
                for point in 0..queue.getPointCount() {
                    let (mut offset, mut value) = (0, f64::NAN);
                    if queue.getPoint(point, &mut offset, &mut value) != kResultOk
                        || !value.is_finite()
                    {
                        continue;
                    }
                    let (frame, value) = (
                        offset.clamp(0, last_frame) as u32,
                        value.clamp(0.0, 1.0) as f32,
                    );
                    let round = last
                        .filter(|&(at, _)| at == frame)
                        .map_or(0, |(_, round)| round + 1);
                    last = Some((frame, round));
                    match target {
                        Target::Param(param) => {
                            let rank = u64::from(round) << 16 | param.index() as u64;
                            events.push(frame, rank, Event::Automate(param, value));
                        }
                        Target::Proxy(place)
                            if point == 0
                                && census.is_resent(place)
                                && self.proxies.is_idle(place, value) => {}
                        Target::Proxy(place) => {
                            let (rank, event) = self.proxies.take(place, value, round);
                            events.push(frame, CONTROLLER_RANK | rank, event);
                        }
                        Target::Revision => {}
                    }
                }
            }
        }
    }
}
