//! The VST3 host's audio thread.

use super::objects::{Block, Queue, pointer};
use crate::support::{Audio, RATE_HZ};
use antinode_tests::{Bus, Event, Score};
use clack_host::events::event_types::NoteExpressionType as Kind;
use std::collections::BTreeMap;
use std::ptr::null_mut;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::{self, *};
use vst3::Steinberg::kResultOk;
use vst3::{ComPtr, ComWrapper};

pub const BLOCK: usize = 256;

pub struct Player {
    pub processor: ComPtr<IAudioProcessor>,
    /// The host's id for each `Param`.
    pub ids: Vec<ParamID>,
    /// For each channel's controllers, pressure and bend.
    pub proxies: Vec<Vec<ParamID>>,
    pub input: fn(usize) -> f32,
    pub buses: Vec<Bus>,
    pub is_offline: bool,
    /// Given to every note that starts.
    pub tuning_cents: f32,
    /// Values for the start of the next block.
    pub waiting: Vec<(ParamID, f64)>,
}

/// As in Steinberg's own host classes, a parameter keeps one value on a sample. Nothing keeps the
/// order between parameters.
#[derive(Default)]
struct Sent {
    values: BTreeMap<ParamID, BTreeMap<i32, f64>>,
    events: Vec<Vst::Event>,
}

impl Sent {
    fn set(&mut self, frame: i32, id: ParamID, value: f64) {
        self.values.entry(id).or_default().insert(frame, value);
    }

    fn add(&mut self, frame: i32, kind: u16, body: Event__type0) {
        self.events.push(Vst::Event {
            busIndex: 0,
            sampleOffset: frame,
            ppqPosition: 0.0,
            flags: 0,
            r#type: kind,
            __field0: body,
        });
    }
}

impl Player {
    pub fn render(&mut self, score: &Score) -> Audio {
        let frame = |seconds: f64| (seconds * RATE_HZ).round() as usize;
        let frames = frame(score.seconds);
        // A host's buffers hold whatever was in them before.
        let mut audio = [vec![0.5; frames], vec![0.5; frames]];
        let mut events = score.events().iter().peekable();
        for start in (0..frames).step_by(BLOCK) {
            let (end, mut sent) = (frames.min(start + BLOCK), Sent::default());
            (self.waiting.drain(..)).for_each(|(id, value)| sent.set(0, id, value));
            while let Some(&(at_s, event)) = events.next_if(|(at_s, _)| frame(*at_s) < end) {
                self.send(event, (frame(at_s) - start) as i32, &mut sent);
            }
            self.process(
                start,
                audio.each_mut().map(|side| &mut side[start..end]),
                sent,
            );
        }
        audio
    }

    #[expect(non_snake_case, reason = "VST3 names its fields")]
    fn send(&self, event: Event, frame: i32, sent: &mut Sent) {
        let (channel, pitch, velocity, noteId) = match event {
            Event::Midi([status @ 0x80..0xA0, key, speed]) => {
                let speed = if status < 0x90 { 0 } else { speed };
                (
                    (status & 15).into(),
                    key.into(),
                    f32::from(speed) / 127.0,
                    -1,
                )
            }
            Event::On(key, id, speed) => (0, key.into(), speed as f32, id as i32),
            Event::Off(key, id) => (0, (key as i8).into(), 0.0, id as i32),
            _ => return self.control(event, frame, sent),
        };
        let (tuning, length) = (self.tuning_cents, 0);
        let noteOn = NoteOnEvent {
            channel,
            pitch,
            tuning,
            velocity,
            length,
            noteId,
        };
        let noteOff = NoteOffEvent {
            channel,
            pitch,
            velocity,
            noteId,
            tuning,
        };
        match velocity > 0.0 {
            true => sent.add(frame, kNoteOnEvent as _, Event__type0 { noteOn }),
            false => sent.add(frame, kNoteOffEvent as _, Event__type0 { noteOff }),
        }
    }

    fn control(&self, event: Event, frame: i32, sent: &mut Sent) {
        match event {
            Event::Midi([status, first, second]) => {
                let (number, value) = match status & 0xF0 {
                    0xB0 => (first, f64::from(second) / 127.0),
                    0xD0 => (128, f64::from(first) / 127.0),
                    _ => (
                        129,
                        (128.0 * f64::from(second) + f64::from(first)) / 16_383.0,
                    ),
                };
                let id = self.proxies[usize::from(status & 15)][usize::from(number)];
                sent.set(frame, id, value);
            }
            Event::SysEx(bytes) => {
                let (size, bytes) = (bytes.len() as u32, bytes.as_ptr());
                let data = DataEvent {
                    size,
                    r#type: 0,
                    bytes,
                };
                sent.add(frame, kDataEvent as _, Event__type0 { data });
            }
            Event::Express(id, kind, value) => {
                let (kind, value) = match kind {
                    Kind::Tuning => (kTuningTypeID, 0.5 + value / 240.0),
                    Kind::Volume => (kVolumeTypeID, value / 4.0),
                    Kind::Pan => (kPanTypeID, value),
                    Kind::Vibrato => (kVibratoTypeID, value),
                    Kind::Expression => (kExpressionTypeID, value),
                    Kind::Brightness => (kBrightnessTypeID, value),
                    _ => panic!("VST3 has no {kind:?}"),
                };
                let body = Event__type0 {
                    noteExpressionValue: NoteExpressionValueEvent {
                        typeId: kind,
                        noteId: id as i32,
                        value,
                    },
                };
                sent.add(frame, kNoteExpressionValueEvent as _, body);
            }
            Event::Set(param, value) => {
                sent.set(
                    frame,
                    self.ids[param.index()],
                    param.travel_of(value).into(),
                );
            }
            Event::Raw(param, value) => sent.set(frame, self.ids[param.index()], value),
            _ => panic!("VST3 has no {event:?}"),
        }
    }

    fn process(&self, start: usize, output: [&mut [f32]; 2], sent: Sent) {
        let frames = output[0].len();
        let mut fed: Vec<f32> = (start..start + frames).map(self.input).collect();
        let mut silence = vec![0.0; frames];
        let inputs = self
            .buses
            .iter()
            .map(|bus| bus.channels(&mut fed, &mut silence));
        let mut channels: Vec<_> = inputs.chain([output.map(<[f32]>::as_mut_ptr)]).collect();
        let bus = |channels: &mut [*mut f32; 2]| AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 {
                channelBuffers32: channels.as_mut_ptr(),
            },
        };
        let mut inputs: Vec<_> = channels.iter_mut().map(bus).collect();
        let mut output = inputs.pop().unwrap();
        let queue = |(id, points)| ComWrapper::new(Queue(id, Vec::from_iter(points)));
        let block = ComWrapper::new(Block {
            queues: sent.values.into_iter().map(queue).collect(),
            events: sent.events,
        });
        let mut data = ProcessData {
            processMode: 2 * i32::from(self.is_offline),
            symbolicSampleSize: 0,
            numSamples: frames as i32,
            numInputs: inputs.len() as i32,
            numOutputs: 1,
            inputs: if inputs.is_empty() {
                null_mut()
            } else {
                inputs.as_mut_ptr()
            },
            outputs: &mut output,
            inputParameterChanges: pointer(&block),
            outputParameterChanges: null_mut(),
            inputEvents: pointer(&block),
            outputEvents: null_mut(),
            processContext: null_mut(),
        };
        // SAFETY: each channel is null or holds the block's frames, and all outlives the call.
        assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk);
    }
}
