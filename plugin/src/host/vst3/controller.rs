//! What the host asks about parameters.

use super::component::Component;
use super::ids::Target;
use super::proxies::Proxies;
use super::{name, view};
use crate::shared::{LOOKAHEAD, listing};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use vst3::ComRef;
use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::kIsList;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FIDString, IBStream, IPlugView, int16, int32, kInvalidArgument, kResultOk, tresult,
};

impl IEditControllerTrait for Component {
    forward!(IEditControllerTrait {
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
    });

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host gives room for one, and the framework succeeds only by filling it.
        let info = unsafe {
            let is_listed = index < self.getParameterCount();
            if !is_listed || self.wrapper.getParameterInfo(index, info) != kResultOk {
                return kInvalidArgument;
            }
            &mut *info
        };
        match self.ids.target(info.id) {
            Some(Target::Param(param)) => {
                let assets = self.link.shared.assets();
                info.title = name(&listing::title(&assets, param));
                info.shortTitle = name(listing::macro_name(&assets, param).unwrap_or(param.name()));
                if !param.choices().is_empty() {
                    info.flags |= kIsList;
                }
            }
            Some(Target::Proxy(place)) => info.defaultNormalizedValue = Proxies::rest(place).into(),
            _ => {}
        }
        kResultOk
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        let params = &self.link.shared.params;
        let travel = self.ids.target(id).map(|target| match target {
            Target::Param(param) => param.travel_of(params.get(param)),
            Target::Revision => params.revision_travel(),
            Target::Proxy(place) => self.proxies.get(place),
        });
        travel.unwrap_or_default().into()
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        match self.ids.target(id) {
            None => return kInvalidArgument,
            // With the editor shut, no other call comes on the thread that may report a latency.
            Some(Target::Param(LOOKAHEAD)) => {
                self.link.shared.automate(LOOKAHEAD, value as f32);
                self.edits.deliver();
            }
            // While the host processes, the same value comes with a block, on its own sample.
            Some(Target::Param(param)) if !self.is_processing.load(Relaxed) => {
                self.link.shared.automate(param, value as f32);
            }
            Some(_) => {}
        }
        kResultOk
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a live object or none, and a count of it is kept.
        let handler = unsafe { ComRef::from_raw(handler) };
        (self.edits).set_handler(handler.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let view = view::create(self.window.clone(), self.edits.clone());
        view.map_or(null_mut(), |view| view.into_raw())
    }
}

impl IMidiMappingTrait for Component {
    forward!(IMidiMappingTrait {
        fn getMidiControllerAssignment(bus: int32, channel: int16, number: CtrlNumber, id: *mut ParamID) -> tresult;
    });
}

impl INoteExpressionControllerTrait for Component {
    forward!(INoteExpressionControllerTrait {
        fn getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        fn getNoteExpressionStringByValue(
            bus: int32, channel: int16, id: NoteExpressionTypeID, value: NoteExpressionValue,
            text: *mut String128
        ) -> tresult;
        fn getNoteExpressionValueByString(
            bus: int32, channel: int16, id: NoteExpressionTypeID, text: *const TChar,
            value: *mut NoteExpressionValue
        ) -> tresult;
    });

    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        // SAFETY: the host gives room for one, and the framework succeeds only by filling it.
        let info = unsafe {
            match self
                .wrapper
                .getNoteExpressionInfo(bus, channel, index, info)
                == kResultOk
            {
                true => &mut *info,
                false => return kInvalidArgument,
            }
        };
        // The framework gives the middle for each, which would be 6 dB up and half a vibrato.
        for (kind, rest) in [
            (kVolumeTypeID, 0.25),
            (kVibratoTypeID, 0.0),
            (kExpressionTypeID, 1.0),
        ] {
            if info.typeId == kind {
                info.valueDesc.defaultValue = rest;
            }
        }
        kResultOk
    }
}

impl IUnitInfoTrait for Component {
    forward!(IUnitInfoTrait {
        fn getUnitCount() -> int32;
        fn getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> int32;
        fn getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, index: int32, key: CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, index: int32, key: int16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(
            media: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID
        ) -> tresult;
        fn setUnitProgramData(list: int32, index: int32, data: *mut IBStream) -> tresult;
    });
}
