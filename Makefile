PYTHON ?= $(shell for name in python3.11 python3 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
TRANSLATIONS := maintenance/localization/locale/fa/LC_MESSAGES/django.mo

export OMP_NUM_THREADS ?= 1

.PHONY: demo install dev test lint bench

demo: install
	@exec $(BIN)/fleetcare demo --port $(PORT)

install: $(VENV)/.installed $(TRANSLATIONS)

dev: $(VENV)/.dev-installed $(TRANSLATIONS)

test: dev
	env -u DATABASE_URL -u REDIS_URL $(BIN)/pytest -q -n auto

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports
	env -u DATABASE_URL $(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

# The peers that are compared with bring large dependencies, so they get an environment of their own.
bench: .venv-bench/.installed
	.venv-bench/bin/python -m benchmarks $(ONLY)

$(BIN)/pip .venv-bench/bin/pip:
	$(if $(PYTHON),,$(error Fleetcare needs Python 3.11 or newer. Name it with PYTHON=/path/to/python))
	$(PYTHON) -m venv $(@:/bin/pip=)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Fleetcare into $(VENV)"
	@$(BIN)/python $(INSTALL) --editable . babel
	@touch $@

$(VENV)/.dev-installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Fleetcare and its development tools into $(VENV)"
	@$(BIN)/python $(INSTALL) --editable '.[dev]'
	@touch $(VENV)/.installed $@

.venv-bench/.installed: pyproject.toml constraints.txt | .venv-bench/bin/pip
	@echo "Installing Fleetcare and its peers into .venv-bench"
	@.venv-bench/bin/python $(INSTALL) --editable '.[bench]'
	@touch $@

# Installing compiles them too; this rule follows later edits.
$(TRANSLATIONS): $(wildcard maintenance/localization/catalogues/*/*.po) | $(VENV)/.installed
	@$(BIN)/python -m maintenance.localization.catalogue compile
