$(BUILD)/tests/server/test_allocation: TEST_LDFLAGS = \
	$(foreach name,malloc calloc aligned_alloc realloc free pthread_create,-Wl,--wrap=$(name))

RACE_REQUESTS ?= 3000
RACE_BUILD := $(BUILD)/tsan

.PHONY: race
CI_CHECKS += race

# ThreadSanitizer sees only the code that it compiled, so helgrind checks lp_solve's own globals.
race: $(BUILD)/retimer $(BUILD)/tests/load/soak $(BUILD)/tests/load/shutdowns ## the pool and the server under ThreadSanitizer, lp_solve under helgrind
	$(call need_debian,valgrind)
	$(MAKE) BUILD=$(RACE_BUILD) CFLAGS='-O1 -g1' EXTRA_FLAGS=-fsanitize=thread \
		$(RACE_BUILD)/retimer $(RACE_BUILD)/tests/server/test_pool
	$(RACE_BUILD)/tests/server/test_pool
	RETIMER_PROGRAM=$(RACE_BUILD)/retimer $(BUILD)/tests/load/soak $(RACE_REQUESTS)
	RETIMER_PROGRAM=$(RACE_BUILD)/retimer $(BUILD)/tests/load/shutdowns 3
	valgrind -q --tool=helgrind --fair-sched=yes --error-exitcode=1 $(BUILD)/retimer batch \
		tests/server/lp_batch.json --workers 4 --solver lp_solve > /dev/null
