//! A strict VST3 host. An instance that has called it from a forbidden thread fails its test.
#![expect(unsafe_code, reason = "VST3 is a C++ interface")]

mod objects;
mod player;

pub use objects::Edit;
pub use player::Player;

use crate::support::{RATE_HZ, built};
use antinode_dsp::Param;
use antinode_tests::Bus;
use libloading::Library;
use objects::{Asked, Handler, Stream, pointer};
use std::ffi::c_void;
use std::io::Cursor;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::{LazyLock, MutexGuard};
use vst3::Steinberg::Linux::ITimerHandlerTrait;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

fn factory() -> ComPtr<IPluginFactory2> {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        let contents = built("debug/bundled/Antinode.vst3/Contents");
        let mut folders = contents
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let folder = folders.find(|path| path.is_dir()).unwrap();
        let path = folder.read_dir().unwrap().next().unwrap().unwrap().path();
        // SAFETY: the library is this project's own plugin.
        unsafe { Library::new(path) }.unwrap()
    });
    // SAFETY: this is the function's signature, and it gives a counted factory.
    unsafe {
        let get = LIBRARY.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
        ComPtr::from_raw(get.unwrap()()).unwrap().cast().unwrap()
    }
}

pub fn class(place: usize) -> PClassInfo2 {
    // SAFETY: the description is plain numbers.
    unsafe {
        let mut info = zeroed();
        assert_eq!(factory().getClassInfo2(place as i32, &mut info), kResultOk);
        info
    }
}

pub fn text(name: &String128) -> String {
    String::from_utf16_lossy(name.split(|&unit| unit == 0).next().unwrap())
}

/// The main thread's side of an active instance.
pub struct Instance {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    handler: ComWrapper<Handler>,
    view: Option<ComPtr<IPlugView>>,
}

// In each method the objects are counted and alive, and this is their thread.
impl Instance {
    /// Makes the plugin at this place in the bundle, and starts it processing.
    pub fn start(place: usize) -> (Self, Player) {
        // SAFETY: see above; the factory gives a counted component.
        let instance = unsafe {
            let (id, wanted, mut made) = (class(place).cid, IComponent::IID, null_mut::<c_void>());
            factory().createInstance(id.as_ptr(), wanted.as_ptr().cast(), &mut made);
            let component = ComPtr::<IComponent>::from_raw(made.cast()).unwrap();
            let instance = Self {
                controller: component.cast().unwrap(),
                processor: component.cast().unwrap(),
                handler: ComWrapper::new(Handler::new()),
                view: None,
                component,
            };
            (instance.controller).setComponentHandler(pointer(&instance.handler));
            instance
        };
        let params = instance.params();
        let id = |param: Param| {
            let names = [param.name().to_owned(), format!("({})", param.name())];
            let is_it = |title: String| title == names[0] || title.ends_with(&names[1]);
            params
                .iter()
                .find(|info| is_it(text(&info.title)))
                .unwrap()
                .id
        };
        let mapping = instance.component.cast::<IMidiMapping>().unwrap();
        let proxy = |channel, number| {
            let mut id = 0;
            // SAFETY: see above.
            unsafe { mapping.getMidiControllerAssignment(0, channel, number, &mut id) };
            id
        };
        let channel = |channel| (0..130).map(|number| proxy(channel, number)).collect();
        let player = Player {
            processor: instance.processor.clone(),
            ids: Param::all().map(id).collect(),
            proxies: (0..16).map(channel).collect(),
            input: |_| 0.0,
            buses: vec![Bus::Fed],
            is_offline: false,
            tuning_cents: 0.0,
            waiting: Vec::new(),
        };
        instance.activate(&player.buses);
        (instance, player)
    }

    /// Has the plugin copy its presets to the user's folder, as every real host does.
    pub fn initialise(&self) {
        // SAFETY: see above.
        assert_eq!(unsafe { self.component.initialize(null_mut()) }, kResultOk);
    }

    /// Switches on the inputs that will be fed, and starts processing.
    pub fn activate(&self, buses: &[Bus]) {
        let mut setup = ProcessSetup {
            processMode: 0,
            symbolicSampleSize: 0,
            maxSamplesPerBlock: player::BLOCK as i32,
            sampleRate: RATE_HZ,
        };
        // SAFETY: see above.
        unsafe {
            for (index, &bus) in (0..).zip(buses) {
                (self.component).activateBus(0, 0, index, (bus != Bus::Inactive).into());
            }
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
        }
        self.set_processing(true);
    }

