//! Textures, from a recording or from nothing to what is heard.

mod grains;
mod playing;
mod rig;
mod roll;
mod soundscape;
