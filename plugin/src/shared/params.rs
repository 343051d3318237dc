//! A host parameter for each row of the engine's table.

use super::listing::Order;
use antinode_dsp::{Param, Patch};
use atomic_float::AtomicF32;
use nice_plug::prelude::Param as _;
use nice_plug::prelude::{
    FloatParam, FloatRange, IntParam, IntRange, ParamPtr, ParamSetter, RemoteControlsPage,
};
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU64};

/// The hidden parameter that moves whenever saved data that is not a parameter changes.
pub(super) const REVISION_ID: &str = "revision";
pub(super) const REVISIONS: i32 = 1000;

/// The framework has no logarithmic range, so a continuous parameter holds its knob's travel.
enum Hosted {
    Continuous(FloatParam),
    Stepped(IntParam),
}

/// Runs one expression on either kind of parameter.
macro_rules! either {
    ($hosted:expr, $name:ident => $body:expr) => {
        match $hosted {
            Hosted::Continuous($name) => $body,
            Hosted::Stepped($name) => $body,
        }
    };
}

impl Hosted {
    fn new(param: Param, default: f32, flags: Arc<Flags>) -> Self {
        let name = param.name();
        if param.is_stepped() {
            let (min, max) = (param.minimum() as i32, param.maximum() as i32);
            let hosted = IntParam::new(name, default as i32, IntRange::Linear { min, max })
                .with_value_to_string(Arc::new(move |value| param.format(value as f32)))
                .with_string_to_value(Arc::new(move |text| {
                    Some(param.nearest(param.parse(text)?) as i32)
                }))
                .with_callback(Arc::new(move |_| flags.raise(param, false)));
            return Self::Stepped(hosted);
        }
        let range = FloatRange::Linear { min: 0.0, max: 1.0 };
        let hosted = FloatParam::new(name, param.travel_of(default), range)
            .with_value_to_string(Arc::new(move |travel| param.format(param.value_at(travel))))
            .with_string_to_value(Arc::new(move |text| {
                Some(param.travel_of(param.parse(text)?))
            }))
            .with_callback(Arc::new(move |_| flags.raise(param, false)));
        Self::Continuous(match param.is_per_voice() {
            true => hosted.with_poly_modulation_id(param.index() as u32),
            false => hosted,
        })
    }
}

/// Which parameters have moved, and who moved them last.
struct Flags {
    /// A bit for each parameter that the engine has yet to read.
    unread: Box<[AtomicU64]>,
    /// Whether the exact value is newer than the host's. A host that is not processing never
    /// answers an edit.
    ahead: Box<[AtomicBool]>,
}

impl Flags {
    fn raise(&self, param: Param, ahead: bool) {
        self.ahead[param.index()].store(ahead, Release);
        self.unread[param.index() / 64].fetch_or(1 << (param.index() % 64), AcqRel);
    }
}

pub(crate) struct HostParams {
    hosted: Vec<Hosted>,
    /// The last value from a preset or the editor, which the trip through a travel would round.
    exact: Vec<AtomicF32>,
    /// Where a learned controller holds each parameter, or not a number.
    learned: Vec<AtomicF32>,
    flags: Arc<Flags>,
    listed: Vec<Param>,
    revision: IntParam,
    /// The revision's value, whether or not the host has answered the last edit.
    revised: Arc<AtomicI32>,
}

impl HostParams {
    pub(super) fn new(defaults: &Patch, order: Order) -> Self {
        let words = Param::all().len().div_ceil(64);
        let flags = Arc::new(Flags {
            unread: (0..words).map(|_| AtomicU64::new(0)).collect(),
            ahead: Param::all().map(|_| AtomicBool::new(false)).collect(),
        });
        let hosted =
            Param::all().map(|param| Hosted::new(param, defaults.get(param), flags.clone()));
        let range = IntRange::Linear {
            min: 0,
            max: REVISIONS - 1,
        };
        let revised = Arc::new(AtomicI32::new(0));
        let answered = revised.clone();
        let revision = IntParam::new("Revision", 0, range)
            .with_callback(Arc::new(move |value| answered.store(value, Relaxed)));
        Self {
            hosted: hosted.collect(),
            exact: Param::all()
                .map(|param| defaults.get(param).into())
                .collect(),
            learned: Param::all().map(|_| f32::NAN.into()).collect(),
            flags,
            listed: order.params(),
            revision: revision.hide(),
            revised,
        }
    }

    /// The parameters in the host's order. The revision follows them.
    pub fn listed(&self) -> &[Param] {
        &self.listed
    }

