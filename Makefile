PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
# The storage and API tests run a second time, on PostgreSQL.
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

# The tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test-tools test lint clients

demo: install
	$(BIN)/cbam-portal demo

install: .venv/installed

.venv/installed: requirements-dev.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --require-hashes -r requirements-dev.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q api domain migrations
	touch $@

test-tools:
	sh .ci/install-tools

test: install test-tools
	$(PYTEST)
	$(PYTEST) --database postgresql tests/api

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

clients: install
	$(BIN)/python clients/generate.py
