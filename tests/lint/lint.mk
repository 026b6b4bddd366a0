# Each file is linted by a target of its own, so `make -j lint` spreads the work.
FILES ?= $(shell git ls-files --cached --others --exclude-standard)
LINT_FILES = $(shell find $(wildcard $(FILES)) /dev/null -type f -not -path '*/corpus/*' -not -name '*.pyc')
LINT_FLAGS = $(filter-out -MMD -MP,$(1)) -I$(BUILD)/generated -Icore -DLANES=2

.PHONY: lint lint-tools lint-files

lint: ## Run every linter; FILES='core/path a.c' narrows it to those folders and files
	@$(MAKE) --no-print-directory lint-tools
	@$(MAKE) --no-print-directory --keep-going lint-files FILES='$(LINT_FILES)' LINTING=yes

lint-tools: $(BUILD)/generated/asset_list.h
	$(call need_debian,$(BUILD_PACKAGES) $(TEST_PACKAGES) git clang-format clang-tidy cppcheck shellcheck eslint)
	$(call need_pypi,ruff mypy)

ifdef LINTING
LINT_C := $(filter %.c %.cpp,$(FILES))
LINT_HEADERS := $(filter %.h,$(FILES))
LINT_PYTHON := $(filter %.py,$(FILES))
LINT_TYPED := $(filter-out tests/%,$(LINT_PYTHON))
LINT_JS := $(filter %.js,$(FILES))
LINT_SHELL := $(shell awk '/^.!.*(\/| )(ba)?sh$$/ { print FILENAME } { nextfile }' $(FILES) /dev/null)

lint-files: $(if $(LINT_C)$(LINT_HEADERS),lint-format lint-includes) $(LINT_C:%=lint-c/%) \
	$(if $(LINT_PYTHON),lint-python) $(if $(LINT_TYPED),lint-types) $(if $(LINT_JS),lint-js) \
	$(if $(LINT_SHELL),lint-shell)
	@echo "$(words $(FILES)) files are clean."

lint-format:
	@clang-format --dry-run --Werror $(LINT_C) $(LINT_HEADERS)

lint-includes:
	@awk -f tests/lint/includes.awk $(LINT_C) $(LINT_HEADERS)

# clang-tidy counts aloud the warnings that it hides in system headers, so it speaks only on failure.
lint-c/%: flags = $(call LINT_FLAGS,$(if $(filter %.cpp,$*),$(CXX_FLAGS),$(C_FLAGS)))
lint-c/%:
	@report=$$(clang-tidy --quiet $* -- $(flags) 2>&1) || { printf '%s\n' "$$report"; exit 1; }
	@cppcheck --quiet --error-exitcode=1 --enable=warning,performance,portability --inline-suppr \
		--library=gnu,posix --template=gcc -D__GNUC__ $(filter -I% -D%,$(flags)) $*

lint-python:
	@$(PYTHON) -m ruff check --quiet $(LINT_PYTHON)
	@$(PYTHON) -m ruff format --quiet --diff $(LINT_PYTHON)

lint-types:
	@$(PYTHON) -m mypy --strict --ignore-missing-imports --no-error-summary $(LINT_TYPED)

# Only Debian's own Node.js looks in /usr/share/nodejs unasked.
lint-js:
	@NODE_PATH=/usr/share/nodejs eslint --format unix --max-warnings 0 $(LINT_JS)

lint-shell:
	@shellcheck --external-sources $(LINT_SHELL)
endif
