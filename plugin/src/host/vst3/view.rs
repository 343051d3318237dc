//! The editor's place in the host's window. All of this runs on the host's own thread.

use super::edits::Edits;
use super::frame::Frame;
use super::verdict;
use crate::window::{Handle, Window};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    SpawnedEditor,
};
use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

const TIMER_MS: u64 = 10;
const PLATFORM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

struct View {
    window: Window,
    place: Rc<Place>,
    scale: Cell<Option<f64>>,
    timer: RefCell<Option<(ComPtr<IRunLoop>, ComPtr<ITimerHandler>)>>,
}

/// What the view, its timer and its window share.
struct Place {
    edits: Arc<Edits>,
    frame: Frame,
    open: RefCell<Option<Rc<SpawnedEditor<Handle>>>>,
}

impl Place {
    /// The host calls back in while it resizes, so no cell stays borrowed.
    fn open(&self) -> Option<Rc<SpawnedEditor<Handle>>> {
        self.open.borrow().clone()
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

pub(super) fn create(window: Window, edits: Arc<Edits>) -> Option<ComPtr<IPlugView>> {
    let place = Rc::new(Place {
        edits,
        frame: Frame::default(),
        open: RefCell::default(),
    });
    let view = ComWrapper::new(View {
        window,
        place: place.clone(),
        scale: Cell::default(),
        timer: RefCell::default(),
    });
    let view = view.to_com_ptr::<IPlugView>()?;
    place.frame.view.set(Some(view.as_ptr()));
    Some(view)
}

fn parent_handle(parent: *mut c_void) -> Option<ParentWindowHandle> {
    let parent = NonNull::new(parent)?;
    Some(if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd((parent.as_ptr() as isize).try_into().ok()?)
    } else if cfg!(target_os = "macos") {
        ParentWindowHandle::AppKitNsView(parent)
    } else {
        ParentWindowHandle::XlibWindow(parent.as_ptr() as _)
    })
}

fn rect_of(size: NativeSize<u32>) -> ViewRect {
    ViewRect {
        left: 0,
        top: 0,
        right: size.width as int32,
        bottom: size.height as int32,
    }
}

fn size_of(rect: &ViewRect) -> Option<NativeSize<u32>> {
    let side = |from: int32, to: int32| {
        u32::try_from(to.checked_sub(from)?)
            .ok()
            .filter(|&side| side > 0)
    };
    Some(NativeSize::new(
        side(rect.left, rect.right)?,
        side(rect.top, rect.bottom)?,
    ))
}

impl View {
    fn attach(&self, parent: ParentWindowHandle) -> Result<(), Box<dyn Error>> {
        self.place.edits.settle_here();
        let context = GuiContext::new(self.place.edits.clone());
        let host = HostMethods {
            callbacks: Box::new(Served(self.place.clone())),
            main_thread_caller: Box::new(Polled),
        };
        let open =
            (self.window).spawn(Some(parent), false, self.scale.get(), context, Some(host))?;
        open.handle.show(&open.window)?;
        self.place.open.replace(Some(Rc::new(open)));
        let opened = rect_of(self.window.size());
        self.place.frame.least.set([opened.right, opened.bottom]);
        self.start_timer();
        Ok(())
    }

    /// Only Linux has a run loop, or needs one.
    fn start_timer(&self) -> Option<()> {
        self.stop_timer();
        self.place.open()?;
        let run_loop = self
            .place
            .frame
            .host
            .borrow()
            .as_ref()?
            .cast::<IRunLoop>()?;
        let timer = ComWrapper::new(Served(self.place.clone())).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: counts of both are held until the timer is stopped.
        unsafe { run_loop.registerTimer(timer.as_ptr(), TIMER_MS) };
        self.timer.replace(Some((run_loop, timer)));
        Some(())
    }

    fn stop_timer(&self) {
        if let Some((run_loop, timer)) = self.timer.take() {
            // SAFETY: counts of both are still held.
            unsafe { run_loop.unregisterTimer(timer.as_ptr()) };
        }
    }

    /// Says whether there was a window.
    fn close(&self) -> bool {
        self.stop_timer();
        let was_open = self.place.open.take().is_some();
        // Closing has ended any gesture.
        self.place.edits.deliver();
        was_open
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.place.frame.view.set(None);
        self.close();
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, kind: FIDString) -> tresult {
        // SAFETY: both are C strings.
        verdict(!kind.is_null() && unsafe { CStr::from_ptr(kind) == CStr::from_ptr(PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the host passes a C string.
        let is_supported = unsafe { self.isPlatformTypeSupported(kind) } == kResultOk;
        let parent = parent_handle(parent).filter(|_| is_supported && self.place.open().is_none());
        let report = |error: &_| nice_plug::nice_error!("The editor did not open: {error}");
        verdict(parent.is_some_and(|parent| self.attach(parent).inspect_err(report).is_ok()))
    }

    unsafe fn removed(&self) -> tresult {
        verdict(self.close())
    }

    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyUp(&self, _: char16, _: int16, _: int16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultFalse
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host gives room for one.
        verdict(
            unsafe { rect.as_mut() }
                .map(|rect| *rect = rect_of(self.window.size()))
                .is_some(),
        )
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes one.
        let size = unsafe { rect.as_ref() }.and_then(size_of);
        let sized = self.place.open().zip(size);
        verdict(sized.is_some_and(|(open, size)| open.handle.set_size(size, &open.window).is_ok()))
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes a live object or none, and a count of it is kept.
        let frame = unsafe { ComRef::from_raw(frame) };
        (self.place.frame.host).replace(frame.map(|frame| frame.to_com_ptr()));
        self.start_timer();
        kResultOk
    }

    unsafe fn canResize(&self) -> tresult {
        verdict(self.place.frame.can_resize())
    }

    unsafe fn checkSizeConstraint(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes one.
        let (Some(rect), Some(open)) = (unsafe { rect.as_mut() }, self.place.open()) else {
            return kResultFalse;
        };
        let size = size_of(rect).and_then(|size| open.handle.adjust_size(size, &open.window));
        if let Some(size) = size {
            rect.right = rect.left + size.width as int32;
            rect.bottom = rect.top + size.height as int32;
        }
        verdict(size.is_some())
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        let open = self
            .place
            .open()
            .filter(|_| scale.is_normal() && scale > 0.0);
        let scale = f64::from(scale);
        let taken = open.is_some_and(|open| {
            open.handle
                .set_fallback_scale_factor(scale, &open.window)
                .is_ok()
        });
        self.scale
            .set(Some(scale).filter(|_| taken).or(self.scale.get()));
        verdict(taken)
    }
}

/// What the host's timer and the window call.
struct Served(Rc<Place>);

impl Class for Served {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Served {
    unsafe fn onTimer(&self) {
        // The host may close the editor from within, which frees this.
        let place = self.0.clone();
        place.edits.deliver();
        place.frame.tick();
        if let Some(open) = place.open() {
            open.handle.host_main_thread_callback(&open.window);
        }
    }
}

impl HostCallbacks for Served {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        match self
            .0
            .frame
            .request(rect_of(NativeSize::from_size(size, scale)))
        {
            true => Ok(()),
            false => Err("the host refused the size".into()),
        }
    }

    /// VST3 has no way to say so.
    fn destroyed(&mut self) {}
}

/// The timer comes unasked.
struct Polled;

impl HostMainThreadCaller for Polled {
    fn call_main_thread(&mut self) {}
}
