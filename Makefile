# Every target makes its own environment in .venv. `make PYTHON=python3.12 ...` picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin

# The work is spread over processes, and threads inside BLAS would only compete with them.
# The benchmarks keep the default threads, as users have them.
generate mutate test test-more install-check stress: export OMP_NUM_THREADS := 1
# Without bytecode, each of the many processes would compile SymPy and SciPy anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: generate mutate test test-more lint install-check stress bench names

generate: .venv/has-core
	$(BIN)/stochclock generate

mutate: .venv/has-core
	$(BIN)/python -m codegen.mutation

test: .venv/has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

test-more: .venv/has-dev
	$(BIN)/pytest -q -m "dear and not slow" -n auto --maxprocesses 4 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install-check: .venv/has-dev
	bash .ci/check-install wheel
	bash .ci/check-copy

stress: .venv/has-dev
	$(BIN)/pytest -q -m slow -rP -n auto --maxprocesses 4

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

names: .venv/has-dev
	$(BIN)/python tests/project/test_names.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "stochclock needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	@touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*]"
	@touch $@
