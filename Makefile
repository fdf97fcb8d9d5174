PYTHON ?= python3
CORES ?= 8
RUN := .venv/bin/python -m
READY := .venv/ready
PUBLISHED := src/blockperm/config/published.yaml

define HELP
make           build every figure and table, check the claims, and write the report and the article
make paper     build only the paper's figures and tables
make verify    check the tables against their seals, the snapshot and independent routes
make publish   refresh the snapshot, and record config/config.yaml as the published settings
make check     run the linters, the type checker and the quick tests
make test      run the linters, the type checker and all the tests
make setup     only build the environment .venv, which the targets above do by themselves
make clean     remove what the runs have generated; your own files and edits, .venv and the snapshot stay

Variables: CORES=8, PYTHON=python3, and ARGS for Snakemake, as in make ARGS="--dry-run"
endef

define NO_WHEELS
The pinned packages could not be installed; the cause is above. They have wheels for Python 3.11
to 3.13, on Linux and on Apple-silicon macOS. Python 3.14 also needs a C compiler, to build the
package immutables. Intel macOS lacks numba. On Windows, use WSL.
endef

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")
export HELP NO_WHEELS NEW_ENOUGH

# Snakemake needs a cache folder, which a read-only home cannot give it. So does uv.
ifneq ($(shell c="$${XDG_CACHE_HOME:-$$HOME/.cache}"; mkdir -p "$$c" 2>/dev/null && test -w "$$c" && echo ok),ok)
export XDG_CACHE_HOME := $(CURDIR)/.snakemake/cache
endif

.PHONY: all paper verify publish published-settings setup check test lint help clean

all paper verify publish: $(READY)
	@$(RUN) snakemake $@ --cores $(CORES) $(ARGS)

# The snapshot's settings are the published ones, and the run that makes it must know so already.
# With ARGS, the run may have other settings than the file, or be a dry run.
ifeq ($(ARGS),)
publish: published-settings
endif

published-settings:
	@cmp -s config/config.yaml $(PUBLISHED) || { cp config/config.yaml $(PUBLISHED) \
	  && echo "The settings in config/config.yaml now count as the published ones."; }

setup: $(READY)

help:
	@echo "$$HELP"

# This needs no library, so it builds no environment.
clean:
	@PYTHONPATH=src $(if $(realpath .venv/bin/python),.venv/bin/python,$(PYTHON)) -B -P -m blockperm.runner.clean

check: SELECTED := -m "not slow"
check test: lint
	$(RUN) mypy
	$(RUN) pytest --numprocesses auto --maxprocesses 4 $(SELECTED)

# `snakemake --lint` runs in tests/project/test_project.py, which lets its advice on conda pass.
lint: $(READY)
	$(RUN) ruff check
	$(RUN) ruff format --check
	.venv/bin/snakefmt --check Snakefile workflow benchmarks

# .venv may be a link, or hold the user's own packages, so it is only ever added to.
# uv is quicker than pip, but does not read pip's settings, such as the address of a mirror.
PIP := $(RUN) pip install --quiet --disable-pip-version-check
UV := $(RUN) uv pip install --quiet --python .venv/bin/python
MINOR := -c 'import sys; print(*sys.version_info[:2], sep=".")'
PINS := --requirement requirements.txt
PACKAGE := --no-deps --no-build-isolation --editable .
$(READY): requirements.txt pyproject.toml
	@echo "Setting up .venv; the first time, this takes about a minute."
	@test -e .venv/bin/python || test -L .venv/bin/python || { $(PYTHON) -c "$$NEW_ENOUGH" \
	  && $(PYTHON) -c 'import os, venv; venv.create(os.path.realpath(".venv"), symlinks=True)'; }
	@has=$$(.venv/bin/python $(MINOR)) && .venv/bin/python -c "$$NEW_ENOUGH" \
	  && { test "$(origin PYTHON)" = file || test "$$has" = "$$($(PYTHON) $(MINOR))"; } \
	  || { echo "The Python in .venv is broken, or not the one asked for. Move .venv aside, and run make again." >&2; exit 1; }
	@$(RUN) pip --version >/dev/null 2>&1 || $(RUN) ensurepip --default-pip >/dev/null
	@{ $(PIP) --constraint requirements.txt uv && $(UV) $(PINS) && $(UV) $(PACKAGE); } \
	  || { echo "uv failed, so pip takes over."; $(PIP) $(PINS) && $(PIP) $(PACKAGE); } \
	  || { echo "$$NO_WHEELS" >&2; exit 1; }
	@$(RUN) compileall -qq -j 0 -x '/tests?/' src .venv/lib || true
	@$(RUN) blockperm stage compile_matrix
	@$(RUN) blockperm stage compile_asymptotics & $(RUN) blockperm stage compile_permanents && wait $$!
	@touch $@
