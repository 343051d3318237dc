//! The registers of each wind instrument, and the recordings that give it its colours.

use antinode_dsp::Fingering;

/// Brass players avoid these modes, which lie far from any key.
const SOUR_MODES: [u8; 4] = [7, 11, 13, 14];

pub enum Registers {
    /// The lowest key of each register, and its mode. A flute has no vent, since its jet chooses.
    Woodwind {
        starts: &'static [(u8, u8)],
        vent: f32,
    },
    /// The lowest key that each open bore is used for, and that bore's first mode as a key. Valves
    /// or a slide lower its nearest mode to the note.
    Brass(&'static [(u8, u8)]),
}

pub struct Recipe {
    /// Its file among the presets.
    pub preset: &'static str,
    pub registers: Registers,
    /// How much of the recordings' difference from the model is taken. A brass bell radiates smoothly,
    /// so most of what is uneven there is the room. The bassoon was recorded from afar, and the oboe
    /// on one note.
    pub share: f32,
    /// Folders of notes, each with the semitones by which it is moved to stand for this instrument.
    pub notes: &'static [(&'static str, i8)],
}

const fn reed(starts: &'static [(u8, u8)]) -> Registers {
    Registers::Woodwind { starts, vent: 1.0 }
}

const fn flute(starts: &'static [(u8, u8)]) -> Registers {
    Registers::Woodwind { starts, vent: 0.0 }
}

const TRUMPET: Registers = Registers::Brass(&[(0, 46)]);

#[rustfmt::skip]
pub const RECIPES: &[Recipe] = &[
    Recipe { preset: "winds/clarinet", share: 1.0, registers: reed(&[(50, 1), (69, 3), (83, 5)]), notes: &[("clarinet", 0)] },
    Recipe { preset: "winds/bass-clarinet", share: 1.0, registers: reed(&[(34, 1), (57, 3), (71, 5)]), notes: &[("clarinet", -12)] },
    Recipe { preset: "winds/soprano-sax", share: 1.0, registers: reed(&[(56, 1), (72, 2)]), notes: &[("alto-sax", 7)] },
    Recipe { preset: "winds/alto-sax", share: 1.0, registers: reed(&[(49, 1), (65, 2)]), notes: &[("alto-sax", 0)] },
    Recipe { preset: "winds/tenor-sax", share: 1.0, registers: reed(&[(44, 1), (60, 2)]), notes: &[("alto-sax", -5)] },
    Recipe { preset: "winds/oboe", share: 0.85, registers: reed(&[(58, 1), (73, 2), (85, 3)]), notes: &[("oboe", 0)] },
    Recipe { preset: "winds/english-horn", share: 0.85, registers: reed(&[(52, 1), (66, 2), (78, 3)]), notes: &[("oboe", -7)] },
    Recipe { preset: "winds/bassoon", share: 0.85, registers: reed(&[(34, 1), (54, 2), (63, 3), (68, 4)]), notes: &[("bassoon", 0)] },
    Recipe { preset: "winds/flute", share: 1.0, registers: flute(&[(60, 1), (74, 2), (86, 3), (91, 4)]), notes: &[("flute", 0)] },
    Recipe { preset: "winds/piccolo", share: 1.0, registers: flute(&[(74, 1), (86, 2), (98, 3)]), notes: &[("flute", 12)] },
    // No recorder was recorded, so it gets only its registers and an even level.
    Recipe { preset: "winds/recorder", share: 1.0, registers: reed(&[(65, 1), (80, 2), (88, 3)]), notes: &[] },
    Recipe { preset: "winds/trumpet", share: 0.42, registers: TRUMPET, notes: &[("trumpet", 0)] },
    Recipe { preset: "winds/muted-trumpet", share: 0.42, registers: TRUMPET, notes: &[("trumpet", 0)] },
    Recipe { preset: "winds/trombone", share: 0.35, registers: Registers::Brass(&[(0, 34)]), notes: &[("trombone", 0)] },
    // A double horn: the F side, and the B-flat side from middle C.
    Recipe { preset: "winds/french-horn", share: 0.45, registers: Registers::Brass(&[(0, 29), (60, 34)]), notes: &[("french-horn", 0)] },
    Recipe { preset: "basses/tuba", share: 0.35, registers: Registers::Brass(&[(0, 22)]), notes: &[("tuba", 0)] },
    // A section hands its line from the low instruments to the high ones.
    Recipe { preset: "winds/brass-section", share: 0.35, registers: Registers::Brass(&[(0, 22), (41, 34), (61, 46)]), notes: &[("tuba", 0), ("trombone", 0), ("trumpet", 0)] },
    Recipe { preset: "winds/wind-section", share: 1.0, registers: reed(&[(34, 1), (63, 2), (76, 3), (86, 4)]), notes: &[("bassoon", 0), ("clarinet", 0), ("flute", 0)] },
];

impl Recipe {
    pub fn name(&self) -> &str {
        self.preset.rsplit('/').next().unwrap_or_default()
    }

    /// A key's bore, holes and mode.
    pub fn fingering(&self, key: u8) -> Fingering {
        let mut row = Fingering::new(key);
        let reached =
            |rows: &[(u8, u8)]| rows.iter().rfind(|row| row.0 <= key).unwrap_or(&rows[0]).1;
        let sounded = |bore: f32, mode: u8| (bore + 12.0 * f32::from(mode).log2()).round();
        match self.registers {
            Registers::Woodwind { starts, vent } => {
                row.mode = reached(starts);
                row.vent = if row.mode > 1 { vent } else { 0.0 };
                // The longest bores have few open holes left, and speak more through the bell.
                let shortened = f32::from(key) - sounded(starts[0].0.into(), row.mode);
                row.holes = (0.5 + shortened / 4.0).clamp(0.5, 1.0);
            }
            Registers::Brass(bores) => {
                let bore = f32::from(reached(bores));
                let plays =
                    |mode: &u8| !SOUR_MODES.contains(mode) && sounded(bore, *mode) >= key.into();
                let highest = *Fingering::MODES.end();
                row.mode = (2..highest).find(plays).unwrap_or(highest);
            }
        }
        row
    }
}
