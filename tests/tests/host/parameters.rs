//! What a host learns of the parameters and ports.

use crate::support::*;
use antinode_dsp::Param;
use antinode_tests::Plugin;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use std::collections::HashSet;
use std::ffi::CString;

#[test]
fn parameters_are_named_grouped_and_automatable() {
    let mut plugin = Plugin::open(&clap()).unwrap();
    let (params, handle) = plugin.extension::<PluginParams>().unwrap();
    let (mut buffer, mut ids) = (ParamInfoBuffer::new(), HashSet::new());
    for (index, param) in (0..).zip(Param::all()) {
        let info = params.get_info(&handle, index, &mut buffer).unwrap();
        assert_eq!(info.name, param.name().as_bytes());
        assert_eq!(info.module, param.group().as_bytes());
        assert!(info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        let stepped = info.flags.contains(ParamInfoFlags::IS_STEPPED);
        assert_eq!(stepped, param.is_stepped(), "{param:?}");
        assert!(ids.insert(info.id), "{param:?} has another's hash");
    }
    let last = params.count(&handle) - 1;
    assert_eq!(last as usize, Param::all().len());
    let revision = params.get_info(&handle, last, &mut buffer).unwrap();
    assert!(revision.flags.contains(ParamInfoFlags::IS_HIDDEN));
}

#[test]
fn values_show_their_units_and_can_be_typed() {
    let mut plugin = Plugin::open(&clap()).unwrap();
    let mut retype = |param: Param, typed: &str| {
        let (id, mut shown) = (plugin.id(param), [0; 128]);
        let (params, handle) = plugin.extension::<PluginParams>().unwrap();
        let value = params.text_to_value(&handle, id, &CString::new(typed).unwrap())?;
        let shown = params.value_to_text(&handle, id, value, &mut shown);
        String::from_utf8(shown.unwrap().to_vec()).ok()
    };
    for (id, typed, shown) in [
        ("vibrato.rate", "6.5hz", Some("6.50 Hz")),
        ("vibrato.delay", "1500 ms", Some("1.50 s")),
        ("material", "Steel", Some("1.00 steel")),
        ("exciter", "Bow", Some("bow")),
        ("polyphony", "900", Some("64")),
        ("volume", "loud", None),
    ] {
        assert_eq!(retype(Param::named(id), typed).as_deref(), shown);
    }
    for param in Param::all() {
        for value in [param.minimum(), param.default(), param.maximum()] {
            let text = param.format(value);
            assert_eq!(retype(param, &text), Some(text), "{param:?}");
        }
    }
}

#[test]
fn there_is_a_stereo_input_and_a_stereo_output() {
    let mut plugin = Plugin::open(&clap()).unwrap();
    let (ports, handle) = plugin.extension::<PluginAudioPorts>().unwrap();
    let mut buffer = AudioPortInfoBuffer::new();
    for is_input in [true, false] {
        assert_eq!(ports.count(&handle, is_input), 1);
        let port = ports.get(&handle, 0, is_input, &mut buffer).unwrap();
        assert_eq!(port.channel_count, 2);
    }
}
