//! A clarinet reed as a tapered, clamped bar between a curved lay and a lip, by finite differences
//! (Avanzini 2001, section 3.3). Units are SI, and displacement is towards the lay.

const LENGTH_M: f64 = 34e-3;
const WIDTH_M: f64 = 13e-3;
const DENSITY_KG_M3: f64 = 500.0;
const YOUNG_PA: f64 = 5.6e9;
const VISCOELASTIC_S: f64 = 6e-7;
const AIR_DAMPING_PER_S: f64 = 100.0;
/// The lay is flat up to here.
const TABLE_M: f64 = 9e-3;
const LAY_STIFFNESS_PA: f64 = 1e8;
const LIP_HEIGHT_M: f64 = 3.85e-3;
const LIP_LENGTH_M: f64 = 9e-3;
const LIP_STIFFNESS_PA: f64 = 6.5e4;
const LIP_DAMPING_PER_S: f64 = 16_000.0;
/// The weight of the next and the last step in the bending force. From here up, any step is stable.
const THETA: f64 = 0.25;
/// The set of nodes on the lay settles in two or three.
const MOST_CONTACT_PASSES: usize = 20;

fn thickness_m(x: f64) -> f64 {
    2.2633e-3 + x * (-4.9483e-2 + x * (-4.444 + x * (201.26 - 2438.5 * x)))
}

fn lay_m(x: f64) -> f64 {
    let s = (x - TABLE_M).max(0.0);
    s * s * (1.6181 + s * (1.8604 + 550.77 * s))
}

/// A symmetric matrix of five diagonals: each row holds its own entry and the two to its right.
type Band = Vec<[f64; 3]>;

fn multiply(band: &Band, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    for (row, entries) in band.iter().enumerate() {
        product[row] += entries[0] * vector[row];
        for column in (row + 1..vector.len()).take(2) {
            product[row] += entries[column - row] * vector[column];
            product[column] += entries[column - row] * vector[row];
        }
    }
    product
}

/// Solves by elimination, which needs no pivoting on a positive definite matrix.
fn solve(mut band: Band, mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    for row in 0..size {
        let entries = band[row];
        for below in (row + 1..size).take(2) {
            let factor = entries[below - row] / entries[0];
            right[below] -= factor * right[row];
            for column in below..row + 3 {
                band[below][column - below] -= factor * entries[column - row];
            }
        }
    }
    for row in (0..size).rev() {
        for column in (row + 1..size).take(2) {
            right[row] -= band[row][column - row] * right[column];
        }
        right[row] /= band[row][0];
    }
    right
}

/// One point of the grid, with the share of the reed that it stands for.
struct Node {
    length_m: f64,
    mass_kg: f64,
    damping_per_s: f64,
    lip_n_m: f64,
    /// Where the lip's spring would be slack.
    lip_m: f64,
    lay_m: f64,
}

pub(super) struct Beam {
    /// Every node but the clamped one.
    nodes: Vec<Node>,
    bending: Band,
    step_s: f64,
    pub shape_m: Vec<f64>,
    last_shape_m: Vec<f64>,
}

impl Beam {
    /// A straight reed of `sections`, with the middle of the lip this far from the clamp, if any.
    pub fn new(sections: usize, rate_hz: f64, lip_at_m: Option<f64>) -> Self {
        let spacing_m = LENGTH_M / sections as f64;
        // No shear at the tip mirrors the curvature past it, where the taper goes on.
        let [inside, outside] = [-spacing_m, spacing_m].map(|x| thickness_m(LENGTH_M + x).powi(3));
        let tip_share = inside / (inside + outside);
        let node = |index: usize| {
            let x = index as f64 * spacing_m;
            let length_m = if index == sections {
                spacing_m * tip_share
            } else {
                spacing_m
            };
            let under_lip = lip_at_m.map_or(0.0, |middle| {
                (0.5 + (LIP_LENGTH_M / 2.0 - (x - middle).abs()) / spacing_m).clamp(0.0, 1.0)
            });
            Node {
                length_m,
                mass_kg: DENSITY_KG_M3 * WIDTH_M * thickness_m(x) * length_m,
                damping_per_s: AIR_DAMPING_PER_S + LIP_DAMPING_PER_S * under_lip,
                lip_n_m: LIP_STIFFNESS_PA * length_m * under_lip,
                lip_m: LIP_HEIGHT_M + thickness_m(x),
                lay_m: lay_m(x),
            }
        };
        Self {
            nodes: (1..=sections).map(node).collect(),
            bending: bending(sections),
            step_s: rate_hz.recip(),
            shape_m: vec![0.0; sections],
            last_shape_m: vec![0.0; sections],
        }
    }

