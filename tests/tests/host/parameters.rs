//! What a host learns of the parameters and ports.

use crate::support::*;
use antinode_dsp::Param;
use antinode_tests::{Event, Plugin, Score};
use clack_extensions::audio_ports::{AudioPortFlags, AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::note_name::{NoteNameBuffer, PluginNoteName};
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use std::collections::HashSet;
use std::ffi::CString;

#[test]
fn parameters_are_named_grouped_and_automatable() {
    let mut plugin = Plugin::open(&clap()).unwrap();
    let (params, handle) = plugin.extension::<PluginParams>().unwrap();
    let (mut buffer, mut ids) = (ParamInfoBuffer::new(), HashSet::new());
    let first =
        "bow.pressure strike.position reed.stiffness material macro.1 macro.2 macro.3 macro.4";
    let first: Vec<Param> = first.split(' ').map(Param::named).collect();
    let rest = Param::all().filter(|param| !first.contains(param));
    for (index, param) in (0..).zip(first.iter().copied().chain(rest)) {
        let info = params.get_info(&handle, index, &mut buffer).unwrap();
        assert_eq!(info.name, param.name().as_bytes());
        assert_eq!(info.module, param.group().as_bytes());
        assert!(info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE));
        let stepped = info.flags.contains(ParamInfoFlags::IS_STEPPED);
        assert_eq!(stepped, param.is_stepped(), "{param:?}");
        let is_choice = info.flags.contains(ParamInfoFlags::IS_ENUM);
        assert_eq!(is_choice, !param.choices().is_empty(), "{param:?}");
        assert!(ids.insert(info.id), "{param:?} has another's hash");
    }
    let last = params.count(&handle) - 1;
    assert_eq!(last as usize, Param::all().len());
    let revision = params.get_info(&handle, last, &mut buffer).unwrap();
    assert!(revision.flags.contains(ParamInfoFlags::IS_HIDDEN));
    assert!(params.get_info(&handle, last + 1, &mut buffer).is_none());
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
fn the_main_ports_keep_their_ids_beside_a_side_chain_and_notes_may_be_mpe() {
    let mut plugin = Plugin::open(&clap()).unwrap();
    let (ports, handle) = plugin.extension::<PluginAudioPorts>().unwrap();
    let mut buffer = AudioPortInfoBuffer::new();
    let counts = [true, false].map(|is_input| ports.count(&handle, is_input));
    assert_eq!(counts, [2, 1]);
    for (is_input, index, id) in [(true, 0, 0), (false, 0, 1), (true, 1, 2)] {
        let port = ports.get(&handle, index, is_input, &mut buffer).unwrap();
        assert_eq!((port.id.get(), port.channel_count), (id, 2));
        assert_eq!(port.flags.contains(AudioPortFlags::IS_MAIN), index == 0);
    }
    let (notes, handle) = plugin.extension::<PluginNotePorts>().unwrap();
    let mut buffer = NotePortInfoBuffer::new();
    let port = notes.get(&handle, 0, true, &mut buffer).unwrap();
    assert!(port.supported_dialects.contains(NoteDialects::MIDI_MPE));
}

#[test]
fn the_host_learns_the_names_of_macros_and_keyswitches() {
    let mut host = Host::with(&read("format = 1\nmacros = ['Glanz ✨']"));
    assert!(host.plugin.take_news().contains(&"parameter names".into()));
    let (params, handle) = host.plugin.extension::<PluginParams>().unwrap();
    let mut buffer = ParamInfoBuffer::new();
    let first = params.get_info(&handle, 4, &mut buffer).unwrap();
    assert_eq!(first.name, "Glanz ✨ (Macro 1)".as_bytes());

    let mut key_names = |id: &str, value: f32| {
        host.play(&Score::new(0.01).with(0.0, Event::Set(Param::named(id), value)));
        assert!(host.plugin.take_news().contains(&"note names".into()));
        let (names, handle) = host.plugin.extension::<PluginNoteName>().unwrap();
        let mut buffer = NoteNameBuffer::new();
        let name = |index| {
            let name = names.get(&handle, index, &mut buffer).unwrap();
            let key = name.key.as_specific().unwrap();
            format!("{key} {}", str::from_utf8(name.name).unwrap())
        };
        Vec::from_iter((0..names.count(&handle) as u32).map(name))
    };
    assert_eq!(key_names("keyswitch.on", 1.0).len(), 6);
    assert_eq!(key_names("keyswitch.key", 24.0)[2], "26 Pizzicato");
    assert_eq!(key_names("keyswitch.articulations", 1.0)[9], "33 mute");
    assert!(key_names("keyswitch.on", 0.0).is_empty());
}
