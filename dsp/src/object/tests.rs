use super::catalogue::geometry;
use super::geometry::{Geometry, Tuning};
use super::*;
use crate::patch::ListedMode;
use crate::patch::choice::Choice;
use crate::port::Hold;
use crate::testing::*;

type ResonatorPair = Objects<Native, 32>;

fn ratios(geometry: &Geometry) -> Vec<f32> {
    let row = |row| *geometry.ratios(native(), row, 1.0, 0.0, 0);
    (0..geometry.count.div_ceil(LANES))
        .flat_map(row)
        .take(geometry.count)
        .collect()
}

fn shapes(geometry: &Geometry, point: [f32; 2]) -> Vec<f32> {
    let mut rows = vec![splat(native(), 0.0); geometry.count.div_ceil(LANES)];
    geometry.shapes(native(), point, 0, &mut rows);
    rows.iter()
        .flat_map(|row| **row)
        .take(geometry.count)
        .collect()
}

fn update(objects: &mut ResonatorPair, scene: &Scene, pitch_hz: f32, tick: usize) -> Vec<Mode> {
    let c = scene.controls(48_000.0, pitch_hz, tick);
    objects.update(&c, &Hold::plain(&c));
    let object = objects.voice(0);
    (0..object.count).map(|index| object.mode(index)).collect()
}

fn modes_of(scene: &Scene, pitch_hz: f32) -> Vec<Mode> {
    update(&mut ResonatorPair::new(native()), scene, pitch_hz, 0)
}

fn assert_near(found: f32, expected: f32, share: f32) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} for {expected}"
    );
}

#[test]
fn ratios_are_those_of_the_tables() {
    let ell =
        [9.6397f32, 15.1973, 19.7392, 29.5215, 31.9126].map(|square| (square / 9.6397).sqrt());
    let tables: [(Shape, &[f32], f32); 10] = [
        (Shape::String, &[1.0, 2.0, 3.0], 0.0),
        (Shape::FreeBar, &[1.0, 2.757, 5.404, 8.933], 3e-4),
        (Shape::ClampedBar, &[1.0, 2.757, 5.404, 8.933], 3e-4),
        (Shape::Cantilever, &[1.0, 6.267, 17.547, 34.386], 3e-4),
        (Shape::Membrane, &[1.0, 1.581, 1.581, 2.0], 3e-4),
        (
            Shape::RoundMembrane,
            &[1.0, 1.593, 2.136, 2.295, 2.653],
            3e-4,
        ),
        (Shape::RoundPlate, &[1.0, 2.081, 3.414, 3.893, 4.995], 3e-4),
        (Shape::Cymbal, &[1.0, 1.73, 2.328, 3.91, 4.11], 5e-3),
        (Shape::EllMembrane, &ell, 2e-3),
        (Shape::Kettledrum, &[0.85, 1.0, 1.5, 1.65, 1.98], 5e-3),
    ];
    for (shape, expected, share) in tables {
        for (found, expected) in ratios(geometry(shape, 1.0)).into_iter().zip(expected) {
            assert_near(found, *expected, share);
        }
    }
}

#[test]
fn a_long_plate_has_the_modes_of_the_motorcycle() {
    let modes = modes_of(
        &Scene::new(&[("shape", "plate"), ("object.aspect", "7")]),
        50.0,
    );
    for (mode, hz) in modes.iter().zip([50.0, 53.0, 58.0, 65.0, 74.0, 85.0, 98.0]) {
        assert_near(mode.hz, hz, 1e-5);
    }
}

#[test]
fn arches_bring_the_overtones_near_their_tuning() {
    for arch in [undercut::MARIMBA, undercut::VIBRAPHONE, undercut::XYLOPHONE] {
        for (mode, tuned) in arch.solve()[1..].iter().zip(arch.tuned) {
            assert_near(mode.0 as f32, tuned as f32, 0.025);
        }
    }
}

#[test]
fn a_chime_has_the_partials_of_a_recorded_one() {
    let recorded_hz = [320.5, 524.2, 775.0, 1068.9, 1400.5, 1767.7, 2164.4, 2591.2];
    for (ratio, hz) in ratios(geometry(Shape::Chime, 1.0))[2..]
        .iter()
        .zip(recorded_hz)
    {
        assert_near(ratio * 262.1, hz, 0.005);
    }
}

/// Weyl's law counts a membrane's modes from its area and its edge, so none has been missed.
#[test]
fn the_ell_has_all_its_modes() {
    let top = ratios(geometry(Shape::EllMembrane, 1.0))[255] * 9.65f32.sqrt();
    assert_near(
        (3.0 * top * top - 8.0 * top) / (4.0 * std::f32::consts::PI),
        256.0,
        0.012,
    );
}

