//! What the hosts of both formats can do, so that one test serves both.

use crate::support::*;
use crate::vst3_host::{self, Instance};
use antinode_dsp::Param;
use antinode_files::Preset;
use antinode_tests::{Bus, Event, Plugin, Score, framed, state_with};

/// The plugins' places in each bundle.
pub const INSTRUMENT: usize = 0;
pub const EFFECT: usize = 1;

/// Runs each function of a [`Daw`] as a test of each format.
macro_rules! in_both_formats {
    ($($test:ident),* $(,)?) => {
        mod clap {
            $(#[test] fn $test() { super::$test::<crate::support::Host>(); })*
        }
        mod vst3 {
            $(#[test] fn $test() { super::$test::<crate::daw::Vst3>(); })*
        }
    };
}
pub(crate) use in_both_formats;

pub trait Daw: Sized {
    /// Each parameter's value as the host keeps it.
    type Values;

    fn insert(place: usize) -> Self;
    /// The state's JSON.
    fn state(&mut self) -> Vec<u8>;
    fn set_state(&mut self, json: &[u8]);
    fn values(&mut self) -> Self::Values;
    /// Plays a score with every saved value sent again on its first sample.
    fn play_resending(&mut self, values: &Self::Values, score: &Score) -> Audio;
    /// Plays a score on an audio thread, and meanwhile loads these states in turn.
    fn play_loading(&mut self, score: &Score, states: &[Vec<u8>]) -> Audio;
    fn restart_processing(&mut self);
    /// Deactivates the plugin, and activates it with these inputs.
    fn reactivate(self, buses: &[Bus], input: fn(usize) -> f32) -> Self;
    fn tail_s(&mut self) -> f64;

    fn playing(preset: &Preset) -> Self {
        let mut daw = Self::insert(INSTRUMENT);
        daw.set_state(&state_of(preset));
        daw
    }

    fn hear(&mut self, score: &Score) -> Audio {
        self.play_loading(score, &[])
    }
}

pub fn state_of(preset: &Preset) -> Vec<u8> {
    state_with(&preset.to_text()).split_off(8)
}

fn beside(
    render: impl FnOnce() -> Audio + Send,
    states: &[Vec<u8>],
    mut load: impl FnMut(&[u8]),
) -> Audio {
    std::thread::scope(|scope| {
        let audio = scope.spawn(render);
        let due = states.iter().cycle().take_while(|_| !audio.is_finished());
        due.for_each(|state| load(state));
        audio.join().unwrap()
    })
}

impl Daw for Host {
    type Values = Vec<Event>;

    fn insert(place: usize) -> Self {
        let mut plugin = Plugin::open_nth(&clap(), place).unwrap();
        let player = plugin.activate(RATE_HZ, 256).unwrap();
        Self { player, plugin }
    }

    fn state(&mut self) -> Vec<u8> {
        self.plugin.save().unwrap().split_off(8)
    }

    fn set_state(&mut self, json: &[u8]) {
        let state = framed(str::from_utf8(json).unwrap());
        self.plugin.restore(&state).unwrap();
    }

    fn values(&mut self) -> Vec<Event> {
        let value = |param| Event::Raw(param, self.plugin.value(param).unwrap());
        Param::all().map(value).collect()
    }

    fn play_resending(&mut self, values: &Vec<Event>, score: &Score) -> Audio {
        let add = |score: Score, &event| score.with(0.0, event);
        self.hear(&values.iter().fold(score.clone(), add))
    }

    fn play_loading(&mut self, score: &Score, states: &[Vec<u8>]) -> Audio {
        let Self { player, plugin } = self;
        let load = |json: &[u8]| {
            plugin
                .restore(&framed(str::from_utf8(json).unwrap()))
                .unwrap()
        };
        let audio = beside(|| player.render(score).unwrap(), states, load);
        plugin.serve();
        audio
    }

    fn restart_processing(&mut self) {
        self.player.stop();
    }

    fn reactivate(self, buses: &[Bus], input: fn(usize) -> f32) -> Self {
        let Self {
            mut player,
            mut plugin,
        } = self;
        player.stop();
        drop(player);
        let mut player = plugin.activate(RATE_HZ, 256).unwrap();
        (player.buses, player.input) = (buses.to_vec(), input);
        Self { player, plugin }
    }

    fn tail_s(&mut self) -> f64 {
        self.player.tail_s().unwrap()
    }
}

pub struct Vst3 {
    pub player: vst3_host::Player,
    pub plugin: Instance,
}

impl Daw for Vst3 {
    /// The hidden ones too.
    type Values = Vec<(u32, f64)>;

    fn insert(place: usize) -> Self {
        let (plugin, player) = Instance::start(place);
        Self { player, plugin }
    }

    fn state(&mut self) -> Vec<u8> {
        self.plugin.save()
    }

    fn set_state(&mut self, json: &[u8]) {
        assert!(self.plugin.restore(json));
    }

    fn values(&mut self) -> Self::Values {
        let ids = self.plugin.params().into_iter().map(|info| info.id);
        ids.map(|id| (id, self.plugin.value(id))).collect()
    }

    fn play_resending(&mut self, values: &Self::Values, score: &Score) -> Audio {
        self.player.waiting.extend(values);
        self.hear(score)
    }

    fn play_loading(&mut self, score: &Score, states: &[Vec<u8>]) -> Audio {
        let Self { player, plugin } = self;
        beside(
            || player.render(score),
            states,
            |json| assert!(plugin.restore(json)),
        )
    }

    fn restart_processing(&mut self) {
        self.plugin.set_processing(false);
        self.plugin.set_processing(true);
    }

    fn reactivate(mut self, buses: &[Bus], input: fn(usize) -> f32) -> Self {
        self.plugin.deactivate();
        self.plugin.activate(buses);
        (self.player.buses, self.player.input) = (buses.to_vec(), input);
        self
    }

    fn tail_s(&mut self) -> f64 {
        self.plugin.tail_s()
    }
}
