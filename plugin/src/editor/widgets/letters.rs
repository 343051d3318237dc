//! Letters to click, for hosts that keep the keyboard to themselves.

use egui::{Rect, Ui, vec2};

use super::button::Button;
use super::layout::{Cut, region};

const ROWS: [&str; 4] = ["1234567890", "qwertyuiop", "asdfghjkl'", "zxcvbnm,.-"];
const KEY_HEIGHT: f32 = 28.0;
pub const HEIGHT: f32 = 5.0 * KEY_HEIGHT;

/// Types at the end of `text`. The first letter is a capital unless Shift says otherwise.
pub fn show(ui: &mut Ui, mut rect: Rect, text: &mut String) {
    let ui = &region(ui, "letters", rect);
    let shift_id = ui.scope_id().with("shifted");
    let mut shifted = ui.data(|data| data.get_temp(shift_id)).unwrap_or(false);
    let capital = shifted != text.is_empty();
    let unit = rect.width() / 10.0;
    let key = |row: &mut Rect, span: f32, button: Button| {
        let place = row.cut_left(span * unit).shrink2(vec2(1.5, 1.5));
        button.show(ui, place).clicked()
    };
    for letters in ROWS {
        let mut row = rect.cut_top(KEY_HEIGHT);
        for letter in letters.chars() {
            let shown = if capital {
                letter.to_ascii_uppercase()
            } else {
                letter
            };
            let (name, face) = (format!("Key {letter}"), shown.to_string());
            if key(&mut row, 1.0, Button::new(&name).showing(&face)) {
                text.push(shown);
                shifted = false;
            }
        }
    }
    let mut row = rect.cut_top(KEY_HEIGHT);
    shifted ^= key(&mut row, 2.0, Button::new("Shift").chosen(capital));
    if key(&mut row, 4.0, Button::new("Space")) {
        text.push(' ');
    }
    if key(&mut row, 2.0, Button::new("Erase")) {
        text.pop();
    }
    if key(&mut row, 2.0, Button::new("Clear")) {
        text.clear();
    }
    ui.data_mut(|data| data.insert_temp(shift_id, shifted));
}
