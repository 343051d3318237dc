//! The list of modulation routes, and the names of the macros.

use antinode_dsp::{Param, Route, Source};
use egui::{Rect, Ui, vec2};

use crate::editor::control::{self, Measure};
use crate::editor::groups::MATERIAL;
use crate::editor::routing::{self, source_name};
use crate::editor::session::Session;
use crate::editor::theme::{BLUE, FAINT, GAP, INK, ROW, RULE};
use crate::editor::widgets::button::Button;
use crate::editor::widgets::icon::Icon;
use crate::editor::widgets::layout::{Cut, columns, region, scrolling};
use crate::editor::widgets::text::Text;
use crate::editor::widgets::{field, menu};

const PITCH: f32 = ROW + 4.0;

pub fn show(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    let routes = session.assets().routes.clone();
    let mut heading = rect.cut_top(ROW);
    let add = Button::new("Add a route")
        .with_icon(Icon::Plus)
        .enabled(routes.len() < Route::MOST);
    if add.at_right(ui, &mut heading).clicked() {
        routing::add(session, MATERIAL);
    }
    Text::heading("Routes").left(ui, heading);
    Text::note(format!("{} of {}", routes.len(), Route::MOST)).right(ui, heading);
    macro_names(ui, session, rect.cut_bottom(2.0 * ROW + 4.0));
    let rect = rect.shrink2(vec2(0.0, GAP));
    if routes.is_empty() {
        Text::label("Add a route here, or right-click any knob to modulate it.").centred(ui, rect);
    }
    let mut removed = None;
    let id = ui.scope_id().with("count");
    let grown = ui
        .data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, routes.len()), routes.len()))
        + 1
        == routes.len();
    scrolling(
        ui,
        "routes",
        rect,
        routes.len() as f32 * PITCH,
        |ui, mut rect| {
            for (index, route) in routes.iter().enumerate() {
                let mut row = rect.cut_top(PITCH).middle(ROW);
                if grown && index + 1 == routes.len() {
                    ui.scroll_to_rect(row, None);
                }
                let (name, ui) = (
                    format!("Route {}", index + 1),
                    &mut region(ui, &index.to_string(), row),
                );
                if Button::icon(Icon::Close, &format!("Remove {name}"))
                    .help("Remove")
                    .at_right(ui, &mut row)
                    .clicked()
                {
                    removed = Some(index);
                }
                let edited = edit(ui, session, *route, &name, row);
                if edited != *route {
                    session.change_assets(|assets| assets.routes[index] = edited);
                }
            }
        },
    );
    if let Some(index) = removed {
        session.change_assets(|assets| {
            assets.routes.remove(index);
        });
    }
}

fn edit(ui: &mut Ui, session: &mut Session, mut route: Route, name: &str, mut row: Rect) -> Route {
    let sources: Vec<_> = Source::all()
        .filter(|&source| source.reaches(route.target) || source == route.source)
        .collect();
    let names: Vec<_> = sources
        .iter()
        .map(|&source| source_name(session, source))
        .collect();
    let chosen = sources
        .iter()
        .position(|&source| source == route.source)
        .unwrap_or(0);
    if let Some(picked) = menu::drop_down(
        ui,
        row.cut_left(122.0),
        &format!("{name} source"),
        chosen,
        &names,
    ) {
        route.source = sources[picked];
    }

    let acts = route.source.reaches(route.target) && route.target.applies(session.patch());
    Icon::Right.paint(
        ui.painter(),
        row.cut_left(20.0).center(),
        if acts { BLUE } else { FAINT },
    );
    let shown = Text::body(route.target.name()).color(if acts { INK } else { FAINT });
    let face = menu::face(
        ui,
        row.cut_left(168.0),
        &format!("{name} target"),
        route.target.name(),
        shown,
    );
    if menu::is_wanted(&face) {
        let reached =
            |&param: &Param| route.source.reaches(param) && param.applies(session.patch());
        let targets: Vec<_> = Param::all().filter(reached).collect();
        let names: Vec<_> = targets
            .iter()
            .map(|param| param.name().to_owned())
            .collect();
        let chosen = targets.iter().position(|&param| param == route.target);
        route.target =
            menu::pick(&face, chosen, &names).map_or(route.target, |picked| targets[picked]);
    } else if !acts {
        face.on_hover_text("This control has no effect on the present sound.");
    }

    row.cut_left(6.0);
    let amount = Measure {
        name: &format!("{name} amount"),
        help: "How far the source turns the knob, as a share of its whole travel.",
        unit: "%",
        range: [-100.0, 0.0, 100.0],
        logarithmic: false,
        figures: 3,
    };
    let percent = control::slider(ui, session, row, &amount, 100.0 * route.amount);
    route.amount = percent.map_or(route.amount, |percent| percent / 100.0);
    route
}

fn macro_names(ui: &mut Ui, session: &mut Session, mut rect: Rect) {
    ui.painter().hline(rect.x_range(), rect.top(), (1.0, RULE));
    let places = columns(rect.cut_bottom(ROW), [1.0; 4]);
    Text::heading("Macro names").left(ui, rect);
    for (index, place) in places.into_iter().enumerate() {
        let mut name = session.assets().macro_names[index].clone();
        if field::field(ui, place, &format!("Macro {} name", index + 1), &mut name).changed() {
            session.count_as_nudge();
            session.change_assets(|assets| assets.macro_names[index] = name);
        }
    }
}
