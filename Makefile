PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --constraint constraints.txt --editable
# Stamps: the product alone, and with every extra and the tools that test it.
PLAIN := .venv/.plain
READY := .venv/.installed

.PHONY: bench install demo test lint data docs wheel-check

install: $(READY)

$(PLAIN): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) .
	touch $@

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) ".[dev]"
	touch $(PLAIN) $@

demo: $(PLAIN)
	$(BIN)/swellbook demo demo

# Each test process has a core to itself, and idle BLAS threads would only spin.
# Tests start the command some hundred times, so bytecode is kept even where Python is told to keep none.
test: $(READY)
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses 2 --dist worksteal --quiet

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Needs no .venv, so that it can run while that is being installed.
wheel-check:
	PYTHON=$(PYTHON) .ci/wheel-check

# The small simulated files that the examples in config/ read.
data: $(READY)
	$(BIN)/python -c "from pathlib import Path; from swellbook.simulation.demo import write_examples; write_examples(Path('data'))"

docs: $(READY)
	$(BIN)/python docs/generate.py

# Alone on the machine, or the figures mean little. It takes about an hour, and a missed target stops no later benchmark.
bench: $(READY)
	@status=0; for name in speed network first_use climate explorer growth grid; do \
		echo "== $$name"; $(BIN)/python benchmarks/$$name.py || status=1; \
	done; exit $$status