    pub fn deactivate(&self) {
        self.set_processing(false);
        // SAFETY: see above.
        assert_eq!(unsafe { self.component.setActive(0) }, kResultOk);
    }

    pub fn set_processing(&self, on: bool) {
        // SAFETY: see above.
        let result = unsafe { self.processor.setProcessing(on.into()) };
        assert_eq!(result, kResultOk);
    }

    pub fn params(&self) -> Vec<ParameterInfo> {
        // SAFETY: see above; the description is plain numbers.
        unsafe {
            let info = |index| {
                let mut info = zeroed();
                assert_eq!(
                    self.controller.getParameterInfo(index, &mut info),
                    kResultOk
                );
                info
            };
            (0..self.controller.getParameterCount()).map(info).collect()
        }
    }

    pub fn audio_inputs(&self) -> Vec<BusInfo> {
        // SAFETY: see above; the description is plain numbers.
        unsafe {
            let info = |index| {
                let mut info = zeroed();
                assert_eq!(self.component.getBusInfo(0, 0, index, &mut info), kResultOk);
                info
            };
            (0..self.component.getBusCount(0, 0)).map(info).collect()
        }
    }

    pub fn value(&self, id: ParamID) -> f64 {
        // SAFETY: see above.
        unsafe { self.controller.getParamNormalized(id) }
    }

    pub fn set_value(&self, id: ParamID, value: f64) {
        // SAFETY: see above.
        let result = unsafe { self.controller.setParamNormalized(id, value) };
        assert_eq!(result, kResultOk);
    }

    pub fn latency_samples(&self) -> usize {
        // SAFETY: see above.
        unsafe { self.processor.getLatencySamples() as usize }
    }

    pub fn tail_s(&self) -> f64 {
        // SAFETY: see above.
        f64::from(unsafe { self.processor.getTailSamples() }) / RATE_HZ
    }

    pub fn save(&self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: see above.
        let result = unsafe { self.component.getState(pointer(&stream)) };
        assert_eq!(result, kResultOk);
        stream.0.lock().unwrap().get_ref().clone()
    }

    pub fn restore(&self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        // SAFETY: see above.
        unsafe { self.component.setState(pointer(&stream)) == kResultOk }
    }

    pub fn asked(&self) -> MutexGuard<'_, Asked> {
        self.handler.asked.lock().unwrap()
    }
}

#[cfg_attr(not(target_os = "linux"), expect(dead_code))]
impl Instance {
    /// Shows the editor in an X11 window, and returns its size.
    pub fn open(&mut self, window: u32) -> [i32; 2] {
        // SAFETY: see above; the view comes counted.
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(c"editor".as_ptr())).unwrap();
            // Ardour makes a second view, to learn whether there is an editor.
            drop(ComPtr::from_raw(
                self.controller.createView(c"editor".as_ptr()),
            ));
            view.setFrame(pointer(&self.handler));
            let attached = view.attached(window as usize as _, kPlatformTypeX11EmbedWindowID);
            let mut rect = zeroed();
            assert_eq!([attached, view.getSize(&mut rect)], [kResultOk; 2]);
            self.view = Some(view);
            [rect.right, rect.bottom]
        }
    }

    pub fn close(&mut self) {
        if let Some(view) = self.view.take() {
            // SAFETY: see above.
            let results = unsafe { [view.removed(), view.setFrame(null_mut())] };
            assert_eq!(results, [kResultOk; 2]);
        }
    }

    /// Runs the plugin's timers once.
    pub fn serve(&self) {
        let timers = self.asked().timers.clone();
        // SAFETY: see above.
        timers.iter().for_each(|timer| unsafe { timer.onTimer() });
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.close();
        self.deactivate();
        // SAFETY: see above.
        unsafe { self.component.terminate() };
        if !std::thread::panicking() {
            let faults = self.asked().faults.clone();
            assert!(
                faults.is_empty(),
                "called on a forbidden thread: {faults:?}"
            );
            assert!(self.asked().timers.is_empty(), "a timer was left running");
        }
    }
}