#[test]
fn mode_shapes_are_orthonormal() {
    const STEPS: usize = 32 * 3;
    let inside = |shape, [x, y]: [f32; 2]| match shape {
        Shape::EllMembrane => x < 0.5 || y < 0.5,
        Shape::RoundMembrane | Shape::RoundPlate | Shape::Cymbal => (x - 0.5).hypot(y - 0.5) < 0.5,
        _ => true,
    };
    let skipped = [Shape::Kettledrum, Shape::Bell, Shape::Random];
    for &shape in Shape::ALL.iter().filter(|shape| !skipped.contains(shape)) {
        let geometry = geometry(shape, 1.0);
        let coordinate = |step: usize| (step as f32 + 0.5) / STEPS as f32;
        let points = (0..STEPS * STEPS).map(|n| [coordinate(n / STEPS), coordinate(n % STEPS)]);
        let mass = |x: f32| *geometry.thickness.get((x * 96.0) as usize).unwrap_or(&1.0);
        let samples: Vec<_> = points
            .filter(|&point| inside(shape, point))
            .map(|point| (mass(point[0]), shapes(geometry, point)))
            .collect();
        let total: f32 = samples.iter().map(|sample| sample.0).sum();
        let product = |a: usize, b: usize| {
            samples
                .iter()
                .map(|(mass, shapes)| mass * shapes[a] * shapes[b])
                .sum::<f32>()
                / total
        };
        for (a, b) in (0..36).map(|n| (n / 6, n % 6)) {
            let error = product(a, b) - f32::from(a == b);
            assert!(error.abs() < 0.08, "{shape:?} {a} {b}: {error}");
        }
        if shape == Shape::EllMembrane {
            let products =
                (0..255).map(|mode| (mode, product(mode, mode), product(mode, mode + 1)));
            let wrong: Vec<_> = products
                .filter(|(_, own, next)| !((own - 1.0).abs() < 0.2 && next.abs() < 0.1))
                .collect();
            assert!(wrong.is_empty(), "{wrong:?}");
        }
    }
}

#[test]
fn a_mode_is_silent_at_its_node() {
    let nodes = [
        (Shape::String, 2, [1.0 / 3.0, 0.5]),
        (Shape::FreeBar, 0, [0.2242, 0.5]),
        (Shape::FreeBar, 1, [0.5, 0.5]),
        (Shape::ClampedBar, 2, [0.3584, 0.5]),
        (Shape::Cantilever, 1, [1.0 - 0.7834, 0.5]),
        (Shape::MarimbaBar, 1, [0.5, 0.5]),
        (Shape::Membrane, 3, [0.3, 0.5]),
        (Shape::RoundMembrane, 1, [0.5, 0.2]),
        (Shape::RoundMembrane, 3, [0.5 - 0.5 * 2.4048 / 5.5201, 0.5]),
        (Shape::RoundPlate, 3, [0.5 - 0.5 * 0.379, 0.5]),
        (Shape::EllMembrane, 1, [0.3, 0.3]),
        (Shape::Bowl, 1, [0.1, 0.14]),
    ];
    for (shape, mode, point) in nodes {
        let found = shapes(geometry(shape, 1.0), point)[mode];
        assert!(found.abs() < 3e-3, "{shape:?} {mode}: {found}");
    }
}

/// Van den Doel 1998, section 4.3: a square membrane at 500 Hz, with 400 modes.
#[test]
fn a_membrane_brightens_toward_its_rim() {
    let membrane = rectangle::rectangle(400, 1.0, Tuning::Membrane);
    let ratios = ratios(&membrane);
    assert_near(500.0 * ratios[399], 8200.6, 1e-4);
    for (point, hz) in [
        ([0.1, 0.1], 3330.0),
        ([0.1, 0.4], 3000.0),
        ([0.5, 0.4], 2280.0),
    ] {
        let shapes = shapes(&membrane, point);
        let powers = || {
            shapes
                .iter()
                .zip(&ratios)
                .map(|(shape, ratio)| (shape / ratio).powi(2))
        };
        let moment: f32 = powers()
            .zip(&ratios)
            .map(|(power, ratio)| power * ratio)
            .sum();
        assert_near(500.0 * moment / powers().sum::<f32>(), hz, 3e-3);
    }
}

