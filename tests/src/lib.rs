//! A small CLAP host, for the demo and for the tests that load the built plugin.

mod player;
mod plugin;
mod score;

pub use player::{Player, Report};
pub use plugin::{Plugin, framed, state_with};
pub use score::{Event, Score};
