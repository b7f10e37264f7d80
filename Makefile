# The front door. Each target installs what it is missing.
VENV := build/venv
PYTHON := $(VENV)/bin/python
QUESAT := build/bin/quesat
CPP_FILES = $(shell find include src examples -name '*.cc' -o -name '*.h')

.PHONY: build demo test unit-tests system-tests lint format bench docs sanitize clean test-build test-packages
.NOTPARALLEL:

build:
	@scripts/install-packages.sh build
	@cmake --preset release --log-level=WARNING >/dev/null
	cmake --build --preset release

demo: build
	$(QUESAT) run examples/paper.toml --out results/paper

test: unit-tests system-tests lint

unit-tests: test-build
	build/bin/quesat_tests --gtest_brief=1

system-tests: test-build $(VENV)/ready
	$(PYTHON) -m pytest

lint: test-build $(VENV)/ready
	@echo clang-format && clang-format --dry-run --Werror $(CPP_FILES)
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy
	$(PYTHON) scripts/check_layers.py
	$(PYTHON) scripts/tidy.py

format: $(VENV)/ready
	@clang-format -i $(CPP_FILES)
	$(VENV)/bin/ruff format .

bench: test-build $(VENV)/ready
	$(PYTHON) -m bench

docs: build
	scripts/write-key-reference.sh

sanitize: test-packages
	cmake --preset sanitize
	cmake --build --preset sanitize
	build/sanitize/bin/quesat_tests --gtest_brief=1

clean:
	rm -rf build

test-packages:
	@scripts/install-packages.sh test

test-build: test-packages
	@cmake --preset test --log-level=WARNING >/dev/null
	cmake --build --preset test

$(VENV)/ready: requirements-dev.txt | test-packages
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@
