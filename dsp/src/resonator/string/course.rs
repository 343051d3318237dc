//! The strings that sound one note, and the bridge that joins them (Stilson 1997).
//!
//! Motion in step pushes the bridge and dies soon. Motion out of step, which mistuning feeds,
//! hardly moves it and rings on.

use crate::patch::StringCourse;

pub(super) const MOST_WIRES: usize = 3;

/// How each string of a course takes part. `contact` and `bridge` have unit length.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub wires: usize,
    /// Its share of the detuning.
    pub detune: [f32; MOST_WIRES],
    pub contact: [f32; MOST_WIRES],
    pub bridge: [f32; MOST_WIRES],
    /// How loud it is on the left and on the right.
    pub heard: [[f32; MOST_WIRES]; 2],
}

impl Course {
    pub fn of(kind: StringCourse) -> Self {
        match kind {
            StringCourse::Single => Self {
                wires: 1,
                detune: [0.0; 3],
                contact: [1.0, 0.0, 0.0],
                bridge: [1.0, 0.0, 0.0],
                heard: [[1.0, 0.0, 0.0]; 2],
            },
            // Across the soundboard, and along it, where the bridge is stiffer.
            StringCourse::Polarised => Self {
                wires: 2,
                detune: [-0.55, 0.45, 0.0],
                contact: [0.8, 0.6, 0.0],
                bridge: [0.96, 0.28, 0.0],
                heard: [[0.875, 0.5, 0.0], [0.8, 0.6, 0.0]],
            },
            // No hammer or plectrum meets its strings quite alike.
            StringCourse::Double => Self {
                wires: 2,
                detune: [-0.4, 0.6, 0.0],
                contact: [0.8, 0.6, 0.0],
                bridge: [0.6, 0.8, 0.0],
                heard: [[0.95, 0.4, 0.0], [0.74, 0.68, 0.0]],
            },
            StringCourse::Triple => Self {
                wires: 3,
                detune: [-0.1, 0.55, -0.45],
                contact: [0.72, 0.54, 0.435_89],
                bridge: [0.48, 0.6, 0.64],
                heard: [[0.8, 0.56, 0.28], [0.76, 0.4, 0.54]],
            },
        }
    }
}
