# Plain `make` builds build/retimer and installs nothing. `make help` lists the other targets, most
# of which stand in *.mk files beside what they build or check.
BUILD ?= build
VERSION := 1.0.0

BUILD_PACKAGES := gcc g++ libc6-dev libmicrohttpd-dev libgnutls28-dev libjansson-dev \
	liblpsolve55-dev libsuitesparse-dev libexpat1-dev libyaml-dev libdragonbox-dev \
	libfast-float-dev libjs-chart.js
TEST_PACKAGES := libcmocka-dev libcurl4-openssl-dev curl python3

# Recipe lines for targets that install what they need.
need_debian = @deploy/packages/need-debian $(1)
need_pypi = @deploy/packages/need-pypi .venv $(1)
PYTHON := .venv/bin/python

# What is installed decides some of the variables below, so the build that follows is a new make.
# It uses every core unless it was told how many jobs to run.
IN_PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow
PROJECT_FLAGS = -I. -D_GNU_SOURCE -DRETIMER_VERSION='"$(VERSION)"' -pthread -fno-math-errno \
	$(WARNINGS) $(EXTRA_FLAGS) -MMD -MP
C_FLAGS = -std=gnu11 $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)
CXX_FLAGS = -std=c++17 -fno-exceptions $(addprefix -isystem ,$(wildcard /usr/include/dragonbox-*)) \
	$(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS)

# lp_solve's search for a BLAS library races between threads, so the core replaces it.
CORE_LIBS := -Wl,--wrap=load_BLAS -llpsolve55 -lcolamd -lexpat -lyaml -lm
API_LIBS := -ljansson
SERVER_LIBS := -lmicrohttpd -lgnutls
TEST_LIBS := -lcmocka -lcurl

# Each *.simd.c is compiled once for each vector width; see core/base/lanes.h.
WIDTHS := 2 $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),4 8)
WIDTH_FLAGS_4 := -mavx2 -mfma
WIDTH_FLAGS_8 := -mavx512f -mavx512bw -mavx512dq -mavx512vl -mfma

sources = $(wildcard $(foreach folder,$(1),$(folder)/*.c $(folder)/*/*.c $(folder)/*.cpp $(folder)/*/*.cpp))
objects = $(patsubst %,$(BUILD)/%.o,$(basename $(filter-out %.simd.c,$(1)))) \
	$(foreach width,$(WIDTHS),$(patsubst %.simd.c,$(BUILD)/%.x$(width).o,$(filter %.simd.c,$(1))))

CORE_OBJECTS := $(call objects,$(call sources,core))
API_OBJECTS := $(call objects,$(call sources,api))
SERVER_OBJECTS := $(call objects,$(filter-out server/main.c,$(call sources,server)))
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))

.PHONY: all packages run test run-tests test-programs sanitize ci-checks clean help
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/retimer ## Build build/retimer; installs nothing

packages: ## Install the Debian packages that the build needs
	$(call need_debian,$(BUILD_PACKAGES))

run: packages ## Install what is missing, build, and serve; ARGS='--port 9000' passes options
	@$(MAKE) $(IN_PARALLEL) all
	$(BUILD)/retimer serve --robots examples/robots $(ARGS)

test: ## Install what is missing, build, and run the tests
	$(call need_debian,$(BUILD_PACKAGES) $(TEST_PACKAGES))
	@$(MAKE) $(IN_PARALLEL) test-programs
	@$(MAKE) --no-print-directory run-tests

test-programs: $(BUILD)/retimer $(TESTS)

run-tests: test-programs
	@failed=; for program in $(TESTS); do \
		echo "$$program"; \
		PROGRAM_UNDER_TEST=$(BUILD)/retimer $$program || failed="$$failed $$program"; \
	done; \
	if [ -n "$$failed" ]; then echo "FAILED:$$failed"; exit 1; fi; \
	echo "All $(words $(TESTS)) test programs passed."

sanitize: ## Run the tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/asan CFLAGS='-O1 -g1' \
		EXTRA_FLAGS='-fsanitize=address,undefined -fno-sanitize-recover=all'

# The quick checks that the fragments want .ci/run to run.
ci-checks:
	@echo $(CI_CHECKS)

clean: ## Remove the build folder
	$(RM) -r $(BUILD)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z][a-z0-9 -]*:.*## / { printf "%-20s %s\n", $$1, $$2 }' \
		$(filter-out %.d,$(MAKEFILE_LIST))

# Missing packages are named before a compiler can trip over them.
$(BUILD)/packages.checked:
	$(if $(BUILD_PACKAGES),$(call need_debian,--check $(BUILD_PACKAGES)))
	@mkdir -p $(@D) && touch $@

$(BUILD)/retimer: $(BUILD)/server/main.o $(BUILD)/product.a
	$(CC) -pthread $(EXTRA_FLAGS) $(LDFLAGS) -o $@ $^ $(SERVER_LIBS) $(API_LIBS) $(CORE_LIBS)

$(BUILD)/product.a: $(SERVER_OBJECTS) $(API_OBJECTS) $(CORE_OBJECTS)
	$(RM) $@ && $(AR) qcsT $@ $^

# The same objects make the program and the shared library.
$(CORE_OBJECTS): PROJECT_FLAGS += -fPIC -fno-semantic-interposition

$(BUILD)/support.a: $(SUPPORT_OBJECTS)
	$(RM) $@ && $(AR) qcsT $@ $^

# Every program under tests/ is one C file; TEST_LDFLAGS is for a single program's own needs.
$(BUILD)/tests/%: $(BUILD)/tests/%.o $(BUILD)/support.a $(BUILD)/product.a
	$(CC) -pthread $(EXTRA_FLAGS) $(LDFLAGS) $(TEST_LDFLAGS) -o $@ $^ \
		$(TEST_LIBS) $(SERVER_LIBS) $(API_LIBS) $(CORE_LIBS)

$(BUILD)/%.o: %.c | $(BUILD)/packages.checked
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -c -o $@ $<

$(BUILD)/%.o: %.cpp | $(BUILD)/packages.checked
	@mkdir -p $(@D)
	$(CXX) $(CXX_FLAGS) -c -o $@ $<

define simd_rule
$(BUILD)/%.x$(1).o: %.simd.c | $(BUILD)/packages.checked
	@mkdir -p $$(@D)
	$$(CC) $$(C_FLAGS) -DLANES=$(1) $(WIDTH_FLAGS_$(1)) -c -o $$@ $$<
endef
$(foreach width,$(WIDTHS),$(eval $(call simd_rule,$(width))))

-include $(wildcard server/*.mk server/*/*.mk tests/*.mk tests/*/*.mk deploy/*.mk deploy/*/*.mk)
-include $(shell find $(BUILD) -name '*.d' -type f 2>/dev/null)
