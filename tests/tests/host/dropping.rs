//! Files that are dragged onto the editor from another program.

use crate::daw::*;
use crate::desk::{Desk, Hosted, PATIENCE, at_desk, on_virtual_screen};
use crate::support::*;
use crate::vst3_window::at_vst3_desk;
use antinode_tests::{Event, Score, framed};
use std::path::Path;
use std::time::Duration;
use x11rb::connection::Connection;
use x11rb::protocol::Event as X11;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, EventMask, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent,
};
use x11rb::wrapper::ConnectionExt as _;

/// Plays the source's part in X11's drag and drop, with the host's window as the source.
fn drop_file(desk: &mut Desk<impl Hosted>, path: &Path) {
    let (screen, source) = (&desk.screen, desk.window);
    let atom = |name: &str| {
        screen
            .intern_atom(false, name.as_bytes())
            .unwrap()
            .reply()
            .unwrap()
            .atom
    };
    let editor = screen.query_tree(source).unwrap().reply().unwrap().children[0];
    let tell = |name: &str, [a, b, c, d]: [u32; 4]| {
        let message = ClientMessageEvent::new(32, editor, atom(name), [source, a, b, c, d]);
        screen
            .send_event(false, editor, EventMask::NO_EVENT, message)
            .unwrap();
        screen.flush().unwrap();
    };
    let escaped = path
        .as_os_str()
        .as_encoded_bytes()
        .iter()
        .map(|byte| match byte {
            b'/' => "/".to_owned(),
            _ => format!("%{byte:02X}"),
        });
    let list = format!("file://{}\r\n", escaped.collect::<String>());
    screen
        .set_selection_owner(source, atom("XdndSelection"), 0u32)
        .unwrap();
    tell("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]);
    tell(
        "XdndPosition",
        [0, 300 << 16 | 300, 0, atom("XdndActionCopy")],
    );
    loop {
        match screen.wait_for_event().unwrap() {
            X11::SelectionRequest(asked) => {
                let (window, property) = (asked.requestor, asked.property);
                (screen.change_property8(
                    PropMode::REPLACE,
                    window,
                    property,
                    asked.target,
                    list.as_bytes(),
                ))
                .unwrap();
                let answer = SelectionNotifyEvent {
                    response_type: SELECTION_NOTIFY_EVENT,
                    sequence: 0,
                    time: asked.time,
                    requestor: window,
                    selection: asked.selection,
                    target: asked.target,
                    property,
                };
                screen
                    .send_event(false, window, EventMask::NO_EVENT, answer)
                    .unwrap();
                screen.flush().unwrap();
            }
            X11::ClientMessage(answer) if answer.type_ == atom("XdndStatus") => {
                tell("XdndDrop", [0; 4])
            }
            X11::ClientMessage(answer) if answer.type_ == atom("XdndFinished") => return,
            _ => {}
        }
    }
}

/// Drops a file, and waits until the state holds some text and the host has answered the edits.
fn load_by_dropping<P: Hosted>(
    desk: &mut Desk<P>,
    path: &Path,
    sign: &str,
    state: fn(&mut P) -> Vec<u8>,
) {
    drop_file(desk, path);
    let has_loaded = (0..PATIENCE.as_secs() * 5).any(|_| {
        desk.wait(Duration::from_millis(200), |_| false);
        String::from_utf8_lossy(&state(desk.plugin)).contains(sign)
    });
    assert!(has_loaded, "{} was not loaded", path.display());
    desk.wait(Duration::from_millis(300), |_| false);
}

/// Holds middle C while `drop` loads a clarinet that is a fourth higher.
fn assert_a_dropped_preset_is_a_load<D: Daw>(drop: impl FnOnce(&mut D, &Path)) {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut preset) = (
        folder.path().join("größer 100%.ANTINODE"),
        clarinet_up_a_fourth(),
    );
    preset.info.name = "Dropped".into();
    preset.save(&path).unwrap();
    let mut daw = D::playing(&dry("Clarinet"));
    daw.hear(&Score::new(0.1).with(0.0, Event::On(60, 1, 0.8)));
    drop(&mut daw, &path);
    let [left, _] = daw.hear(&Score::new(1.0).note(0.0, 1.0, 69, 100));
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 60.0);
    assert_pitch(span(&left, 0.5, 1.0), RATE_HZ, 74.0);
    assert_eq!(
        saved_preset(&framed(str::from_utf8(&daw.state()).unwrap())),
        preset
    );
}

#[test]
fn a_dropped_preset_loads_and_leaves_a_held_note_its_sound() {
    if !on_virtual_screen() {
        return;
    }
    assert_a_dropped_preset_is_a_load(|host, path| {
        at_desk(host, |desk| {
            desk.open();
            load_by_dropping(desk, path, "Dropped", |plugin| plugin.save().unwrap());
            desk.close();
        });
    });
    assert_a_dropped_preset_is_a_load(|daw, path| {
        at_vst3_desk(daw, &Score::new(0.01), |desk| {
            desk.open();
            load_by_dropping(desk, path, "Dropped", |seat| seat.plugin.save());
        });
    });
}

#[test]
fn a_dropped_ascl_brings_its_scale_and_its_reference_pitch() {
    if !on_virtual_screen() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("low.ascl");
    let steps: String = (1..=12).map(|step| format!("{step}00.0\n")).collect();
    let text = format!("Verdi\n12\n{steps}! @ABL REFERENCE_PITCH 3 9 432\n");
    std::fs::write(&path, text).unwrap();
    let mut host = Host::with(&dry("Clarinet"));
    at_desk(&mut host, |desk| {
        desk.open();
        load_by_dropping(desk, &path, "Verdi", |plugin| plugin.save().unwrap());
        desk.close();
    });
    assert_pitch(span(&host.play(&one_note())[0], 0.4, 0.9), RATE_HZ, 59.682);
}
