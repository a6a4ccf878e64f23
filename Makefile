PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
CATALOGUE := planner/locale/pt_BR/LC_MESSAGES/django
QUICK := $(addprefix tests/,calendars dashboard exports jobs planning schedule sitecheck values languages/test_catalogue.py)
AXE := axe-core@4.14.1

.PHONY: run test quick lint messages constraints

# Start the demo. Pass options as in: make run ARGS="--port 8080"
run: .venv/.run
	@exec $(BIN)/damrounds serve --demo $(ARGS)

# Three processes on two cores, since many tests wait for a server or a browser.
# The search is compiled first and bytecode is kept, so that the tests' many processes share both.
test quick: export PYTHONDONTWRITEBYTECODE =
test: .venv/.test .venv/axe.min.js
	$(BIN)/python -c "import routing; routing.warm_up()"
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

# Calendars, planning, the week and its exports: no browser, server or long search.
quick: .venv/.test
	$(BIN)/python -c "import routing; routing.warm_up()"
	$(BIN)/pytest --numprocesses 2 --dist worksteal --quiet $(QUICK) $(ARGS)

# Bring the Portuguese catalogue up to date with the source, and compile it. This needs GNU gettext.
messages: .venv/.run
	$(BIN)/django-admin makemessages --settings planner.settings --locale pt_BR --extension py,html --ignore tests \
		--ignore migrations --no-wrap --no-location --no-obsolete
	msgfmt --check --statistics --output-file $(CATALOGUE).mo $(CATALOGUE).po

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	home=$$(mktemp -d) && trap 'rm -rf "$$home"' EXIT && export DAMROUNDS_HOME=$$home DATABASE_URL= && \
		$(BIN)/mypy && $(BIN)/damrounds check && $(BIN)/damrounds makemigrations --check --dry-run

# Pin the newest releases that pyproject.toml allows. Run .ci/run afterwards.
constraints:
	venv=$$(mktemp -d) && trap 'rm -rf "$$venv"' EXIT && $(PYTHON) -m venv $$venv && \
		$$venv/bin/pip install --quiet ".[test,lint]" && \
		{ echo "# The tested release of every dependency. Written by: make constraints"; \
		  $$venv/bin/pip freeze --exclude damrounds; } > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Damrounds is tested on Python 3.11, and its libraries have wheels for 3.11 to 3.14. Name one: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import platform, sys; sys.exit((sys.platform, platform.machine()) == ("darwin", "x86_64") and "The pinned numba has no wheel for Intel Macs. Use Linux, Windows on x86-64, or Apple silicon with an arm64 Python.")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Damrounds into .venv. The first time, this takes a minute or two."
	$(INSTALL) .
	@touch $@

# Without npm, the test of accessibility is skipped.
.venv/axe.min.js: | $(BIN)/python
	@if command -v npm >/dev/null; then cd .venv && file=$$(npm pack --silent $(AXE)) && \
		tar -xzf $$file --strip-components 1 package/axe.min.js && rm $$file; fi

# Each of these installs all that the one before it does, in one go.
.venv/.test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test]"
	@touch .venv/.run $@

.venv/.lint: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test,lint]"
	@touch .venv/.run .venv/.test $@
