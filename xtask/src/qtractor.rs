//! `cargo xtask qtractor`: a session with the CLAP, in Qtractor's real window.

use crate::bundle::{self, CLAP};
use crate::desk::{Desk, Running, Window, wait_for};
use crate::musician::{BOW_PRESSURE, Editor, ZOOMED_SIZE, compare_bounces};
use crate::prepare::install_packages;
use crate::workspace::{Profile, Workspace, copy, execute};
use anyhow::{Context, Result, ensure};
use std::process::Command;

/// In the pixels of the mixer's window.
const PLUGIN_IN_STRIP: [u32; 2] = [203, 47];
/// In those of the dialog.
const MASTER_IN_EXPORT: [u32; 2] = [275, 149];
const OK_IN_EXPORT: [u32; 2] = [303, 346];
const DATA_ENTRY: u8 = 6;
/// Middle C three times, at one tick for half a second.
const NOTES: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\x1C\
    \x02\x90<d\x02\x80<\0\x02\x90<d\x02\x80<\0\x02\x90<d\x02\x80<\0\x02\xFF\x2F\0";

pub fn run(workspace: &Workspace, profile: Profile) -> Result<()> {
    install_packages(&["qtractor", "jackd2"])?;
    bundle::run(workspace, profile)?;
    let desk = &Desk::new(workspace.target.join("qtractor"))?;
    copy(
        &workspace.bundled(profile).join(CLAP),
        &desk.home.join(CLAP),
    )?;
    prepare(desk)?;
    let mut jack = desk.command("jackd");
    jack.args(["--name", &server(), "--no-realtime"]);
    let _jack = desk.start(jack.args("-d dummy -r 48000 -p 1024".split(' ')))?;
    desk.act(&["sleep 2"])?;

    let qtractor = Qtractor::open(desk)?;
    let editor = qtractor.open_editor()?;
    editor.pick_preset("nyckelharpa")?;
    qtractor.press("space")?;
    let editor = Editor::find(desk, "Antinode - Part")?;
    editor.0.drag(BOW_PRESSURE, [0, -12])?;
    qtractor.press("space")?;
    qtractor.press("F6")?;
    Editor::find(desk, "Antinode - Part")?.resize()?;
    qtractor.bounce("first")?;
    qtractor.save_and_quit()?;

    let qtractor = Qtractor::open(desk)?;
    qtractor.bounce("second")?;
    qtractor.open_editor()?.0.wait_for_size(ZOOMED_SIZE)?;
    qtractor.save_and_quit()?;
    let moves = recorded_moves(desk)?;
    ensure!(moves > 0, "nothing of Bow Pressure was recorded");
    println!("Moves in Bow Pressure's recorded curve: {moves}.");
    compare_bounces(desk, ["first", "second"])?;
    println!("Qtractor reopened the session as it was saved.");
    Ok(())
}

/// A JACK server of this run's own.
fn server() -> String {
    format!("antinode-{}", std::process::id())
}

/// Makes a session whose track has the plugin, with Bow Pressure's curve set to record.
fn prepare(desk: &Desk) -> Result<()> {
    let session = include_str!("../qtractor/Song.qtr");
    let home = desk.home.to_string_lossy().replace('&', "&amp;");
    desk.write("Song.qtr", session.replace("HOME", &home))?;
    desk.write("notes.mid", NOTES)?;
    desk.write("curves.mid", NOTES)?;
    let settings = include_str!("../qtractor/Qtractor.conf");
    desk.write(".config/rncbc.org/Qtractor.conf", settings)?;
    let mut compiler = Command::new("rustc");
    compiler.args("--edition 2024 --crate-type cdylib xtask/qtractor/sequencer.rs -o".split(' '));
    execute(compiler.arg(desk.home.join("sequencer.so")))
}

/// How often the saved curve changes. Qtractor keeps it as a controller in a MIDI file.
fn recorded_moves(desk: &Desk) -> Result<usize> {
    let session = std::fs::read_to_string(desk.home.join("Song.qtr"))?;
    let name = ["<curve-file>", "<filename>"]
        .into_iter()
        .try_fold(&*session, |rest, tag| Some(rest.split_once(tag)?.1));
    let name = name
        .and_then(|rest| rest.split('<').next())
        .context("no curve was saved")?;
    let bytes = std::fs::read(desk.home.join(name))?;
    let events = midly::Smf::parse(&bytes)?.tracks.concat().into_iter();
    let values = events.filter_map(|event| match event.kind {
        midly::TrackEventKind::Midi {
            message: midly::MidiMessage::Controller { controller, value },
            ..
        } => (controller == DATA_ENTRY).then_some(value),
        _ => None,
    });
    let values: Vec<_> = values.collect();
    Ok(values.windows(2).filter(|pair| pair[0] != pair[1]).count())
}

struct Qtractor<'a> {
    program: Running,
    window: Window<'a>,
}

impl<'a> Qtractor<'a> {
    fn open(desk: &'a Desk) -> Result<Self> {
        let mut command = desk.command("qtractor");
        command.env("LD_PRELOAD", "./sequencer.so");
        command.env("JACK_DEFAULT_SERVER", server());
        let program = desk.start(command.arg("Song.qtr"))?;
        let window = desk.window("Song.qtr")?;
        Ok(Self { program, window })
    }

    /// Presses one of the keys in `Qtractor.conf`, in the main window.
    fn press(&self, key: &str) -> Result<()> {
        self.window.raise()?;
        self.window.desk.act(&[&format!("key {key}")])
    }

    fn open_editor(&self) -> Result<Editor<'a>> {
        let desk = self.window.desk;
        self.press("F9")?;
        let mixer = desk.window("^Mixer")?;
        mixer.raise()?;
        mixer.double_click(PLUGIN_IN_STRIP)?;
        self.press("F9")?;
        Editor::find(desk, "Antinode - Part")
    }

    fn bounce(&self, name: &str) -> Result<()> {
        let desk = self.window.desk;
        self.press("F5")?;
        let dialog = desk.window("^Export")?;
        dialog.raise()?;
        desk.act(&["key alt+f", "key ctrl+a", &format!("type {name}.wav")])?;
        dialog.click(MASTER_IN_EXPORT)?;
        dialog.click(OK_IN_EXPORT)?;
        wait_for("the export", || {
            Ok(desk.find("^Export")?.is_none().then_some(()))
        })
    }

    fn save_and_quit(self) -> Result<()> {
        self.press("ctrl+s")?;
        self.press("ctrl+q")?;
        self.program.finish().context("Qtractor did not quit")
    }
}
