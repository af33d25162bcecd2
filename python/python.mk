# The Python package's part of the Makefile. Its tools live in a virtual environment under build/.

VENV ?= build/python/venv
PYTHON_CARGO = --manifest-path python/Cargo.toml --target-dir "$(CARGO_TARGET_DIR)"
# PyO3 builds anew when its interpreter changes, so every command names the same one.
PYTHON_ENV = PYO3_PYTHON="$(abspath $(VENV))/bin/python" PYO3_BUILD_EXTENSION_MODULE=1
# Puts the extension module into the source folder, where the tests and the benchmarks import it.
PYTHON_MODULE = install "$(CARGO_TARGET_DIR)/$(1)/lib_core.so" python/gls_planner/_core.abi3.so
PYTHON = PYTHONPATH="$(CURDIR)/python" $(VENV)/bin/python

.PHONY: python-module test-python lint-python bench-python wheel

$(VENV)/installed: python/requirements.txt
	@scripts/install-packages python3 python3-venv
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --no-compile --requirement $<
	@touch $@

python-module: $(VENV)/installed
	$(PYTHON_ENV) cargo build --locked $(PYTHON_CARGO)
	$(call PYTHON_MODULE,debug)

test-python: python-module
	$(PYTHON) -m pytest

lint-python: python-module
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy
	$(PYTHON) -m mypy.stubtest --mypy-config-file pyproject.toml gls_planner._core
	cargo fmt --check --manifest-path python/Cargo.toml
	$(PYTHON_ENV) cargo clippy --locked --all-targets $(PYTHON_CARGO) -- -D warnings

bench-python: $(VENV)/installed
	$(PYTHON_ENV) cargo build --locked --release --lib --example queries $(PYTHON_CARGO)
	$(call PYTHON_MODULE,release)
	$(PYTHON) python/benches/against_ompl.py $(ARGS)
	$(PYTHON) python/benches/overhead.py "$(CARGO_TARGET_DIR)/release/examples/queries" $(ARGS)

wheel: $(VENV)/installed
	$(VENV)/bin/maturin build --locked --release --target-dir "$(CARGO_TARGET_DIR)" --out build/python/dist
