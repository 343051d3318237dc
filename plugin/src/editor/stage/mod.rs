//! The live pictures: the vibrating object, its spectrum, and its wave or its bow.
//!
//! While nothing sounds they show, dimly, a note of the present sound that was played unheard.

mod bar;
mod bore;
mod captions;
mod figure;
pub mod map;
mod motion;
mod rim;
mod schelleng;
mod scope;
pub mod spectrum;
mod string;
mod surface;
mod touch;

use std::sync::atomic::Ordering::Relaxed;

use antinode_dsp::picture::{Form, Picture};
use egui::{Rect, Ui};

use super::groups::{EXCITER, MATERIAL, SHAPE};
use super::job::Job;
use super::rehearsal::{self, Rehearsal};
use super::session::Session;
use super::theme::BLUE;
use super::widgets::layout::{Cut, columns, well};
use super::widgets::text::Text;
use crate::shared::RECENT_SAMPLES;
use crate::shared::Sound;
use figure::Figure;
use motion::{Motion, largest};
use spectrum::{Analyser, Levels, SILENCE};
use touch::Touch;

const REHEARSED_S: f32 = 0.3;
/// Under automation, rehearsals start no closer together than this.
const REHEARSAL_GAP_S: f64 = 0.08;
const LIT_PEAK: f32 = 0.003;
const HEADING: f32 = 20.0;

/// What the pictures show of one note.
struct Scene {
    motion: Motion,
    samples: Vec<f32>,
    rate_hz: f32,
    levels: Levels,
}

impl Scene {
    fn empty() -> Self {
        Self {
            motion: Motion::resting(Vec::new()),
            samples: vec![0.0; RECENT_SAMPLES],
            rate_hz: rehearsal::RATE_HZ,
            levels: SILENCE,
        }
    }

    fn rehearse(rehearsal: &mut Rehearsal, sound: &Sound, key: u8) -> Self {
        let take = rehearsal.play(sound, key, REHEARSED_S);
        let latest = &take.samples[take.samples.len().saturating_sub(RECENT_SAMPLES)..];
        Self {
            levels: Analyser::new().levels(latest, rehearsal::RATE_HZ),
            motion: Motion::resting(take.pictures),
            samples: take.samples,
            rate_hz: rehearsal::RATE_HZ,
        }
    }
}

pub struct Stage {
    live: Scene,
    resting: Scene,
    analyser: Analyser,
    /// The last key played, for the mouse and for rehearsals.
    key: Option<u8>,
    keys_down: u128,
    touch: Option<Touch>,
    rehearsal: Option<Rehearsal>,
    rehearsing: Option<Job<(Rehearsal, Scene)>>,
    rehearsed: Option<(Sound, u8, f64)>,
}

impl Stage {
    pub fn new() -> Self {
        Self {
            live: Scene::empty(),
            resting: Scene::empty(),
            analyser: Analyser::new(),
            key: None,
            keys_down: 0,
            touch: None,
            rehearsal: None,
            rehearsing: None,
            rehearsed: None,
        }
    }

    fn scene(&self) -> &Scene {
        match self.live.motion.is_moving() {
            true => &self.live,
            false => &self.resting,
        }
    }

    /// How brightly the side pictures are lit, from 0 for a rehearsal to 1 for a note that is heard.
    pub fn life(&self) -> f32 {
        let live = &self.live;
        match live.motion.life {
            // A texture can sound while the object lies still.
            0.0 if live.motion.is_moving() => (largest(&live.samples) / LIT_PEAK).min(1.0),
            life => (4.0 * life).min(1.0),
        }
    }

    pub fn picture(&self) -> &Picture {
        &self.scene().motion.picture
    }

    fn key(&self, sound: &Sound) -> u8 {
        let in_range = |key: &u8| (sound.info.lowest..=sound.info.highest).contains(key);
        (self.key.filter(in_range)).unwrap_or_else(|| rehearsal::middle_key(sound))
    }

