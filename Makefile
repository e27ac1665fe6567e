PYTHON ?= python3
BIN := .venv/bin

.PHONY: run quick test lint

run: .venv/installed .venv/osrm
	$(BIN)/hheda

quick: .venv/installed-test .venv/osrm
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test: .venv/installed-test .venv/osrm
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

# OSRM's wheel is for Python 3.12 and later, but its programs run under any. All else works without it.
.venv/osrm: | $(BIN)/python
	-$(BIN)/python -c 'import sys; sys.exit(sys.version_info < (3, 12))' || \
		$(BIN)/python -m pip install --target .venv/lib/python3.11/site-packages --python-version 3.12 \
		--only-binary :all: --no-deps 'osrm-bindings>=26.10'
	touch $@

# The mark's name lists the extras that were installed.
.PRECIOUS: .venv/installed-%
.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[$*]'
	touch $@
