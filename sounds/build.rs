//! Sets `cfg(reference_data)` where the reference data lies beside the checkout, so that tests
//! which need it show as ignored elsewhere. Every package with such tests runs this script.

use std::path::Path;

fn main() {
    const INDEX: &str = "../../shared/data/SOURCES.tsv";
    println!("cargo::rustc-check-cfg=cfg(reference_data)");
    // Watching a file that is missing would rebuild the package every time.
    println!("cargo::rerun-if-changed=../sounds/build.rs");
    if Path::new(INDEX).exists() {
        println!("cargo::rerun-if-changed={INDEX}");
        println!("cargo::rustc-cfg=reference_data");
    }
}
