PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo test lint bench chaos simulation

demo: .venv/.run
	$(BIN)/ccgd demo $(ARGS)

# Compiled first, or each of the tests' processes does it where Python may not write bytecode.
test: .venv/.test
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n 3 --dist worksteal $(ARGS)

lint: .venv/.lint node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint --max-warnings 0

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

chaos: .venv/.test
	$(BIN)/python -m benchmarks.chaos $(ARGS)
	$(BIN)/python -m benchmarks.chaos_pair $(PAIR_ARGS)

simulation: .venv/.test
	$(BIN)/python -m tests.simulation $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

node_modules/.installed: package.json
	npm install --silent --no-audit --no-fund --ignore-scripts
	@touch $@

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	@touch $@
