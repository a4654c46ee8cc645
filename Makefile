# ARGS goes to the command: make paper ARGS="data.download=true", make test ARGS="-k orders".
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
LOWEST ?= .venv-lowest
EXTRAS ?= dask
# A file's tests share costly fixtures, so each file stays in one worker.
ALL_CORES := -n auto --dist loadfile

.PHONY: paper test test-quick lint docs setup lower-bounds

paper: $(INSTALLED)
	$(BIN)/python run_paper.py $(ARGS)

test: $(INSTALLED)
	$(BIN)/python -m pytest $(ALL_CORES) $(ARGS)

test-quick: $(INSTALLED)
	$(BIN)/python -m pytest $(ALL_CORES) -m "not slow" $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

# The manual, in site/. A broken link fails the build.
docs: $(INSTALLED)
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/mkdocs build $(ARGS)

setup: $(INSTALLED)

# The tests, with each library at the oldest release that pyproject.toml allows.
lower-bounds:
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) tests/lower_bounds.py $(EXTRAS) > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/python -m pip install -r $(LOWEST)/lowest.txt
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/numba $(LOWEST)/bin/python -m pytest $(ALL_CORES) $(ARGS)

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -r requirements.txt
	$(BIN)/python -m pip install --no-deps --editable .
	touch $@
