//! Colours, type and spacing. Brass is the sound, and blue is what moves it.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, vec2,
};

pub const BACKDROP: Color32 = Color32::from_rgb(0x10, 0x12, 0x15);
pub const PANEL: Color32 = Color32::from_rgb(0x1a, 0x1d, 0x22);
/// Behind drawings and typed text.
pub const WELL: Color32 = Color32::from_rgb(0x0a, 0x0b, 0x0d);
pub const RAISED: Color32 = Color32::from_rgb(0x27, 0x2b, 0x32);
pub const HOVERED: Color32 = Color32::from_rgb(0x34, 0x39, 0x42);
pub const RULE: Color32 = Color32::from_rgb(0x27, 0x2b, 0x31);
pub const GRID: Color32 = Color32::from_rgb(0x19, 0x1c, 0x20);
pub const INK: Color32 = Color32::from_rgb(0xec, 0xe9, 0xe2);
pub const DIM: Color32 = Color32::from_rgb(0xa6, 0xab, 0xb3);
pub const FAINT: Color32 = Color32::from_rgb(0x80, 0x87, 0x91);
pub const STEEL: Color32 = Color32::from_rgb(0x4a, 0x51, 0x5c);
pub const BRASS: Color32 = Color32::from_rgb(0xf0, 0xad, 0x52);
pub const BLUE: Color32 = Color32::from_rgb(0x62, 0xbf, 0xd9);
pub const ALERT: Color32 = Color32::from_rgb(0xf2, 0x6d, 0x5f);

/// Between panels.
pub const GAP: f32 = 10.0;
/// Inside a panel.
pub const PAD: f32 = 14.0;
pub const PANEL_RADIUS: f32 = 8.0;
pub const BUTTON_RADIUS: f32 = 5.0;
/// The height of buttons, menus and list rows.
pub const ROW: f32 = 28.0;

const STRONG: &str = "strong";

pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// Dresses a new window. The fonts arrive with its next frame.
pub fn install(context: &Context) {
    let regular = include_bytes!("../../../assets/fonts/Inter-Regular.otf");
    let semibold = include_bytes!("../../../assets/fonts/Inter-SemiBold.otf");
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, family, data) in [
        ("regular", FontFamily::Proportional, &regular[..]),
        (STRONG, FontFamily::Name(STRONG.into()), &semibold[..]),
    ] {
        let data = Arc::new(FontData::from_static(data));
        fonts.font_data.insert(name.into(), data);
        let names = [vec![name.into()], fallbacks.clone()].concat();
        fonts.families.insert(family, names);
    }
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.all_styles_mut(dress);
    // Zoom has stated limits, and these keys belong to the host.
    context.options_mut(|options| options.zoom_with_keyboard = false);
}

fn dress(style: &mut Style) {
    for text in [TextStyle::Body, TextStyle::Button] {
        style.text_styles.insert(text, font(12.5));
    }
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.6;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 4.0);
    spacing.menu_margin = Margin::same(6);
    spacing.tooltip_width = 260.0;
    spacing.scroll.floating_width = 3.0;
    spacing.scroll.bar_width = 7.0;
    spacing.scroll.dormant_handle_opacity = 0.3;
    spacing.scroll.active_background_opacity = 0.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = BACKDROP;
    visuals.window_fill = RAISED;
    visuals.window_stroke = Stroke::new(1.0, HOVERED);
    visuals.menu_corner_radius = CornerRadius::same(7);
    visuals.popup_shadow = Shadow {
        offset: [0, 6],
        blur: 20,
        spread: 0,
        color: Color32::from_black_alpha(130),
    };
    visuals.extreme_bg_color = WELL;
    visuals.override_text_color = Some(INK);
    visuals.weak_text_color = Some(FAINT);
    visuals.selection.bg_fill = BRASS.gamma_multiply(0.35);
    visuals.selection.stroke = Stroke::new(1.0, INK);
    visuals.text_cursor.stroke = Stroke::new(1.5, BRASS);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
}
