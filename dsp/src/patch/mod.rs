//! The parameter table, and the values that make a sound of it.

mod assets;
pub(crate) mod choice;
mod instrument;
mod kinds;
mod method;
mod mode_list;
mod param;
mod route;
mod spec;
mod strike;
mod table;
mod text;
mod throat;
pub(crate) mod timing;
mod tuning;
mod values;

pub use assets::Assets;
pub use instrument::{BodyMode, MeasuredBody, OpenString};
pub(crate) use kinds::{ExciterKind, ResonatorKind};
pub use method::Method;
pub use mode_list::{ListedMode, ModeList, ModeListError};
pub use param::Param;
pub use route::{Learned, Route, Source};
pub(crate) use strike::Reading;
pub use strike::{NoiseBand, Strike};
pub(crate) use table::BandForm;
pub(crate) use table::GlottisModel;
pub(crate) use table::Shape;
pub(crate) use table::TubeEnd;
pub(crate) use table::{Articulation, Chord, Link, Zone};
pub(crate) use table::{BodyKind, BowModel, StringCourse, SympathyTuning};
pub(crate) use table::{GrainFill, GrainOrder, GrainSource, RollSurface};
pub use throat::Throat;
pub(crate) use throat::cubic;
pub use tuning::{Keymap, Scale, Tuning};
pub use values::Patch;
