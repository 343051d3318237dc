//! Presets in the host's own browser.

use crate::daw::*;
use crate::support::*;
use antinode_dsp::Param;
use antinode_files::{Preset, factory};
use antinode_tests::{Event, Score, framed};
use clack_extensions::preset_discovery::PluginPresetLoad;
use clack_extensions::preset_discovery::prelude::*;
use clack_host::prelude::{HostError, HostInfo, PluginEntry};
use clack_host::utils::{Timestamp, UniversalPluginId};
use std::ffi::{CStr, CString};
use std::path::PathBuf;

const BEND_RANGE: Param = Param::named("bend.range");

/// Runs the calling test again with a home of its own, where the user has saved one preset.
/// Returns the home and that preset, in that process only.
fn at_home() -> Option<(PathBuf, Preset)> {
    if !is_run_again() {
        run_again(&[]).unwrap();
        return None;
    }
    let home = PathBuf::from(std::env::var_os("HOME").unwrap());
    let folder = home.join(".local/share/Antinode/Presets");
    std::fs::create_dir_all(&folder).unwrap();
    let mut mine = clarinet_up_a_fourth();
    mine.info.name = "Größe".into();
    mine.save(&folder.join("Größe.antinode")).unwrap();
    Some((home, mine))
}

/// Holds a note on a clarinet with a wide bend, browses to `mine`, and checks what comes of it.
fn assert_browses<D: Daw>(mine: &Preset, browse: impl FnOnce(&mut D)) {
    let mut daw = D::playing(&dry("Clarinet"));
    let held = Score::new(0.5).with(0.0, Event::Set(BEND_RANGE, 12.0));
    daw.hear(&held.with(0.0, Event::On(60, 1, 0.8)));
    browse(&mut daw);
    let [left, _] = daw.hear(&Score::new(1.0).note(0.0, 1.0, 69, 100));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 60.0);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 74.0);
    let mut loaded = saved_preset(&framed(str::from_utf8(&daw.state()).unwrap()));
    assert!(
        (loaded.patch.get(BEND_RANGE) - 12.0).abs() < 1e-3,
        "the player's setup stays"
    );
    loaded.patch.set(BEND_RANGE, mine.patch.get(BEND_RANGE));
    assert_eq!(&loaded, mine);
}

#[test]
fn vst3_hosts_find_a_file_for_each_preset() {
    let Some((home, mine)) = at_home() else {
        return;
    };
    Vst3::insert(INSTRUMENT).plugin.initialise();
    let folder = home.join(".vst3/presets/Antinode/Antinode");
    assert_eq!(folder.read_dir().unwrap().count(), factory::all().len() + 1);
    let file = std::fs::read(folder.join("Größe.vstpreset")).unwrap();
    assert_eq!(
        &file[..40],
        b"VST3\x01\0\0\x00416E74696E6F6465506879736963616C"
    );
    let number = |at: usize| u64::from_le_bytes(file[at..at + 8].try_into().unwrap()) as usize;
    let list = number(40);
    assert_eq!(&file[list..list + 12], b"List\x01\0\0\0Comp");
    let state = &file[number(list + 12)..][..number(list + 20)];
    assert_browses(&mine, |daw: &mut Vst3| daw.set_state(state));
}

/// What a CLAP host has been told.
#[derive(Default)]
struct Index {
    folders: Vec<Option<CString>>,
    /// Each preset's key, and the plugins that it is for.
    presets: Vec<(Option<CString>, Vec<CString>)>,
}

impl IndexerImpl for Index {
    fn declare_filetype(&mut self, kind: FileType) -> Result<(), HostError> {
        assert_eq!(kind.file_extension, Some(c"antinode"));
        Ok(())
    }

    fn declare_location(&mut self, info: LocationInfo) -> Result<(), HostError> {
        self.folders
            .push(info.location.file_path().map(CStr::to_owned));
        Ok(())
    }

    fn declare_soundpack(&mut self, _: Soundpack) -> Result<(), HostError> {
        Ok(())
    }
}

impl MetadataReceiverImpl for Index {
    fn on_error(&mut self, _: i32, _: Option<&CStr>) {}

    fn begin_preset(&mut self, _: Option<&CStr>, key: Option<&CStr>) -> Result<(), HostError> {
        self.presets.push((key.map(CStr::to_owned), Vec::new()));
        Ok(())
    }

    fn add_plugin_id(&mut self, plugin: UniversalPluginId) {
        self.presets
            .last_mut()
            .unwrap()
            .1
            .push(plugin.id.to_owned());
    }

    fn set_soundpack_id(&mut self, _: &CStr) {}

    fn set_flags(&mut self, _: Flags) {}

    fn add_creator(&mut self, _: &CStr) {}

    fn set_description(&mut self, _: &CStr) {}

    fn set_timestamps(&mut self, _: Option<Timestamp>, _: Option<Timestamp>) {}

    fn add_feature(&mut self, _: &CStr) {}

    fn add_extra_info(&mut self, _: &CStr, _: &CStr) {}
}

fn browse_to(host: &mut Host, location: Location, key: Option<&CStr>) -> bool {
    let (presets, handle) = host.plugin.extension::<PluginPresetLoad>().unwrap();
    presets.load_from_location(&handle, location, key).is_ok()
}

#[test]
fn clap_hosts_discover_and_load_each_preset() {
    let Some((_, mine)) = at_home() else { return };
    #[expect(unsafe_code, reason = "loading a library runs its code")]
    // SAFETY: the library is this project's own plugin.
    let entry = unsafe { PluginEntry::load(clap()) }.unwrap();
    let info = HostInfo::new("Browser", "", "", "").unwrap();
    let mut provider =
        Provider::instantiate(Index::default(), &entry, c"antinode.presets", &info).unwrap();
    let [Some(factorys), Some(folder)] = &provider.indexer().folders[..] else {
        panic!("the factory's presets and the user's are not both declared");
    };
    let path = &CString::new(format!("{}/Größe.antinode", folder.to_str().unwrap())).unwrap();
    let files = std::fs::read_dir(factorys.to_str().unwrap()).unwrap();
    let mut files = Vec::from_iter(files.map(|file| Preset::load(&file.unwrap().path()).unwrap()));
    files.sort_by_key(|preset| (preset.info.category.clone(), preset.info.name.clone()));
    assert!(files == factory::all());
    // Where those cannot be written, the host is sent to the plugin's own list.
    let mut found = Index::default();
    provider.get_metadata(Location::Plugin, &mut found);
    provider.get_metadata(Location::File { path }, &mut found);
    assert_eq!(
        found.presets.pop(),
        Some((None, vec![c"antinode.instrument".into()]))
    );
    assert_browses(&mine, |host| {
        assert!(browse_to(host, Location::File { path }, None))
    });

    assert_eq!(found.presets.len(), factory::all().len());
    let mut host = Host::new();
    for ((key, plugins), preset) in found.presets.iter().zip(factory::all()) {
        assert!(browse_to(&mut host, Location::Plugin, key.as_deref()));
        assert_eq!(&saved_preset(&host.plugin.save().unwrap()), preset);
        let is_effect = preset.info.description.starts_with("Audio input");
        assert_eq!(
            plugins.contains(&c"antinode.effect".into()),
            is_effect,
            "{key:?}"
        );
    }
    assert!(host.plugin.take_news().contains(&"preset loaded".into()));

    let before = host.state();
    assert!(!browse_to(
        &mut host,
        Location::File {
            path: c"lost.antinode"
        },
        None
    ));
    assert!(host.plugin.take_news()[0].contains("lost.antinode"));
    assert_eq!(host.state(), before);
}
