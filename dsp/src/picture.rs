//! What a voice looks like at one moment, for an editor to draw.

/// Points along a [`Picture`]'s line.
pub const POINTS: usize = 96;
/// Points along each side of a [`Picture`]'s surface.
pub const GRID: usize = 24;
/// The most modes that a [`Picture`] lists.
pub const MODES: usize = 64;

/// The outline of the vibrating object.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// `line` is its displacement.
    String,
    /// `line` is its displacement, and `profile` its thickness.
    Bar,
    /// `line` is the pressure, `profile` the radius, and `holes` how open each tonehole is.
    Bore,
    /// `line` is the pressure and `profile` the radius, from the glottis to the lips.
    Tract,
    /// `surface` is its displacement.
    Rectangle,
    /// A rectangle that lacks the quarter where both coordinates are above a half.
    Ell,
    /// `surface` is the displacement of the disc that it encloses.
    Disc,
    /// `line` is the displacement once around the rim of a bell, bowl or glass.
    Rim,
}

/// One partial of the object.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Partial {
    /// Its frequency.
    pub hz: f32,
    /// Its present amplitude, or zero where the model does not keep modes apart.
    pub level: f32,
    /// The time that it takes to fall by 60 dB.
    pub decay_s: f32,
}

/// A tonehole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hole {
    /// From 0 at the mouthpiece to 1 at the bell.
    pub position: f32,
    /// From 0 for closed to 1 for open.
    pub opening: f32,
}

/// Where a bow stands in Schelleng's diagram. Forces share one arbitrary unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bowing {
    /// The distance from the bridge as a share of the length.
    pub position: f32,
    /// The present force.
    pub force: f32,
    /// The least force for a full tone here; it goes as the position to the power -2.
    pub least_force: f32,
    /// The force at which the tone turns to scratch; it goes as the position to the power -1.
    pub most_force: f32,
}

/// The state of one voice. Amplitudes are in the model's own scale.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// Says which of the other fields hold the motion.
    pub form: Form,
    /// The note's present pitch.
    pub pitch_hz: f32,
    /// How far the pitch servo has retuned the model to keep that pitch.
    pub correction_cents: f32,
    /// Width over height of a rectangle.
    pub aspect: f32,
    /// Where the exciter touches, from 0 to 1: along the line, or across and down the surface.
    pub contact: [f32; 2],
    /// Motion from one end to the other.
    pub line: [f32; POINTS],
    /// Thickness or radius from one end to the other, up to 1.
    pub profile: [f32; POINTS],
    /// Motion, row by row.
    pub surface: [[f32; GRID]; GRID],
    /// The toneholes, if any.
    pub holes: [Option<Hole>; 8],
    /// The lowest partials.
    pub partials: [Option<Partial>; MODES],
    /// Present while the exciter is a bow.
    pub bowing: Option<Bowing>,
}

impl Default for Picture {
    fn default() -> Self {
        Self {
            form: Form::String,
            pitch_hz: 0.0,
            correction_cents: 0.0,
            aspect: 1.0,
            contact: [0.5; 2],
            line: [0.0; POINTS],
            profile: [1.0; POINTS],
            surface: [[0.0; GRID]; GRID],
            holes: [None; 8],
            partials: [None; MODES],
            bowing: None,
        }
    }
}
