//! What fills the window between its header and its keyboard.

pub mod browser;
pub mod modes;
pub mod play;
pub mod settings;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Play,
    Modes,
    Settings,
}

impl Page {
    pub const ALL: [(Self, &str); 3] = [
        (Self::Play, "Play"),
        (Self::Modes, "Modes"),
        (Self::Settings, "Settings"),
    ];
}
