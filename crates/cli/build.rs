//! Links the binary at a fixed address on Linux. Otherwise the loader patches some 40,000 pointers at
//! every start, which takes longer than a proof does.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = env::var("TARGET").unwrap_or_default();
    let flags = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    if target == "x86_64-unknown-linux-gnu" && !flags.contains("crt-static") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
