//! A host's window on a virtual screen, with a real pointer.

use crate::support::*;
use antinode_dsp::Param;
use antinode_meter::peak;
use antinode_tests::{Plugin, Report, Score};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, CreateWindowAux, EventMask, ImageFormat, WindowClass,
};
use x11rb::rust_connection::RustConnection;

const SCREEN: [u16; 2] = [2000, 1400];
/// Generous, for a busy machine that draws in software.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Runs the calling test again in a process with a screen of its own, and says whether this is
/// that process.
pub fn on_virtual_screen() -> bool {
    if is_run_again() {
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
    let display = format!(":{}", number.unwrap().unwrap());
    let result = run_again(&[("DISPLAY", display.as_ref())]);
    // Unlike `kill`, this lets it remove its socket.
    let stop = Command::new("kill").arg(server.id().to_string()).status();
    if !stop.is_ok_and(|status| status.success()) {
        server.kill().unwrap();
    }
    server.wait().unwrap();
    result.unwrap();
    false
}

/// What the audio thread has gathered.
#[derive(Default)]
pub struct Heard {
    pub reports: Vec<Report>,
    pub peak: f32,
    /// Whether the host has stopped processing, as some do while the transport stands.
    pub paused: bool,
    stop: bool,
}

/// A plugin, as its host's main thread has it.
pub trait Hosted {
    /// Answers the plugin's requests, and returns the edits that came with them.
    fn serve(&mut self) -> Vec<Report>;
    fn requested_size(&self) -> Option<GuiSize>;
}

impl Hosted for Plugin {
    fn serve(&mut self) -> Vec<Report> {
        Plugin::serve(self);
        Vec::new()
    }

    fn requested_size(&self) -> Option<GuiSize> {
        Plugin::requested_size(self)
    }
}

/// A host with a window, whose audio runs at about the speed of real time.
pub struct Desk<'a, P = Plugin> {
    pub plugin: &'a mut P,
    heard: &'a Mutex<Heard>,
    pub screen: RustConnection,
    pub window: u32,
}

pub fn at_desk(host: &mut Host, work: impl FnOnce(&mut Desk)) {
    let Host { player, plugin } = host;
    let play = || {
        let audio = player.render(&Score::new(0.01)).unwrap();
        (audio, std::mem::take(&mut player.reports))
    };
    at_any_desk(plugin, play, work);
}

/// `play` makes a hundredth of a second of sound, and returns the edits that came with it.
pub fn at_any_desk<P>(
    plugin: &mut P,
    play: impl FnMut() -> (Audio, Vec<Report>) + Send,
    work: impl FnOnce(&mut Desk<P>),
) {
    let (screen, index) = x11rb::connect(None).unwrap();
    let (window, root) = (screen.generate_id().unwrap(), &screen.setup().roots[index]);
    let class = WindowClass::INPUT_OUTPUT;
    let plain = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
    let [width, height] = SCREEN;
    let made = screen.create_window(
        0, window, root.root, 0, 0, width, height, 0, class, 0, &plain,
    );
    made.unwrap().check().unwrap();
    screen.map_window(window).unwrap().check().unwrap();
    let heard = &Mutex::default();
    std::thread::scope(|scope| {
        scope.spawn(|| listen(play, heard));
        work(&mut Desk {
            plugin,
            heard,
            screen,
            window,
        });
    });
}

fn listen(mut play: impl FnMut() -> (Audio, Vec<Report>), heard: &Mutex<Heard>) {
    loop {
        std::thread::sleep(Duration::from_millis(10));
        let mut heard = heard.lock().unwrap();
        if heard.stop {
            return;
        }
        if !heard.paused {
            let ([left, _], reports) = play();
            heard.reports.extend(reports);
            heard.peak = heard.peak.max(peak(&left));
        }
    }
}

impl<P> Drop for Desk<'_, P> {
    fn drop(&mut self) {
        self.heard().stop = true;
    }
}

impl<P> Desk<'_, P> {
    pub fn heard(&self) -> MutexGuard<'_, Heard> {
        self.heard.lock().unwrap_or_else(|held| held.into_inner())
    }
}

