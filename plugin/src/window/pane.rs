//! Runs the editor for as long as one window lives.

use super::Lasting;
use super::canvas::Canvas;
use super::input::{self, Input};
use super::sizing::Asker;
#[cfg(target_os = "linux")]
use super::x11;
use crate::editor::{self, App};
use crate::shared::{Command, View};
use baseview::dpi::LogicalSize;
use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseEvent, TimerHandle, WindowContext,
    WindowEvent, WindowHandler, WindowSize,
};
use egui::{CursorIcon, FullOutput, OutputCommand, RawInput, Rect, Vec2, ViewportCommand, vec2};
use keyboard_types::KeyboardEvent;
use nice_plug::context::gui::GuiContext;
use std::cell::{Cell, RefCell};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(15);

/// Some systems call back in while a frame resizes the window or tells the host of an edit, so
/// events need no cell that a frame holds.
pub(super) struct Pane {
    canvas: RefCell<Canvas>,
    window: WindowContext,
    lasting: Arc<Lasting>,
    egui: egui::Context,
    input: RefCell<Input>,
    dropped: RefCell<Vec<PathBuf>>,
    asker: RefCell<Asker>,
    zoom: Cell<f32>,
    cursor: Cell<CursorIcon>,
    opened: Instant,
    _poll: TimerHandle,
    #[cfg(target_os = "linux")]
    keys: Option<x11::KeyRelay>,
}

impl Pane {
    pub fn new(
        window: WindowContext,
        lasting: Arc<Lasting>,
        host: GuiContext,
        asker: Asker,
    ) -> Result<Self, HandlerError> {
        #[cfg(target_os = "linux")]
        x11::listen_for_frames(&window.platform_handle());
        let (zoom, waker) = (lasting.view().zoom, window.waker());
        let pane = Self {
            canvas: Canvas::new(&window)?.into(),
            egui: egui::Context::default(),
            input: Input::new().into(),
            dropped: RefCell::default(),
            asker: asker.into(),
            zoom: zoom.into(),
            cursor: Cell::default(),
            opened: Instant::now(),
            _poll: window.create_timer(POLL)?,
            #[cfg(target_os = "linux")]
            keys: x11::KeyRelay::new(&window.platform_handle()),
            window,
            lasting,
        };
        let (egui, shared) = (&pane.egui, &pane.lasting.shared);
        egui.options_mut(|options| options.zoom_factor = zoom);
        egui.set_request_repaint_callback(move |asked| waker.request_redraw_after(asked.delay));
        (pane.lasting.scale).store(pane.window.scale_factor(), Relaxed);
        shared.display.open.store(true, Relaxed);
        (pane.lasting.app())
            .get_or_insert_with(|| App::new(shared.clone()))
            .open(egui, host);
        Ok(pane)
    }

    fn pixels_per_point(&self) -> f32 {
        self.window.scale_factor() as f32 * self.zoom.get()
    }

    /// Runs the editor for one frame, in a window of this size in points.
    fn run(&self, size: Vec2, largest_texture_side: usize) -> FullOutput {
        let mut raw = RawInput {
            screen_rect: Some(Rect::from_min_size(egui::Pos2::ZERO, size)),
            max_texture_side: Some(largest_texture_side),
            time: Some(self.opened.elapsed().as_secs_f64()),
            focused: self.input.borrow().is_focused,
            ..RawInput::default()
        };
        raw.events.append(&mut self.input.borrow_mut().events);
        let viewport = raw.viewports.entry(raw.viewport_id).or_default();
        viewport.native_pixels_per_point = Some(self.window.scale_factor() as f32);
        self.egui.run_ui(raw, |ui| {
            if let Some(app) = &mut *self.lasting.app() {
                app.drop_files(&self.dropped.take());
                app.show(ui);
            }
        })
    }

