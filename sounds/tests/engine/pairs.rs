//! Any exciter drives any resonator, and any control can move under a note.

use antinode_dsp::{Param, Patch};
use antinode_meter::{db, peak, rms};
use antinode_sounds::*;

fn pairs() -> impl Iterator<Item = (&'static str, &'static str)> {
    let [exciters, resonators] = ["exciter", "resonator"].map(|id| Param::named(id).choices());
    exciters.iter().flat_map(move |&exciter| {
        resonators
            .iter()
            .map(move |&resonator| (exciter, resonator))
    })
}

#[test]
fn every_pair_is_audible_and_bounded_and_falls_silent() {
    let (mut player, mut faults) = (Player::new(&preset("", ""), RATE_HZ), Vec::new());
    for (exciter, resonator) in pairs() {
        player.load(&preset(
            "",
            &format!("exciter={exciter} resonator={resonator}"),
        ));
        for (key, velocity) in [(36, 127), (60, 100), (84, 127)] {
            player.engine.reset();
            player.press(key, velocity);
            let loudest_db = db(peak(&player.listen_fed(0.7)));
            player.lift(key);
            let ends =
                (0..24).any(|_| peak(&player.listen(0.25)) < 1.0 && player.engine.is_silent());
            if !(-40.0..0.0).contains(&loudest_db) || !ends {
                faults.push(format!(
                    "{exciter} on {resonator}, key {key}: {loudest_db:.0} dB, ends: {ends}"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn material_and_position_change_a_sounding_note_on_every_resonator() {
    let (mut player, mut faults) = (Player::new(&preset("", ""), RATE_HZ), Vec::new());
    for resonator in Param::named("resonator").choices() {
        for (id, value) in [("material", "0.2"), ("strike.position", "0.45")] {
            let [plain, moved] = [false, true].map(|moves| {
                player.load(&preset(
                    "",
                    &format!("exciter=scrape resonator={resonator}"),
                ));
                player.note(57, 100, 0.2);
                if moves {
                    player.set(id, value);
                }
                player.listen(0.5)
            });
            let change: Vec<f32> = plain.iter().zip(moved).map(|(a, b)| a - b).collect();
            if rms(&change) < 0.1 * rms(&plain) {
                faults.push((resonator, id));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

/// The largest corner of the waveform in each 5 ms.
fn corners(samples: &[f32]) -> Vec<f32> {
    samples.chunks(240).map(sharpest).collect()
}

/// A click is a corner far sharper than any in the sound before the move or after it. On a low,
/// pure tone even a ramp is that, so it must also be within 40 dB of the sound.
#[test]
fn no_continuous_control_clicks_when_it_jumps_under_a_note() {
    let (mut player, mut clicks) = (Player::new(&preset("", ""), RATE_HZ), Vec::new());
    let mut tried: Vec<Param> = Vec::new();
    for listed in antinode_files::factory::all()
        .iter()
        .filter(|preset| preset.info.pitched)
    {
        let sound = preset(&listed.info.name, "arp.pattern=off");
        let is_new = |param: &Param| {
            !param.is_stepped() && param.applies(&sound.patch) && !tried.contains(param)
        };
        let moved: Vec<Param> = Param::all().filter(is_new).collect();
        for &param in &moved {
            let away =
                |patch: &Patch| param.value_at((param.travel_of(patch.get(param)) + 0.4) % 1.0);
            player.load(&sound);
            let before =
                corners(&player.note(listed.info.lowest.midpoint(listed.info.highest), 90, 0.4));
            player.engine.set(param, away(&sound.patch));
            let tail = player.listen(0.3);
            let after = corners(&tail);
            let usual = peak(&before[50..]).max(peak(&after[12..]));
            if peak(&after[..12]) > (4.0 * usual).max(0.01 * peak(&tail)).max(1e-5) {
                clicks.push(format!(
                    "{param:?} on {}: {:.0} dB",
                    listed.info.name,
                    db(peak(&after[..12]) / usual)
                ));
            }
        }
        tried.extend(moved);
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
}
