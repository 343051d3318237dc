//! What fills the window between its header and its keyboard.

pub mod browser;
pub mod play;
pub mod settings;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Play,
    Settings,
}

impl Page {
    pub const ALL: [(Self, &str); 2] = [(Self::Play, "Play"), (Self::Settings, "Settings")];
}
