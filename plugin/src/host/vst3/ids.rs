//! The numbers by which the host knows parameters. The framework chooses them.

use super::proxies;
use crate::host::Antinode;
use crate::shared::HostParams;
use antinode_dsp::Param;
use nice_plug::prelude::ParamPtr;
use nice_plug::wrapper::vst3::Wrapper;
use std::collections::HashMap;
use vst3::Steinberg::Vst::{IEditControllerTrait, ParamID, ParameterInfo};

#[derive(Clone, Copy)]
pub(super) enum Target {
    Param(Param),
    Revision,
    /// A place among the proxies for MIDI's controllers.
    Proxy(usize),
}

pub(super) struct Ids {
    targets: HashMap<ParamID, Target>,
    by_address: HashMap<ParamPtr, ParamID>,
}

impl Ids {
    pub fn new(wrapper: &Wrapper<Antinode>, params: &HostParams) -> Self {
        // SAFETY: the description is plain numbers, and there is room for one.
        let ids = (0..).map(|index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            wrapper.getParameterInfo(index, &mut info);
            info.id
        });
        let listed = params.listed().iter().copied().map(Target::Param);
        let targets =
            (listed.chain([Target::Revision])).chain((0..proxies::COUNT).map(Target::Proxy));
        let addresses = params.map().into_iter().map(|(_, address, _)| address);
        Self {
            by_address: addresses.zip(ids.clone()).collect(),
            targets: targets.zip(ids).map(|(target, id)| (id, target)).collect(),
        }
    }

    pub fn target(&self, id: ParamID) -> Option<Target> {
        self.targets.get(&id).copied()
    }

    pub fn of(&self, address: ParamPtr) -> Option<ParamID> {
        self.by_address.get(&address).copied()
    }
}
