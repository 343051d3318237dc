//! The parameter table, and the values that make a sound of it.

mod assets;
pub(crate) mod choice;
mod kinds;
mod mode_list;
mod param;
mod spec;
mod table;
mod text;
mod values;

pub use assets::Assets;
pub(crate) use kinds::{ExciterKind, ResonatorKind};
pub use mode_list::{ListedMode, ModeList, ModeListError};
pub use param::Param;
pub(crate) use table::Shape;
pub(crate) use table::StringCourse;
pub(crate) use table::TubeEnd;
pub use values::Patch;
