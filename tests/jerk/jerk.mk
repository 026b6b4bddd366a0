BENCHES += bench-jerk

# The tests make the solver believe that its deadline is near.
$(BUILD)/tests/jerk/test_solver: TEST_LDFLAGS = -Wl,--wrap=clock_ns

.PHONY: bench-jerk

bench-jerk: packages ## Time jerk limits beside COPP, and print the tables of docs/jerk.md
	$(call need_debian,$(TEST_PACKAGES))
	$(call need_pypi,scipy)
	-@$(MAKE) --no-print-directory bench-install-copp
	@$(MAKE) --no-print-directory --silent $(BUILD)/retimer $(BUILD)/tests/bench/time_in_process
	@PYTHONPATH=tests/bench $(PYTHON) -B tests/jerk/bench_jerk.py $(BUILD)
