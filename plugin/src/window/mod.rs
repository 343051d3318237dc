//! Opens the editor at its saved size and zoom, and notices when it closes.
//!
//! The framework's egui editor fixes its size when it is made and never reports a close, so each
//! opening gets a new one, around the same [`App`].

mod closing;
#[cfg(target_os = "linux")]
mod x11;

use crate::editor::{App, DEFAULT_SIZE, SMALLEST_SIZE, ZOOMS};
use crate::shared::{Command, Shared, View};
use atomic_float::AtomicF64;
use closing::{Alive, Awaited, Handle};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp};
use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const LARGEST_SIDE: f32 = 8192.0;

/// The editor as the host sees it.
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
        let View { size, zoom } = self.0.view();
        let state = EguiEditorState::from_size(LogicalSize::new(size[0], size[1]), zoom);
        let settings = EguiNiceSettings::new()
            .with_tile("Antinode")
            .with_resize_hint(self.resize_hint());
        let repaint = self.0.shared.display.repaint.clone();
        let (alive, _waiter) = closing::watch();
        let opening = Opening(self.0.clone(), Some(alive));
        let SpawnedEditor { handle, window } =
            nice_plug_egui::create_egui_editor(state, repaint, settings, opening)
                .ok_or("the editor could not be made")?
                .spawn(parent, wait_for_parent, fallback_scale, context, host)?;
        if cfg!(target_os = "linux") {
            // It is hidden already, but the answer shows that its thread is listening. Told to close
            // any sooner, the thread would miss it and the host would hang.
            window.hide()?;
        }
        Ok(SpawnedEditor {
            handle: Handle(handle),
            window: Awaited { window, _waiter },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let View { size, zoom } = self.0.view();
        let zoomed = LogicalSize::new(size[0] * zoom, size[1] * zoom);
        NativeSize::from_size(zoomed.into(), self.0.scale.load(Relaxed))
    }

    fn resize_hint(&self) -> ResizeHint {
        let [width, height] = SMALLEST_SIZE.map(|side| side * ZOOMS.start());
        ResizeHint::resizable().with_min_logical_size(LogicalSize::new(width, height))
    }
}

/// Lives as long as one window does.
struct Opening(Arc<Lasting>, Option<Alive>);

impl NiceEguiApp for Opening {
    fn build(
        &mut self,
        egui: egui::Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if let Some(alive) = self.1.take() {
            alive.bind_to_thread();
        }
        #[cfg(target_os = "linux")]
        x11::listen_for_frames(&frame.baseview_window().platform_handle());
        let shared = &self.0.shared;
        shared.display.open.store(true, Relaxed);
        let mut app = self.0.app();
        app.get_or_insert_with(|| App::new(shared.clone()))
            .build(egui, host, frame)
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if let Some(app) = &mut *self.0.app() {
            app.ui(ui, frame);
        }
    }

    fn resized(&mut self, window: WindowSize) {
        let zoom = self.0.view().zoom;
        let size = [window.logical.width as f32, window.logical.height as f32];
        self.0.shared.set_view(View { size, zoom });
        let scale = window.scale_factor / f64::from(zoom);
        self.0.scale.store(scale, Relaxed);
    }

    fn zoom_factor_changed(&mut self, zoom: f32) {
        let size = self.0.view().size;
        self.0.shared.set_view(View { size, zoom });
    }
}

impl Drop for Opening {
    fn drop(&mut self) {
        self.0.shared.display.open.store(false, Relaxed);
        self.0.shared.send(Command::LetGo);
        if let Some(app) = &mut *self.0.app() {
            app.editor_closed();
        }
    }
}