    /// Takes in what the audio thread has shown.
    pub fn update(&mut self, ui: &Ui, session: &Session) {
        let display = &session.shared.display;
        let elapsed_s = ui.input(|input| input.stable_dt.min(0.1));
        let new_keys = display.keys() & !std::mem::replace(&mut self.keys_down, display.keys());
        self.key = new_keys.checked_ilog2().map(|key| key as u8).or(self.key);
        let live = &mut self.live;
        if let Some(picture) = display.take_picture() {
            live.motion.take(picture);
        }
        live.motion.advance(elapsed_s);
        if live.motion.is_moving() {
            display.recent(&mut live.samples);
            live.rate_hz = display.rate_hz.load(Relaxed);
            let levels = self.analyser.levels(&live.samples, live.rate_hz);
            spectrum::follow(&mut live.levels, &levels, elapsed_s);
            ui.request_repaint_after_secs(0.03);
        } else {
            live.levels = SILENCE;
            self.rehearse(ui, session.sound());
        }
    }

    fn rehearse(&mut self, ui: &Ui, sound: &Sound) {
        if let Some((rehearsal, scene)) = Job::finish(&mut self.rehearsing) {
            (self.rehearsal, self.resting) = (Some(rehearsal), scene);
        }
        let (key, now_s) = (self.key(sound), ui.input(|input| input.time));
        match &self.rehearsed {
            _ if self.rehearsing.is_some() => return,
            Some((last, last_key, _)) if last == sound && *last_key == key => return,
            Some((.., last_s)) if now_s - last_s < REHEARSAL_GAP_S => {
                return ui.request_repaint_after_secs(REHEARSAL_GAP_S as f32);
            }
            _ => self.rehearsed = Some((sound.clone(), key, now_s)),
        }
        let (rehearsal, sound) = (self.rehearsal.take(), sound.clone());
        self.rehearsing = Some(Job::start(ui, move |_| {
            let mut rehearsal = rehearsal.unwrap_or_else(Rehearsal::new);
            let scene = Scene::rehearse(&mut rehearsal, &sound, key);
            (rehearsal, scene)
        }));
    }

    #[cfg(test)]
    pub fn is_rehearsed(&self) -> bool {
        self.rehearsing.is_none()
    }

    /// For when the object goes out of sight.
    pub fn let_go(&mut self, session: &Session) {
        touch::let_go(session, &mut self.touch);
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        self.update(ui, session);
        let [left, centre, right] = columns(rect, [250.0, 634.0, 316.0]);
        let mut touch = self.touch.take();
        let (scene, life) = (self.scene(), self.life());
        let picture = &scene.motion.picture;

        let mut left = well(ui, left);
        let heading = left.cut_top(HEADING);
        if map::applies(session) {
            Text::heading("Soundscape").left(ui, heading);
            map::show(ui, session, left);
        } else if let (Some(bowing), Form::String) = (picture.bowing, picture.form) {
            // Schelleng's limits are those of a string.
            Text::heading("Playable region").left(ui, heading);
            schelleng::show(ui, session, left, bowing, life);
        } else {
            Text::heading("Wave").left(ui, heading);
            scope::show(
                ui,
                left,
                &scene.samples,
                scene.rate_hz / picture.pitch_hz,
                life,
            );
        }

        let inside = captions::show(ui, session, well(ui, centre));
        let figure = Figure {
            painter: &ui.painter_at(centre.shrink(1.0)),
            rect: inside,
            motion: &scene.motion,
            material: session.get(MATERIAL),
            exciter: session.choice(EXCITER),
            shape: session.choice(SHAPE),
        };
        figure.paint();
        touch::play(ui, session, &figure, self.key(session.sound()), &mut touch);

        let mut right = well(ui, right);
        let heading = right.cut_top(HEADING);
        Text::heading("Spectrum").left(ui, heading);
        Text::note("Modes").color(BLUE).right(ui, heading);
        spectrum::show(ui, right, &scene.levels, picture, life);
        self.touch = touch;
    }
}
