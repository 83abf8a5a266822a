PYTHON ?= python3
BIN := .venv/bin
PIP_INSTALL := -m pip install --quiet --disable-pip-version-check $(INSTALL_ARGS)
INSTALL := $(BIN)/python $(PIP_INSTALL) --constraint constraints.txt
# The MALLOC settings stop glibc from handing large arrays back to the system, only to ask for them again.
PYTEST := OPENBLAS_NUM_THREADS=1 MALLOC_MMAP_THRESHOLD_=33554432 MALLOC_TRIM_THRESHOLD_=1073741824 \
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder
# The rules against cases worked by hand and the second model, prices and reserves, and the reader of files.
QUICK_TESTS := $(addprefix tests/abm/,rules studies/run/by_hand studies/assess studies/compare/test_costs.py \
	studies/portfolio/test_projection.py studies/test_layout.py simulation/test_model.py scenario/test_reforms.py) \
	$(addprefix tests/products/,contracts immediate) tests/calibration/health/test_closed_forms.py \
	tests/calibration/infrastructure/files tests/calibration/test_stored_parameters.py
# A second Python compiles the rules again. The utility rule, which knows nothing of Mesa, would add half as much.
MESA_TESTS := tests/abm/simulation/test_mesa.py tests/abm/simulation/test_model.py \
	-k "(mesa or agents or subclass) and not utility"

define NEXT_STEPS

Open the report in a browser. Then try one of these:
  Cost a reform    $(BIN)/ltcsim compare --reform england-2021-plan --from 2027
  Size a segment   $(BIN)/ltcsim market
  Value a book     $(BIN)/ltcsim portfolio --policies runs/data/policies.csv
Each has a tutorial in docs/tutorials/, and $(BIN)/ltcsim --help lists every command.
endef
export NEXT_STEPS

.PHONY: run quick test test-mesa lint docs site

run: .venv/installed
	$(BIN)/ltcsim run $(ARGS)
	@echo "$$NEXT_STEPS" >&2

quick: .venv/installed-dev
	$(PYTEST) $(QUICK_TESTS) $(ARGS)

test: .venv/installed-dev
	$(PYTEST) $(ARGS)

# `make test` runs on Mesa 3.3, which is the last for Python 3.11.
test-mesa: .venv-mesa/installed
	.venv-mesa/bin/python -c 'from mesa import __version__ as v; assert v.startswith("3.5."), f"Mesa is {v}, not 3.5"'
	OPENBLAS_NUM_THREADS=1 .venv-mesa/bin/python -m pytest --quiet $(MESA_TESTS) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python docs/generate.py $(ARGS)

site: .venv/installed-docs
	$(BIN)/mkdocs build $(ARGS)
	@echo "To read and search it, run: $(BIN)/python -m http.server --bind 127.0.0.1 --directory site" >&2

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable '.[dev,app,cluster]'
	touch $@

.venv/installed-docs: .venv/installed
	$(INSTALL) --editable '.[docs]'
	touch $@

.venv-mesa/installed: pyproject.toml constraints.txt
	python=$$(sh tools/newer_python.sh "$(CURDIR)/.venv-python") && "$$python" -m venv --clear .venv-mesa
	sed 's/^Mesa==.*/Mesa==3.5.1/' constraints.txt > .venv-mesa/constraints.txt
	.venv-mesa/bin/python $(PIP_INSTALL) --constraint .venv-mesa/constraints.txt --editable . pytest hypothesis selenium
	touch $@
