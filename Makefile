PYTHON ?= python3
BIN := .venv/bin

.PHONY: run quick test lint

run: .venv/installed
	$(BIN)/hheda

quick: .venv/installed-test
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test: .venv/installed-test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

lint: .venv/installed-test,lint,benchmark
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'hheda needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12'; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable .
	touch $@

# The mark's name lists the extras that were installed.
.PRECIOUS: .venv/installed-%
.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[$*]'
	touch $@
