//! The bow's playable region: force against distance from the bridge, both in equal ratios.

use antinode_dsp::Param;
use antinode_dsp::picture::Bowing;
use egui::{Align2, CursorIcon, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};

use super::figure::stations;
use crate::editor::groups::POSITION;
use crate::editor::session::Session;
use crate::editor::theme::{BRASS, DIM, GRID, INK, WELL};
use crate::editor::widgets::layout::Cut;
use crate::editor::widgets::paint::{mix, pool, sheet};
use crate::editor::widgets::text::Text;

const PRESSURE: Param = Param::named("bow.pressure");
const NEAREST: f32 = 0.02;
const FARTHEST: f32 = 0.5;
/// Room above and below the region, as a natural logarithm.
const HEADROOM: f32 = 0.9;

pub fn show(ui: &Ui, session: &mut Session, mut rect: Rect, bowing: Bowing, life: f32) {
    let scale = rect.cut_bottom(16.0);
    Text::note("Bridge").at(ui, scale.left_bottom(), Align2::LEFT_BOTTOM);
    Text::note("Middle").at(ui, scale.right_bottom(), Align2::RIGHT_BOTTOM);
    let position = bowing.position.max(1e-3);
    let least = |place: f32| (bowing.least_force.max(1e-12) * (position / place).powi(2)).ln();
    let most = |place: f32| (bowing.most_force.max(1e-12) * position / place).ln();
    let place_at = |share: f32| NEAREST * (FARTHEST / NEAREST).powf(share);
    let forces = least(FARTHEST).min(most(FARTHEST)) - HEADROOM..=most(NEAREST) + HEADROOM;
    let at = |share: f32, force: f32| {
        let y = egui::remap_clamp(force, forces.clone(), rect.bottom()..=rect.top());
        pos2(egui::lerp(rect.x_range(), share), y)
    };

    let painter = ui.painter();
    for (_, share) in stations(5) {
        painter.vline(
            egui::lerp(rect.x_range(), share),
            rect.y_range(),
            (1.0, GRID),
        );
        painter.hline(
            rect.x_range(),
            egui::lerp(rect.y_range(), share),
            (1.0, GRID),
        );
    }
    const STEPS: usize = 48;
    let limits = |share: f32| {
        let (least, most) = (least(place_at(share)), most(place_at(share)));
        [at(share, most), at(share, least.min(most))]
    };
    let color = mix(DIM, BRASS, 0.5 + 0.5 * life);
    sheet(painter, [2, STEPS], |row, column| {
        let point = limits(column as f32 / (STEPS - 1) as f32)[row];
        (point, color.gamma_multiply([0.24, 0.07][row]))
    });
    for side in 0..2 {
        let edge = stations(STEPS).map(|(_, share)| limits(share)[side]);
        painter.line(edge.collect(), Stroke::new(1.2, color.gamma_multiply(0.75)));
    }
    Text::note("Scratch").at(ui, rect.right_top() + vec2(-6.0, 5.0), Align2::RIGHT_TOP);
    Text::note("Airy").at(
        ui,
        rect.left_bottom() + vec2(6.0, -5.0),
        Align2::LEFT_BOTTOM,
    );
    let [top, bottom] = limits(0.97);
    (Text::note("Full tone").color(color)).at(ui, top.lerp(bottom, 0.35), Align2::RIGHT_CENTER);

    let share = (position / NEAREST).log(FARTHEST / NEAREST).clamp(0.0, 1.0);
    let point = at(share, bowing.force.max(1e-12).ln());
    pool(
        painter,
        point,
        vec2(18.0, 18.0),
        BRASS.gamma_multiply(0.5 * life),
    );
    painter.circle(point, 4.5, INK, (1.5, WELL));

    let response = ui.interact(rect, ui.scope_id().with("region"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Playable region"));
    if let Some(pointer) = response.interact_pointer_pos() {
        let share = egui::remap_clamp(pointer.x, rect.x_range(), 0.0..=1.0);
        session.set(POSITION, place_at(share));
        let raised = -2.0 * response.drag_delta().y / rect.height();
        session.set(PRESSURE, session.get(PRESSURE) + raised);
    }
    (response.on_hover_cursor(CursorIcon::Move))
        .on_hover_text("Drag across to move the bow, and up to press harder.");
}
