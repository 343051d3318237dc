//! Opens the editor in a window, at its saved size and zoom.
//!
//! The framework's own egui window discards dropped files and, on X11, the keys that are meant for
//! the host. So this one joins egui to baseview itself.

mod canvas;
mod closing;
mod handle;
mod input;
mod pane;
mod sizing;
#[cfg(target_os = "linux")]
mod x11;

pub use handle::Handle;

use crate::editor::{App, DEFAULT_SIZE, SMALLEST_SIZE, ZOOMS};
use crate::shared::{Shared, View};
use atomic_float::AtomicF64;
use baseview::WindowSettings;
use baseview::gl::GlConfig;
use handle::Open;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use pane::Pane;
use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const LARGEST_SIDE: f32 = 8192.0;

/// The editor as the host sees it.
#[derive(Clone)]
pub struct Window(Arc<Lasting>);

/// What outlives each opening.
struct Lasting {
    shared: Arc<Shared>,
    /// Made at the first opening.
    app: Mutex<Option<App>>,
    /// The screen's pixels per point, without the zoom.
    scale: AtomicF64,
}

impl Lasting {
    fn app(&self) -> MutexGuard<'_, Option<App>> {
        self.app.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The saved view, within what the editor can show.
    fn view(&self) -> View {
        let View { size, zoom } = self.shared.view().unwrap_or(View {
            size: DEFAULT_SIZE,
            zoom: 1.0,
        });
        View {
            size: [0, 1].map(|side| size[side].max(SMALLEST_SIZE[side]).min(LARGEST_SIDE)),
            zoom: zoom.max(*ZOOMS.start()).min(*ZOOMS.end()),
        }
    }

    fn zoomed_size(&self) -> LogicalSize<f32> {
        let View { size, zoom } = self.view();
        LogicalSize::new(size[0] * zoom, size[1] * zoom)
    }
}

fn smallest_size() -> LogicalSize<f32> {
    SMALLEST_SIZE.map(|side| side * ZOOMS.start()).into()
}

fn resize_hint() -> ResizeHint {
    ResizeHint::resizable().with_min_logical_size(smallest_size())
}

impl Window {
    pub(crate) fn new(shared: Arc<Shared>) -> Self {
        Self(Arc::new(Lasting {
            shared,
            app: Mutex::new(None),
            scale: 1.0.into(),
        }))
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let settings = WindowSettings::new()
            .with_title("Antinode")
            .with_size(self.0.zoomed_size())
            .with_min_size::<LogicalSize<f32>>(smallest_size())
            .with_resizable(true)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale)
            .with_gl_config(GlConfig::default());
        let (alive, waiter) = closing::watch();
        let lasting = self.0.clone();
        let (linked, asker, granter) = sizing::link(host);
        let build = move |window| {
            alive.bind_to_thread();
            Pane::new(window, lasting, context, asker)
        };
        let window = baseview::Window::create_with_host(settings, build, linked)?;
        let open = Open::new(window, waiter, granter)?;
        Ok(SpawnedEditor {
            handle: Handle(self.0.shared.clone()),
            window: open,
        })
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(self.0.zoomed_size().into(), self.0.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        resize_hint()
    }
}
