$(BUILD)/tests/server/test_allocation: TEST_LDFLAGS = \
	$(foreach name,malloc calloc aligned_alloc realloc free pthread_create,-Wl,--wrap=$(name))

RACE_REQUESTS ?= 3000
RACE_BUILD := $(BUILD)/tsan
RACE_SAMPLES := $(filter-out %-csv.json,$(wildcard tests/fuzz/corpus/request/retime-*.json))

.PHONY: race race-sanitizer race-helgrind
CI_CHECKS += race

race: race-sanitizer race-helgrind ## Look for data races in the pool, the server, the core and lp_solve

# Only server/ and api/ are compiled again. The core is left to helgrind, which also sees inside the
# packaged lp_solve.
race-sanitizer: $(BUILD)/retimer $(BUILD)/tests/load/soak $(BUILD)/tests/load/shutdowns
	$(MAKE) BUILD=$(RACE_BUILD) CFLAGS='-O1 -g1' EXTRA_FLAGS=-fsanitize=thread \
		CORE_OBJECTS='$(CORE_OBJECTS)' SUPPORT_OBJECTS='$(SUPPORT_OBJECTS)' \
		$(RACE_BUILD)/retimer $(RACE_BUILD)/tests/server/test_pool
	$(RACE_BUILD)/tests/server/test_pool
	PROGRAM_UNDER_TEST=$(RACE_BUILD)/retimer $(BUILD)/tests/load/soak $(RACE_REQUESTS)
	PROGRAM_UNDER_TEST=$(RACE_BUILD)/retimer $(BUILD)/tests/load/shutdowns 3

race-helgrind: $(BUILD)/retimer $(BUILD)/race-batch.json
	$(call need_debian,valgrind)
	valgrind -q --tool=helgrind --fair-sched=yes --history-level=approx --error-exitcode=1 \
		--suppressions=tests/server/helgrind.supp $(BUILD)/retimer batch $(BUILD)/race-batch.json \
		--workers 4 --robots examples/robots --timeout 600 > /dev/null

# Each kind of request twice in a row, so that two workers run the same code at once.
$(BUILD)/race-batch.json: $(RACE_SAMPLES)
	{ before='{"requests":['; for file in $(foreach sample,$^,$(sample) $(sample)); do \
		printf %s "$$before"; cat $$file; before=,; done; echo ']}'; } > $@
