PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/.installed
# Notebook kernels are started as `python`, so the environment must come first.
export PATH := $(BIN):$(PATH)

.PHONY: book test test-browser test-install test-mutants lab lint bench refresh clean

book: $(READY)
	$(BIN)/jupyter-book build . -W -n --keep-going --all

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadscope

test-browser: book
	$(BIN)/pytest tests/browser

test-install test-mutants: test-%: $(READY)
	$(BIN)/pytest tests/slow/test_$*.py

lab: $(READY)
	$(BIN)/jupyter lab book/index.ipynb

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	@PYTHONPATH=tests $(BIN)/python -m benchmarks $(ONLY)

refresh: $(READY)
	$(BIN)/python book/_tools/refresh.py $(ONLY)

clean:
	rm -rf _build build hamlib.egg-info

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@
