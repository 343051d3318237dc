//! Random things for a host or a player to do.

use antinode_dsp::{Engine, Expression, Learned, Note, Notes, Param, Patch, Route, Source};
use antinode_files::{Preset, factory};
use fastrand::Rng;

const EXPRESSIONS: [Expression; 7] = [
    Expression::Tuning,
    Expression::Volume,
    Expression::Pan,
    Expression::Pressure,
    Expression::Brightness,
    Expression::Vibrato,
    Expression::Dynamics,
];
const CONTROLLERS: [u8; 20] = [
    1, 2, 5, 6, 7, 10, 11, 38, 64, 64, 65, 66, 67, 74, 84, 100, 101, 121, 126, 127,
];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn any_param(rng: &mut Rng) -> Param {
    Param::all()
        .nth(rng.usize(..Param::all().len()))
        .expect("the index is within the table")
}

/// Faults hide at the ends of a range, so those come up often.
fn any_value(rng: &mut Rng, param: Param) -> f32 {
    match param.is_stepped() {
        true => param
            .nearest(param.minimum() - 0.5 + rng.f32() * (param.maximum() - param.minimum() + 1.0)),
        false => param.value_at(rng.f32() * 1.3 - 0.15),
    }
}

/// A factory preset: as it is, a little changed, or changed out of recognition.
pub fn preset(rng: &mut Rng) -> Preset {
    let mut preset = factory::all()[rng.usize(..factory::all().len())].clone();
    let share = pick(rng, &[0.0, 0.1, 0.4, 1.0]);
    for param in Param::all() {
        if rng.f32() < share {
            preset.patch.set(param, any_value(rng, param));
        }
    }
    if share > 0.0 {
        let sources: Vec<Source> = Source::all().collect();
        let routes = std::iter::repeat_with(|| {
            Route::new(pick(rng, &sources), any_param(rng), 2.0 * rng.f32() - 1.0)
        });
        let acting = routes.filter(|route| {
            route.source.reaches(route.target) && route.target.applies(&preset.patch)
        });
        let room = Route::MOST - preset.assets.routes.len();
        preset
            .assets
            .routes
            .extend(acting.take(room.min((share * 12.0) as usize)));
        preset
            .assets
            .learned
            .extend(Learned::new(pick(rng, &CONTROLLERS), any_param(rng)));
    }
    preset
}

/// Does one thing, without allocating.
pub fn act(rng: &mut Rng, engine: &mut Engine, other: &Patch) {
    let channel = if rng.bool() { 0 } else { rng.u8(..16) };
    let key = if rng.bool() {
        rng.u8(57..65)
    } else {
        rng.u8(..128)
    };
    let note = Note::new(channel, key).with_id(rng.bool().then(|| rng.i32(..8)));
    let on_key = Notes {
        key: Some(key),
        ..Notes::default()
    };
    match rng.u8(..100) {
        0..25 => engine.note_on(note, rng.f32() * 1.2),
        25..40 => engine.note_off(on_key),
        40..50 => engine.note_off(note.into()),
        50..72 => {
            let param = any_param(rng);
            engine.set(param, any_value(rng, param));
        }
        72..82 => engine.midi(&[
            0xB0 | channel,
            pick(rng, &CONTROLLERS),
            rng.u8(..128) >> pick(rng, &[0, 0, 4]),
        ]),
        82..88 => engine.midi(&[rng.u8(0x80..0xF0), rng.u8(..128), rng.u8(..128)]),
        88 => engine.set_transport(
            rng.f64() * 400.0 - 20.0,
            rng.bool().then(|| rng.f64() * 100.0 - 10.0),
        ),
        89 => engine.modulate(on_key, any_param(rng), rng.f32() * 3.0 - 1.5),
        90..94 => engine.express(
            on_key,
            pick(rng, &EXPRESSIONS),
            (rng.f32() - 0.3) * pick(rng, &[2.0, 100.0]),
        ),
        94 => engine.set(any_param(rng), pick(rng, &[f32::NAN, f32::INFINITY, -1e30])),
        95 => engine.midi(&[rng.u8(..), rng.u8(..), rng.u8(..)][..rng.usize(..4)]),
        96 => engine.choke(on_key),
        97 if rng.u8(..8) == 0 => {
            (0..rng.u8(..100)).for_each(|key| engine.note_on(Note::new(channel, key + 20), 0.7))
        }
        98 if rng.bool() => engine.load(other),
        _ => while engine.take_ended().is_some() {},
    }
}
