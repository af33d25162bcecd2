# make demo            solve the piano movers' problem and draw it
# make test            run the Rust and Python tests, and the C++ tests under the sanitizers
# make test-released   check that programs written against the release still compile
# make lint            check layout, warnings and documentation in all three languages
# make wheel           build the Python wheel, in build/python/dist
# make test-installs   try each way to install; slow, as most build everything anew
# make bench           race GLS against OMPL's planners; pass options in ARGS
# make bench-roadmap   time GLS against LazyPRM on a fixed roadmap
# make bench-python    time the Python package against the `ompl` wheel; needs GLS_DATA
# Each installs the Debian packages that it lacks.

JOBS ?= $(shell nproc)
CARGO_TARGET_DIR ?= target
PACKAGES := $(shell cat cmake/debian-packages.txt)
TEST_PACKAGES := chromium libgtest-dev locales ompl-demos python3-venv sqlite3 xz-utils
CPP_FILES = $(shell find benches cpp examples include tests -name '*.[ch]pp')

# A build of the C++ tests that reuses the crates that `cargo test` compiled.
CONFIGURE_TESTS = cmake -S . --log-level=WARNING -DGLS_BUILD_TESTS=ON -DCMAKE_BUILD_TYPE=None \
	-DGLS_CARGO_PROFILE=dev -DGLS_CARGO_TARGET_DIR="$(CARGO_TARGET_DIR)"
SANITIZE_address := -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZE_thread := -fsanitize=thread
# GCC 12's sanitizers crash where the kernel randomises addresses widely, so turn that off if we may.
FIXED_ADDRESSES = $(shell setarch -R true 2>/dev/null && echo setarch -R)

MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: demo test test-rust test-address test-thread test-released test-installs lint lint-rust lint-cpp \
	bench bench-roadmap packages test-packages

demo: packages
	cargo run --release --locked -- demo

test: test-rust test-address test-thread test-python test-released

test-rust: build/xacro/bin/xacro | test-packages
	PATH="$$PATH:$(CURDIR)/build/xacro/bin" cargo test --locked

build/xacro/bin/xacro: | test-packages
	python3 -m venv build/xacro
	build/xacro/bin/pip install --quiet xacro

test-address test-thread: test-%: test-packages
	$(CONFIGURE_TESTS) -B build/$* -DGLS_BUILD_PROGRAM=OFF -DCMAKE_CXX_FLAGS="-g1 $(SANITIZE_$*)"
	cmake --build build/$* --parallel $(JOBS) --target tests_$*
	$(FIXED_ADDRESSES) ctest --test-dir build/$* --parallel $(JOBS) --label-regex $* \
		--output-on-failure --no-tests=error

test-released: test-packages
	@scripts/install-packages git pkg-config python3
	tests/released/run

test-installs: packages
	@scripts/install-packages dpkg-dev file git pkg-config python3-venv
	tests/install/run
	python/tests/installs

bench: packages
	cargo bench --locked --bench race -- $(ARGS)

bench-roadmap: test-packages
	cmake -S . -B build/bench --log-level=WARNING -DGLS_BUILD_TESTS=ON -DGLS_BUILD_PROGRAM=OFF \
		-DGLS_CARGO_TARGET_DIR="$(CARGO_TARGET_DIR)"
	cmake --build build/bench --parallel $(JOBS) --target fixed_roadmap
	build/bench/tests/cpp/fixed_roadmap

lint: lint-rust lint-cpp lint-python

lint-rust: packages
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --no-default-features -- -D warnings
	cargo clippy --locked --no-default-features --features load -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --no-default-features --features load

# Clippy's run has generated the bridges' headers, which clang-tidy needs. It skips the generated
# sources, and tests_thread, whose files are all in tests_address.
lint-cpp: lint-rust test-packages
	@scripts/install-packages clang-format clang-tidy
	clang-format --dry-run --Werror $(CPP_FILES)
	$(CONFIGURE_TESTS) -B build/lint -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
	run-clang-tidy -quiet -j $(JOBS) -p build/lint '^(?!.*(\.rs\.cc|tests_thread))'

packages:
	@scripts/install-packages $(PACKAGES)

test-packages:
	@scripts/install-packages $(PACKAGES) $(TEST_PACKAGES)

include python/python.mk
