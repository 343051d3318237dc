//! Rolls, built in and fitted.

use antinode_analysis::Kind;
use antinode_files::Preset;
use antinode_files::Recording;
use antinode_meter::{Spectrum, peak, rms};
use antinode_sounds::reference_recordings;

use crate::rig::*;

const ALONE: &str = "exciter=roll roll.direct=1 resonator.level=0";

#[test]
fn contacts_are_found_within_a_millisecond() {
    for (intervals_s, ring_s, noise) in [
        ([0.005, 0.02], 0.004, 1e-4),
        ([0.003, 0.012], 0.002, 1e-3),
        ([0.01, 0.06], 0.03, 1e-2),
    ] {
        let (recording, starts) = knocks(3.0, intervals_s, ring_s, noise);
        let preset = fitted(&recording, Kind::Roll);
        let contacts = &preset.assets.roll.as_ref().unwrap().layout().contacts;
        // The silence before the first contact may have been trimmed, in frames of 10 ms.
        let hits = |trimmed_s: f32| {
            let is_found = |&&start: &&usize| {
                let start_s = start as f32 / RATE_HZ - trimmed_s;
                contacts
                    .iter()
                    .any(|contact| (contact.time_s - start_s).abs() < 1e-3)
            };
            starts.iter().filter(is_found).count()
        };
        let found = hits(0.0).max(hits(0.01)) as f64;
        assert_near(found, starts.len() as f64, 0.05, "contacts found");
        assert_near(found, contacts.len() as f64, 0.05, "contacts that are true");
        assert!(spectrum_error_db(&recording, &held(&preset, "", 10.0)) < 2.0);
    }
}

#[test]
fn a_sound_that_does_not_segment_is_driven_by_noise() {
    // The echo's delay grows, so its first notch falls from 4 kHz to 2 kHz.
    let mut random = fastrand::Rng::with_seed(1);
    let white: Vec<f32> = (0..96_012).map(|_| random.f32() - 0.5).collect();
    let recording = recording(
        (12..white.len())
            .map(|at| white[at] + white[at - 6 - (at - 12) / 13_715])
            .collect(),
    );
    let preset = fitted(&recording, Kind::Roll);
    assert!(
        preset
            .assets
            .roll
            .as_ref()
            .unwrap()
            .layout()
            .contacts
            .is_empty()
    );
    let played = held(&preset, "", 10.0);
    assert!(spectrum_error_db(&recording, &played) < 2.0);
    let level = |start: usize, hz: f32| {
        let spectrum = Spectrum::of(&played[start..start + 12_000], RATE_HZ);
        let band = &spectrum.levels
            [((hz - 150.0) / spectrum.bin_hz) as usize..((hz + 150.0) / spectrum.bin_hz) as usize];
        band.iter().sum::<f64>()
    };
    assert!(level(0, 4_000.0) < 0.4 * level(0, 2_000.0));
    assert!(level(90_000, 2_000.0) < 0.4 * level(90_000, 4_000.0));
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn recordings_keep_their_spectrum() {
    let mut all = reference_recordings("textures");
    all.retain(|(_, recording)| recording.seconds() < 2.0);
    for (name, recording) in all {
        let preset = fitted(&recording, Kind::Roll);
        let error_db = spectrum_error_db(
            &recording,
            &held(&preset, "", 4.0 * recording.seconds().max(1.0)),
        );
        let contacts = preset.assets.roll.as_ref().unwrap().layout().contacts.len();
        println!(
            "{name}: {error_db:.2} dB, {contacts} contacts, {} kB",
            preset.to_text().len() / 1_000
        );
        assert!(error_db < 4.0, "{name}");
    }
}

#[test]
fn the_rate_of_contacts_follows_the_speed() {
    let knocks = knocks(2.0, [0.02, 0.06], 0.003, 1e-4).0;
    assert_speed_sets_the_rate(vec![("knocks".to_owned(), knocks)]);
}

#[test]
#[cfg_attr(not(reference_data), ignore = "no reference data")]
fn the_rate_of_a_recorded_marble_s_contacts_follows_the_speed() {
    let mut all = reference_recordings("textures");
    all.retain(|(name, _)| name == "rolling-marble");
    assert_eq!(all.len(), 1);
    assert_speed_sets_the_rate(all);
}

fn assert_speed_sets_the_rate(all: Vec<(String, Recording)>) {
    for (name, recording) in all {
        let preset = fitted(&recording, Kind::Roll);
        // Each speed covers the same way, so each should make as many contacts.
        let count = |speed: f32| {
            let play = |roughness: f32| {
                let settings = format!("roll.speed={speed} roll.roughness={roughness}");
                held(&preset, &settings, 4.0 * recording.seconds() / speed)
            };
            // The smoothest surface has the same noise, twice as loud, and no contacts.
            let pairs = play(0.5).into_iter().zip(play(0.0));
            let contacts: Vec<f32> = pairs.map(|(both, noise)| both - 0.5 * noise).collect();
            events(&contacts, 0.002).len() as f64
        };
        let plain = count(1.0);
        assert!(plain > 100.0, "{name}: {plain}");
        for speed in [0.5, 2.0] {
            assert_near(count(speed), plain, 0.15, &format!("{name} at {speed}"));
        }
    }
}

#[test]
fn the_built_in_ball_answers_its_controls() {
    let play = |settings: &str| held(&Preset::default(), &format!("{ALONE} {settings}"), 3.0);
    let centroid_hz = |settings| Spectrum::of(&play(settings), RATE_HZ).centroid_hz();
    assert!(centroid_hz("roll.size=0.2") > 2.0 * centroid_hz("roll.size=0.8"));
    assert!(rms(&play("roll.speed=2")) > 2.0 * rms(&play("roll.speed=0.5")));
    assert_eq!(peak(&play("roll.speed=0")), 0.0);
    let crest = |settings| peak(&play(settings)) / rms(&play(settings));
    assert!(crest("roll.roughness=1") > 2.0 * crest("roll.roughness=0"));
    // The first notch starts at 220 Hz, and is at 880 Hz when the ball turns back.
    let (notched, plain) = (play("roll.notches=1"), play("roll.notches=0"));
    let kept = |start: usize, hz: f32| {
        let level = |all: &[f32]| {
            Spectrum::of(&all[start..start + 9_600], RATE_HZ)
                .peak_near(hz, 100.0)
                .1
        };
        level(&notched) / level(&plain)
    };
    assert!(kept(0, 240.0) < 0.5 * kept(72_000, 240.0));
    assert!(kept(72_000, 820.0) < 0.4);
}
