.PHONY: long-sizes

long-sizes: $(BUILD)/retimer $(BUILD)/tests/regression/sizes ## The largest documented requests, through the server
	PROGRAM_UNDER_TEST=$(BUILD)/retimer $(BUILD)/tests/regression/sizes
