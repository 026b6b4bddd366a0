# Other fragments add their own targets to BENCHES.
BENCH := $(BUILD)/tests/bench
BENCH_PROGRAMS := $(BUILD)/retimer $(addprefix $(BENCH)/,time_in_process time_round_trip fixed_reply)
# Where the cmeel-toppra wheel keeps toppra's C++ library and headers.
TOPPRA_PREFIX = $(abspath $(wildcard .venv/lib/python3*/site-packages/cmeel.prefix))

.PHONY: bench bench-peers bench-install-toppra bench-install-copp

bench: ## Measure everything beside the peers, and print the tables of docs/performance.md
	@$(MAKE) --no-print-directory -j1 bench-peers $(BENCHES)

bench-peers: packages ## The part beside toppra and COPP; SECTIONS='solver strict' narrows it
	$(call need_debian,wrk libeigen3-dev $(TEST_PACKAGES))
	$(call need_pypi,scipy)
	-@$(MAKE) --no-print-directory bench-install-toppra
	-@$(MAKE) --no-print-directory bench-install-copp
	@$(MAKE) --no-print-directory --silent $(BENCH_PROGRAMS)
	@$(PYTHON) -B tests/bench/bench.py $(BUILD) $(SECTIONS)

bench-install-toppra:
	$(call need_pypi,cmeel-toppra)
	@$(MAKE) --no-print-directory --silent $(BENCH)/time_toppra

bench-install-copp:
	$(call need_pypi,copp-py)

$(BENCH)/fixed_reply: TEST_LDFLAGS = -Wl,--wrap=api_answer

$(BENCH)/time_toppra: tests/bench/time_toppra.cpp tests/bench/stopwatch.h
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -O2 -DNDEBUG $(WARNINGS) -I. -isystem /usr/include/eigen3 \
		-isystem $(TOPPRA_PREFIX)/include -o $@ $< \
		-L$(TOPPRA_PREFIX)/lib -Wl,-rpath,$(TOPPRA_PREFIX)/lib -ltoppra -ljansson
