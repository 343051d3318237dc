//! `presets` and `params`.

use serde_json::Value;

use crate::desk::Desk;

#[test]
fn the_lists_have_the_promised_fields() {
    let fields = |item: &Value| {
        item.as_object()
            .unwrap()
            .keys()
            .cloned()
            .collect::<std::collections::BTreeSet<_>>()
    };
    let names = |list: &str| list.split(' ').map(str::to_owned).collect();
    let [presets, params] = ["presets --json", "params --json"]
        .map(|line| Desk::new().json(line).as_array().unwrap().clone());
    assert!(presets.iter().all(|preset| fields(preset)
        == names("name category exciter resonator lowest highest pitched description")));
    assert!(
        params
            .iter()
            .all(|param| fields(param) == names("id name unit min max default choices help"))
    );
    let violin = presets
        .iter()
        .find(|preset| preset["name"] == "Violin")
        .unwrap();
    assert_eq!(
        (&violin["exciter"], &violin["lowest"]),
        (&"bow".into(), &55.into())
    );
    assert!(
        params
            .iter()
            .any(|param| param["id"] == "bow.pressure" && param["name"] == "Bow Pressure")
    );
}
