# Each target sets up what it needs in .venv. Python 3.11 or later and make are all that is assumed.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint fuzz soak mutants pico-test generate

demo: .venv/.core
	$(BIN)/tocsin demo --report demo.html

test: .venv/.test
	$(BIN)/pytest -n auto -q

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

fuzz: .venv/.fuzz
	$(BIN)/python tests/fuzz.py $(ARGS)

soak: .venv/.test
	$(BIN)/python tests/soak.py $(ARGS)

mutants: .venv/.core
	$(BIN)/python -m tocsin._conform.mutation

pico-test: .venv/.test
	$(BIN)/python tests/pico/run.py $(UF2)

generate: .venv/.core
	$(BIN)/tocsin generate

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Tocsin needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

.venv/.test .venv/.lint .venv/.fuzz: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[test,$*]'
	touch $@ .venv/.core .venv/.test
