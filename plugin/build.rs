//! Keeps the library loaded once a host has loaded it.
//!
//! Rust registers a destructor on each of the host's threads that calls the plugin. Were the
//! library unloaded, such a thread would crash as it ends.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
