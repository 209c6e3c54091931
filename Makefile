PYTHON ?= $(shell for name in python3.11 python3 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
LOCALE := maintenance/localization/locale
TRANSLATIONS := $(LOCALE)/fa/LC_MESSAGES/django.mo

export OMP_NUM_THREADS ?= 1

.PHONY: demo install dev test lint translations bench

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

# Sorted, and with no locations or changing dates, so that parallel edits merge.
translations: $(VENV)/.installed
	$(BIN)/pybabel -q extract -F pyproject.toml --no-location --sort-output -o $(LOCALE)/django.pot maintenance templates
	$(BIN)/pybabel -q update -D django -d $(LOCALE) -i $(LOCALE)/django.pot \
		--no-wrap --no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date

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

# Installing compiles them too; this rule follows later edits. Babel takes the "% r" of "80% range" for a placeholder
# and reports an error, yet writes the file. So the file is the sign of success, and the tests check the placeholders.
$(TRANSLATIONS): $(TRANSLATIONS:.mo=.po) | $(VENV)/.installed
	@rm -f $@
	@said=$$($(BIN)/pybabel compile -D django -d $(LOCALE) 2>&1); test -s $@ || { echo "$$said" >&2; exit 1; }
