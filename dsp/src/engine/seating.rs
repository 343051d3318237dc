//! Finds each voice a lane, in a group whose latched parameters are the voice's own.

use crate::patch::{Param, Patch};
use crate::primitive::lanes::LANES;
use crate::voice::GROUPS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Seat {
    pub group: usize,
    pub lane: usize,
}

impl Seat {
    pub fn bit(self) -> u8 {
        1 << self.lane
    }
}

#[derive(Clone, Default)]
pub(super) struct Bench {
    /// The values that its voices play.
    pub patch: Patch,
    /// A bit for each lane in use.
    pub taken: u8,
    /// Whether new notes can join it.
    pub current: bool,
    /// Whether it has yet to sound.
    pub opening: bool,
    /// Whether another sound has been loaded since its notes began.
    retired: bool,
}

pub(super) struct Seating {
    pub benches: [Bench; GROUPS],
    latched: Vec<Param>,
}

impl Seating {
    pub fn new() -> Self {
        Self {
            benches: Default::default(),
            latched: Param::all().filter(|param| param.is_latched()).collect(),
        }
    }

    /// A note of an earlier preset keeps all its values: those of the new sound might not suit it.
    fn follows(bench: &Bench) -> bool {
        bench.taken != 0 && !bench.retired
    }

    /// Leaves every sounding note with the values that it has.
    pub fn retire(&mut self) {
        for bench in &mut self.benches {
            (bench.retired, bench.current) = (true, false);
        }
    }

    pub fn any_follows(&self) -> bool {
        self.benches.iter().any(Self::follows)
    }

    /// Whether a new note of `patch` could sit in this group.
    pub fn suits(&self, group: usize, patch: &Patch) -> bool {
        let Bench {
            patch: own,
            retired,
            ..
        } = &self.benches[group];
        !retired
            && self
                .latched
                .iter()
                .all(|&param| own.get(param) == patch.get(param))
    }

    /// Passes changed values on to the groups that follow them.
    pub fn update(&mut self, patch: &Patch) {
        for group in 0..GROUPS {
            let current = self.suits(group, patch);
            let bench = &mut self.benches[group];
            bench.current = current;
            if Self::follows(bench) {
                let own = std::mem::replace(&mut bench.patch, patch.clone());
                for &param in self.latched.iter().filter(|_| !current) {
                    bench.patch.set(param, own.get(param));
                }
            }
        }
    }

    /// Takes a lane in the fullest group that has one, so that few groups run.
    pub fn take(&mut self, patch: &Patch) -> Option<Seat> {
        let has_room = |bench: &Bench| bench.taken == 0 || bench.current && bench.taken != u8::MAX;
        let (group, bench) = (self.benches.iter_mut().enumerate())
            .filter(|(_, bench)| has_room(bench))
            .min_by_key(|(_, bench)| bench.taken.count_zeros())?;
        if bench.taken == 0 {
            bench.patch.clone_from(patch);
            (bench.current, bench.opening, bench.retired) = (true, true, false);
        }
        let lane = (bench.taken.trailing_ones() as usize).min(LANES - 1);
        bench.taken |= 1 << lane;
        Some(Seat { group, lane })
    }

    pub fn leave(&mut self, seat: Seat) {
        self.benches[seat.group].taken &= !seat.bit();
    }
}
