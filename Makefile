# `make` builds everything; `make test` checks the code. Both set up .venv first.
# ARGS goes to Snakemake, as in `make ARGS="--dry-run"`.
PYTHON ?= python3
CORES ?= 8
RUN := .venv/bin/python -m
READY := .venv/ready

# Snakemake needs a cache folder, which a read-only home cannot give it.
ifneq ($(shell c="$${XDG_CACHE_HOME:-$$HOME/.cache}"; mkdir -p "$$c" 2>/dev/null && test -w "$$c" && echo ok),ok)
export XDG_CACHE_HOME := $(CURDIR)/.snakemake/cache
endif

.PHONY: all paper verify publish setup test lint

all paper verify publish: $(READY)
	$(RUN) snakemake $@ --cores $(CORES) --rerun-incomplete $(ARGS)

setup: $(READY)

test: lint
	$(RUN) mypy
	$(RUN) pytest

# `snakemake --lint` runs in tests/test_project.py, which lets its advice on conda pass.
lint: $(READY)
	$(RUN) ruff check
	$(RUN) ruff format --check
	.venv/bin/snakefmt --check Snakefile workflow benchmarks

# An earlier set-up may have been cut off halfway, so each one starts from nothing.
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv --clear .venv
	$(RUN) pip install --quiet --disable-pip-version-check --requirement requirements.txt
	$(RUN) pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
	$(RUN) compileall -q src
	$(RUN) blockperm stage compile_permanents
	touch $@
