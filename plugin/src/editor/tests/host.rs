//! A host that records gestures, and runs the plugin's real audio code.
#![expect(unsafe_code, reason = "the framework's context has unsafe methods")]

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use nice_plug::context::gui::GuiContextInner;
use nice_plug::context::process::SendEventError;
use nice_plug::prelude::*;

use crate::audio::Processor;
use crate::host::Antinode;
use crate::shared::Shared;

pub const RATE_HZ: f32 = 48_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin,
    Set(f32),
    End,
}

#[derive(Default)]
pub struct Gestures(Mutex<Vec<(String, Call)>>);

impl Gestures {
    /// What the host has been told of the parameter of this name, since it was last asked.
    pub fn take(&self, name: &str) -> Vec<Call> {
        let calls = std::mem::take(&mut *self.0.lock().unwrap());
        let named = calls.into_iter().filter(|(of, _)| of == name);
        named.map(|(_, call)| call).collect()
    }

    /// # Safety
    /// The parameter must be alive.
    unsafe fn record(&self, param: ParamPtr, call: Call) {
        // SAFETY: the caller vouches for it.
        let name = unsafe { param.name() }.to_owned();
        self.0.lock().unwrap().push((name, call));
    }
}

impl GuiContextInner for Gestures {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        // SAFETY: the framework passes a live parameter.
        unsafe { self.record(param, Call::Begin) }
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: as above.
        unsafe { self.record(param, Call::Set(normalized)) }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        // SAFETY: as above.
        unsafe { self.record(param, Call::End) }
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor has no need of the host's state")
    }

    fn set_state(&self, _: PluginState) {
        panic!("this would hang while the host is not processing")
    }

    fn request_restart(&self) {}
}

pub struct Audio {
    processor: Processor,
    track: Track,
}

struct Track {
    events: VecDeque<PluginNoteEvent<Antinode>>,
    transport: Transport,
}

impl Audio {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self {
            processor: Processor::new(shared, RATE_HZ, false),
            track: Track {
                events: VecDeque::new(),
                transport: Transport::new(RATE_HZ),
            },
        }
    }

    pub fn midi(&mut self, message: [u8; 3]) {
        let event = NoteEvent::from_midi(0, &message).unwrap();
        self.track.events.push_back(event);
    }

    /// What a host does before a bounce.
    pub fn reset(&mut self) {
        self.processor.reset();
    }

    /// Returns the left channel.
    pub fn process(&mut self, seconds: f32) -> Vec<f32> {
        let mut left = vec![0.0; (seconds * RATE_HZ) as usize];
        let mut right = left.clone();
        self.processor
            .process(&mut left, &mut right, &mut self.track);
        left
    }
}

impl ProcessContext<Antinode> for Track {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    fn execute_background(&self, _: <Antinode as Plugin>::BackgroundTask) {}

    fn execute_gui(&self, _: <Antinode as Plugin>::BackgroundTask) {}

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<PluginNoteEvent<Antinode>> {
        self.events.pop_front()
    }

    fn try_send_event(
        &mut self,
        _: PluginNoteEvent<Antinode>,
    ) -> Result<(), (PluginNoteEvent<Antinode>, SendEventError)> {
        Ok(())
    }

    fn set_latency_samples(&self, _: u32) {}

    fn request_restart(&self) {}

    fn set_current_voice_capacity(&self, _: u32) {}
}
