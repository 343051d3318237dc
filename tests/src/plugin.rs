//! The host's main thread.

use crate::requests::{Ear, Handlers, Requests};
use crate::{Bus, Player, Score};
use antinode_dsp::Param;
use antinode_files::Preset;
use anyhow::{Context, Result, anyhow};
use clack_extensions::gui::GuiSize;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

/// One instance of the built CLAP.
pub struct Plugin {
    instance: PluginInstance<Handlers>,
    /// The host's id for each [`Param`].
    ids: Vec<ClapId>,
}

impl Plugin {
    /// Makes an instance from `Antinode.clap`.
    pub fn open(bundle: &Path) -> Result<Self> {
        Self::open_nth(bundle, 0)
    }

    /// Makes an instance of the plugin at this place in the bundle.
    pub fn open_nth(bundle: &Path, place: usize) -> Result<Self> {
        #[expect(unsafe_code, reason = "loading a library runs its code")]
        // SAFETY: the library is this project's own plugin.
        let entry = unsafe { PluginEntry::load(bundle) }
            .with_context(|| format!("cannot load {}", bundle.display()))?;
        let factory = entry.get_plugin_factory().context("no plugin factory")?;
        let id = factory
            .plugin_descriptors()
            .nth(place)
            .and_then(|plugin| plugin.id());
        let host = HostInfo::new("Antinode's host", "Antinode", "", env!("CARGO_PKG_VERSION"))?;
        let id = id.context("no plugin")?;
        let instance =
            PluginInstance::new(|_| Requests::new(), |shared| Ear(shared), &entry, id, &host)?;
        let ids = Vec::new();
        let mut plugin = Self { instance, ids };
        plugin.ids = plugin.find_ids()?;
        Ok(plugin)
    }

    fn find_ids(&mut self) -> Result<Vec<ClapId>> {
        let (params, handle) = self.extension::<PluginParams>()?;
        let mut buffer = ParamInfoBuffer::new();
        let named = (0..params.count(&handle)).filter_map(|index| {
            let info = params.get_info(&handle, index, &mut buffer)?;
            // A macro's own name follows its preset's, in brackets.
            let name = std::str::from_utf8(info.name).ok()?;
            let own = name
                .rsplit_once(" (")
                .and_then(|(_, own)| own.strip_suffix(')'));
            Some((own.unwrap_or(name).to_owned(), info.id))
        });
        let ids: HashMap<_, _> = named.collect();
        let find = |param: Param| ids.get(param.name()).copied();
        Param::all()
            .map(|param| find(param).with_context(|| format!("the plugin lacks {param:?}")))
            .collect()
    }

    /// One of the plugin's extensions, and the handle that its calls take.
    pub fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(
        &mut self,
    ) -> Result<(E, PluginMainThreadHandle<'_>)> {
        let handle = self.instance.plugin_handle();
        let extension = handle.get_extension().context(std::any::type_name::<E>())?;
        Ok((extension, handle))
    }

    pub fn id(&self, param: Param) -> ClapId {
        self.ids[param.index()]
    }

    /// A parameter's value, as the host counts it.
    pub fn value(&mut self, param: Param) -> Result<f64> {
        let id = self.id(param);
        let (params, handle) = self.extension::<PluginParams>()?;
        params.get_value(&handle, id).context("no value")
    }

    pub fn save(&mut self) -> Result<Vec<u8>> {
        let (state, handle) = self.extension::<PluginState>()?;
        let mut bytes = Vec::new();
        state.save(&handle, &mut bytes)?;
        Ok(bytes)
    }

    pub fn restore(&mut self, mut bytes: &[u8]) -> Result<()> {
        let (state, handle) = self.extension::<PluginState>()?;
        Ok(state.load(&handle, &mut bytes)?)
    }

    /// Restores a state that holds this preset.
    pub fn load(&mut self, preset: &Preset) -> Result<()> {
        self.restore(&state_with(&preset.to_text()))
    }

    /// Activates the plugin, which must have no other player left.
    pub fn activate(&mut self, rate_hz: f64, block: usize) -> Result<Player> {
        if self.instance.is_active() {
            self.instance.try_deactivate()?;
        }
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: block as u32,
        };
        Ok(Player {
            processor: self
                .instance
                .activate(|shared, _| Ear(shared), configuration)?
                .into(),
            ids: self.ids.clone(),
            rate_hz,
            block,
            tempo_bpm: None,
            beats: 0.0,
            input: |_| 0.0,
            buses: vec![Bus::Fed],
            reports: Vec::new(),
        })
    }

    /// Answers the plugin's request for the main thread, if it has made one.
    pub fn serve(&mut self) {
        let asked = |requests: &Requests| requests.callback.swap(false, Ordering::SeqCst);
        if self.instance.access_shared_handler(asked) {
            self.instance.call_on_main_thread_callback();
        }
    }

    /// The size that the editor last asked for.
    pub fn requested_size(&self) -> Option<GuiSize> {
        let size = |requests: &Requests| *requests.size.lock().unwrap();
        self.instance.access_shared_handler(size)
    }

    /// What the plugin has told the main thread since this was last asked.
    pub fn take_news(&self) -> Vec<String> {
        let news = |requests: &Requests| std::mem::take(&mut *requests.news.lock().unwrap());
        self.instance.access_shared_handler(news)
    }

    /// Whether the plugin has reported a new tail since this was last asked.
    pub fn take_tail_change(&self) -> bool {
        let changed = |requests: &Requests| requests.tail_changed.swap(false, Ordering::SeqCst);
        self.instance.access_shared_handler(changed)
    }

    /// Whether the plugin has asked for a restart since this was last asked.
    pub fn take_restart_request(&self) -> bool {
        let asked = |requests: &Requests| requests.restart.swap(false, Ordering::SeqCst);
        self.instance.access_shared_handler(asked)
    }

    /// Plays a score on an audio thread, while this one serves the plugin.
    pub fn play(&mut self, player: &mut Player, score: &Score) -> Result<[Vec<f32>; 2]> {
        std::thread::scope(|scope| {
            let audio = scope.spawn(|| player.render(score));
            while !audio.is_finished() {
                self.serve();
                std::thread::sleep(Duration::from_millis(1));
            }
            self.serve();
            audio.join().map_err(|_| anyhow!("the host panicked"))?
        })
    }
}

impl Drop for Plugin {
    /// Panics if the plugin has called the host from a thread that CLAP forbids.
    fn drop(&mut self) {
        let faults = |requests: &Requests| requests.faults.lock().unwrap().clone();
        let faults = self.instance.access_shared_handler(faults);
        let is_right = faults.is_empty() || std::thread::panicking();
        assert!(is_right, "called on a forbidden thread: {faults:?}");
    }
}

/// A CLAP state that holds a preset's text.
pub fn state_with(preset: &str) -> Vec<u8> {
    framed(&serde_json::json!({ "params": {}, "fields": { "preset": preset } }).to_string())
}

/// A CLAP state is the length of its JSON, and then that.
pub fn framed(json: &str) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat()
}
