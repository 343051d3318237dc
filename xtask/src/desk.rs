//! A virtual screen with a window manager, a pointer and a home of its own, for real DAWs.

use crate::prepare::install_packages;
use crate::workspace::{execute, remove};
use anyhow::{Context, Result, bail, ensure};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Generous, for a busy machine that draws in software.
const PATIENCE: Duration = Duration::from_secs(60);
/// Long enough for such a machine to draw a frame between two steps.
const STEP: &str = "sleep 0.4";

/// A program that is stopped when this is dropped.
pub struct Running(Child);

impl Running {
    /// Waits for it to end by itself, without a crash.
    pub fn finish(mut self) -> Result<()> {
        let status = wait_for("the program to end", || Ok(self.0.try_wait()?))?;
        ensure!(status.success(), "the program ended badly ({status})");
        Ok(())
    }

    pub fn check(&mut self) -> Result<()> {
        match self.0.try_wait()? {
            Some(status) => bail!("the program has ended ({status})"),
            None => Ok(()),
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Asked first, a server removes its socket.
        if self.check().is_ok() {
            let _ = Command::new("kill").arg(self.0.id().to_string()).status();
            sleep(Duration::from_secs(1));
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }
}

pub fn wait_for<T>(what: &str, mut look: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    let started = Instant::now();
    while started.elapsed() < PATIENCE {
        if let Some(found) = look()? {
            return Ok(found);
        }
        sleep(Duration::from_millis(200));
    }
    bail!("waited in vain for {what}")
}

pub struct Desk {
    /// Keeps programs away from the user's settings and plugins.
    pub home: PathBuf,
    display: String,
    servers: Vec<Running>,
}

impl Desk {
    pub fn new(home: PathBuf) -> Result<Self> {
        let screen = ["xvfb", "xdotool", "openbox"];
        install_packages(&[&screen[..], &["libegl1", "libgl1", "libgl1-mesa-dri"]].concat())?;
        remove(&home)?;
        std::fs::create_dir_all(&home)?;
        let mut screen = Command::new("Xvfb");
        screen.args("-displayfd 1 -nolisten tcp -noreset -screen 0 2000x1400x24".split(' '));
        let mut screen = Running(
            screen
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()?,
        );
        let output = screen.0.stdout.take().map(BufReader::new);
        let number = output.and_then(|output| output.lines().next());
        let display = format!(":{}", number.context("Xvfb did not start")??);
        let servers = vec![screen];
        let mut desk = Self {
            home,
            display,
            servers,
        };
        let manager = desk.start(&mut desk.command("openbox"))?;
        desk.servers.insert(0, manager);
        Ok(desk)
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env_clear().current_dir(&self.home);
        command.env("PATH", "/usr/bin:/bin").env("LANG", "C.UTF-8");
        command
            .env("HOME", &self.home)
            .env("DISPLAY", &self.display);
        command
    }

    /// What it prints is added to a log in the home.
    pub fn start(&self, command: &mut Command) -> Result<Running> {
        let name = Path::new(command.get_program()).with_extension("log");
        let log = self.home.join(name.file_name().unwrap_or_default());
        let log = File::options().create(true).append(true).open(log)?;
        Ok(Running(
            command.stdout(log.try_clone()?).stderr(log).spawn()?,
        ))
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.home.join(path);
        std::fs::create_dir_all(path.parent().unwrap_or(&self.home))?;
        Ok(std::fs::write(path, contents)?)
    }

    /// Runs xdotool's commands, with a pause after each.
    pub fn act(&self, steps: &[&str]) -> Result<()> {
        for step in steps {
            execute(self.command("xdotool").args(step.split(' ')))?;
            execute(self.command("xdotool").args(STEP.split(' ')))?;
        }
        Ok(())
    }

    fn ask(&self, arguments: &[&str]) -> Result<String> {
        let output = self.command("xdotool").args(arguments).output()?;
        Ok(String::from_utf8(output.stdout)?)
    }

    /// The window whose title matches, if one shows.
    pub fn find(&self, pattern: &str) -> Result<Option<Window<'_>>> {
        let found = self.ask(&["search", "--onlyvisible", "--name", pattern])?;
        let id = found.lines().last().map(str::to_owned);
        Ok(id.map(|id| Window { desk: self, id }))
    }

    pub fn window(&self, pattern: &str) -> Result<Window<'_>> {
        let window = wait_for(&format!("the window {pattern}"), || self.find(pattern))?;
        self.act(&["sleep 2"])?;
        Ok(window)
    }
}

pub struct Window<'a> {
    pub desk: &'a Desk,
    id: String,
}

impl Window<'_> {
    /// Brings it to the front, at the screen's corner.
    pub fn raise(&self) -> Result<()> {
        let steps = ["windowmove _ 0 0", "windowactivate _"];
        let [first, second] = steps.map(|step| step.replace('_', &self.id));
        self.desk.act(&[&first, &second])
    }

    pub fn point(&self, [x, y]: [u32; 2]) -> Result<()> {
        (self.desk).act(&[&format!("mousemove --window {} {x} {y}", self.id)])
    }

    pub fn click(&self, point: [u32; 2]) -> Result<()> {
        self.point(point)?;
        self.desk.act(&["mousedown 1 sleep 0.1 mouseup 1"])
    }

    pub fn double_click(&self, point: [u32; 2]) -> Result<()> {
        self.point(point)?;
        self.desk.act(&["click --repeat 2 --delay 80 1"])
    }

    /// Drags in two steps, each by this much.
    pub fn drag(&self, from: [u32; 2], [x, y]: [i32; 2]) -> Result<()> {
        let step = format!("mousemove_relative -- {x} {y}");
        self.point(from)?;
        self.desk.act(&["mousedown 1", &step, &step, "mouseup 1"])
    }

    pub fn wait_for_size(&self, [width, height]: [u32; 2]) -> Result<()> {
        let wanted = format!("Geometry: {width}x{height}\n");
        wait_for(&format!("a size of {width} by {height}"), || {
            let geometry = self.desk.ask(&["getwindowgeometry", &self.id])?;
            Ok(geometry.ends_with(&wanted).then_some(()))
        })
    }
}
