$(BUILD)/tests/library/test_library: TEST_LDFLAGS := -Wl,--wrap=calloc,--wrap=arena_take
