//! include/spadec.h says what the crate does.

use spadec_ffi::version::*;
use std::{env, fs, path::Path};

#[test]
fn the_header_is_not_stale() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut generated = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(directory.join("cbindgen.toml")).unwrap())
        .with_src(directory.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    let path = directory.join("../include/spadec.h");
    if env::var_os("SPADEC_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let (committed, generated) = (
        fs::read_to_string(path).unwrap(),
        String::from_utf8(generated).unwrap(),
    );
    assert!(
        committed.lines().eq(generated.lines()),
        "run SPADEC_WRITE_HEADER=1 cargo test -p spadec-ffi"
    );
}

#[test]
fn the_version_macros_are_the_cores_version() {
    assert_eq!(
        format!("{SPADEC_VERSION_MAJOR}.{SPADEC_VERSION_MINOR}.{SPADEC_VERSION_PATCH}"),
        spadec::VERSION
    );
}
