$(BUILD)/tests/core/test_solve: TEST_LDFLAGS = -Wl,--wrap=planar_prepare
