#!/bin/sh
# Makes a Cargo workspace of the core, the readers and the C interface, as copied to tools/rust,
# without the program, tests and benchmarks. The links have another name than Cargo.toml so that
# Cargo does not take them for packages of the repository.
set -eu

for crate in tools/rust tools/rust/io tools/rust/ffi; do
    awk '
        /^\[/ { skip = /^\[\[(bench|test|example|bin)\]\]|dev-dependencies|^\[workspace\]/ }
        /^\[workspace\]/ { print "[workspace]\nmembers = [\"io\", \"ffi\"]\n" }
        !skip
    ' "$crate/manifest.toml" >"$crate/Cargo.toml"
done
