# Needs Python 3.11 or newer. To choose one: make setup PYTHON=python3.12
PYTHON ?= python3

# Relative paths and `python -m`, because the checkout's own path may hold spaces.
PY := .venv/bin/python
# With `exec`, no shell stands between make and a command, which therefore ends when make does.
RUNNER := exec $(PY) -m book.builder
# These two fill caches: mypy's beside the tests, and the kernels' before them, or each process would compile.
WARM_MYPY := $(PY) -m mypy >/dev/null
COMPILE := $(PY) -c 'from crowdlib.simulation._kernel.plan import load_every_kernel; load_every_kernel()'
# Idle BLAS threads would spin.
PARALLEL := OPENBLAS_NUM_THREADS=1 exec $(PY) -m pytest -n auto --maxprocesses 4 --dist loadgroup
QUICK := -p no:nbval -m "not slow and not compiled"
# What .venv was made from; the path counts because the install is editable.
STATE := { pwd -P; cat requirements.lock; } | cksum
THIS_PYTHON := $(if $(filter command,$(origin PYTHON)),--this-python)

# Recipes read these from the environment, so quotes and brackets in them need no escaping.
export FIG PARAMS OUT
ifneq ($(filter-out figure setup clean help,$(MAKECMDGOALS)),)
  $(foreach name,PARAMS OUT,$(if $(value $(name)),$(error $(name) works only with 'make figure')))
endif

.PHONY: help setup lab book html refresh figure test lint unit bench lock clean
.NOTPARALLEL:

help: ## List the commands
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  make %-8s %s\n", $$1, $$2 }' Makefile

book: setup ## Execute the notebooks that are out of date, and render the book to _build/html
	@$(RUNNER) book

html: setup ## Render the book from the stored outputs
	@$(RUNNER) html

figure: setup ## Re-run one notebook into _build/figures, or OUT: FIG=03 PARAMS="items=64 trials=5e4" OUT=folder
	@$(RUNNER) figure --out="$$OUT" -- "$$FIG" "$$PARAMS"

refresh: setup ## Re-execute the notebooks (or some: FIG="03 04") and store their outputs
	@$(RUNNER) refresh -- "$$FIG"

test: setup ## Run every check: lint, all tests, and nbval on every notebook
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	@$(WARM_MYPY) & $(COMPILE)
	$(PARALLEL) --ignore tests/benchmarks --nbval tests crowdlib notebooks
	$(PY) -m mypy

unit: setup ## Run the quick tests and the doctests, which compile nothing
	$(PARALLEL) --dist worksteal --ignore tests/benchmarks $(QUICK)

lint: setup ## Check style (ruff) and types (mypy)
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy

bench: setup ## Measure speed and accuracy against their targets (some: ONLY="simulator ratings"; keep: STORE=1)
	@$(PY) -m tests.benchmarks $(if $(STORE),--store) $(ONLY)

# JupyterLab's root is the checkout, so that the notebooks' links to book/ open.
lab: setup ## Open the notebooks in JupyterLab
	@exec $(PY) -m jupyterlab $$(test "$$(id -u)" != 0 || echo --allow-root) \
	  --LabApp.default_url=/lab/tree/notebooks

setup: ## Install requirements.lock into .venv; the other commands do so when they need to
	@test "$$($(STATE))" = "$$(cat .venv/ready 2>/dev/null)" -a -x $(PY) -a -z "$(THIS_PYTHON)" || { $(INSTALL); }

# rfc3987-syntax only lets jsonschema check IRIs, and adds seconds to every import of nbformat.
lock: setup ## Update requirements.lock after a change to the dependencies in pyproject.toml
	$(PY) -m uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
	  --no-emit-package rfc3987-syntax --no-emit-package lark \
	  --no-annotate --custom-compile-command "make lock" --output-file requirements.lock

clean: ## Delete _build
	rm -rf _build

define INSTALL
"$(PYTHON)" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
  echo "error: crowdlib needs Python 3.11 or newer, but '$(PYTHON) -V' says: $$("$(PYTHON)" -V 2>&1)" >&2; \
  echo "Name another, for example: make setup PYTHON=python3.12" >&2; exit 1; }; \
exec "$(PYTHON)" tools/make_venv.py $(THIS_PYTHON) $(if $(FOLLOW_LINK),--follow-link) "$$($(STATE))"
endef