    /// Does what a frame has asked for. A new zoom keeps the size in points.
    fn obey(&self, output: FullOutput, size: Vec2) -> Result<(), HandlerError> {
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let cursor = output.platform_output.cursor_icon;
        if self.cursor.replace(cursor) != cursor {
            self.window.set_mouse_cursor(input::cursor(cursor))?;
        }
        let zoom = self.egui.zoom_factor();
        let mut wanted = (self.zoom.replace(zoom) != zoom).then_some(size);
        for command in output
            .viewport_output
            .values()
            .flat_map(|one| &one.commands)
        {
            if let ViewportCommand::InnerSize(size) = command {
                wanted = Some(*size);
            }
        }
        if let Some(size) = wanted {
            let view = View {
                size: size.into(),
                zoom,
            };
            self.lasting.shared.set_view(view);
            let zoomed = LogicalSize::new(size.x * zoom, size.y * zoom);
            self.asker.borrow_mut().ask(&self.window, zoomed);
        }
        Ok(())
    }

    fn mouse(&self, event: MouseEvent) -> EventStatus {
        match event {
            MouseEvent::DragEntered { data, .. } | MouseEvent::DragMoved { data, .. } => {
                return match data {
                    DropData::Files(_) => EventStatus::AcceptDrop(DropEffect::Copy),
                    _ => EventStatus::Ignored,
                };
            }
            MouseEvent::DragDropped {
                data: DropData::Files(paths),
                ..
            } => {
                self.dropped.borrow_mut().extend(paths);
                return EventStatus::AcceptDrop(DropEffect::Copy);
            }
            MouseEvent::ButtonPressed { .. } if !self.window.has_focus() => {
                // The mouse works without it.
                let _ = self.window.focus();
            }
            _ => {}
        }
        (self.input.borrow_mut()).mouse(&event, self.pixels_per_point());
        EventStatus::Captured
    }

    fn key(&self, event: &KeyboardEvent) -> EventStatus {
        let mut input = self.input.borrow_mut();
        let is_wanted = |key, modifiers| editor::wants_key(&self.egui, key, modifiers);
        #[cfg(target_os = "linux")]
        if let Some(keys) = &self.keys {
            keys.pass_on(is_wanted);
        }
        match is_wanted(input.key(event), input.modifiers) {
            true => EventStatus::Captured,
            false => EventStatus::Ignored,
        }
    }
}

impl WindowHandler for Pane {
    fn draw(&self) -> Result<(), HandlerError> {
        let Ok(mut canvas) = self.canvas.try_borrow_mut() else {
            return Ok(());
        };
        let pixels: [u32; 2] = self.window.size().physical.into();
        let size = vec2(pixels[0] as f32, pixels[1] as f32) / self.pixels_per_point();
        let mut output = self.run(size, canvas.largest_texture_side());
        let scale = output.pixels_per_point;
        let shapes = (self.egui).tessellate(std::mem::take(&mut output.shapes), scale);
        canvas.paint(pixels, scale, &shapes, &mut output.textures_delta)?;
        drop(canvas);
        self.obey(output, size)
    }

    fn resized(&self, window: WindowSize) -> Result<(), HandlerError> {
        let zoom = self.zoom.get();
        let size = [window.logical.width, window.logical.height].map(|side| side as f32 / zoom);
        self.lasting.shared.set_view(View { size, zoom });
        self.lasting.scale.store(window.scale_factor, Relaxed);
        self.window.request_redraw();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        self.window.request_redraw();
        match event {
            Event::Mouse(event) => return self.mouse(event),
            Event::Keyboard(event) => return self.key(&event),
            Event::Window(WindowEvent::Focused) => self.input.borrow_mut().focus(true),
            Event::Window(WindowEvent::Unfocused) => self.input.borrow_mut().focus(false),
            _ => return EventStatus::Ignored,
        }
        EventStatus::Captured
    }

    fn on_timer(&self, _: &TimerHandle) {
        if self.lasting.shared.display.repaint.take() {
            self.window.request_redraw();
        }
    }
}

impl Drop for Pane {
    fn drop(&mut self) {
        self.lasting.shared.display.open.store(false, Relaxed);
        self.lasting.shared.send(Command::LetGo);
        if let Some(app) = &mut *self.lasting.app() {
            app.close();
        }
    }
}
