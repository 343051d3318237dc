//! Asks the host's frame for a size.
//!
//! Ardour never lets a resizable view be smaller than it was when it opened, but takes the size of
//! a fixed one for its new least. So a view that goes below that says that it is fixed, and if the
//! host did ask, requests the size again a little later.

use std::cell::{Cell, RefCell};
use vst3::ComPtr;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, ViewRect, kResultOk};

const REPEAT_TICKS: u32 = 8;

#[derive(Default)]
pub(super) struct Frame {
    pub host: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// Not counted, and None once the view has gone.
    pub view: Cell<Option<*mut IPlugView>>,
    /// The least width and height since the view opened.
    pub least: Cell<[i32; 2]>,
    is_fixed: Cell<bool>,
    /// A request that is to be repeated, and the ticks until then.
    repeat: Cell<Option<(ViewRect, u32)>>,
}

impl Frame {
    /// Says whether the host agrees.
    pub fn request(&self, rect: ViewRect) -> bool {
        let [width, height] = self.least.get();
        let least = [width.min(rect.right), height.min(rect.bottom)];
        let is_below = cfg!(target_os = "linux") && self.least.replace(least) != least;
        self.is_fixed.set(is_below);
        let agrees = self.send(rect);
        let was_asked = is_below && !self.is_fixed.take();
        self.repeat.set(was_asked.then_some((rect, REPEAT_TICKS)));
        agrees || was_asked
    }

    /// The answer to the host's question.
    pub fn can_resize(&self) -> bool {
        !self.is_fixed.take()
    }

    pub fn tick(&self) {
        match self.repeat.take() {
            Some((rect, 0)) => _ = self.send(rect),
            Some((rect, ticks)) => self.repeat.set(Some((rect, ticks - 1))),
            None => {}
        }
    }

    fn send(&self, mut rect: ViewRect) -> bool {
        // The host calls back in, so the cell does not stay borrowed.
        let asked = self.host.borrow().clone().zip(self.view.get());
        // SAFETY: a count of the frame is held, and the view is alive.
        asked.is_some_and(|(host, view)| unsafe { host.resizeView(view, &mut rect) } == kResultOk)
    }
}
