//! What a host saves: the text of a preset, the values of learned controllers and the editor's
//! size.
//!
//! The framework also saves each parameter, as a bare fraction or index, and would load those
//! unchecked. [`check`] replaces them with the preset's, which is versioned and names its choices.
#![expect(unsafe_code, reason = "the framework's `Params` is an unsafe trait")]

use super::params::{REVISION_ID, REVISIONS};
use super::{Shared, Sound, View};
use antinode_dsp::{Param, Patch};
use antinode_files::Preset;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use std::collections::BTreeMap;

const PRESET: &str = "preset";
const VIEW: &str = "view";
const LEARNED: &str = "learned";
/// Never saved: it marks a preset from the host's browser, which leaves the player's setup alone.
const BROWSED: &str = "browsed";
/// How the text of such a state starts.
pub(crate) const BROWSED_START: &str = r#"{"version":"","params":{},"fields":{"browsed":"","#;
/// Never saved: it carries the reason for a refusal from [`check`], which has no instance.
const REFUSAL: &str = "refusal";

/// Makes a state that is about to be loaded whole and valid, or else empty.
pub(crate) fn check(state: &mut PluginState) {
    let saved = std::mem::take(&mut state.params);
    let preset = match read(&state.fields) {
        Ok(preset) => preset,
        Err(cause) => {
            state.fields = [(REFUSAL.to_owned(), cause)].into();
            return;
        }
    };
    state.fields.remove(REFUSAL);
    state.params = hosted(&preset.patch, &saved);
    if state.fields.contains_key(BROWSED) {
        for param in Param::all().filter(|param| param.is_setting()) {
            state.params.remove(param.id());
        }
    }
    if let Some(revision @ ParamValue::I32(0..REVISIONS)) = saved.get(REVISION_ID) {
        state.params.insert(REVISION_ID.into(), revision.clone());
    }
}

/// The framework's number for each parameter.
fn hosted(patch: &Patch, saved: &BTreeMap<String, ParamValue>) -> BTreeMap<String, ParamValue> {
    let number = |param: Param| {
        let value = patch.get(param);
        match saved.get(param.id()) {
            _ if param.is_stepped() => ParamValue::I32(value as i32),
            // The host gets back its own number, to the last digit.
            Some(&ParamValue::F32(travel @ 0.0..=1.0)) if param.value_at(travel) == value => {
                ParamValue::F32(travel)
            }
            _ => ParamValue::F32(param.travel_of(value)),
        }
    };
    let rows = Param::all().map(|param| (param.id().to_owned(), number(param)));
    rows.collect()
}