    /// Moves on by one step under a pressure drop. The lip and the lay act on the new shape, so
    /// that their contact is stable and takes up the reed's speed.
    pub fn step(&mut self, drop_pa: f64) {
        let (step_s, viscous) = (self.step_s, VISCOELASTIC_S / (2.0 * self.step_s));
        let shapes = || self.shape_m.iter().zip(&self.last_shape_m);
        let bent: Vec<_> = shapes()
            .map(|(now, last)| (1.0 - 2.0 * THETA) * now + (THETA - viscous) * last)
            .collect();
        let mut right = multiply(&self.bending, &bent);
        let mut band: Band = self
            .bending
            .iter()
            .map(|row| row.map(|entry| entry * (THETA + viscous)))
            .collect();
        for (index, (node, (now, last))) in self.nodes.iter().zip(shapes()).enumerate() {
            let (inertia, drag) = (
                node.mass_kg / (step_s * step_s),
                node.damping_per_s * step_s / 2.0,
            );
            band[index][0] += inertia * (1.0 + drag) + node.lip_n_m;
            let force_n = WIDTH_M * node.length_m * drop_pa + node.lip_n_m * node.lip_m;
            right[index] = force_n + inertia * (2.0 * now - (1.0 - drag) * last) - right[index];
        }
        let next = self.meet_lay(&band, &right);
        self.last_shape_m = std::mem::replace(&mut self.shape_m, next);
    }

    fn meet_lay(&self, band: &Band, right: &[f64]) -> Vec<f64> {
        let touching = |shape: &[f64]| -> Vec<bool> {
            self.nodes
                .iter()
                .zip(shape)
                .map(|(node, y)| *y > node.lay_m)
                .collect()
        };
        let mut shape = self.shape_m.clone();
        for _ in 0..MOST_CONTACT_PASSES {
            let (contacts, mut band, mut right) = (touching(&shape), band.clone(), right.to_vec());
            for (index, node) in self
                .nodes
                .iter()
                .enumerate()
                .filter(|(index, _)| contacts[*index])
            {
                band[index][0] += LAY_STIFFNESS_PA * node.length_m;
                right[index] += LAY_STIFFNESS_PA * node.length_m * node.lay_m;
            }
            shape = solve(band, right);
            if touching(&shape) == contacts {
                break;
            }
        }
        shape
    }

    fn tip_m(&self) -> f64 {
        self.shape_m[self.shape_m.len() - 1]
    }

    /// What is left between the tip and the lay.
    pub fn gap_m(&self) -> f64 {
        lay_m(LENGTH_M) - self.tip_m()
    }

    /// The mass and the area that move with the tip, between two shapes.
    pub fn moving_mass_and_area(&self, from_m: &[f64], to_m: &[f64]) -> (f64, f64) {
        let tip = self.nodes.len() - 1;
        let (mut mass_kg, mut area_m2) = (0.0, 0.0);
        for (index, node) in self.nodes.iter().enumerate() {
            let share = (to_m[index] - from_m[index]) / (to_m[tip] - from_m[tip]);
            mass_kg += node.mass_kg * share * share;
            area_m2 += WIDTH_M * node.length_m * share;
        }
        (mass_kg, area_m2)
    }
}

/// The matrix of the bending energy, from the curvature at every node but the free tip.
fn bending(sections: usize) -> Band {
    let spacing_m = LENGTH_M / sections as f64;
    let rigidity = |node: usize| {
        let (thickness, cell) = (thickness_m(node as f64 * spacing_m), spacing_m.powi(3));
        YOUNG_PA * WIDTH_M * thickness.powi(3) / (12.0 * cell)
    };
    let mut band = vec![[0.0; 3]; sections];
    // At the clamp the curvature is twice the first node's, over half a cell.
    band[0][0] = 2.0 * rigidity(0);
    for node in 1..sections {
        let stencil = [(node - 1, 1.0), (node, -2.0), (node + 1, 1.0)];
        for (row, weight) in stencil.into_iter().filter(|(row, _)| *row > 0) {
            for (column, other) in stencil.into_iter().filter(|(column, _)| *column >= row) {
                band[row - 1][column - row] += rigidity(node) * weight * other;
            }
        }
    }
    band
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first mode of the reed alone, from the swings that follow a smooth push.
    fn first_mode_hz(sections: usize, rate_hz: f64) -> f64 {
        let mut beam = Beam::new(sections, rate_hz, None);
        beam.nodes
            .iter_mut()
            .for_each(|node| node.lay_m = f64::INFINITY);
        let mut crossings_s = Vec::new();
        for step in 0..(0.03 * rate_hz) as usize {
            let (time_s, before_m) = (step as f64 / rate_hz, beam.tip_m());
            beam.step((-((time_s - 1e-3) / 2e-4).powi(2)).exp());
            if time_s > 0.01 && before_m < 0.0 && beam.tip_m() >= 0.0 {
                crossings_s.push(time_s + before_m / (before_m - beam.tip_m()) / rate_hz);
            }
        }
        (crossings_s.len() - 1) as f64 / (crossings_s[crossings_s.len() - 1] - crossings_s[0])
    }

    #[test]
    fn the_first_mode_converges_as_in_the_thesis() {
        // Avanzini 2001, table 3.4.
        for (sections, rate_hz, printed_hz) in [
            (20, 200e3, 1364.0),
            (100, 50e3, 1397.0),
            (200, 200e3, 1405.0),
        ] {
            let hz = first_mode_hz(sections, rate_hz);
            assert!((hz / printed_hz - 1.0).abs() < 0.006, "{sections}: {hz}");
        }
    }
}
