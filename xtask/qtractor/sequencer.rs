//! A stand-in for ALSA's sequencer, without which Qtractor does not start. It is preloaded on a
//! machine that has none, agrees to everything and delivers nothing.

use std::ffi::{CStr, c_char, c_int, c_ulong, c_void};
use std::os::fd::IntoRawFd;
use std::os::unix::net::UnixStream;

const NEXT_LIBRARY: *mut c_void = -1isize as _;
const NO_SUCH_ENTRY: c_int = 2;
const SEQUENCER: c_ulong = b'S' as _;
const VERSION: c_ulong = 0x00;
const CLIENT_ID: c_ulong = 0x01;
const FIRST_QUERY: c_ulong = 0x4F;

unsafe extern "C" {
    fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
    fn __errno_location() -> *mut c_int;
}

/// The form of `open` that Debian's ALSA library calls.
#[unsafe(no_mangle)]
unsafe extern "C" fn __open_2(path: *const c_char, flags: c_int) -> c_int {
    // SAFETY: the caller passes a C string, and the C library's function has this signature.
    unsafe {
        if CStr::from_ptr(path) == c"/dev/snd/seq"
            && let Ok((device, mut drain)) = UnixStream::pair()
        {
            std::thread::spawn(move || std::io::copy(&mut drain, &mut std::io::sink()));
            return device.into_raw_fd();
        }
        let real: unsafe extern "C" fn(*const c_char, c_int) -> c_int =
            std::mem::transmute(dlsym(NEXT_LIBRARY, c"__open_2".as_ptr()));
        real(path, flags)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ioctl(file: c_int, request: c_ulong, data: *mut c_int) -> c_int {
    // SAFETY: the first two requests come with a number, and the rest is the C library's.
    unsafe {
        match (request >> 8 & 0xFF, request & 0xFF) {
            (SEQUENCER, VERSION) => *data = 0x01_00_02,
            (SEQUENCER, CLIENT_ID) => *data = 128,
            (SEQUENCER, FIRST_QUERY..) => {
                *__errno_location() = NO_SUCH_ENTRY;
                return -1;
            }
            (SEQUENCER, _) => {}
            _ => {
                let real: unsafe extern "C" fn(c_int, c_ulong, ...) -> c_int =
                    std::mem::transmute(dlsym(NEXT_LIBRARY, c"ioctl".as_ptr()));
                return real(file, request, data);
            }
        }
    }
    0
}
