//! What every factory preset must be.

use antinode_dsp::{Param, Source};
use antinode_files::{Preset, factory};
use antinode_meter::{Spectrum, cents, db, key_hz, loudness_lufs, peak, rms};
use antinode_sounds::*;

/// The loudness of every pitched preset, and how far one may lie from it.
const LOUDNESS_LUFS: f32 = -25.0;
const LOUDNESS_SPREAD_LU: f32 = 1.5;

#[test]
fn the_library_is_large_and_uses_every_model() {
    assert!(factory::all().len() >= 100, "{}", factory::all().len());
    for param in ["exciter", "resonator", "second.link"].map(Param::named) {
        for (index, name) in param.choices().iter().enumerate() {
            assert!(
                factory::all()
                    .iter()
                    .any(|preset| preset.patch.get(param) == index as f32),
                "{name}"
            );
        }
    }
}

#[test]
fn every_preset_is_described_and_answers_the_controllers() {
    judge_all(|_, preset| {
        let routed = |source: Source| {
            preset
                .assets
                .routes
                .iter()
                .any(|route| route.source == source)
        };
        let is_on = |id: &str| {
            Param::named(id).applies(&preset.patch) && preset.patch.get(Param::named(id)) > 0.0
        };
        let needs = [
            (
                "a name of its own",
                factory::find(&preset.info.name).unwrap() == *preset,
            ),
            ("a description", preset.info.description.len() > 30),
            (
                "four macros",
                preset
                    .assets
                    .macro_names
                    .iter()
                    .all(|name| !name.is_empty()),
            ),
            (
                "the mod wheel",
                routed(Source::Wheel) || is_on("wheel.vibrato"),
            ),
            (
                "pressure",
                routed(Source::Pressure) || is_on("pressure.swell"),
            ),
            ("slide", routed(Source::Slide)),
        ];
        needs
            .iter()
            .find(|need| !need.1)
            .map(|need| format!("lacks {}", need.0))
    });
}

#[test]
fn every_macro_changes_the_sound() {
    judge_all(|player, preset| {
        let mut play = |knob: Option<Param>| {
            player.load(preset);
            knob.inspect(|&knob| {
                player
                    .engine
                    .set(knob, 1.0 - preset.patch.get(knob).round())
            });
            player.press(middle(preset), 100);
            let mut sound = player.listen_fed(0.8);
            player.lift(middle(preset));
            sound.extend(player.listen(0.3));
            sound
        };
        let plain = play(None);
        let is_idle = |&knob: &Param| {
            let change: Vec<f32> = play(Some(knob))
                .iter()
                .zip(&plain)
                .map(|(a, b)| a - b)
                .collect();
            rms(&change) < 0.03 * rms(&plain)
        };
        let idle: Vec<Param> = Source::all()
            .filter_map(Source::knob)
            .filter(is_idle)
            .collect();
        (!idle.is_empty()).then(|| format!("{idle:?} does next to nothing"))
    });
}

#[test]
fn every_preset_is_audible_unclipped_free_of_dc_and_ends() {
    judge_all(|player, preset| {
        [preset.info.lowest, middle(preset), preset.info.highest]
            .into_iter()
            .find_map(|key| {
                player.load(preset);
                player.set("limiter", "off");
                player.press(key, 127);
                let sound = player.listen_fed(1.5);
                let offset = sound.iter().sum::<f32>() / sound.len() as f32;
                player.lift(key);
                // Bells and open strings have no damper, and must be left to ring out.
                let ends = key != middle(preset)
                    || (0..120)
                        .any(|_| peak(&player.listen(1.0)) < 1.0 && player.engine.is_silent());
                let fit = (0.01..1.0).contains(&peak(&sound)) && offset.abs() < 1e-3 && ends;
                (!fit).then(|| {
                    format!(
                        "key {key} peaks at {:.1} dB with an offset of {offset}; ends: {ends}",
                        db(peak(&sound))
                    )
                })
            })
    });
}

#[test]
fn pitched_presets_are_equally_loud() {
    judge_all(|player, preset| {
        player.press(middle(preset), 100);
        let lufs = preset
            .info
            .pitched
            .then(|| loudness_lufs(&player.stereo_fed(2.0), RATE_HZ))?;
        ((lufs - LOUDNESS_LUFS).abs() > LOUDNESS_SPREAD_LU).then(|| format!("{lufs:.1} LUFS"))
    });
}

