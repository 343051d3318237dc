//! A small CLAP host, for the demo and for the tests that load the built plugin.

mod player;
mod plugin;
mod requests;
mod score;

pub use player::{Bus, Player, Report};
pub use plugin::{Plugin, framed, state_with};
pub use score::{Event, Score};
