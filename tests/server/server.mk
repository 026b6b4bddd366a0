$(BUILD)/tests/server/test_allocation: TEST_LDFLAGS = \
	$(foreach name,malloc calloc aligned_alloc realloc free pthread_create lp_solver_start,-Wl,--wrap=$(name))
