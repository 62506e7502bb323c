PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
NOTEBOOKS ?= $(wildcard notebooks/*.ipynb notebooks/audit/*.ipynb)
SEED ?= 0
HOST = 127.0.0.1
PORT = 8000

.PHONY: book serve slides pdf test test-all mutants lab lint refresh pins clean

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --nitpick --keep-going

serve: $(READY)
	test -f _build/html/lite/index.html || $(MAKE) book
	$(BIN)/python scripts/serve.py $(HOST) $(PORT)

slides: book
	@echo "Open _build/html/slides/index.html"

pdf: $(READY)
	$(BIN)/jupyter-book build . --builder singlehtml
	$(BIN)/python scripts/pdf.py

test: $(READY)
	$(BIN)/python -m pytest

test-all: test
	$(BIN)/python -m pytest -m slow
	bash .ci/installed

mutants: $(READY)
	$(BIN)/python scripts/mutants.py --seed $(SEED)

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(READY)
	$(BIN)/python scripts/bibliography.py
	$(BIN)/python -m windlib.book._refresh $(NOTEBOOKS)

pins: $(READY)
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pins" --quiet -o requirements.txt

clean:
	rm -rf _build

$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile -r requirements.txt -e .
	@# On all cores, which pip cannot do. A few packages ship files that do not compile.
	$(BIN)/python -m compileall -qq -j 0 .venv/lib || true
	touch $@