impl Desk<'_> {
    /// Makes the editor's window, with no parent and out of sight.
    pub fn create(&mut self) {
        let (gui, handle) = self.plugin.extension::<PluginGui>().unwrap();
        let embedded = GuiConfiguration {
            api_type: GuiApiType::X11,
            is_floating: false,
        };
        gui.create(&handle, embedded).unwrap();
    }

    pub fn open(&mut self) -> GuiSize {
        self.open_after(Duration::ZERO)
    }

    /// Makes the editor's window, and shows it after a pause.
    pub fn open_after(&mut self, pause: Duration) -> GuiSize {
        self.create();
        let (gui, handle) = self.plugin.extension::<PluginGui>().unwrap();
        let size = gui.get_size(&handle).unwrap();
        #[expect(unsafe_code, reason = "the plugin is given a raw window")]
        // SAFETY: the window lasts as long as the connection, and so longer than the editor.
        unsafe { gui.set_parent(&handle, Window::from_x11_handle(self.window.into())) }.unwrap();
        std::thread::sleep(pause);
        gui.show(&handle).unwrap();
        self.wait_for_a_frame(size);
        size
    }

    pub fn close(&mut self) {
        let (gui, handle) = self.plugin.extension::<PluginGui>().unwrap();
        gui.destroy(&handle);
    }
}

impl<P: Hosted> Desk<'_, P> {
    /// Has the host's window ignore its child's own requests, as Ardour's does for a size.
    pub fn overrule_child(&self, overrules: bool) {
        let mask = overrules.then_some(EventMask::SUBSTRUCTURE_REDIRECT);
        let deciding = ChangeWindowAttributesAux::new().event_mask(mask.unwrap_or_default());
        let changed = self.screen.change_window_attributes(self.window, &deciding);
        changed.unwrap().check().unwrap();
    }

    pub fn wait_for_a_frame(&mut self, size: GuiSize) {
        let is_drawn = |desk: &Self| desk.colours(size.width, 60).len() > 8;
        assert!(self.wait(PATIENCE, is_drawn), "nothing was drawn");
    }

    /// The colours in the window's upper left corner of this size, each as 0xRRGGBB.
    pub fn colours(&self, width: u32, height: u32) -> HashSet<u32> {
        let tree = self.screen.query_tree(self.window).unwrap().reply();
        let (format, width, height) = (ImageFormat::Z_PIXMAP, width as u16, height as u16);
        let mut colours = HashSet::new();
        for child in tree.unwrap().children {
            let image = (self.screen).get_image(format, child, 0, 0, width, height, !0);
            let bytes = image
                .unwrap()
                .reply()
                .map_or(Vec::new(), |image| image.data);
            let pixels = bytes.as_chunks().0.iter();
            colours.extend(pixels.map(|&pixel| u32::from_le_bytes(pixel) & 0xFF_FFFF));
        }
        colours
    }

    /// Serves the plugin until something is true or the time is up.
    pub fn wait(&mut self, limit: Duration, done: impl Fn(&Self) -> bool) -> bool {
        let start = Instant::now();
        while !done(self) && start.elapsed() < limit {
            let reports = self.plugin.serve();
            self.heard().reports.extend(reports);
            std::thread::sleep(Duration::from_millis(10));
        }
        done(self)
    }

    /// Runs xdotool's commands one at a time, so that the editor draws between them.
    pub fn pointer(&mut self, commands: &[&str]) {
        for command in commands {
            let status = Command::new("xdotool").args(command.split(' ')).status();
            assert!(status.expect("this test needs xdotool").success());
            self.wait(Duration::from_millis(60), |_| false);
        }
    }

    /// Drags up and to the right from a point, and returns the continuous parameter whose whole
    /// gesture the host saw, with its last value.
    pub fn drag(&mut self, x: u32, y: u32) -> Option<(Param, f64)> {
        self.heard().reports.clear();
        let step = "mousemove_relative -- 8 -12";
        let start = format!("mousemove {x} {y}");
        self.pointer(&[&start, "mousedown 1", step, step, "mouseup 1"]);
        let reports = |desk: &Self| desk.heard().reports.clone();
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
