//! The editor, embedded in a host's window on a virtual screen and worked with a real pointer.

use crate::support::*;
use antinode_dsp::Param;
use antinode_tests::{Player, Plugin, Report, Score};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, WindowClass};
use x11rb::rust_connection::RustConnection;

const INSIDE: &str = "ANTINODE_VIRTUAL_SCREEN";
const SCREEN: [u16; 2] = [2000, 1400];
/// Generous, for a busy machine that draws in software.
const PATIENCE: Duration = Duration::from_secs(60);

/// Runs the calling test again in a process with a screen of its own, and says whether this is
/// that process.
fn on_virtual_screen() -> bool {
    if std::env::var_os(INSIDE).is_some() {
        return true;
    }
    clap();
    let mut server = Command::new("Xvfb")
        .args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
        ])
        .arg(format!("{}x{}x24", SCREEN[0], SCREEN[1]))
        .stdout(Stdio::piped())
        .spawn()
        .expect("this test needs Xvfb");
    let number = BufReader::new(server.stdout.take().unwrap()).lines().next();
    let home = tempfile::tempdir().unwrap();
    let output = Command::new(std::env::current_exe().unwrap())
        .args([
            "--exact",
            "--nocapture",
            std::thread::current().name().unwrap(),
        ])
        .env("DISPLAY", format!(":{}", number.unwrap().unwrap()))
        .envs([(INSIDE, "1"), (PREPARED, "1")])
        .envs(["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map(|name| (name, home.path())))
        .output();
    // Unlike `kill`, this lets it remove its socket.
    let stop = Command::new("kill").arg(server.id().to_string()).status();
    if !stop.is_ok_and(|status| status.success()) {
        server.kill().unwrap();
    }
    server.wait().unwrap();
    let output = output.unwrap();
    let log = [output.stdout, output.stderr].concat();
    let log = String::from_utf8_lossy(&log);
    assert!(output.status.success() && log.contains("1 passed"), "{log}");
    false
}

/// What the audio thread has gathered.
#[derive(Default)]
struct Heard {
    reports: Vec<Report>,
    peak: f32,
    blocks: usize,
    stop: bool,
}

/// A host with a window, whose audio runs at about the speed of real time.
struct Desk<'a> {
    plugin: &'a mut Plugin,
    heard: &'a Mutex<Heard>,
    screen: RustConnection,
    window: u32,
}

fn at_desk(host: &mut Host, work: impl FnOnce(&mut Desk)) {
    let (screen, index) = x11rb::connect(None).unwrap();
    let (window, root) = (screen.generate_id().unwrap(), &screen.setup().roots[index]);
    let (class, plain) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new());
    let [width, height] = SCREEN;
    let made = screen.create_window(
        0, window, root.root, 0, 0, width, height, 0, class, 0, &plain,
    );
    made.unwrap().check().unwrap();
    screen.map_window(window).unwrap().check().unwrap();
    let (plugin, player, heard) = (&mut host.plugin, &mut host.player, &Mutex::default());
    std::thread::scope(|scope| {
        scope.spawn(|| listen(player, heard));
        work(&mut Desk {
            plugin,
            heard,
            screen,
            window,
        });
    });
}

fn listen(player: &mut Player, heard: &Mutex<Heard>) {
    loop {
        let [left, _] = player.render(&Score::new(0.01)).unwrap();
        std::thread::sleep(Duration::from_millis(10));
        let mut heard = heard.lock().unwrap();
        heard.reports.append(&mut player.reports);
        heard.peak = left.iter().fold(heard.peak, |peak, x| x.abs().max(peak));
        heard.blocks += 1;
        if heard.stop {
            return;
        }
    }
}

impl Drop for Desk<'_> {
    fn drop(&mut self) {
        self.heard.lock().unwrap().stop = true;
    }
}

