//! The editor in the VST3 host's window.

use crate::daw::*;
use crate::desk::{Desk, Hosted, PATIENCE, at_any_desk, on_virtual_screen};
use crate::support::*;
use crate::vst3_host::{Edit, Instance};
use crate::window::{turn_a_knob, zoom_out};
use antinode_dsp::Param;
use antinode_tests::{Event, Report, Score};
use clack_extensions::gui::GuiSize;
use std::sync::Mutex;

impl Hosted for Seat<'_> {
    /// Sends each edit back with the next block, as a host does.
    fn serve(&mut self) -> Vec<Report> {
        self.plugin.serve();
        let edits = std::mem::take(&mut self.plugin.asked().edits);
        let report = |(id, edit)| {
            let param = Param::all().find(|param| self.ids[param.index()] == id)?;
            Some(match edit {
                Edit::Begin => Report::Begin(param),
                Edit::Value(value) => {
                    self.echoes.lock().unwrap().push((id, value));
                    Report::Value(param, value)
                }
                Edit::End => Report::End(param),
            })
        };
        edits.into_iter().filter_map(report).collect()
    }

    fn requested_size(&self) -> Option<GuiSize> {
        self.plugin.asked().size.map(gui_size)
    }
}

pub struct Seat<'a> {
    pub plugin: &'a mut Instance,
    ids: Vec<u32>,
    echoes: &'a Mutex<Vec<(u32, f64)>>,
}

fn gui_size(size: [i32; 2]) -> GuiSize {
    let [width, height] = size.map(|side| side as u32);
    GuiSize { width, height }
}

/// Plays a score over and over meanwhile.
pub fn at_vst3_desk(daw: &mut Vst3, score: &Score, work: impl FnOnce(&mut Desk<Seat>)) {
    let (Vst3 { player, plugin }, echoes) = (daw, &Mutex::default());
    let ids = player.ids.clone();
    let play = || {
        player.waiting.append(&mut echoes.lock().unwrap());
        (player.render(score), Vec::new())
    };
    at_any_desk(
        &mut Seat {
            plugin,
            ids,
            echoes,
        },
        play,
        work,
    );
}

impl Desk<'_, Seat<'_>> {
    pub fn open(&mut self) -> GuiSize {
        let size = gui_size(self.plugin.plugin.open(self.window));
        self.wait_for_a_frame(size);
        size
    }
}

#[test]
fn edits_reach_the_host_on_its_own_thread() {
    if !on_virtual_screen() {
        return;
    }
    at_vst3_desk(
        &mut Vst3::playing(&preset("Violin", &[])),
        &Score::new(0.01),
        |desk| {
            let size = desk.open();
            let ([x, y], param, value) = turn_a_knob(desk, size);
            assert_eq!(
                desk.plugin.plugin.value(desk.plugin.ids[param.index()]),
                value
            );

            // The window closes in the middle of a second drag.
            desk.heard().reports.clear();
            desk.pointer(&[&format!("mousemove {x} {y}"), "sleep 1", "mousedown 1"]);
            desk.pointer(&["mousemove_relative 0 20"; 2]);
            assert!(desk.wait(PATIENCE, |desk| !desk.heard().reports.is_empty()));
            desk.plugin.plugin.close();
            assert_eq!(desk.plugin.serve().last(), Some(&Report::End(param)));
        },
    );
}

#[test]
fn the_window_opens_and_closes_while_automation_plays() {
    if !on_virtual_screen() {
        return;
    }
    let sweep = Score::new(0.01).with(0.0, Event::Raw(Param::named("material"), 0.2));
    let sweep = sweep.with(0.005, Event::Raw(Param::named("material"), 0.8));
    at_vst3_desk(&mut Vst3::playing(&dry("Marimba")), &sweep, |desk| {
        for _ in 0..5 {
            desk.open();
            desk.plugin.plugin.close();
        }
        assert_eq!(desk.heard().reports, []);
    });
}

#[test]
fn zooming_resizes_the_hosts_window() {
    if !on_virtual_screen() {
        return;
    }
    at_vst3_desk(&mut Vst3::insert(INSTRUMENT), &Score::new(0.01), |desk| {
        let size = desk.open();
        desk.overrule_child(true);
        let zoomed = zoom_out(desk, size);
        desk.overrule_child(false);
        desk.plugin.plugin.close();
        assert_eq!(desk.open(), zoomed);
    });
}
