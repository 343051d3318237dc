//! The editor.

use crate::shared::Shared;
use antinode_dsp::Param;
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{Frame, NiceEguiApp};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// In points, before the zoom.
pub(crate) const DEFAULT_SIZE: [f32; 2] = [1100.0, 720.0];
pub(crate) const SMALLEST_SIZE: [f32; 2] = [900.0, 600.0];
pub(crate) const ZOOMS: RangeInclusive<f32> = 0.75..=2.0;

/// Made when the window first opens, and kept while it is closed.
pub(crate) struct App {
    shared: Arc<Shared>,
    host: Option<GuiContext>,
}

impl App {
    pub fn new(shared: Arc<Shared>) -> Self {
        Self { shared, host: None }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        _: egui::Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.host = Some(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        let Some(host) = &self.host else { return };
        let mut patch = self.shared.params.patch();
        for param in Param::all() {
            let (mut value, range) = (patch.get(param), param.minimum()..=param.maximum());
            let slider = egui::Slider::new(&mut value, range).text(param.name());
            if ui.add(slider).changed() {
                patch.set(param, value);
                self.shared.params.set_patch(&host.param_setter(), &patch);
            }
        }
    }

    fn editor_closed(&mut self) {
        self.host = None;
    }
}
