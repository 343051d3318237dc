//! A soundscape's map, with the listener to drag.

use antinode_dsp::Param;
use antinode_dsp::texture::Listener;
use egui::{Align2, CursorIcon, Pos2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};

use crate::editor::session::Session;
use crate::editor::theme::{BLUE, BRASS, DIM, INK, RULE, STEEL, WELL};
use crate::editor::widgets::paint::{mix, pool};
use crate::editor::widgets::text::Text;

const EAST: Param = Param::named("listener.x");
const NORTH: Param = Param::named("listener.y");
const RADIUS: Param = Param::named("listener.radius");
/// How near its edge a press must be to take hold of the radius.
const EDGE_REACH: f32 = 8.0;

pub fn applies(session: &Session) -> bool {
    EAST.applies(session.patch())
}

pub fn show(ui: &Ui, session: &mut Session, rect: Rect) {
    let land = Rect::from_center_size(rect.center(), Vec2::splat(rect.size().min_elem() - 36.0));
    let at = |[east, north]: [f32; 2]| {
        pos2(
            egui::lerp(land.x_range(), east),
            land.bottom() - north * land.height(),
        )
    };
    let sounding = |param| session.sounding(param);
    let listener = Listener {
        place: [EAST, NORTH].map(sounding),
        radius: sounding(RADIUS),
    };
    let (centre, reach) = (at(listener.place), listener.radius * land.width());
    let (painter, map) = (&ui.painter_at(rect), session.assets().map());
    pool(
        painter,
        centre,
        Vec2::splat(1.5 * reach),
        BLUE.gamma_multiply(0.14),
    );
    painter.circle_stroke(centre, reach, (1.0, BLUE.gamma_multiply(0.6)));
    let places: Vec<Pos2> = map.sounds().iter().map(|sound| at(sound.place)).collect();
    for &[from, to] in map.paths() {
        painter.line_segment([places[from], places[to]], (1.0, RULE));
    }

    let shares = map.shares(listener);
    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let (mut taken, size) = (
        vec![Rect::from_center_size(centre, Vec2::splat(18.0))],
        land.width().sqrt(),
    );
    for index in order {
        let strength = shares[index].sqrt();
        let radius = 2.5 + 0.6 * size * strength;
        painter.circle(
            places[index],
            radius,
            mix(STEEL, BRASS, 2.0 * strength),
            (1.0, WELL),
        );
        // Where names would collide, the sound that is heard more keeps its own.
        let name = Text::note(&map.sounds()[index].name).color(mix(DIM, INK, 2.0 * strength));
        let below = Align2::CENTER_TOP.anchor_size(
            places[index] + vec2(0.0, radius + 1.0),
            vec2(name.width(ui), 13.0),
        );
        let below = below.translate(vec2(
            (rect.left() - below.left()).max(0.0) + (rect.right() - below.right()).min(0.0),
            0.0,
        ));
        if rect.expand(4.0).contains_rect(below)
            && !taken.iter().any(|other| other.intersects(below))
        {
            taken.push(name.centred(ui, below).expand(1.0));
        }
    }
    painter.circle(centre, 6.0, BLUE, (2.0, WELL));
    painter.circle_stroke(centre, 9.0, (1.0, INK));
    drag(ui, session, rect, land, (centre, reach));
}

fn drag(ui: &Ui, session: &mut Session, rect: Rect, land: Rect, (centre, reach): (Pos2, f32)) {
    let response = ui.interact(rect, ui.scope_id().with("map"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Map"));
    let on_edge = |point: Pos2| {
        point.distance(centre) > 1.5 * EDGE_REACH
            && (point.distance(centre) - reach).abs() < EDGE_REACH
    };
    if let Some(point) = response.interact_pointer_pos() {
        if response.drag_started() {
            ui.data_mut(|data| data.insert_temp(response.id, on_edge(point)));
        }
        if ui.data(|data| data.get_temp(response.id)) == Some(true) {
            session.set(RADIUS, point.distance(centre) / land.width());
        } else {
            session.set(EAST, (point.x - land.left()) / land.width());
            session.set(NORTH, (land.bottom() - point.y) / land.height());
        }
    }
    let resizes = response.hover_pos().is_some_and(on_edge);
    response.on_hover_cursor(if resizes {
        CursorIcon::ResizeNeSw
    } else {
        CursorIcon::Move
    });
}
