//! The host's audio thread.

use crate::requests::{Handlers, as_audio_thread};
use crate::{Event, Score};
use antinode_dsp::Param;
use anyhow::Result;
use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::events::{EventFlags, EventHeader};
use clack_host::prelude::*;
use clack_host::utils::FixedPoint;
use clap_sys::audio_buffer::clap_audio_buffer;

/// What the plugin has told the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    Begin(Param),
    /// A parameter's new value, as the host counts it.
    Value(Param, f64),
    End(Param),
    /// The note with this number is over.
    NoteEnd(u32),
}

/// What a host passes for one of the plugin's inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bus {
    /// The player's input, on both sides.
    Fed,
    Silent,
    /// Switched off, with null in place of each channel.
    Inactive,
}

impl Bus {
    /// The left and right channel to pass.
    pub fn channels(self, fed: &mut [f32], silence: &mut [f32]) -> [*mut f32; 2] {
        match self {
            Self::Fed => [fed.as_mut_ptr(); 2],
            Self::Silent => [silence.as_mut_ptr(); 2],
            Self::Inactive => [std::ptr::null_mut(); 2],
        }
    }
}

/// An active plugin's audio side.
pub struct Player {
    pub(crate) processor: PluginAudioProcessor<Handlers>,
    pub(crate) ids: Vec<ClapId>,
    pub(crate) rate_hz: f64,
    /// Frames a block; no more than at activation.
    pub block: usize,
    /// The transport's tempo, if there is a transport.
    pub tempo_bpm: Option<f64>,
    /// The transport's position, which runs on as sound is made.
    pub beats: f64,
    /// The audio input for each frame of a score.
    pub input: fn(usize) -> f32,
    /// The inputs that are passed, in order. Any others are missing.
    pub buses: Vec<Bus>,
    pub reports: Vec<Report>,
}

impl Player {
    /// Plays a score on this thread, and returns the left and right channels.
    pub fn render(&mut self, score: &Score) -> Result<[Vec<f32>; 2]> {
        let rate_hz = self.rate_hz;
        let frame = |seconds: f64| (seconds * rate_hz).round() as usize;
        let frames = frame(score.seconds);
        // A host's buffers hold whatever was in them before.
        let [mut left, mut right] = [vec![0.5; frames], vec![0.5; frames]];
        let mut events = score.events.iter().peekable();
        for start in (0..frames).step_by(self.block) {
            let end = frames.min(start + self.block);
            let due = std::iter::from_fn(|| events.next_if(|(at_s, _)| frame(*at_s) < end));
            let due: Vec<_> = due.map(|&(at_s, e)| (frame(at_s) - start, e)).collect();
            self.process(start, [&mut left[start..end], &mut right[start..end]], &due)?;
        }
        Ok([left, right])
    }

    /// Processes one block, which begins at frame `start` of the input.
    pub fn process(
        &mut self,
        start: usize,
        output: [&mut [f32]; 2],
        events: &[(usize, Event)],
    ) -> Result<()> {
        let (mut sent, mut received) = (EventBuffer::new(), EventBuffer::with_capacity(16_384));
        for &(time, event) in events {
            event.push(time as u32, &self.ids, &mut sent);
        }
        let frames = output[0].len();
        let mut fed: Vec<f32> = (start..start + frames).map(self.input).collect();
        let mut silence = vec![0.0; frames];
        let mut channels: Vec<[*mut f32; 2]> = (self.buses.iter())
            .map(|bus| bus.channels(&mut fed, &mut silence))
            .collect();
        let buses: Vec<_> = (channels.iter_mut())
            .map(|channels| clap_audio_buffer {
                data32: channels.as_mut_ptr(),
                data64: std::ptr::null_mut(),
                channel_count: 2,
                latency: 0,
                constant_mask: 0,
            })
            .collect();
        #[expect(unsafe_code, reason = "only raw buffers can be null")]
        // SAFETY: each channel is null or holds this many frames, and outlives the call.
        let inputs = unsafe { InputAudioBuffers::from_raw_buffers(&buses, frames as u32) };
        let mut outputs = AudioPorts::with_capacity(2, 1);
        let mut outputs = outputs.with_output_buffers([AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(output.into_iter()),
        }]);
        let transport = self.tempo_bpm.map(|tempo| transport(tempo, self.beats));
        as_audio_thread(|| {
            anyhow::Ok(self.processor.ensure_processing_started()?.process(
                &inputs,
                &mut outputs,
                &sent.as_input(),
                &mut received.as_output(),
                None,
                transport.as_ref(),
            )?)
        })?;
        self.beats += frames as f64 / self.rate_hz / 60.0 * self.tempo_bpm.unwrap_or(0.0);
        let reports = received.iter().filter_map(|event| report(event, &self.ids));
        self.reports.extend(reports);
        Ok(())
    }

    /// Has the plugin forget its notes and its sound, as a host does before a bounce.
    pub fn reset(&mut self) {
        as_audio_thread(|| self.processor.reset());
        self.beats = 0.0;
    }

    /// Stops processing, which starts again with the next block.
    pub fn stop(&mut self) {
        as_audio_thread(|| _ = self.processor.ensure_processing_stopped());
    }

    /// The tail that the plugin reports.
    pub fn tail_s(&mut self) -> Option<f64> {
        let plugin = self.processor.plugin_handle();
        let tail = plugin.get_extension::<PluginTail>()?.get(&plugin);
        Some(f64::from(tail.to_raw()) / self.rate_hz)
    }
}

fn transport(tempo: f64, beats: f64) -> TransportEvent {
    let zero = FixedPoint::from_int(0);
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::IS_PLAYING,
        song_pos_beats: FixedPoint::from_float(beats),
        song_pos_seconds: zero,
        tempo,
        tempo_inc: 0.0,
        loop_start_beats: zero,
        loop_end_beats: zero,
        loop_start_seconds: zero,
        loop_end_seconds: zero,
        bar_start: zero,
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

fn report(event: &UnknownEvent, ids: &[ClapId]) -> Option<Report> {
    let param = |id| Param::all().find(|param| Some(ids[param.index()]) == id);
    Some(match event.as_core_event()? {
        CoreEventSpace::ParamGestureBegin(event) => Report::Begin(param(event.param_id())?),
        CoreEventSpace::ParamValue(event) => Report::Value(param(event.param_id())?, event.value()),
        CoreEventSpace::ParamGestureEnd(event) => Report::End(param(event.param_id())?),
        CoreEventSpace::NoteEnd(event) => Report::NoteEnd(*event.note_id().as_specific()?),
        _ => return None,
    })
}