impl Desk<'_> {
    fn open(&mut self) -> GuiSize {
        let (gui, handle) = self.plugin.extension::<PluginGui>().unwrap();
        let embedded = GuiConfiguration {
            api_type: GuiApiType::X11,
            is_floating: false,
        };
        gui.create(&handle, embedded).unwrap();
        let size = gui.get_size(&handle).unwrap();
        #[expect(unsafe_code, reason = "the plugin is given a raw window")]
        // SAFETY: the window lasts as long as the connection, and so longer than the editor.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(self.window.into())) }.unwrap();
        gui.show(&handle).unwrap();
        assert!(
            self.wait(PATIENCE, |desk| desk.is_drawn(size)),
            "nothing was drawn"
        );
        size
    }

    fn close(&mut self) {
        let (gui, handle) = self.plugin.extension::<PluginGui>().unwrap();
        gui.destroy(&handle);
    }

    /// Whether the window shows more colours than a blank one would.
    fn is_drawn(&self, size: GuiSize) -> bool {
        use x11rb::protocol::xproto::ImageFormat;
        let tree = self
            .screen
            .query_tree(self.window)
            .unwrap()
            .reply()
            .unwrap();
        let (format, width) = (ImageFormat::Z_PIXMAP, size.width as u16);
        tree.children.iter().any(|&child| {
            let request = self.screen.get_image(format, child, 0, 0, width, 60, !0);
            request.unwrap().reply().is_ok_and(|image| {
                let colours: std::collections::HashSet<_> = image.data.chunks(4).collect();
                colours.len() > 8
            })
        })
    }

    /// Serves the plugin until something is true or the time is up.
    fn wait(&mut self, limit: Duration, done: impl Fn(&Self) -> bool) -> bool {
        let start = Instant::now();
        while !done(self) && start.elapsed() < limit {
            self.plugin.serve();
            std::thread::sleep(Duration::from_millis(10));
        }
        done(self)
    }

    /// Runs xdotool's commands one at a time, so that the editor draws between them.
    fn pointer(&mut self, commands: &[&str]) {
        for command in commands {
            let status = Command::new("xdotool").args(command.split(' ')).status();
            assert!(status.expect("this test needs xdotool").success());
            self.wait(Duration::from_millis(60), |_| false);
        }
    }

    /// Drags up and to the right from a point, and returns the continuous parameter whose whole
    /// gesture the host saw, with its last value.
    fn drag(&mut self, x: u32, y: u32) -> Option<(Param, f64)> {
        self.heard.lock().unwrap().reports.clear();
        let step = "mousemove_relative -- 8 -12";
        let start = format!("mousemove {x} {y}");
        self.pointer(&[&start, "mousedown 1", step, step, "mouseup 1"]);
        let reports = |desk: &Self| desk.heard.lock().unwrap().reports.clone();
        let &Report::Begin(param) = reports(self).first()? else {
            return None;
        };
        let ended = self.wait(PATIENCE, |desk| reports(desk).contains(&Report::End(param)));
        assert!(ended, "the gesture on {param:?} never ended");
        reports(self).iter().rev().find_map(|report| match *report {
            Report::Value(moved, value) if moved == param && !param.is_stepped() => {
                Some((param, value))
            }
            _ => None,
        })
    }
}

#[test]
fn dragging_a_control_changes_the_hosts_value() {
    if !on_virtual_screen() {
        return;
    }
    let violin = preset("Violin", &[]);
    let mut host = Host::with(&violin);
    at_desk(&mut host, |desk| {
        let size = desk.open();
        // Tries points down the left side until one is on a knob, so that the layout may change.
        let mut points = (0..8).flat_map(|column| {
            (120..size.height - 120)
                .step_by(30)
                .map(move |y| (60 + 30 * column, y))
        });
        let (param, value) = points
            .find_map(|(x, y)| desk.drag(x, y))
            .expect("no control moved");
        assert_eq!(desk.plugin.value(param).unwrap(), value);
        assert_ne!(value as f32, param.travel_of(violin.patch.get(param)));
        desk.close();
    });
}
