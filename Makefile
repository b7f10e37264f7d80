# The front door. Each target installs what it is missing.
VENV := build/venv
PYTHON := $(VENV)/bin/python
VALIDATION_VENV := build/validation-venv
NODE_MODULES := web/node_modules/.package-lock.json
QUESAT := build/bin/quesat
CPP_FILES = $(shell find include src examples python -name '*.cc' -o -name '*.h')
SINCE := HEAD
changed = $(shell git diff --name-only --diff-filter=d $(SINCE) -- $(1); git ls-files --others --exclude-standard -- $(1))
CHANGED_CPP = $(call changed,'*.cc' '*.h')

.PHONY: build demo paper check test unit-tests system-tests lint format bench validation wheel sdist deb package-tests docs sanitize races fuzz clean test-build test-packages
.NOTPARALLEL:

build:
	@scripts/install-packages.sh build
	@cmake --preset release --log-level=WARNING >/dev/null
	cmake --build --preset release

demo: build
	$(QUESAT) run examples/paper.toml --out results/paper

paper: build
	scripts/run-paper.sh

check: unit-tests $(NODE_MODULES)
	$(if $(CHANGED_CPP),clang-format --dry-run --Werror $(CHANGED_CPP) && $(PYTHON) scripts/tidy.py $(CHANGED_CPP))
	$(if $(call changed,'*.py'),$(VENV)/bin/ruff format --check . && $(VENV)/bin/ruff check . && $(VENV)/bin/mypy)
	$(if $(call changed,web),npm --prefix web run --silent lint)
	$(PYTHON) scripts/check_layers.py

test: unit-tests system-tests lint

unit-tests: test-build
	build/bin/quesat_tests --gtest_brief=1

system-tests: test-build $(VENV)/ready
	$(PYTHON) -m pytest --numprocesses auto --dist worksteal

lint: test-build $(VENV)/ready $(NODE_MODULES)
	@echo clang-format && clang-format --dry-run --Werror $(CPP_FILES)
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/ruff check .
	$(VENV)/bin/mypy
	npm --prefix web run --silent lint
	$(PYTHON) scripts/check_layers.py
	$(PYTHON) scripts/tidy.py

format: $(VENV)/ready $(NODE_MODULES)
	@clang-format -i $(CPP_FILES)
	$(VENV)/bin/ruff format .
	npm --prefix web run --silent format

bench: test-build $(VENV)/ready
	$(PYTHON) -m bench

validation: build $(VALIDATION_VENV)/ready
	$(VALIDATION_VENV)/bin/python -m validation

wheel: $(VENV)/ready
	rm -rf build/wheel
	$(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-deps -Cbuild-dir=build-wheel --wheel-dir build/wheel .
	PATH="$(CURDIR)/$(VENV)/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl

sdist: build $(VENV)/ready
	mkdir -p web/dist && cp build/generated/page.inc web/dist
	$(PYTHON) -m build --sdist --outdir dist .

deb: build
	@scripts/install-packages.sh deb
	cpack --config build/CPackConfig.cmake -B build/deb
	mkdir -p dist && cp build/deb/*.deb dist

package-tests: test-build wheel sdist deb
	$(PYTHON) -m pytest tests/packages.py

docs: test-build
	scripts/write-key-reference.sh
	PYTHONPATH=build/python $(PYTHON) scripts/python_reference.py >docs/python-reference.md
	$(VENV)/bin/mkdocs build

sanitize: test-packages
	@scripts/install-packages.sh sanitize
	cmake --preset sanitize
	cmake --build --preset sanitize
	build/sanitize/bin/quesat_tests --gtest_brief=1

races:
	@scripts/install-packages.sh sanitize
	cmake --preset races
	cmake --build --preset races
	scripts/find-races.sh

fuzz: sanitize
	scripts/fuzz.sh 600

clean:
	rm -rf build build-wheel dist web/dist web/node_modules

test-packages:
	@scripts/install-packages.sh test

test-build: test-packages $(VENV)/ready
	@cmake --preset test --log-level=WARNING -DQUESAT_BUILD_PYTHON=ON -DPython_EXECUTABLE=$(CURDIR)/$(PYTHON) >/dev/null
	cmake --build --preset test

$(NODE_MODULES): web/package-lock.json | test-packages
	npm --prefix web ci --no-audit --no-fund --no-update-notifier

$(VENV)/ready: requirements-dev.txt | test-packages
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	@touch $@

$(VALIDATION_VENV)/ready: validation/requirements.txt | test-packages
	python3 -m venv $(VALIDATION_VENV)
	$(VALIDATION_VENV)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@
