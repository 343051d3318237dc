//! What a host saves: the text of a preset, and the editor's size.
//!
//! The framework also saves each parameter, as a bare fraction or index, and would load those
//! unchecked. [`check`] replaces them with the preset's, which is versioned and names its choices.
#![expect(unsafe_code, reason = "the framework's `Params` is an unsafe trait")]

use super::params::{REVISION_ID, REVISIONS};
use super::{Shared, View};
use antinode_dsp::Param;
use antinode_files::Preset;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use std::collections::BTreeMap;

const PRESET: &str = "preset";
const VIEW: &str = "view";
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
    for param in Param::all() {
        let value = preset.patch.get(param);
        let hosted = match saved.get(param.id()) {
            _ if param.is_stepped() => ParamValue::I32(value as i32),
            // The host gets back its own number, to the last digit.
            Some(&ParamValue::F32(travel @ 0.0..=1.0)) if param.value_at(travel) == value => {
                ParamValue::F32(travel)
            }
            _ => ParamValue::F32(param.travel_of(value)),
        };
        state.params.insert(param.id().to_owned(), hosted);
    }
    if let Some(revision @ ParamValue::I32(0..REVISIONS)) = saved.get(REVISION_ID) {
        state.params.insert(REVISION_ID.into(), revision.clone());
    }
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
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let preset = match fields.get(REFUSAL) {
            Some(cause) => Err(cause.clone()),
            None => read(fields),
        };
        self.saved().notice = preset.as_ref().err().map(|cause| {
            format!("The host's saved sound was not loaded, and the present one stays: {cause}")
        });
        let Ok(preset) = preset else { return };
        self.params.restore(&preset.patch);
        self.set_assets(preset.assets.into());
        let mut saved = self.saved();
        saved.info = preset.info;
        saved.loads += 1;
        // An open window keeps the size that it has.
        if !self.display.is_open() {
            saved.view = fields.get(VIEW).and_then(|text| read_view(text));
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
            (PRESET, "format = 2", "newer"),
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
