# shellcheck shell=bash
# What the scripts in this folder share. Sourcing it sets
#     root                the checkout
#     work                a folder of the script's own, removed when it ends
#     SPADEC_STAGE        a folder that lasts as long as the outermost script, for what is installed once
#     CARGO_TARGET_DIR    the one place where Cargo builds
set -euo pipefail
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "${CARGO_TARGET_DIR:=$root/target}"
CARGO_TARGET_DIR=$(realpath "$CARGO_TARGET_DIR")
export CARGO_TARGET_DIR SPADEC_STAGE=${SPADEC_STAGE:-$work/stage}
mkdir -p "$SPADEC_STAGE"

fail() {
    echo "$*" >&2
    exit 1
}

# run_steps TITLE STEP...: calls the functions step_STEP.
run_steps() {
    local title=$1 step
    shift
    for step in "$@"; do
        declare -F "step_$step" >/dev/null || fail "$title has no step $step"
    done
    for step in "$@"; do
        echo "== $title: $step (at $SECONDS s)"
        "step_$step"
    done
}

# Installs those of the named Debian packages that are missing.
apt_install() {
    local package missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *'ok installed'* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    [[ -e $SPADEC_STAGE/apt-updated ]] || apt-get update -qq
    touch "$SPADEC_STAGE/apt-updated"
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Sets PREFIX to the C library, installed in one place and moved to another, with its build tree gone.
install_library() {
    export PREFIX=$SPADEC_STAGE/prefix
    [[ ! -d $PREFIX ]] || return 0
    apt_install cmake make g++ pkg-config
    cmake -S "$root/ffi" -B "$work/build" -DCMAKE_INSTALL_LIBDIR=lib -DSPADEC_EMBEDDED=ON \
        -DSPADEC_CARGO_TARGET_DIR="$CARGO_TARGET_DIR"
    cmake --build "$work/build"
    cmake --install "$work/build" --prefix "$work/elsewhere"
    rm -r "$work/build"
    mv "$work/elsewhere" "$PREFIX"
}

# Unless SPADEC names a program, sets it to a release build of the checkout.
install_program() {
    [[ -z ${SPADEC:-} ]] || return 0
    export SPADEC=$SPADEC_STAGE/spadec
    [[ ! -x $SPADEC ]] || return 0
    (cd "$root" && cargo build --locked --release --bin spadec)
    cp "$CARGO_TARGET_DIR/release/spadec" "$SPADEC"
}

# Builds a route of routes/check under PREFIX, once.
install_route() {
    [[ -e $PREFIX/$1.installed ]] || "$root/.ci/routes/$1" install
    touch "$PREFIX/$1.installed"
}

# declared HEADER PATTERN: the header's functions whose comment matches the pattern.
declared() {
    awk -v pattern="$2" '
        /^\/\*\*/ { comment = "" }
        /^ \* / { comment = comment substr($0, 3) }
        /^[a-z]/ && match($0, /spadec_[a-z_]+\(/) && comment ~ pattern { print substr($0, RSTART, RLENGTH - 1) }
    ' "$1" | sort
}

symbols() {
    nm --format=posix "$@" | awk 'NF > 1 { print $1 }' | sort
}
