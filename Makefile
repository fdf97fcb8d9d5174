PYTHON ?= python3
CORES ?= 8
RUN := .venv/bin/python -m
READY := .venv/ready

define HELP
make           build every figure and table, check the claims, and write the report and the article
make paper     build only the paper's figures and tables
make verify    check the tables against their seals, the snapshot and independent routes
make publish   refresh the snapshot in data/published and figures/published
make test      run the linters, the type checker and the tests
make setup     only build the environment .venv, which the targets above do by themselves
make clean     remove what the runs have generated; .venv, your own files and the snapshot stay

Variables: CORES=8, PYTHON=python3, and ARGS for Snakemake, as in make ARGS="--dry-run"
endef

define NO_WHEELS
The pinned packages could not be installed; the cause is above. They have wheels for Python 3.11
to 3.13, on Linux and on Apple-silicon macOS. Python 3.14 lacks immutables: try
make PYTHON=python3.13. Intel macOS lacks numba. On Windows, use WSL.
endef
export HELP NO_WHEELS

# Snakemake needs a cache folder, which a read-only home cannot give it. So does uv.
ifneq ($(shell c="$${XDG_CACHE_HOME:-$$HOME/.cache}"; mkdir -p "$$c" 2>/dev/null && test -w "$$c" && echo ok),ok)
export XDG_CACHE_HOME := $(CURDIR)/.snakemake/cache
endif

.PHONY: all paper verify publish setup test lint help clean

all paper verify publish: $(READY)
	@$(RUN) snakemake $@ --cores $(CORES) $(ARGS)

setup: $(READY)

help:
	@echo "$$HELP"

# A generated figure is known by its job's log, and a generated table by its seal.
clean:
	@for log in data/logs/figures/*.log; do name=$$(basename "$$log" .log); \
	  rm -f "figures/$$name".png "figures/$$name".pdf "figures/$$name".csv "figures/$$name".tex \
	    "figures/.$$name.csv.seal" "figures/notebooks/$$name".*; done
	@find data/results -name '.*.csv.seal' 2>/dev/null | while read -r seal; do \
	  rm -f "$$seal" "$$(dirname "$$seal")/$$(basename "$$seal" .seal | cut -c 2-)"; done
	@rm -rf data/logs .snakemake figures/report.html figures/replication.pdf \
	  data/results/claims.md data/results/identities.txt data/results/manifest.json
	@find data/results figures/notebooks -depth \
	  \( -name settings.json -o -name '.*.partial' -o -type d -empty \) -delete 2>/dev/null || true

test: lint
	$(RUN) mypy
	$(RUN) pytest --numprocesses auto --maxprocesses 4

# `snakemake --lint` runs in tests/test_project.py, which lets its advice on conda pass.
lint: $(READY)
	$(RUN) ruff check
	$(RUN) ruff format --check
	.venv/bin/snakefmt --check Snakefile workflow benchmarks

# An earlier set-up may have been cut off halfway, so each one starts from nothing.
# uv is quicker than pip, but does not read pip's settings, such as the address of a mirror.
PIP := $(RUN) pip install --quiet --disable-pip-version-check
UV := $(RUN) uv pip install --quiet --python .venv/bin/python
PINS := --requirement requirements.txt
PACKAGE := --no-deps --no-build-isolation --editable .
$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	@echo "Setting up .venv, once; this takes about a minute."
	@$(PYTHON) -m venv --clear .venv
	@{ $(PIP) --constraint requirements.txt uv && $(UV) $(PINS) && $(UV) $(PACKAGE); } \
	  || { echo "uv failed, so pip takes over."; $(PIP) $(PINS) && $(PIP) $(PACKAGE); } \
	  || { echo "$$NO_WHEELS" >&2; exit 1; }
	@$(RUN) compileall -qq -j 0 -x '/tests?/' src .venv/lib || true
	@$(RUN) blockperm stage compile_matrix
	@$(RUN) blockperm stage compile_asymptotics & $(RUN) blockperm stage compile_permanents && wait $$!
	@touch $@