/// Mean levels in third octaves and in quarter seconds, against the loudest of them.
fn fingerprint(sound: &[f32]) -> Vec<f32> {
    let bands = |part: &[f32]| {
        let spectrum = Spectrum::of(part, RATE_HZ);
        let bin = |band: u8| (60.0 * (f32::from(band) / 3.0).exp2() / spectrum.bin_hz) as usize;
        (0..24)
            .map(|band| {
                spectrum.levels[bin(band)..bin(band + 1)]
                    .iter()
                    .map(|x| x * x)
                    .sum::<f64>()
                    .sqrt() as f32
            })
            .collect::<Vec<_>>()
    };
    let levels: Vec<f32> = sound
        .windows(12_000)
        .step_by(6000)
        .flat_map(bands)
        .collect();
    levels
        .iter()
        .map(|level| db(level / peak(&levels)).max(-50.0))
        .collect()
}

#[test]
fn no_two_presets_are_near_copies() {
    let mut prints: Vec<(String, Vec<f32>)> = Vec::new();
    judge_all(|player, preset| {
        // The input itself is the same for all, and would hide what each makes of it.
        player.set("input.dry", "0");
        player.press(60, 100);
        let print = fingerprint(&[vec![0.0; 6000], player.listen_fed(1.5)].concat());
        let distance_db = |other: &[f32]| {
            let heard = print.iter().zip(other).filter(|(a, b)| a.max(**b) > -50.0);
            rms(&heard.map(|(a, b)| a - b).collect::<Vec<_>>())
        };
        let twin = prints
            .iter()
            .find(|other| distance_db(&other.1) < 2.5)
            .map(|twin| format!("is much like {}", twin.0));
        prints.push((preset.info.name.clone(), print));
        twin
    });
}

/// How far the strongest of the key's first four harmonics is out of tune. A bell has no partial
/// at its strike note, but has these.
fn cents_out(sound: &[f32], rate_hz: f32, key: u8) -> f32 {
    let spectrum = Spectrum::of(sound, rate_hz);
    let harmonic = |number: u8| {
        let hz = key_hz(key.into()) * f32::from(number);
        let (found_hz, level) = spectrum.peak_near(hz, 50.0);
        // Stiffness and tuned overtones pull the higher ones, so a lower one that is heard decides.
        (cents(found_hz, hz), level / f32::from(number).powi(4))
    };
    (1..=4)
        .map(harmonic)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap()
        .0
}

#[test]
fn pitched_presets_are_in_tune() {
    judge_all(|player, listed| {
        player.load(&steady(listed));
        let (lowest, highest) = (listed.info.lowest, listed.info.highest);
        let keys = [
            lowest.midpoint(middle(listed)),
            middle(listed),
            highest.midpoint(middle(listed)),
        ];
        keys.into_iter()
            .filter(|_| listed.info.pitched)
            .find_map(|key| {
                player.engine.reset();
                player.press(key, 80);
                let off = cents_out(
                    &[vec![0.0; 24_000], player.listen_fed(1.5)].concat(),
                    RATE_HZ,
                    key,
                );
                (off.abs() > 5.0).then(|| format!("key {key} is {off:.1} cents off"))
            })
    });
}

#[test]
fn pitch_level_and_decay_agree_at_every_rate() {
    let mut players =
        [44_100.0, 96_000.0, 192_000.0].map(|rate_hz| Player::new(&Preset::default(), rate_hz));
    judge_all(|_, listed| {
        let measures = players.each_mut().map(|player| {
            player.load(&steady(listed));
            player.press(middle(listed), 90);
            let (sound, rate_hz) = (player.listen_fed(2.0), player.engine.rate_hz());
            let (early, late) = sound.split_at(sound.len() / 4);
            let off = if listed.info.pitched {
                cents_out(&sound, rate_hz, middle(listed))
            } else {
                0.0
            };
            [off, db(rms(&sound)), db(rms(early) / rms(late)).min(60.0)]
        });
        // A tenth of the decay, or a decibel where the sound hardly decays.
        let allowed = [3.0, 1.0, (0.1 * measures[0][2]).max(1.0)];
        let differs = |other: &[f32; 3]| {
            (0..3).any(|which| (other[which] - measures[0][which]).abs() > allowed[which])
        };
        measures
            .iter()
            .any(differs)
            .then(|| format!("cents, level and fall: {measures:.1?}"))
    });
}
