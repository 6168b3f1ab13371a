PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: demo test validate soak lint docs benchmarks

demo: $(READY)
	$(BIN)/coldframe demo

test: $(READY)
	$(BIN)/pytest -n auto -m "not slow"

validate: $(READY)
	$(BIN)/pytest -n auto -m slow

# Long random, fuzz and kill runs, which CI leaves out.
soak: $(READY)
	$(BIN)/pytest -n auto --soak -m soak

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The generated pages. The validation page needs COLDFRAME_DATA.
docs: $(READY)
	$(BIN)/python scripts/reference_page.py
	$(BIN)/python scripts/validation_page.py

benchmarks: $(READY)
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit 1; done

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	$(BIN)/python -m compileall -q coldframe
	touch $@
