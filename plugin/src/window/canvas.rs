//! Paints egui's shapes with OpenGL.
#![expect(unsafe_code, reason = "OpenGL is a C interface")]

use crate::editor::BACKDROP;
use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{ClippedPrimitive, TexturesDelta};
use egui_glow::{Painter, glow};
use std::sync::Arc;

pub(super) struct Canvas {
    context: GlContext,
    painter: Painter,
}

/// Other plugins may draw on the same thread, so the context is current only for `work`.
fn with_current<T>(context: &GlContext, work: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: a context cannot leave its window's thread, and `work` makes no other current.
    unsafe { context.make_current() }?;
    let result = work();
    // SAFETY: as above.
    unsafe { context.make_not_current() }?;
    Ok(result)
}

impl Canvas {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let missing = || HandlerError::from_boxed("the editor needs OpenGL".into());
        let context = window.gl_context().ok_or_else(missing)?;
        let painter = with_current(&context, || {
            let find = |name: &_| context.get_proc_address(name);
            // SAFETY: the context is current, and gives its own functions.
            let functions = unsafe { glow::Context::from_loader_function_cstr(find) };
            Painter::new(Arc::new(functions), "", None, true)
        })??;
        Ok(Self { context, painter })
    }

    pub fn largest_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        pixels: [u32; 2],
        pixels_per_point: f32,
        shapes: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
    ) -> Result<(), baseview::Error> {
        let Self { context, painter } = self;
        with_current(context, || {
            painter.clear(pixels, BACKDROP.to_normalized_gamma_f32());
            painter.paint_and_update_textures(pixels, pixels_per_point, shapes, textures);
            context.swap_buffers()
        })?
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        // If the window has gone, so has all that the painter held.
        let _ = with_current(&self.context, || self.painter.destroy());
    }
}
