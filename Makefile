PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed

.PHONY: install demo test slow lint proofs classics deep lowest bench wheel

install: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@# pip does this for all but an editable install, and Python may be told not to.
	$(BIN)/python -m compileall -q src catalog proofs_check
	touch $@

demo: $(READY)
	$(BIN)/matchcheck catalog
	@# Status 1 is the refutation that the demo is here to show.
	$(BIN)/matchcheck check "weakly_fair(greedy)" --students 3 --schools 2; test $$? -eq 1
	$(BIN)/matchcheck import hias --resources 3 --type 2 --seed 1 -o build/synthetic.yaml
	$(BIN)/matchcheck ceiling build/synthetic.yaml

test: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal

slow: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m "slow and not deep"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

proofs: $(READY)
	@# Without Coq the tests would skip.
	coqc --version
	$(BIN)/pytest -n 2 -m coq

classics: $(READY)
	$(BIN)/matchcheck catalog check

lowest: $(READY)
	$(BIN)/python -m pip install --quiet uv
	$(PYTHON) -m venv build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest --resolution lowest-direct --editable ".[dev]"
	build/lowest/bin/pytest -n 2

deep: $(READY)
	$(BIN)/pytest -n 2 -m "not coq" --hypothesis-profile thorough

# DATA=path/to/FY17 measures on real data instead of the synthetic market.
bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[peers]"
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)")

wheel:
	.ci/installed wheel $(PYTHON)
