//! What the host, the editor and the audio thread have in common.
//!
//! The audio thread touches only atomics and queues here, never a lock.

mod display;
mod handover;
mod params;
mod state;

pub(crate) use display::{Display, RECENT_SAMPLES};
pub(crate) use handover::Handover;
pub(crate) use params::HostParams;
pub(crate) use state::check as check_state;

use antinode_dsp::{Assets, Expression, Param};
use antinode_files::{Info, Preset};
use crossbeam::queue::ArrayQueue;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What the editor can play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    /// A key, and a velocity from 0 to 1.
    NoteOn(u8, f32),
    NoteOff(u8),
    /// Moves a control of the editor's note on a key.
    Express(u8, Expression, f32),
    /// Holds a parameter at a value that only the engine learns of.
    Borrow(Param, f32),
    /// Gives a borrowed parameter its own value back.
    Return(Param),
    /// Lifts every key that the editor holds, and returns what it has borrowed.
    LetGo,
    /// Stops all sound, and resets pedals and controllers.
    Panic,
}

/// The editor's window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// Width and height in points, before the zoom.
    pub size: [f32; 2],
    pub zoom: f32,
}

/// What is neither a parameter nor needed on the audio thread.
#[derive(Default)]
struct Saved {
    info: Info,
    assets: Arc<Assets>,
    loads: u64,
    view: Option<View>,
    notice: Option<String>,
}

pub(crate) struct Shared {
    pub params: HostParams,
    pub display: Display,
    pub new_assets: Handover<Box<Assets>>,
    pub recordings: Handover<Vec<f32>>,
    commands: ArrayQueue<Command>,
    saved: Mutex<Saved>,
}

impl Default for Shared {
    fn default() -> Self {
        Self {
            params: HostParams::new(),
            display: Display::new(),
            new_assets: Handover::new(),
            recordings: Handover::new(),
            commands: ArrayQueue::new(256),
            saved: Mutex::default(),
        }
    }
}

impl Shared {
    fn saved(&self) -> MutexGuard<'_, Saved> {
        self.saved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The present sound, whole.
    pub fn preset(&self) -> Preset {
        Preset {
            info: self.info(),
            patch: self.params.patch(),
            assets: Assets::clone(&self.assets()),
        }
    }

    /// How many states the host has loaded.
    pub fn loads(&self) -> u64 {
        self.saved().loads
    }

    /// The present sound's name and the like.
    pub fn info(&self) -> Info {
        self.saved().info.clone()
    }

    /// Renames the sound. The edit ends with [`HostParams::revise`].
    pub fn set_info(&self, info: Info) {
        self.saved().info = info;
    }

    /// The present assets. The pointer changes whenever they do.
    pub fn assets(&self) -> Arc<Assets> {
        self.saved().assets.clone()
    }

    /// Replaces the assets. The edit ends with [`HostParams::revise`].
    pub fn set_assets(&self, assets: Arc<Assets>) {
        // The lock keeps the engine's copy and this one in the same order.
        let mut saved = self.saved();
        self.new_assets.send(Box::new(Assets::clone(&assets)));
        saved.assets = assets;
    }

    /// Never waits. If the host is not processing, the oldest commands are lost.
    pub fn send(&self, command: Command) {
        if matches!(command, Command::LetGo | Command::Panic) {
            self.audition(None);
        }
        self.commands.force_push(command);
    }

    /// Plays mono samples at the host's rate, once, in place of any that still play.
    pub fn audition(&self, samples: Option<Vec<f32>>) {
        let mut samples = samples.unwrap_or_default();
        let faulty = samples.iter_mut().filter(|sample| !sample.is_finite());
        faulty.for_each(|sample| *sample = 0.0);
        self.recordings.send(samples);
    }

    /// The next command, for the audio thread.
    pub fn take_command(&self) -> Option<Command> {
        self.commands.pop()
    }

    /// The window as it was last left, if it was ever opened.
    pub fn view(&self) -> Option<View> {
        self.saved().view
    }

    pub fn set_view(&self, view: View) {
        self.saved().view = Some(view);
    }

    /// Why the host's last state was refused, if it was and the editor has not yet said so.
    pub fn take_notice(&self) -> Option<String> {
        self.saved().notice.take()
    }
}
