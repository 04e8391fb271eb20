# shellcheck shell=bash disable=SC2034,SC2154 # Variables are shared with common.sh and the caller.
# The systems that archives are built for, from x86-64 Debian. Source it after common.sh.

glibc=2.28
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml" | head -n 1)

# choose_system linux|windows|arm: sets
#     triple, gnu     the system's name for Rust, and the prefix of its GNU tools
#     archive         the archive's name, and `suffix` its ending
#     exe             the ending of a program's name
#     for_cmake       the arguments with which CMake builds for it
choose_system() {
    exe='' suffix=tar.gz for_cmake=()
    case $1 in
    linux)
        triple=x86_64-unknown-linux-gnu gnu=x86_64-linux-gnu archive=spadec-$version-linux-x86_64
        ;;
    arm)
        apt_install gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        triple=aarch64-unknown-linux-gnu gnu=aarch64-linux-gnu archive=spadec-$version-linux-aarch64
        for_cmake=(-DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64)
        ;;
    windows)
        apt_install gcc-mingw-w64-x86-64 zip unzip
        triple=x86_64-pc-windows-gnu gnu=x86_64-w64-mingw32 archive=spadec-$version-windows-x86_64
        exe=.exe suffix=zip for_cmake=(-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64)
        ;;
    *) fail "there is no system $1; choose linux, windows or arm" ;;
    esac
    apt_install cmake make gcc python3-venv
}

# write_script FILE COMMAND...: a program that runs the command, with its own arguments after it.
write_script() {
    local file=$1
    shift
    printf '#!/usr/bin/env bash\nexec %s"$@"\n' "$(printf '%q ' "$@")" >"$file"
    chmod +x "$file"
}

# Sets `cargo` to a Cargo that builds for the chosen system, `for_cargo` to its arguments, and `built`
# to the folder of its results.
choose_cargo() {
    cargo=$(command -v cargo) for_cargo=() built=$CARGO_TARGET_DIR
    [[ $triple != "$(rustc --print host-tuple)" ]] || return 0
    for_cargo=(--target "$triple") built+=/$triple
    local key=${triple//-/_}
    export "CARGO_TARGET_${key^^}_LINKER=$gnu-gcc"
    [[ ! -d $(rustc --print target-libdir --target "$triple") ]] || return 0
    # With no standard library for the target, Debian's Rust compiles one from its source.
    apt_install rustc-web cargo-web rust-web-src
    cargo=$work/cargo
    write_script "$cargo" env RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo -Zbuild-std
}
