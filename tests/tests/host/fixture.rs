//! A state that was saved in format 1 must load the same for ever.
//!
//! It holds `SOUND`, with every continuous parameter just off its default so that all are written.

use crate::support::*;
use antinode_tests::{Score, framed};

const PATH: &str = "fixtures/state-1.json";
const SOUND: &str = r#"
format = 1
name = "Fixture"
macros = ["Shine"]
routes = [{ from = "macro1", to = "material", amount = 0.25 }]
learned = [{ controller = 21, to = "strike.position" }]
method = "x16x16x16,12"
scale = "Five equal steps\n5\n240.0\n480.0\n720.0\n960.0\n2/1\n"

[parameters]
exciter = "mallet"
resonator = "modal"
polyphony = 12
"#;

#[test]
fn a_state_of_format_1_loads_with_the_same_values() {
    let state = framed(&std::fs::read_to_string(PATH).unwrap());
    let mut host = Host::new();
    host.plugin.restore(&state).unwrap();
    let saved = host.plugin.save().unwrap();
    assert_eq!(saved_preset(&saved), saved_preset(&state));
    assert_eq!(saved_preset(&saved).assets, read(SOUND).assets);
    // Hosts keep automation in these numbers, so a range or a list that changed would show here.
    let (then, now) = (json(&state), json(&saved));
    for (id, value) in then["params"].as_object().unwrap() {
        let number = |value: &serde_json::Value| value["f32"].as_f64().or(value["i32"].as_f64());
        let error = number(value).zip(number(&now["params"][id]));
        assert!(
            error.is_some_and(|(a, b)| (a - b).abs() < 1e-5),
            "{id}: {error:?}"
        );
    }
    let [left, _] = host.play(&Score::new(0.5).note(0.0, 0.5, 62, 100));
    assert_pitch(&left, RATE_HZ, 64.8);
}
