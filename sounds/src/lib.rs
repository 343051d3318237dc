//! The rig that plays presets for the tests.

mod fuzz;
mod probes;
mod reference;

pub use fuzz::{fuzz, fuzz_times, read_as};
pub use probes::{assert_settles_on, heard, pitch, send, sharpest, sine, strings};
pub use reference::{reference_files, reference_recordings};

use antinode_dsp::{Engine, Note, Param, Source};
use antinode_files::{Preset, factory, parse_setting};
use antinode_meter::{Tone, cents_off, db, rms};

pub const RATE_HZ: f32 = 48_000.0;
/// How often the noise at the input draws a new value.
const FED_HZ: f32 = 16_000.0;

/// Left and right.
pub type Stereo = [Vec<f32>; 2];

/// A factory preset, or the default one if `name` is empty: dry, steady, and with neither
/// performer nor limiter. `settings` are `id=value` words.
pub fn preset(name: &str, settings: &str) -> Preset {
    let mut preset = if name.is_empty() {
        Preset::default()
    } else {
        factory::find(name).unwrap()
    };
    for setting in "room.mix=0 vibrato.depth=0 performer=0 section.players=1 limiter=off"
        .split(' ')
        .chain(settings.split_whitespace())
    {
        let (id, value) = setting.split_once('=').unwrap();
        let (param, value) = parse_setting(id, &value.replace('+', " ")).unwrap();
        preset.patch.set(param, value);
    }
    preset
}

/// An engine with a preset in it. Keep one for many notes, since making it is the slow part.
pub struct Player {
    pub engine: Engine,
}

impl Player {
    pub fn new(preset: &Preset, rate_hz: f32) -> Self {
        let mut player = Self {
            engine: Engine::new(rate_hz),
        };
        player.load(preset);
        player
    }

    /// Starts afresh with another preset.
    pub fn load(&mut self, preset: &Preset) {
        self.engine.reset();
        self.engine.load(&preset.patch);
        drop(self.engine.swap_assets(Box::new(preset.assets.clone())));
    }

    pub fn set(&mut self, id: &str, value: &str) {
        let (param, value) = parse_setting(id, value).unwrap();
        self.engine.set(param, value);
    }

    pub fn press(&mut self, key: u8, velocity: u8) {
        self.engine
            .note_on(Note::new(0, key), f32::from(velocity) / 127.0);
    }

    pub fn lift(&mut self, key: u8) {
        self.engine.note_off(Note::new(0, key).into());
    }

    /// The next samples of both channels. Fails if a voice blew up.
    pub fn stereo(&mut self, seconds: f32) -> Stereo {
        self.process(vec![0.0; (seconds * self.engine.rate_hz()).ceil() as usize])
    }

    /// The same with noise at the audio input, which is alike at every rate.
    pub fn stereo_fed(&mut self, seconds: f32) -> Stereo {
        let (mut rng, rate_hz) = (
            fastrand::Rng::with_seed(1),
            f64::from(self.engine.rate_hz()),
        );
        let knots: Vec<f32> = (0..(seconds * FED_HZ) as usize + 3)
            .map(|_| 0.4 * (rng.f32() - 0.5))
            .collect();
        let sample = |n: usize| {
            let at = n as f64 * f64::from(FED_HZ) / rate_hz;
            knots[at as usize] + (knots[at as usize + 1] - knots[at as usize]) * at.fract() as f32
        };
        self.process(
            (0..(f64::from(seconds) * rate_hz) as usize)
                .map(sample)
                .collect(),
        )
    }

    pub fn listen_fed(&mut self, seconds: f32) -> Vec<f32> {
        mono(self.stereo_fed(seconds))
    }

    fn process(&mut self, mut left: Vec<f32>) -> Stereo {
        let mut right = left.clone();
        self.engine.process(&mut left, &mut right);
        assert_eq!(self.engine.voice_resets(), 0, "{:?}", self.engine.patch());
        [left, right]
    }

    /// The next samples, with the channels averaged.
    pub fn listen(&mut self, seconds: f32) -> Vec<f32> {
        mono(self.stereo(seconds))
    }

    /// One note held from silence.
    pub fn note(&mut self, key: u8, velocity: u8, seconds: f32) -> Vec<f32> {
        self.engine.reset();
        self.press(key, velocity);
        self.listen(seconds)
    }
}

fn mono([left, right]: Stereo) -> Vec<f32> {
    left.iter().zip(right).map(|(l, r)| 0.5 * (l + r)).collect()
}

/// The root of both channels' power.
pub fn amplitude([left, right]: &Stereo) -> f32 {
    rms(left).hypot(rms(right))
}

pub fn level_db(sound: &Stereo) -> f32 {
    db(amplitude(sound))
}

/// The right channel's level over the left's.
pub fn place_db([left, right]: &Stereo) -> f32 {
    db(rms(right) / rms(left))
}

pub fn middle(preset: &Preset) -> u8 {
    preset.info.lowest.midpoint(preset.info.highest)
}

/// Fails with every preset for which `judge` finds a fault.
pub fn judge_all(mut judge: impl FnMut(&mut Player, &Preset) -> Option<String>) {
    let mut player = Player::new(&Preset::default(), RATE_HZ);
    let fault = |preset: &Preset| {
        player.load(preset);
        judge(&mut player, preset).map(|fault| format!("{}: {fault}", preset.info.name))
    };
    let faults: Vec<String> = factory::all().iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The preset without whatever moves its pitch on purpose.
pub fn steady(listed: &Preset) -> Preset {
    let mut steady = preset(
        &listed.info.name,
        "chorus.mix=0 delay.mix=0 arp.pattern=off string.stretch=0",
    );
    steady
        .assets
        .routes
        .retain(|route| route.target != Param::named("pitch"));
    steady
}

/// Without what is meant to differ from note to note, or to outlast a muted one.
pub fn plain(listed: &Preset) -> Preset {
    let mut plain = steady(listed);
    for id in ["sympathy.level", "input.chord", "input.dry", "roll.spread"] {
        plain.patch.set(Param::named(id), 0.0);
    }
    let varies = |source| matches!(source, Source::Random | Source::Lfo1 | Source::Lfo2);
    plain.assets.routes.retain(|route| !varies(route.source));
    plain
}

/// Fails unless every key of a factory preset's range is within `most_cents`, at three velocities.
pub fn assert_in_tune(name: &str, tone: Tone, rate_hz: f32, most_cents: f32) {
    let preset = preset(name, "");
    let (mut player, mut wrong) = (Player::new(&preset, rate_hz), Vec::new());
    for key in preset.info.lowest..=preset.info.highest {
        for velocity in [30, 80, 127] {
            let off = cents_off(&player.note(key, velocity, 1.0), rate_hz, key.into(), tone);
            if !off.is_some_and(|cents| cents.abs() <= most_cents) {
                wrong.push((key, velocity, off));
            }
        }
    }
    assert!(
        wrong.is_empty(),
        "{name} at {rate_hz} Hz (key, velocity, cents): {wrong:?}"
    );
}

/// A low, a middle and a high key must give finite sound, before and after their release.
pub fn assert_plays(player: &mut Player, preset: &Preset) {
    const KEYS: [u8; 3] = [24, 60, 108];
    player.load(preset);
    KEYS.iter().for_each(|&key| player.press(key, 127));
    let mut sound = player.listen(0.03);
    KEYS.iter().for_each(|&key| player.lift(key));
    sound.extend(player.listen(0.01));
    assert!(sound.iter().all(|sample| sample.is_finite()));
}
