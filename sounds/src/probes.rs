//! Plain sounds that show what the engine did, and what reads them.

use antinode_meter::{Spectrum, cents, key_hz};

use crate::{Player, RATE_HZ, preset};

/// One struck mode: a lasting sine whose pitch and level are easy to read.
pub fn sine(settings: &str) -> Player {
    let sine = "exciter=mallet resonator=modal shape=string modes=1 material=1 object.decay=20 object.damper=1 spread=0";
    Player::new(&preset("", &format!("{sine} {settings}")), RATE_HZ)
}

/// The strongest partial of the next `seconds`, as a MIDI number.
pub fn pitch(player: &mut Player, seconds: f32) -> f32 {
    let (hz, _) = Spectrum::of(&player.listen(seconds), RATE_HZ).peak_near(440.0, 5000.0);
    69.0 + cents(hz, 440.0) / 100.0
}

#[track_caller]
pub fn assert_settles_on(player: &mut Player, expected: f32) {
    player.listen(0.15);
    let heard = pitch(player, 0.25);
    assert!((heard - expected).abs() < 0.01, "{heard}, not {expected}");
}

pub fn send(player: &mut Player, messages: &[&[u8]]) {
    messages
        .iter()
        .for_each(|message| player.engine.midi(message));
}

/// A plain plucked string, whose fundamentals show which notes sound.
pub fn strings(settings: &str) -> Player {
    Player::new(
        &preset(
            "",
            &format!("exciter=pluck resonator=string material=0.9 {settings}"),
        ),
        RATE_HZ,
    )
}

/// Which of the keys are heard over the next half second, within 30 dB of the strongest.
pub fn heard(player: &mut Player, keys: &[u8]) -> Vec<u8> {
    let spectrum = Spectrum::of(&player.listen(0.5), RATE_HZ);
    let level = |key: u8| spectrum.peak_near(key_hz(key.into()), 15.0).1;
    let floor = keys
        .iter()
        .map(|&key| level(key) * 0.03)
        .fold(1e-5, f32::max);
    keys.iter()
        .copied()
        .filter(|&key| level(key) > floor)
        .collect()
}

/// The sharpest corner in a waveform.
pub fn sharpest(samples: &[f32]) -> f32 {
    samples
        .windows(3)
        .map(|x| (x[0] - 2.0 * x[1] + x[2]).abs())
        .fold(0.0, f32::max)
}
