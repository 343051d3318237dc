//! `cargo xtask ardour`: a session with the VST3, in Ardour's real window.

use crate::bundle::{self, VST3};
use crate::desk::{Desk, Running, Window, wait_for};
use crate::musician::{
    BOW_PRESSURE, Editor, STRIKE_POSITION, ZOOMED_SIZE, compare_bounces, hear_effect,
};
use crate::prepare::install_packages;
use crate::workspace::{Profile, Workspace, copy, execute};
use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::path::Path;

const STEPS: &str = include_str!("../ardour/steps.lua");
// Places in the list of exciters.
const MALLET: &str = "0";
const BOW: &str = "2";
// In the pixels of Ardour's own window.
const TRACK_HEADER: [u32; 2] = [190, 342];
const PLUGIN_IN_STRIP: [u32; 2] = [60, 200];

pub fn run(workspace: &Workspace, profile: Profile) -> Result<()> {
    install_packages(&["ardour"])?;
    bundle::run(workspace, profile)?;
    let desk = &Desk::new(workspace.target.join("ardour"))?;
    prepare(desk, &workspace.bundled(profile).join(VST3))?;

    let mut ardour = Ardour::open(desk)?;
    ardour.ask("insert ()")?;
    let editor = ardour.open_editor()?;
    // A load from the editor is a gesture on this lane too.
    ardour.ask("set_mode ('Strike Position', 'Touch')")?;
    editor.pick_preset("glockenspiel")?;
    ardour.expect("value ('Exciter')", MALLET)?;
    ardour.ask("set_mode ('Strike Position', 'Off') pick_preset ('Violin')")?;
    ardour.expect("value ('Exciter')", BOW)?;
    println!("A preset loaded from the editor's browser, and one from Ardour's.");
    ardour.record(&editor, "Bow Pressure", BOW_PRESSURE, "Touch")?;
    ardour.record(&editor, "Strike Position", STRIKE_POSITION, "Latch")?;
    editor.resize()?;
    ardour.ask("bounce ('first')")?;
    ardour.save_and_quit()?;

    let mut ardour = Ardour::open(desk)?;
    ardour.ask("bounce ('second')")?;
    ardour.open_editor()?.0.wait_for_size(ZOOMED_SIZE)?;
    ardour.ask("bounce_with_effect ('effect')")?;
    ardour.ask("insert_side_chained ()")?;
    desk.act(&["sleep 2"])?;
    ardour.ask("bounce ('side chain')")?;
    ardour.save_and_quit()?;
    compare_bounces(desk, ["first", "second"])?;
    hear_effect(desk, "second", "side chain")?;
    hear_effect(desk, "second", "effect")?;
    println!("Ardour reopened the session as it was saved.");
    Ok(())
}

/// Installs the plugin, sets Ardour up without a sound card, and makes the session.
fn prepare(desk: &Desk, bundle: &Path) -> Result<()> {
    let libraries = |version: &u32| Path::new("/usr/lib").join(format!("ardour{version}"));
    let version = (7..20).rfind(|version| libraries(version).is_dir());
    let version = version.context("this needs Debian's ardour package, version 7 or later")?;
    let (hook, every_signal) = (include_str!("../ardour/remote.lua"), "1".repeat(128));
    let hooks = format!(
        r#"<UIScripts><ActionHooks><LuaCallback id="1" name="Remote" signals="{every_signal}">{}
        </LuaCallback></ActionHooks></UIScripts>"#,
        BASE64_STANDARD.encode(hook)
    );
    for (name, text) in [
        // This marks a user who needs no welcome.
        (&*format!(".a{version}"), ""),
        ("config", include_str!("../ardour/config.xml")),
        ("scripts/notes.lua", include_str!("../ardour/notes.lua")),
        ("ui_scripts", &hooks),
    ] {
        desk.write(&format!(".config/ardour{version}/{name}"), text)?;
    }
    let installed = desk.home.join(".vst3").join(VST3);
    copy(bundle, &installed)?;
    // Ardour trusts a scan only if it is dated a whole second after the plugin.
    desk.act(&["sleep 1.5"])?;
    let mut scanner = desk.command(libraries(&version).join("ardour-vst3-scanner"));
    scanner.env("LD_LIBRARY_PATH", libraries(&version));
    execute(scanner.arg("--quiet").arg(installed))?;
    desk.write("session.lua", include_str!("../ardour/session.lua"))?;
    let mut lua = desk.command(format!("ardour{version}-lua"));
    desk.start(lua.arg("session.lua").arg(desk.home.join("Song")))?
        .finish()
}

struct Ardour<'a> {
    program: Running,
    window: Window<'a>,
}

impl<'a> Ardour<'a> {
    fn open(desk: &'a Desk) -> Result<Self> {
        // With its AVX-512 mixing on, Ardour 7.3 has written past the end of an export's buffer.
        let options = "--no-splash --no-announcements --no-hw-optimizations Song/Song.ardour";
        let program = desk.start(desk.command("ardour").args(options.split(' ')))?;
        let window = desk.window("Song - Ardour")?;
        Ok(Self { program, window })
    }

    /// Runs Lua in Ardour, with the functions of `steps.lua`.
    fn ask(&mut self, request: &str) -> Result<String> {
        let home = &self.window.desk.home;
        std::fs::write(home.join("asking"), format!("{STEPS}{request}"))?;
        std::fs::rename(home.join("asking"), home.join("request"))?;
        let answer = wait_for(request, || {
            self.program.check()?;
            Ok(std::fs::read_to_string(home.join("answer")).ok())
        })?;
        std::fs::remove_file(home.join("answer"))?;
        match answer.strip_prefix("ok ") {
            Some(value) => Ok(value.to_owned()),
            None => bail!("`{request}` {answer}"),
        }
    }

    fn expect(&mut self, question: &str, wanted: &str) -> Result<()> {
        wait_for(&format!("`{question}` to be {wanted}"), || {
            Ok((self.ask(&format!("return {question}"))? == wanted).then_some(()))
        })
    }

    fn open_editor(&mut self) -> Result<Editor<'a>> {
        self.ask("show_strip ()")?;
        self.window.raise()?;
        self.window.click(TRACK_HEADER)?;
        self.window.double_click(PLUGIN_IN_STRIP)?;
        Editor::find(self.window.desk, "Part: Antinode")
    }

    /// Drags a knob while the song plays. The space bar is pressed with that knob in focus.
    fn record(&mut self, editor: &Editor, name: &str, knob: [u32; 2], mode: &str) -> Result<()> {
        let desk = self.window.desk;
        self.ask(&format!("arm ('{name}', '{mode}')"))?;
        editor.0.click(knob)?;
        desk.act(&["key space"])?;
        self.expect("Session:transport_rolling ()", "true")?;
        editor.0.drag(knob, [0, -12])?;
        desk.act(&["key space"])?;
        self.expect("Session:transport_rolling ()", "false")?;
        let spread = format!("set_mode ('{name}', 'Play') return spread ('{name}')");
        let spread: f32 = self.ask(&spread)?.parse()?;
        ensure!(spread > 0.03, "{mode} recorded nothing of {name}");
        println!("{mode} recorded {name} over {spread:.2} of its travel, between two space bars.");
        Ok(())
    }

    fn save_and_quit(self) -> Result<()> {
        self.window.raise()?;
        self.window
            .desk
            .act(&["key ctrl+s", "sleep 2", "key ctrl+q"])?;
        self.program.finish().context("Ardour did not quit")
    }
}
