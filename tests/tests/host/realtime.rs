//! The build under test aborts if processing allocates or frees, which fails every test here.

use crate::support::*;
use antinode_dsp::Param;
use antinode_files::factory;
use antinode_tests::{Event, Score};

#[test]
fn the_allocation_trap_is_built_in() {
    let bundle = clap();
    let inner = bundle.join("Contents/MacOS/Antinode");
    let library = std::fs::read(if bundle.is_dir() { inner } else { bundle }).unwrap();
    assert!(String::from_utf8_lossy(&library).contains("Memory allocation of "));
}

#[test]
fn notes_stealing_automation_and_preset_changes_do_not_allocate() {
    let mut host = Host::new();
    for (index, preset) in factory::all().iter().enumerate() {
        host.plugin.load(preset).unwrap();
        let few = Event::Set(Param::named("polyphony"), 4.0);
        let score = (0..12).fold(Score::new(0.1).with(0.0, few), |score, step| {
            score.note(f64::from(step) * 0.004, 0.04, 40 + 4 * step, 110)
        });
        // The last note is still held when the next preset arrives.
        let score = score.with(0.09, Event::Midi([0x90, 60, 100]));
        let params = Param::all().skip(index % 5).step_by(5);
        let score = params.fold(score, |score, param| {
            let travel = (index * 7 + param.index()) % 11;
            score.with(
                0.05,
                Event::Set(param, param.value_at(travel as f32 / 10.0)),
            )
        });
        // Automation may have turned the limiter off, so the level is not checked.
        let audio = host.plugin.play(&mut host.player, &score).unwrap();
        assert!(audio.iter().flatten().all(|x| x.is_finite()));
    }
}
