//! Files as people save them, read and then played.

mod capture;
mod models;
mod presets;
mod songs;
