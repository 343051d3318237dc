//! Shapes that egui lacks.

use egui::{Color32, Mesh, Painter, Pos2, Stroke, Vec2};

/// Points on a circle. Angles are in radians, clockwise from the top.
pub fn arc(centre: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    let steps = ((to - from).abs() * 9.0).ceil().max(1.0);
    let point = |step| centre + radius * heading(from + (to - from) * step as f32 / steps);
    (0..=steps as usize).map(point).collect()
}

pub fn heading(angle: f32) -> Vec2 {
    Vec2::new(angle.sin(), -angle.cos())
}

/// A line with round ends.
pub fn round_line(painter: &Painter, points: Vec<Pos2>, width: f32, color: Color32) {
    for end in [points.first(), points.last()].into_iter().flatten() {
        painter.circle_filled(*end, width / 2.0, color);
    }
    painter.line(points, Stroke::new(width, color));
}

/// A line that gives off light, by a share from 0 to 1.
pub fn glowing_line(painter: &Painter, points: Vec<Pos2>, width: f32, color: Color32, glow: f32) {
    for (spread, strength) in [(9.0, 0.05), (5.0, 0.09), (2.0, 0.18)] {
        let halo = Stroke::new(width + spread, color.gamma_multiply(strength * glow));
        painter.line(points.clone(), halo);
    }
    painter.line(points, Stroke::new(width, color));
}

/// A surface through a grid of coloured points, given by row and column.
pub fn sheet(
    painter: &Painter,
    [rows, columns]: [usize; 2],
    vertex: impl Fn(usize, usize) -> (Pos2, Color32),
) {
    let mut mesh = Mesh::default();
    for row in 0..rows {
        for column in 0..columns {
            let (point, color) = vertex(row, column);
            mesh.colored_vertex(point, color);
            if row > 0 && column > 0 {
                let (here, stride) = ((row * columns + column) as u32, columns as u32);
                mesh.add_triangle(here - stride - 1, here - stride, here);
                mesh.add_triangle(here - stride - 1, here, here - 1);
            }
        }
    }
    painter.add(mesh);
}

/// An elliptical pool of light or shadow, which fades to nothing at its edge.
pub fn pool(painter: &Painter, centre: Pos2, radius: Vec2, color: Color32) {
    const RINGS: usize = 7;
    const SPOKES: usize = 32;
    sheet(painter, [RINGS + 1, SPOKES + 1], |ring, spoke| {
        let reach = ring as f32 / RINGS as f32;
        let direction = heading(std::f32::consts::TAU * spoke as f32 / SPOKES as f32);
        let strength = (1.0 - reach * reach).powi(2);
        (
            centre + direction * radius * reach,
            color.gamma_multiply(strength),
        )
    });
}

/// A blend of two colours, by a share that is held between 0 and 1.
pub fn mix(from: Color32, to: Color32, share: f32) -> Color32 {
    from.lerp_to_gamma(to, share.clamp(0.0, 1.0))
}
