//! The plugin as the framework sees it.

use super::inbox::Inbox;
use super::role::Role;
use super::sysex::SysEx;
use crate::audio::{Clock, Events, Processor};
use crate::shared::{Shared, check_state, listing};
use crate::window::Window;
use antinode_dsp::{Note, Param};
use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::*;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use try_lock::TryLock;

/// Making an engine takes more stack than some hosts' threads have.
const BUILDING_STACK_BYTES: usize = 8 << 20;

/// What an instance has in common with the layer in front of it.
#[derive(Clone, Default)]
pub(super) struct Link {
    pub shared: Arc<Shared>,
    /// Only the audio thread opens it.
    pub inbox: Arc<TryLock<Inbox>>,
}

thread_local!(static GIVEN: Cell<Option<Link>> = const { Cell::new(None) });

impl Link {
    pub fn new(role: Role, order: listing::Order) -> Self {
        Self {
            shared: Shared::new(role.first_sound(), order).into(),
            inbox: Arc::default(),
        }
    }

    /// Hands this to the instance that `wrap` makes. The framework makes it by `default`, and
    /// never lets it be reached.
    pub fn give<T>(&self, wrap: impl FnOnce() -> T) -> T {
        GIVEN.set(Some(self.clone()));
        wrap()
    }
}

/// The instrument.
pub struct Antinode {
    link: Link,
    has_input: bool,
    /// Absent until the host has named a sample rate.
    processor: Option<Box<Processor>>,
}

impl Default for Antinode {
    fn default() -> Self {
        Self {
            link: GIVEN.take().unwrap_or_default(),
            has_input: false,
            processor: None,
        }
    }
}

impl Plugin for Antinode {
    const NAME: &'static str = Role::Instrument.name();
    const VENDOR: &'static str = "Antinode";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    // The layers add the side chain, since the wrappers read past the end of a host's buses for one.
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
    const INPUT_EVENT_CAPACITY: usize = Events::ROOM;

    type Editor = Window;
    type SysExMessage = SysEx;
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.link.shared.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Window> {
        Some(Window::new(self.link.shared.clone()))
    }

    fn filter_state(state: &mut PluginState) {
        check_state(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.has_input = layout.main_input_channels.is_some();
        let rate_hz = config.sample_rate;
        match self.processor.take() {
            // Ardour does this on its audio thread, whenever a pin is connected.
            Some(mut kept) if kept.rate_hz() == rate_hz => {
                kept.restart();
                self.processor = Some(kept);
            }
            old => {
                let shared = self.link.shared.clone();
                let build = move || Box::new(Processor::new(shared, rate_hz, old.map(|old| *old)));
                let builder = std::thread::Builder::new().stack_size(BUILDING_STACK_BYTES);
                self.processor = builder
                    .spawn(build)
                    .ok()
                    .and_then(|built| built.join().ok());
            }
        }
        self.processor.is_some()
    }

    fn deactivate(&mut self) {
        self.link.shared.new_assets.drop_retired();
    }

    /// The framework also calls this at every start of processing.
    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            processor.stop();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(processor), Some(mut inbox), [left, right]) = (
            &mut self.processor,
            self.link.inbox.try_lock(),
            buffer.as_slice(),
        ) else {
            return ProcessStatus::Error("Antinode needs to be active, with a stereo output");
        };
        if std::mem::take(&mut inbox.starts_bounce) {
            processor.stop();
        }
        if !self.has_input {
            left.fill(0.0);
            right.fill(0.0);
        }
        while let Some(event) = context.next_event() {
            inbox.take(event);
        }
        let transport = context.transport();
        let clock = Clock {
            tempo_bpm: transport.tempo,
            beats: transport.pos_beats().filter(|_| transport.playing),
        };
        processor.process([left, right], clock, &inbox.events, |note, frame| {
            // A full queue has no remedy.
            let _ = context.try_send_event(ending(note, frame));
        });
        inbox.finish();
        context.set_current_voice_capacity(processor.polyphony());
        // Unlike the normal status, this keeps the host calling, so the editor's keys always play.
        ProcessStatus::Tail(self.link.shared.tail_samples.load(Relaxed))
    }
}

/// Tells the host that a note is over.
fn ending(note: Note, frame: usize) -> NoteEvent<SysEx> {
    NoteEvent::VoiceTerminated {
        timing: frame as u32,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}

impl ClapPlugin for Antinode {
    const CLAP_ID: &'static str = match Role::Instrument.clap_id().to_str() {
        Ok(id) => id,
        Err(_) => unreachable!(),
    };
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
        let main: Vec<Param> = listing::favourites().collect();
        let groups = all.chunk_by(|a, b| a.group() == b.group());
        let groups = groups.map(|group| (group[0].group(), group));
        for (name, params) in [("Play", &main[..])].into_iter().chain(groups) {
            context.add_section(name, |section| {
                section.add_page(name, |page| {
                    for &param in params {
                        self.link.shared.params.add_to(page, param);
                    }
                });
            });
        }
    }
}

impl Vst3Plugin for Antinode {
    const VST3_CLASS_ID: [u8; 16] = Role::Instrument.vst3_id();
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Instrument,
        Vst3SubCategory::Synth,
        Vst3SubCategory::Stereo,
    ];
}
