# Each target sets up .venv first. PYTHON names an interpreter from 3.11 to 3.13.
PYTHON ?= python3
BIN := .venv/bin
EXPERIMENTS := $(basename $(notdir $(wildcard conf/experiment/*.yaml)))

.PHONY: run test test-lowest test-newest wheels lint verify reproduce figures bench
.NOTPARALLEL:

run: .venv/.run
	$(BIN)/python run.py +experiment=adversarial

test: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist loadfile

# The same tests at the ends of the ranges in pyproject.toml, each in an environment made afresh.
# The lowest versions have wheels only for Python 3.11. VENV and TESTS may be overridden.
test-lowest: RESOLUTION := lowest-direct
test-newest: RESOLUTION := highest
VENV = .venv-$(@:test-%=%)
TESTS = -n 2 --dist loadfile
INSTALL = $(BIN)/uv pip install --quiet --python $(VENV) -r pyproject.toml --all-extras
test-lowest test-newest: $(BIN)/uv
	$(PYTHON) -m venv --clear --without-pip $(VENV)
	$(INSTALL) --resolution $(RESOLUTION)
	$(INSTALL) --group test
	$(VENV)/bin/python -m pytest $(TESTS)

# Asks the package index for a wheel of every pin on each platform. It installs nothing.
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin x86_64-apple-darwin x86_64-pc-windows-msvc
wheels: $(BIN)/uv
	set -e; for platform in $(PLATFORMS); do echo $$platform; \
	  $(BIN)/uv pip compile --quiet requirements.txt --python-version 3.11 --python-platform $$platform \
	    --only-binary :all: --no-binary antlr4-python3-runtime > /dev/null; done

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

verify: .venv/.run
	$(BIN)/python -m experiments.verify

# Stored cells are reused, so an interrupted run carries on. Delete results/.cells to start afresh.
# A published folder that agrees is kept; delete it first to publish it anew.
reproduce: .venv/.run
	set -e; for name in $(EXPERIMENTS); do $(BIN)/python run.py +experiment=$$name; done

figures: .venv/.run
	$(BIN)/python plot.py

# Run it on an idle machine. The fourth command needs the clone's full history.
bench: .venv/.run .venv-peer/.ready .venv-jaxfolio/.ready
	$(BIN)/python -m benchmarks.against_jaxfolio .venv-jaxfolio/bin/python
	$(BIN)/python -m benchmarks.against_peer .venv-peer/bin/python
	$(BIN)/python -m benchmarks.empirical .venv-peer/bin/python
	$(BIN)/python -m benchmarks.against_release
	$(BIN)/python -m benchmarks.wide
	$(BIN)/python -m benchmarks.scaling

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("barrons needs Python 3.11 to 3.13; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install --quiet 'uv>=0.7'

.venv/.run: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: requirements-dev.txt .venv/.run
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

.venv-peer/.ready:
	$(PYTHON) -m venv .venv-peer
	.venv-peer/bin/python -m pip install --quiet universal-portfolios==0.4.17 six
	touch $@

.venv-jaxfolio/.ready:
	$(PYTHON) -m venv .venv-jaxfolio
	.venv-jaxfolio/bin/python -m pip install --quiet jaxfolio==0.1.1 jax==0.10.2
	touch $@
