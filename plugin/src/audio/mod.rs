//! The audio thread's work. Only [`Processor::new`] allocates or locks.

mod audition;
mod editing;
mod events;
mod monitor;
mod mts;
mod sysex;

pub use sysex::SysEx;

use crate::host::Antinode;
use crate::shared::{Command, Shared};
use antinode_dsp::{Assets, Engine, Param};
use audition::Audition;
use editing::Editing;
use events::Keys;
use monitor::Monitor;
use nice_plug::prelude::{ProcessContext, ProcessStatus, Transport};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

const POLYPHONY: Param = Param::named("polyphony");
/// For hosts that have no transport.
const DEFAULT_TEMPO_BPM: f64 = 120.0;

pub(crate) struct Processor {
    shared: Arc<Shared>,
    engine: Engine,
    has_input: bool,
    keys: Keys,
    editing: Editing,
    audition: Audition,
    monitor: Monitor,
    mts: Option<mts::Client>,
}

impl Processor {
    pub fn new(shared: Arc<Shared>, rate_hz: f32, has_input: bool) -> Self {
        let mut engine = Engine::new(rate_hz);
        drop(engine.swap_assets(Box::new(Assets::clone(&shared.assets()))));
        Param::all().for_each(|param| engine.set(param, shared.params.modulated(param)));
        shared.display.rate_hz.store(engine.rate_hz(), Relaxed);
        Self {
            shared,
            engine,
            has_input,
            keys: Keys::default(),
            editing: Editing::new(),
            audition: Audition::default(),
            monitor: Monitor::default(),
            mts: mts::Client::connect(),
        }
    }

    pub fn reset(&mut self) {
        let params = &self.shared.params;
        self.editing.obey(&mut self.engine, params, Command::LetGo);
        self.engine.reset();
        self.keys = Keys::default();
        // What was played while the host stood still is stale.
        while self.shared.take_command().is_some() {}
        self.audition.stop(&self.shared.recordings);
    }

    /// Replaces the input with the instrument's sound. The host's automation has already split its
    /// block, so parameters hold still in this one.
    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        context: &mut impl ProcessContext<Antinode>,
    ) -> ProcessStatus {
        let watched = self.shared.display.is_open();
        let started = watched.then(Instant::now);
        if !self.has_input {
            left.fill(0.0);
            right.fill(0.0);
        }
        self.catch_up();
        self.follow(context.transport(), left.len());
        self.play(left, right, context, watched);
        let (display, rate_hz) = (&self.shared.display, self.engine.rate_hz());
        self.audition
            .add_to(&self.shared.recordings, rate_hz, left, right);
        if let Some(started) = started {
            display.show_output(left, right);
            display.show_keys(self.keys.down() | self.editing.keys);
            let tuned = self.mts.as_ref().is_some_and(mts::Client::has_master);
            display.has_master.store(tuned, Relaxed);
            display.show_audition(self.audition.position());
            Monitor::time(display, started.elapsed(), left.len() as f32 / rate_hz);
        }
        context.set_current_voice_capacity(self.engine.patch().get(POLYPHONY) as u32);
        // Unlike the normal status, this keeps the host calling, so the editor's keys always play.
        ProcessStatus::Tail((self.engine.tail_s() * rate_hz) as u32)
    }

    /// Takes in whatever the host or the editor has changed since the last block.
    fn catch_up(&mut self) {
        let (shared, engine) = (&self.shared, &mut self.engine);
        shared
            .new_assets
            .deliver(|assets| engine.swap_assets(assets));
        shared.params.take_changes(|param, value| {
            if !self.editing.has_borrowed(param) {
                engine.set(param, value);
            }
        });
        while let Some(command) = shared.take_command() {
            if command == Command::Panic {
                self.keys = Keys::default();
            }
            self.editing.obey(engine, &shared.params, command);
        }
    }

    /// Takes the host's clock and an outside master's tuning, for a block of this length.
    fn follow(&mut self, transport: &Transport, samples: usize) {
        let beats = transport.pos_beats().filter(|_| transport.playing);
        let tempo_bpm = transport.tempo.unwrap_or(DEFAULT_TEMPO_BPM);
        self.engine.set_transport(tempo_bpm, beats);
        if let Some(mts) = &mut self.mts {
            mts.follow(&mut self.engine, samples);
        }
    }

    /// Makes the sound, with a stop at each of the host's events.
    fn play(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        context: &mut impl ProcessContext<Antinode>,
        watched: bool,
    ) {
        let (mut done, api) = (0, context.plugin_api());
        loop {
            let event = context.next_event();
            let at = event.map_or(usize::MAX, |event| event.timing() as usize);
            let at = at.clamp(done, left.len());
            self.render(&mut left[done..at], &mut right[done..at], watched);
            done = at;
            while let Some(note) = self.engine.take_ended() {
                // The editor's notes are not the host's concern, and a full queue has no remedy.
                if note.id != Some(editing::NOTE_ID) {
                    let _ = context.try_send_event(events::ending(note, at.saturating_sub(1)));
                }
            }
            let Some(event) = event else { return };
            self.keys
                .play(&mut self.engine, &self.shared.params, event, api);
        }
    }

    fn render(&mut self, left: &mut [f32], right: &mut [f32], watched: bool) {
        if watched {
            let display = &self.shared.display;
            self.monitor.process(&mut self.engine, display, left, right);
        } else {
            self.engine.process(left, right);
        }
    }
}
