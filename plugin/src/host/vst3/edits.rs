//! Tells the host of the editor's edits, on the host's own thread.
//!
//! On Linux the editor has a thread of its own, and VST3 forbids calls from it.

use super::ids::{Ids, Target};
use crate::shared::Shared;
use crossbeam::queue::SegQueue;
use nice_plug::context::gui::GuiContextInner;
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use vst3::ComPtr;
use vst3::Steinberg::Vst::RestartFlags_::{kLatencyChanged, kParamTitlesChanged};
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait, ParamID,
};

enum Step {
    Begin,
    Set(f32),
    End,
}

pub(super) struct Edits {
    shared: Arc<Shared>,
    ids: Arc<Ids>,
    waiting: SegQueue<(ParamID, Step)>,
    /// With the thread that set it, which is the host's own until a window opens on another.
    handler: Mutex<Option<(ComPtr<IComponentHandler>, ThreadId)>>,
}

impl Edits {
    pub fn new(shared: Arc<Shared>, ids: Arc<Ids>) -> Self {
        Self {
            shared,
            ids,
            waiting: SegQueue::new(),
            handler: Mutex::default(),
        }
    }

    fn handler(&self) -> MutexGuard<'_, Option<(ComPtr<IComponentHandler>, ThreadId)>> {
        self.handler.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *self.handler() = handler.map(|handler| (handler, std::thread::current().id()));
    }

    /// Takes the calling thread for the host's own.
    pub fn settle_here(&self) {
        if let Some((_, thread)) = &mut *self.handler() {
            *thread = std::thread::current().id();
        }
    }

    /// Passes on what waits, if this is the host's own thread.
    pub fn deliver(&self) {
        // The host may call back in, so the lock is not held.
        let handler = match &*self.handler() {
            Some((handler, thread)) if *thread == std::thread::current().id() => handler.clone(),
            _ => return,
        };
        // SAFETY: a count of the handler is held, and this is its thread.
        unsafe {
            while let Some((id, step)) = self.waiting.pop() {
                match step {
                    Step::Begin => handler.beginEdit(id),
                    Step::Set(travel) => handler.performEdit(id, travel.into()),
                    Step::End => handler.endEdit(id),
                };
                // A host need not count a hidden parameter as a change to its project.
                if let (Step::End, Some(Target::Revision)) = (step, self.ids.target(id))
                    && let Some(handler) = handler.cast::<IComponentHandler2>()
                {
                    handler.setDirty(1);
                }
            }
            if self.shared.renamed.swap(false, Relaxed) {
                handler.restartComponent(kParamTitlesChanged);
            }
            if self.shared.renew_latency() {
                handler.restartComponent(kLatencyChanged);
            }
        }
    }

    fn add(&self, param: ParamPtr, step: Step) {
        if let Some(id) = self.ids.of(param) {
            self.waiting.push((id, step));
            self.deliver();
        }
    }
}

impl GuiContextInner for Edits {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.add(param, Step::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, travel: f32) {
        self.add(param, Step::Set(travel));
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.add(param, Step::End);
    }

    fn get_state(&self) -> PluginState {
        self.shared.state()
    }

    fn set_state(&self, state: PluginState) {
        nice_plug::prelude::Params::deserialize_fields(&*self.shared, &state.fields);
    }

    /// Only a change of latency needs one, and `deliver` sees to that.
    fn request_restart(&self) {}
}
