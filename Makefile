PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest --numprocesses auto --dist worksteal

# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo install test test-corpus npm-fonts test-weekly coverage lint docs bench picture clean

# Builds the example. Then it takes a copy without vertical tables or forms, and makes that right.
# Last it draws the example with its vertical kerning and proportional heights.
demo: $(VENV)/.demo
	$(BIN)/vmetrics build example_ufo/TateExample.designspace --output-dir out --verbose WARNING
	$(BIN)/vmetrics build example_ufo/TateExample.designspace -o variable --output-dir out --verbose WARNING
	$(BIN)/fontmake example_ufo/TateExample-Regular.ufo -o otf --output-dir out/stock --verbose WARNING
	$(BIN)/fonttools subset out/stock/TateExample-Regular.otf --output-file=out/stock/Plain.otf \
		--unicodes='*' --layout-features= --drop-tables+=vhea,vmtx,VORG
	$(BIN)/vmetrics fix out/stock/Plain.otf --all -o out/Vertical.otf
	$(BIN)/vmetrics check out/*.otf out/*.ttf
	$(BIN)/vmetrics proof $(BEFORE_AND_AFTER) -o out/proof.html
	$(BIN)/vmetrics proof out/TateExample-Regular.otf --text "$$(cat example_ufo/sample.txt)" \
		--features vkrn,vpal -o out/kerned.svg

BEFORE_AND_AFTER = out/stock/Plain.otf out/Vertical.otf --text "$$(cat example_ufo/sample.txt)"

picture: demo
	$(BIN)/vmetrics proof $(BEFORE_AND_AFTER) -o docs/before-after.svg

# What all the checks need, in one go. Afterwards they can run side by side.
install: | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[corpus,lint]'
	touch $(addprefix $(VENV)/.,demo test corpus lint)

test: $(VENV)/.test
	$(PYTEST)

test-corpus: $(VENV)/.corpus $(VENV)/glyphsLib-source npm-fonts
	$(PYTEST) -m 'corpus and not weekly'

npm-fonts:
	$(PYTHON) tests/support/npm.py

# The quick Glyphs reader against the installed glyphsLib, also on its largest test sources.
test-weekly: $(VENV)/.corpus $(VENV)/glyphsLib-source
	$(PYTEST) -m corpus tests/corpus/test_glyphslib_sources.py

coverage: $(VENV)/.test
	$(PYTEST) --cov --cov-report term-missing:skip-covered --cov-report html:out/coverage

docs: $(VENV)/.demo
	$(BIN)/python docs/write_findings.py

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Installed as users have it: an editable install may lack compiled bytecode, and starts slower.
bench:
	$(PYTHON) -m venv $(VENV)-bench
	rm -rf build
	$(VENV)-bench/bin/pip install --quiet '.[bench]'
	$(VENV)-bench/bin/python benchmarks/run.py $(if $(UFO),--ufo '$(UFO)') \
		$(if $(GLYPHS),--glyphs '$(GLYPHS)') $(if $(VARIABLE),--variable '$(VARIABLE)') \
		$(if $(ONLY),--only $(ONLY)) $(ARGS)

clean:
	rm -rf $(VENV) $(VENV)-bench build dist out

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.demo: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.corpus $(VENV)/.lint: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[$*]'
	touch $@

# The corpus tests read glyphsLib's own test sources, which only its source archive has.
$(VENV)/glyphsLib-source: $(VENV)/.corpus
	rm -rf $@ $@.part
	$(BIN)/pip download --quiet --no-deps --no-binary glyphsLib --dest $@.part \
		"$$($(BIN)/pip freeze | grep -i '^glyphsLib==')"
	tar -xzf $@.part/*.tar.gz -C $@.part
	mv $@.part $@
