PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt $(INSTALL_ARGS)
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile

define NEXT_STEPS

Open the report in a browser. Then try one of these:
  Cost a reform    $(BIN)/ltcsim compare --reform england-2021-plan --from 2027
  Size a segment   $(BIN)/ltcsim market
  Value a book     $(BIN)/ltcsim portfolio --policies runs/data/policies.csv
Each has a tutorial in docs/tutorials/, and $(BIN)/ltcsim --help lists every command.
endef
export NEXT_STEPS

.PHONY: run test lint docs

run: .venv/installed
	$(BIN)/ltcsim run $(ARGS)
	@echo "$$NEXT_STEPS" >&2

test: .venv/installed-dev
	$(PYTEST) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python docs/generate.py $(ARGS)

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable '.[dev,app,cluster]'
	touch $@
