# What the install tests share. Each works on the last commit, outside the checkout.
# GLS_INSTALL_WORK names a folder to work in and keep; tests that share one share their builds.
set -eu

checkout=$(cd "$(dirname "$0")/../.." && pwd)
if [ -n "${GLS_INSTALL_WORK:-}" ]; then
    work=$GLS_INSTALL_WORK
    mkdir -p "$work"
else
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
fi
cd "$work"

source=$work/source
cargo_cache=$work/cargo
export CMAKE_BUILD_PARALLEL_LEVEL="${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
[ -d "$source" ] || git init --quiet "$source"
git -C "$source" fetch --quiet "$checkout" HEAD
git -C "$source" checkout --quiet -B main FETCH_HEAD

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Makes an empty folder of that name and enters it.
enter_empty() {
    rm -rf "${work:?}/$1"
    mkdir "$work/$1"
    cd "$work/$1"
}

build_with_cmake() {
    cmake -S "$source" -B "$work/build" -DGLS_CARGO_TARGET_DIR="$cargo_cache"
    cmake --build "$work/build"
}

# Installs to one prefix, then moves that to $1.
install_and_move() {
    build_with_cmake
    cmake --install "$work/build" --prefix first-prefix
    mv first-prefix "$1"
}

# Runs a command, which must succeed and print a line that says "Solved".
solves() {
    "$@" >output.txt || fail "$* ended with status $?"
    grep -i '\bsolved\b' output.txt || fail "$* did not report a solution"
}

# Builds and runs the C++ example against the installed prefix $1.
example_solves_with() {
    cmake -S "$source/examples/cpp" -B example -DCMAKE_PREFIX_PATH="$1"
    grep -F "gls_DIR:PATH=$1/" example/CMakeCache.txt || fail "another gls was found"
    cmake --build example
    solves example/around_a_wall
    solves example/piano_movers "$source/examples/piano/piano.obj" "$source/examples/piano/apartment.obj"
}
