.PHONY: long-sizes

long-sizes: $(BUILD)/retimer $(BUILD)/tests/regression/sizes ## The largest documented requests, through the server
	RETIMER_PROGRAM=$(BUILD)/retimer $(BUILD)/tests/regression/sizes
