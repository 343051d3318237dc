//! Bows the Violin's open D string at many forces and positions, and prints what it does as SVG.

use antinode_dsp::picture::{Bowing, Picture};
use antinode_dsp::{Engine, Note, Param};
use antinode_files::factory;
use antinode_meter::{Spectrum, Tone, cents_off, key_hz};

const RATE_HZ: f32 = 48_000.0;
const KEY: u8 = 62;
const PRESSURE: Param = Param::named("bow.pressure");
const POSITION: Param = Param::named("strike.position");
/// The ends of the axes: the bow's position, and its force over its speed.
const POSITIONS: [f32; 2] = [0.036, 0.27];
const FORCES: [f32; 2] = [0.1, 200.0];
const MOTIONS: [(&str, &str); 3] = [
    ("scratch", "#c4503c"),
    ("Helmholtz motion", "#2f8f6b"),
    ("surface sound", "#7fa8d6"),
];

/// Where the bow stood, and an index into `MOTIONS`.
fn bow(engine: &mut Engine) -> Option<(Bowing, usize)> {
    engine.reset();
    engine.note_on(Note::new(0, KEY), 0.7);
    let (mut sound, mut right) = (vec![0.0; RATE_HZ as usize], vec![0.0; RATE_HZ as usize]);
    engine.process(&mut sound, &mut right);
    let mut picture = Picture::default();
    engine.draw(&mut picture);
    let spectrum = Spectrum::of(&sound[sound.len() / 2..], RATE_HZ);
    let level = |harmonic: f32| spectrum.peak_near(harmonic * key_hz(KEY.into()), 60.0).1;
    // A sawtooth's harmonics fall as 1/n. More slips than one take from the fundamental.
    let sawtooth = (2..8u8).all(|n| f32::from(n) * level(n.into()) < 1.5 * level(1.0));
    let motion = match cents_off(&sound, RATE_HZ, KEY.into(), Tone::Harmonic) {
        Some(cents) if cents.abs() < 30.0 && sawtooth => 1,
        _ if engine.patch().get(PRESSURE) > 0.5 => 0,
        _ => 2,
    };
    Some((picture.bowing?, motion))
}

fn place(position: f32, force: f32) -> (f32, f32) {
    let share = |value: f32, [low, high]: [f32; 2]| (value / low).ln() / (high / low).ln();
    (
        70.0 + 480.0 * share(position, POSITIONS),
        410.0 - 390.0 * share(force, FORCES),
    )
}

fn label(x: f32, y: f32, anchor: &str, text: impl std::fmt::Display) {
    println!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{text}</text>"#);
}

fn draw_frame() {
    println!(r#"<rect width="720" height="460" fill="white"/>"#);
    println!(r#"<rect x="70" y="20" width="480" height="390" fill="none" stroke="gray"/>"#);
    for position in [0.04, 0.06, 0.1, 0.15, 0.25] {
        label(place(position, 1.0).0, 427.0, "middle", position);
    }
    for force in [0.1, 1.0, 10.0, 100.0] {
        label(62.0, place(0.1, force).1 + 4.0, "end", force);
    }
    label(
        310.0,
        450.0,
        "middle",
        "distance from the bridge, as a share of the string",
    );
    println!(r#"<g transform="rotate(-90)">"#);
    label(
        -215.0,
        22.0,
        "middle",
        "limit of static friction / (2 × impedance × bow speed)",
    );
    println!("</g>");
    for (row, (name, colour)) in (0u8..).zip(MOTIONS) {
        let y = 40.0 + 24.0 * f32::from(row);
        println!(r#"<circle cx="572" cy="{y}" r="5" fill="{colour}"/>"#);
        label(584.0, y + 4.0, "start", name);
    }
    let [(x1, y1), (x2, y2)] = POSITIONS.map(|position| place(position, most_force(position)));
    println!(r#"<path d="M{x1:.0} {y1:.0} L{x2:.0} {y2:.0}" stroke="black"/>"#);
    label(556.0, y2 + 4.0, "start", "Schelleng's maximum");
}

/// For a sliding friction of 0.4 times the static.
fn most_force(position: f32) -> f32 {
    1.0 / (0.6 * position)
}

fn main() -> antinode_files::Result<()> {
    let mut engine = Engine::new(RATE_HZ);
    engine.load(&factory::find("Violin")?.patch);
    for id in [
        "body",
        "room.mix",
        "vibrato.depth",
        "performer",
        "bow.waver",
        "bow.swell",
    ] {
        engine.set(Param::named(id), 0.0);
    }
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 460" font-family="sans-serif" font-size="13">"#
    );
    let positions = [
        0.0, 0.01, 0.022, 0.036, 0.052, 0.07, 0.085, 0.097, 0.11, 0.125, 0.142, 0.162, 0.22, 0.35,
        0.5,
    ];
    let mut points = Vec::new();
    for position in positions {
        for step in 0..=40u8 {
            engine.set(POSITION, position);
            engine.set(PRESSURE, f32::from(step) / 40.0);
            points.extend(bow(&mut engine));
        }
    }
    draw_frame();
    for (bowing, motion) in points {
        let force = bowing.force / bowing.most_force * most_force(bowing.position);
        let ((x, y), colour) = (place(bowing.position, force), MOTIONS[motion].1);
        println!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="3" fill="{colour}"/>"#);
    }
    println!("</svg>");
    Ok(())
}
