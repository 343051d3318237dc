use crate::testing::*;

const PLUCKED: [(&str, &str); 3] = [
    ("exciter", "pluck"),
    ("resonator", "string"),
    ("material", "1"),
];

fn plucked(settings: &[(&str, &str)], rate_hz: f32, key: u8, seconds: f32) -> Vec<f32> {
    let patch = patch(&[&PLUCKED, settings].concat());
    record(&mut playing(&patch, rate_hz, key, 100), seconds)
}

#[test]
fn its_filters_never_detune_it() {
    for (material, stiffness) in [("1", "0"), ("0.2", "0"), ("1", "1"), ("0.2", "0.5")] {
        for (key, rate_hz) in [(28, 48e3), (60, 44.1e3), (84, 96e3), (108, 44.1e3)] {
            let settings = [("material", material), ("string.stiffness", stiffness)];
            let (sound, hz) = (plucked(&settings, rate_hz, key, 1.0), key_hz(key.into()));
            let heard_hz = Spectrum::of(&sound, rate_hz).peak_near(hz, 100.0).0;
            let error = cents(heard_hz, hz);
            assert!(error.abs() < 0.3, "{settings:?} {key}: {error}");
        }
    }
}
