//! How each format tells its host of look-ahead's latency, with the editor shut.

use crate::daw::*;
use crate::support::*;
use antinode_dsp::Param;
use antinode_tests::{Bus, Event, Score};
use clack_extensions::latency::PluginLatency;
use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;

const LOOKAHEAD: Param = Param::named("performer.lookahead");
const LATENCY_SAMPLES: usize = RATE_HZ as usize / 4;

#[track_caller]
fn assert_late_by(daw: &mut impl Daw, samples: usize) {
    let [left, _] = daw.hear(&Score::new(0.5).note(0.0, 0.1, 60, 100));
    let onset = left.iter().position(|&sample| sample != 0.0).unwrap();
    assert!(onset.abs_diff(samples) < 100, "{onset}");
}

fn clap_latency(host: &mut Host) -> usize {
    let (latency, handle) = host.plugin.extension::<PluginLatency>().unwrap();
    latency.get(&handle) as usize
}

#[test]
fn the_clap_asks_for_a_restart_and_changes_its_latency_only_then() {
    let mut host = Host::playing(&dry("Marimba"));
    host.hear(&Score::new(0.05));
    assert!(!host.plugin.take_restart_request());
    for (value, old, new) in [(1.0, 0, LATENCY_SAMPLES), (0.0, LATENCY_SAMPLES, 0)] {
        let told = |host: &Host| host.plugin.take_news().contains(&"latency".into());
        host.hear(&Score::new(0.05).with(0.0, Event::Set(LOOKAHEAD, value)));
        assert!(host.plugin.take_restart_request() && !told(&host));
        assert_eq!(clap_latency(&mut host), old);
        host = host.reactivate(&[Bus::Fed], |_| 0.0);
        assert!(told(&host));
        assert_eq!(clap_latency(&mut host), new);
        assert_late_by(&mut host, new);
        assert!(!host.plugin.take_restart_request());
    }
}

fn take_latency_restarts(daw: &Vst3) -> usize {
    let restarts = std::mem::take(&mut daw.plugin.asked().restarts);
    (restarts.iter().filter(|&&flags| flags == kLatencyChanged)).count()
}

#[test]
fn the_vst3_reports_a_change_that_comes_from_the_host_or_from_a_state() {
    let mut daw = Vst3::playing(&dry("Marimba"));
    assert_eq!(daw.plugin.latency_samples(), 0);
    assert_eq!(take_latency_restarts(&daw), 0);
    // A host gives each value to the controller, and to the processor with a block.
    daw.plugin.set_value(daw.player.ids[LOOKAHEAD.index()], 1.0);
    assert_eq!(take_latency_restarts(&daw), 1);
    assert_eq!(daw.plugin.latency_samples(), LATENCY_SAMPLES);
    daw.hear(&Score::new(0.05).with(0.0, Event::Set(LOOKAHEAD, 1.0)));
    assert_late_by(&mut daw, LATENCY_SAMPLES);
    daw.set_state(&state_of(&dry("Marimba")));
    assert_eq!(take_latency_restarts(&daw), 1);
    assert_eq!(daw.plugin.latency_samples(), 0);
}