#[test]
fn materials_ring_longer_from_rubber_to_steel() {
    let quality = |material: &str| {
        let mode = modes_of(&Scene::new(&[("material", material)]), 2000.0)[0];
        std::f32::consts::PI * mode.hz / mode.decay_per_s
    };
    assert!((5.0..44.0).contains(&quality("rubber")));
    assert_near(quality("wood"), 500.0, 0.15);
    assert!(quality("steel") > 4.0 * quality("glass") && quality("steel") > 9500.0);
    assert!(
        (0..=20)
            .map(|step| quality(&(step as f32 / 20.0).to_string()))
            .is_sorted()
    );
}

#[test]
fn pitch_and_decay_can_ignore_the_keys() {
    let fixed = Scene::new(&[("object.pitch_tracking", "0"), ("object.tune", "-12")]);
    assert_near(modes_of(&fixed, 880.0)[0].hz, key_hz(48.0), 1e-5);
    let even = Scene::new(&[("object.decay_tracking", "0")]);
    assert_near(
        modes_of(&even, 55.0)[2].decay_per_s,
        modes_of(&even, 880.0)[2].decay_per_s,
        1e-5,
    );
}

#[test]
fn a_seed_names_one_random_object() {
    let ratios = |seed| {
        let modes = modes_of(
            &Scene::new(&[("shape", "random"), ("object.seed", seed)]),
            1.0,
        );
        modes
            .iter()
            .map(|mode| mode.hz / modes[0].hz)
            .collect::<Vec<_>>()
    };
    assert_eq!(ratios("7"), ratios("7"));
    assert_ne!(ratios("7"), ratios("8"));
    assert!(ratios("7").is_sorted());
}

#[test]
fn every_shape_makes_a_list_that_plays_the_same() {
    for name in Shape::NAMES {
        let settings = [
            ("shape", *name),
            ("modes", "256"),
            ("object.stretch", "0.9"),
            ("pickup.tone", "2"),
        ];
        let mut scene = Scene::new(&settings);
        let before = modes_of(&scene, 100.0);
        scene.assets.modes = Some(ModeList::of_shape(&scene.patch).unwrap());
        scene.patch.set(SHAPE, Shape::Custom as usize as f32);
        let after = modes_of(&scene, 100.0);
        assert_eq!(before.len(), after.len());
        for (before, after) in before.iter().zip(after).filter(|pair| pair.0.hz < 20_000.0) {
            assert_near(after.hz, before.hz, 1e-5);
            assert_near(after.decay_per_s, before.decay_per_s, 1e-4);
            assert_near(after.contact, before.contact, 1e-4);
            assert_near(after.pickups[1], before.pickups[1], 1e-4);
        }
    }
}

fn two_modes(root_hz: f32, ratio: f32) -> Option<ModeList> {
    let modes = vec![
        ListedMode::new(ratio, 30.0, &[1.0, -1.0]),
        ListedMode::new(1.0, 2.0, &[0.5, 0.5]),
    ];
    ModeList::new(root_hz, 0.5, vec![0.2, 0.4], modes).ok()
}

#[test]
fn a_list_plays_as_given_until_the_material_bends_it() {
    let mut scene = Scene::new(&[
        ("shape", "custom"),
        ("material", "0.5"),
        ("strike.position", "0.35"),
    ]);
    scene.assets.modes = two_modes(300.0, 2.5);
    let mut objects = ResonatorPair::new(native());
    let modes = update(&mut objects, &scene, 300.0, 0);
    assert_eq!(objects.voice(0).keynote, 1);
    assert_near(modes[0].hz, 750.0, 1e-6);
    assert_near(modes[0].decay_per_s, 30.0, 1e-5);
    assert_near(modes[0].contact * modes[0].pickups[0], -0.5, 1e-5);
    scene.patch.set(Param::named("material"), 1.0);
    assert!(update(&mut objects, &scene, 300.0, 1)[0].decay_per_s < 6.0);
}

#[test]
fn a_ringing_note_follows_edits_but_not_another_object() {
    let (mut scene, mut objects) = (
        Scene::new(&[("shape", "custom")]),
        ResonatorPair::new(native()),
    );
    let lists = [
        (two_modes(300.0, 2.5), 2.5),
        (two_modes(300.0, 3.0), 3.0),
        (two_modes(200.0, 7.0), 3.0),
        (None, 3.0),
    ];
    for (tick, (list, ratio)) in lists.into_iter().enumerate() {
        scene.assets.modes = list;
        assert_near(
            update(&mut objects, &scene, 100.0, tick)[0].hz,
            100.0 * ratio,
            1e-6,
        );
    }
}
