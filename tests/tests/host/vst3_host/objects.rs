//! The objects that a VST3 host lends to a plugin.

use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard};
use std::thread::{ThreadId, current};
use vst3::Steinberg::Linux::{self, IEventHandler, IRunLoop, IRunLoopTrait, ITimerHandler};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

/// Stays valid for as long as the wrapper lives.
pub fn pointer<C: Class, I: vst3::Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().unwrap().as_ptr()
}

#[derive(Default)]
pub struct Stream(pub Mutex<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, room: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin gives this much room, and a place for the count.
        unsafe {
            let buffer = std::slice::from_raw_parts_mut(buffer.cast(), room as usize);
            *count = self.0.lock().unwrap().read(buffer).unwrap() as int32;
        }
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, length: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin gives this many bytes, and a place for the count.
        unsafe {
            let bytes = std::slice::from_raw_parts(buffer.cast(), length as usize);
            *count = self.0.lock().unwrap().write(bytes).unwrap() as int32;
        }
        kResultOk
    }

    unsafe fn seek(&self, offset: int64, mode: int32, place: *mut int64) -> tresult {
        let mut stream = self.0.lock().unwrap();
        let from = [0, stream.position(), stream.get_ref().len() as u64][mode as usize];
        stream.set_position(from.saturating_add_signed(offset));
        drop(stream);
        // SAFETY: it takes the same argument.
        unsafe { self.tell(place) }
    }

    unsafe fn tell(&self, place: *mut int64) -> tresult {
        // SAFETY: the plugin gives a place or none.
        if let Some(place) = unsafe { place.as_mut() } {
            *place = self.0.lock().unwrap().position() as int64;
        }
        kResultOk
    }
}

/// One parameter's values in a block, each with its frame.
pub struct Queue(pub ParamID, pub Vec<(i32, f64)>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.1.len() as int32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, value: *mut f64) -> tresult {
        // SAFETY: the plugin gives both places.
        unsafe { (*frame, *value) = self.1[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: f64, _: *mut int32) -> tresult {
        kResultFalse
    }
}

pub struct Block {
    pub queues: Vec<ComWrapper<Queue>>,
    pub events: Vec<Event>,
}

impl Class for Block {
    type Interfaces = (IParameterChanges, IEventList);
}

impl IParameterChangesTrait for Block {
    unsafe fn getParameterCount(&self) -> int32 {
        self.queues.len() as int32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer(&self.queues[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl IEventListTrait for Block {
    unsafe fn getEventCount(&self) -> int32 {
        self.events.len() as int32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the plugin gives room for one.
        unsafe { event.write(self.events[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kResultFalse
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    Value(f64),
    End,
}

/// What the plugin has asked of the host.
#[derive(Default)]
pub struct Asked {
    pub edits: Vec<(ParamID, Edit)>,
    pub restarts: Vec<i32>,
    pub size: Option<[i32; 2]>,
    pub timers: Vec<ComPtr<ITimerHandler>>,
    /// The calls that came from a thread that VST3 forbids.
    pub faults: Vec<&'static str>,
}

/// The component's handler, and its view's frame and run loop. All belong to the main thread.
pub struct Handler {
    main_thread: ThreadId,
    pub asked: Mutex<Asked>,
}

impl Handler {
    pub fn new() -> Self {
        Self {
            main_thread: current().id(),
            asked: Mutex::default(),
        }
    }

    fn hear(&self, call: &'static str) -> MutexGuard<'_, Asked> {
        let mut asked = self.asked.lock().unwrap();
        let is_forbidden = current().id() != self.main_thread;
        asked.faults.extend(is_forbidden.then_some(call));
        asked
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IPlugFrame, IRunLoop);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.hear("beginEdit").edits.push((id, Edit::Begin));
        kResultOk
    }

    unsafe fn performEdit(&self, id: ParamID, value: f64) -> tresult {
        self.hear("performEdit")
            .edits
            .push((id, Edit::Value(value)));
        kResultOk
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.hear("endEdit").edits.push((id, Edit::End));
        kResultOk
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.hear("restartComponent").restarts.push(flags);
        kResultOk
    }
}

impl IPlugFrameTrait for Handler {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes its view and a rectangle.
        unsafe {
            self.hear("resizeView").size = Some([(*rect).right, (*rect).bottom]);
            ComRef::from_raw_unchecked(view).onSize(rect)
        }
    }
}

impl IRunLoopTrait for Handler {
    unsafe fn registerEventHandler(
        &self,
        _: *mut IEventHandler,
        _: Linux::FileDescriptor,
    ) -> tresult {
        drop(self.hear("registerEventHandler"));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        drop(self.hear("unregisterEventHandler"));
        kResultOk
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: Linux::TimerInterval) -> tresult {
        // SAFETY: the plugin passes a live object.
        let timer = unsafe { ComRef::from_raw_unchecked(timer) }.to_com_ptr();
        self.hear("registerTimer").timers.push(timer);
        kResultOk
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        (self.hear("unregisterTimer").timers).retain(|kept| kept.as_ptr() != timer);
        kResultOk
    }
}