    /// The value that the knob shows and the project saves, in the parameter's unit.
    pub fn get(&self, param: Param) -> f32 {
        let ahead = self.flags.ahead[param.index()].load(Acquire);
        let exact = self.exact[param.index()].load(Relaxed);
        match &self.hosted[param.index()] {
            _ if ahead => exact,
            Hosted::Stepped(hosted) => param.nearest(hosted.unmodulated_plain_value() as f32),
            Hosted::Continuous(hosted) => match hosted.unmodulated_plain_value() {
                travel if travel == param.travel_of(exact) => exact,
                travel => param.value_at(travel),
            },
        }
    }

    /// The host's modulation, as a share of the knob's travel.
    pub fn offset(&self, param: Param) -> f32 {
        either!(&self.hosted[param.index()], hosted => {
            hosted.modulated_normalized_value() - hosted.unmodulated_normalized_value()
        })
    }

    /// The value that sounds: [`Self::get`] with the host's modulation.
    pub fn modulated(&self, param: Param) -> f32 {
        match self.offset(param) {
            0.0 => self.get(param),
            offset => param.value_at(param.travel_of(self.get(param)) + offset),
        }
    }

    /// [`Self::get`] for every parameter.
    pub fn patch(&self) -> Patch {
        let mut patch = Patch::default();
        Param::all().for_each(|param| patch.set(param, self.get(param)));
        patch
    }

    /// Starts a gesture, which the host records as one edit.
    pub fn begin(&self, setter: &ParamSetter, param: Param) {
        either!(&self.hosted[param.index()], hosted => setter.begin_set_parameter(hosted));
    }

    /// Sets a value within a gesture. It holds at once, even if the host is not processing.
    pub fn set(&self, setter: &ParamSetter, param: Param, value: f32) {
        self.hold(param, value);
        let travel = param.travel_of(value);
        either!(&self.hosted[param.index()], hosted => {
            setter.set_parameter_normalized(hosted, travel)
        });
    }

    fn hold(&self, param: Param, value: f32) {
        self.exact[param.index()].store(param.nearest(value), Relaxed);
        self.set_learned(param, None);
        self.flags.raise(param, true);
    }

    /// Says whether the value is new. A host's echo of an edit leaves the exact value.
    pub(super) fn automate(&self, param: Param, travel: f32) -> bool {
        let (old, new) = (self.get(param), param.value_at(travel));
        let is_new = travel.is_finite() && travel != param.travel_of(old) && new != old;
        if is_new {
            self.hold(param, new);
        }
        is_new
    }

    /// Where a learned controller has put a parameter, if it has moved since that was set.
    pub fn learned(&self, param: Param) -> Option<f32> {
        Some(self.learned[param.index()].load(Relaxed)).filter(|value| value.is_finite())
    }

    pub fn set_learned(&self, param: Param, value: Option<f32>) {
        self.learned[param.index()].store(value.unwrap_or(f32::NAN), Relaxed);
    }

    /// Takes the exact values of a state that the host has loaded.
    pub(super) fn restore(&self, patch: &Patch) {
        Param::all().for_each(|param| self.hold(param, patch.get(param)));
    }

    /// Ends a gesture.
    pub fn end(&self, setter: &ParamSetter, param: Param) {
        either!(&self.hosted[param.index()], hosted => setter.end_set_parameter(hosted));
    }

    /// Makes the host mark its project as changed, after an edit that moved no parameter.
    pub fn revise(&self, setter: &ParamSetter) {
        let next = (self.revised.load(Relaxed) + 1) % REVISIONS;
        self.revised.store(next, Relaxed);
        setter.begin_set_parameter(&self.revision);
        setter.set_parameter(&self.revision, next);
        setter.end_set_parameter(&self.revision);
    }

    pub fn revision_travel(&self) -> f32 {
        self.revision.preview_normalized(self.revised.load(Relaxed))
    }

    /// Hands over each parameter that has moved since the last call.
    pub fn take_changes(&self, mut take: impl FnMut(Param)) {
        for (word, unread) in self.flags.unread.iter().enumerate() {
            if unread.load(Relaxed) != 0 {
                let bits = unread.swap(0, AcqRel);
                let params = Param::all().skip(word * 64).take(64);
                params
                    .filter(|param| bits >> (param.index() % 64) & 1 == 1)
                    .for_each(&mut take);
            }
        }
    }

    /// Puts a parameter on a page of a controller's knobs.
    pub fn add_to(&self, page: &mut impl RemoteControlsPage, param: Param) {
        either!(&self.hosted[param.index()], hosted => page.add_param(hosted));
    }

    /// Each parameter's id, address and group, for the framework.
    pub fn map(&self) -> Vec<(String, ParamPtr, String)> {
        let rows = self.listed.iter().map(|param| {
            let address = either!(&self.hosted[param.index()], hosted => hosted.as_ptr());
            (param.id().into(), address, param.group().into())
        });
        let revision = (REVISION_ID.into(), self.revision.as_ptr(), String::new());
        rows.chain([revision]).collect()
    }
}
