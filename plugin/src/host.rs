//! The plugin as hosts see it.

use crate::audio::{Processor, SysEx};
use crate::shared::{Shared, check_state};
use crate::window::Window;
use crate::worker::{self, Marker};
use antinode_dsp::Param;
use nice_plug::prelude::*;
use std::sync::Arc;

const PHYSICAL: [Param; 4] = [
    Param::named("bow.pressure"),
    Param::named("strike.position"),
    Param::named("reed.stiffness"),
    Param::named("material"),
];

/// The instrument.
#[derive(Default)]
pub struct Antinode {
    shared: Arc<Shared>,
    /// Absent until the host has named a sample rate.
    processor: Option<Processor>,
    /// Kept only where it has to be waited for.
    worker: Option<AsyncExecutor<Self>>,
}

impl Plugin for Antinode {
    const NAME: &'static str = "Antinode";
    const VENDOR: &'static str = "Antinode";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // The input is a main one, since the VST3 wrapper misreads layouts with only a side chain.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[
        AudioIOLayout {
            main_input_channels: NonZeroU32::new(2),
            main_output_channels: NonZeroU32::new(2),
            ..AudioIOLayout::const_default()
        },
        AudioIOLayout {
            main_output_channels: NonZeroU32::new(2),
            ..AudioIOLayout::const_default()
        },
    ];
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // The wrappers allocate when a block holds more.
    const INPUT_EVENT_CAPACITY: usize = 16_384;

    type Editor = Window;
    type SysExMessage = SysEx;
    type BackgroundTask = Marker;

    fn params(&self) -> Arc<dyn Params> {
        self.shared.clone()
    }

    fn editor(&mut self, worker: AsyncExecutor<Self>) -> Option<Window> {
        self.worker = Some(worker);
        Some(Window::new(self.shared.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        check_state(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        if context.plugin_api() != PluginApi::Vst3 || !cfg!(target_os = "linux") {
            self.worker = None;
        }
        // Free the old engine first, so that two never take up memory at once.
        self.processor = None;
        let has_input = layout.main_input_channels.is_some();
        let shared = self.shared.clone();
        self.processor = Some(Processor::new(shared, config.sample_rate, has_input));
        true
    }

    fn deactivate(&mut self) {
        self.shared.new_assets.drop_retired();
        self.worker.iter().for_each(worker::wait_for);
    }

    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            processor.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        match (&mut self.processor, buffer.as_slice()) {
            (Some(processor), [left, right]) => processor.process(left, right, context),
            _ => ProcessStatus::Error("Antinode needs to be active, with a stereo output"),
        }
    }
}

impl ClapPlugin for Antinode {
    const CLAP_ID: &'static str = "antinode.instrument";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A physical-modelling instrument");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Stereo,
    ];
    const CLAP_POLY_MODULATION_CONFIG: Option<PolyModulationConfig> = Some(PolyModulationConfig {
        max_voice_capacity: 64,
        supports_overlapping_voices: true,
    });

    /// The physical controls and the macros come first, and then each group.
    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        let all: Vec<Param> = Param::all().collect();
        let macros = Param::all().filter(|param| param.id().starts_with("macro"));
        let main: Vec<Param> = PHYSICAL.into_iter().chain(macros).collect();
        let groups = all.chunk_by(|a, b| a.group() == b.group());
        let groups = groups.map(|group| (group[0].group(), group));
        for (name, params) in [("Play", &main[..])].into_iter().chain(groups) {
            context.add_section(name, |section| {
                section.add_page(name, |page| {
                    for &param in params {
                        self.shared.params.add_to(page, param);
                    }
                });
            });
        }
    }
}

impl Vst3Plugin for Antinode {
    const VST3_CLASS_ID: [u8; 16] = *b"AntinodePhysical";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Instrument,
        Vst3SubCategory::Synth,
        Vst3SubCategory::Stereo,
    ];
}
