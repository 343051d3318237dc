//! An editor with a hand on its mouse.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use antinode_dsp::Param;
use antinode_files::factory;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use nice_plug::context::gui::GuiContext;
use tempfile::TempDir;

use super::host::{Audio, Gestures};
use crate::editor::{App, DEFAULT_SIZE, Workspace};
use crate::shared::Shared;

const FRAME_S: f32 = 1.0 / 60.0;

pub struct Rig {
    pub window: Harness<'static, App>,
    pub shared: Arc<Shared>,
    pub gestures: Arc<Gestures>,
    pub audio: Audio,
    /// Holds the user's presets.
    pub folder: TempDir,
}

impl Rig {
    pub fn new(preset: &str) -> Self {
        let (shared, folder) = (Arc::<Shared>::default(), tempfile::tempdir().unwrap());
        let mut app = App::new(shared.clone());
        app.preset_folder = Some(folder.path().into());
        shared.display.open.store(true, Relaxed);
        let window = Harness::builder()
            .with_size(DEFAULT_SIZE)
            .with_step_dt(FRAME_S)
            .with_render_cursor(false)
            .build_ui_state(|ui, app: &mut App| app.show(ui), app);
        let mut rig = Self {
            audio: Audio::new(shared.clone()),
            gestures: Arc::default(),
            window,
            shared,
            folder,
        };
        rig.open();
        rig.load(preset);
        rig
    }

    pub fn open(&mut self) {
        let (context, host) = (
            self.window.ctx.clone(),
            GuiContext::new(self.gestures.clone()),
        );
        self.window.state_mut().open(&context, host);
        self.settle();
    }

    pub fn load(&mut self, preset: &str) {
        let preset = factory::find(preset).unwrap();
        self.window.state_mut().session.load_preset(preset);
        self.settle();
    }

    pub fn workspace(&mut self) -> &mut Workspace {
        self.window.state_mut().workspace.as_mut().unwrap()
    }

    pub fn get(&self, id: &str) -> f32 {
        self.shared.params.get(Param::named(id))
    }

    pub fn set(&mut self, id: &str, text: &str) {
        let param = Param::named(id);
        self.window
            .state_mut()
            .session
            .set(param, param.parse(text).unwrap());
        self.settle();
    }

    /// Draws until what has been done shows. The host does not process meanwhile.
    pub fn settle(&mut self) {
        self.window.run_steps(3);
        self.window.check_accessibility();
    }

    /// Draws until work in the background has made something true.
    pub fn wait_until(&mut self, mut done: impl FnMut(&mut Self) -> bool) {
        let started = Instant::now();
        while !done(self) {
            assert!(
                started.elapsed() < Duration::from_secs(180),
                "{:?}",
                self.notice()
            );
            std::thread::sleep(Duration::from_millis(20));
            self.window.step();
        }
        self.settle();
    }

    pub fn wait_for(&mut self, name: &str) {
        self.wait_until(|rig| rig.has(name));
    }

    /// Runs the audio and the window side by side, and returns the peak of the output.
    pub fn play(&mut self, seconds: f32) -> f32 {
        let mut peak = 0.0f32;
        for _ in 0..(seconds / FRAME_S) as usize {
            let samples = self.audio.process(FRAME_S);
            peak = samples.iter().fold(peak, |peak, x| peak.max(x.abs()));
            self.window.step();
        }
        peak
    }

    pub fn notice(&self) -> Option<String> {
        let notice = self.window.state().session.notice.as_ref();
        notice.map(|notice| notice.text.clone())
    }

    fn find<'a>(&'a self, name: &'a str) -> Option<Node<'a>> {
        // The last is in the uppermost layer.
        let mut named = self.window.query_all_by_label(name);
        named.rfind(|node| node.accesskit_node().role() != Role::Label)
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub fn node<'a>(&'a self, name: &'a str) -> Node<'a> {
        self.find(name)
            .unwrap_or_else(|| panic!("nothing is called {name}"))
    }

    pub fn rect(&self, name: &str) -> Rect {
        self.node(name).rect()
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.window.event(Event::PointerMoved(pos));
        self.window.event(Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.window.step();
    }

    /// Lets time pass, so that the next click is not a double one.
    fn pause(&mut self) {
        let now_s = self.window.ctx.input(|input| input.time);
        self.window.input_mut().time = Some(now_s + 1.0);
        self.window.step();
        self.window.input_mut().time = None;
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        self.pause();
        for pressed in [true, false].repeat(times) {
            self.button(pos, button, pressed);
        }
        self.settle();
    }

    pub fn click(&mut self, name: &str) {
        self.click_at(self.rect(name).center(), PointerButton::Primary, 1);
    }

    /// Picks from the menu of a right click.
    pub fn option(&mut self, name: &str, option: &str) {
        self.click_at(self.rect(name).center(), PointerButton::Secondary, 1);
        self.click(option);
    }

    pub fn drag_from(&mut self, from: Pos2, by: Vec2) {
        self.button(from, PointerButton::Primary, true);
        for step in 1..=4 {
            self.window.hover_at(from + by * step as f32 / 4.0);
            self.window.step();
        }
        self.button(from + by, PointerButton::Primary, false);
        self.settle();
    }

    pub fn drag(&mut self, name: &str, by: Vec2) {
        self.drag_from(self.rect(name).center(), by);
    }

    pub fn press(&mut self, key: Key) {
        self.window.key_press(key);
        self.settle();
    }

    pub fn write(&mut self, text: &str) {
        self.window.event(Event::Text(text.into()));
        self.settle();
    }

    /// Takes an open file chooser to a folder, and picks a file there with the mouse.
    pub fn choose(&mut self, path: &Path) {
        self.click("Path");
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.write(&path.parent().unwrap().to_string_lossy());
        self.press(Key::Enter);
        let name = path.file_name().unwrap().to_string_lossy();
        self.wait_for(&name);
        self.click(&name);
        self.click(if path.is_dir() {
            "Use this folder"
        } else {
            "Open"
        });
    }
}