/// The state that loads a preset as the editor's browser does.
pub(crate) fn browsed(preset: &Preset) -> String {
    let text = serde_json::Value::from(preset.to_text());
    format!(r#"{BROWSED_START}"{PRESET}":{text}}}}}"#)
}

fn read(fields: &BTreeMap<String, String>) -> Result<Preset, String> {
    let text = fields.get(PRESET).ok_or("it holds no preset")?;
    Preset::from_bytes(text.as_bytes()).map_err(|error| error.to_string())
}

fn read_view(text: &str) -> Option<View> {
    let mut numbers = text.split(' ').map(|number| number.parse::<f32>().ok());
    let mut next = || numbers.next()?.filter(|number| number.is_finite());
    Some(View {
        size: [next()?, next()?],
        zoom: next()?,
    })
}

/// A line for each parameter that a learned controller holds: its id, and its value.
fn read_learned(text: &str) -> impl Iterator<Item = (Param, f32)> {
    text.lines().filter_map(|line| {
        let (id, value) = line.split_once(' ')?;
        let (param, value) = (Param::find(id)?, value.parse::<f32>().ok()?);
        value.is_finite().then(|| (param, param.nearest(value)))
    })
}

impl Shared {
    /// The state in the framework's own form, for a format whose parameters do not pass through it.
    pub fn state(&self) -> PluginState {
        PluginState {
            version: env!("CARGO_PKG_VERSION").into(),
            params: hosted(&self.params.patch(), &BTreeMap::new()),
            fields: self.serialize_fields(),
        }
    }

    /// Says whether the bytes were JSON of that form.
    pub fn load_json(&self, bytes: &[u8]) -> bool {
        let state = serde_json::from_slice::<PluginState>(bytes);
        match &state {
            Ok(state) => self.deserialize_fields(&state.fields),
            Err(error) => self.refuse(&format!("it is damaged ({error})")),
        }
        self.display.repaint.request_repaint();
        state.is_ok()
    }

    fn refuse(&self, cause: &str) {
        self.saved().notice = Some(format!(
            "The host's saved sound was not loaded, and the present one stays: {cause}"
        ));
    }

    /// Takes a sound that the host has loaded.
    fn adopt(&self, sound: Sound, learned: &str) {
        self.loading.sound(|| {
            let mut saved = self.saved();
            self.params.restore(&sound.patch);
            for (param, value) in read_learned(learned) {
                self.params.set_learned(param, Some(value));
            }
            self.replace_assets(&mut saved, sound.assets);
            (saved.info, saved.origin, saved.notice) = (sound.info, sound.origin, None);
            saved.loads += 1;
        });
    }

    fn learned_text(&self) -> String {
        let assets = self.assets();
        let is_learned = |param: &Param| assets.learned.iter().any(|one| one.target == *param);
        let line = |param: Param| Some(format!("{} {}\n", param.id(), self.params.learned(param)?));
        Param::all().filter(is_learned).filter_map(line).collect()
    }
}

// SAFETY: the pointers lead into `self`, whose parameters never move or change in number.
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.params.map()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = BTreeMap::from([(PRESET.to_owned(), self.preset().to_text())]);
        if let Some(View { size, zoom }) = self.view() {
            fields.insert(VIEW.to_owned(), format!("{} {} {zoom}", size[0], size[1]));
        }
        let learned = Some(self.learned_text()).filter(|text| !text.is_empty());
        fields.extend(learned.map(|text| (LEARNED.to_owned(), text)));
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let preset = match fields.get(REFUSAL) {
            Some(cause) => Err(cause.clone()),
            None => read(fields),
        };
        let preset = match preset {
            Ok(preset) => preset,
            Err(cause) => return self.refuse(&cause),
        };
        if fields.contains_key(BROWSED) {
            return self.adopt(self.sound().followed_by(preset), "");
        }
        self.adopt(preset.into(), fields.get(LEARNED).map_or("", |text| text));
        // An open window keeps the size that it has.
        if !self.display.is_open() {
            self.saved().view = fields.get(VIEW).and_then(|text| read_view(text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MATERIAL: Param = Param::named("material");

    fn load(shared: &Shared, fields: &[(&str, &str)]) -> PluginState {
        let fields = fields.iter().map(|&(key, text)| (key.into(), text.into()));
        let mut state = PluginState {
            version: String::new(),
            params: [(MATERIAL.id().to_owned(), ParamValue::F32(50.0))].into(),
            fields: fields.collect(),
        };
        check(&mut state);
        shared.deserialize_fields(&state.fields);
        state
    }

    #[test]
    fn every_parameter_comes_from_the_preset() {
        let text = "format = 1\n[parameters]\nmaterial = 0.25";
        let state = load(&Shared::default(), &[(PRESET, text)]);
        assert_eq!(state.params.len(), Param::all().len());
        assert!(matches!(state.params["material"], ParamValue::F32(0.25)));
    }

    #[test]
    fn a_refusal_names_its_cause_and_changes_nothing() {
        let shared = Shared::default();
        load(&shared, &[(PRESET, "format = 1\nname = 'Kept'")]);
        let (before, huge) = (shared.preset(), "#".repeat(33 << 20));
        for (field, text, cause) in [
            (VIEW, "", "no preset"),
            (PRESET, "format = 3", "newer"),
            (PRESET, "format = 1\nname = 'Cut", "line 2"),
            (PRESET, "format = 1\nparameters.material = 50", "material"),
            (PRESET, &huge, "32 MiB"),
        ] {
            assert!(load(&shared, &[(field, text)]).params.is_empty());
            let notice = shared.take_notice().unwrap();
            assert!(notice.contains(cause), "{notice}");
            assert_eq!(shared.preset(), before);
        }
    }

    #[test]
    fn the_view_is_kept_and_a_damaged_one_is_dropped() {
        let shared = Shared::default();
        load(&shared, &[(PRESET, "format = 1"), (VIEW, "950 640 1.5")]);
        assert_eq!(shared.serialize_fields()[VIEW], "950 640 1.5");
        load(&shared, &[(PRESET, "format = 1"), (VIEW, "950 NaN 1.5")]);
        assert_eq!((shared.view(), shared.take_notice()), (None, None));
    }
}
