# The example programs are built as a user would build them: with none of the project's objects.
EXAMPLE_FLAGS = $(WARNINGS) $(EXTRA_FLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)

$(BUILD)/tests/examples/test_examples: | $(BUILD)/examples/client $(BUILD)/examples/in_process

$(BUILD)/examples/client: examples/client.c
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_FLAGS) -o $@ $< -lcurl -ljansson

$(BUILD)/examples/in_process: examples/in_process.c $(BUILD)/libretimer.so
	@mkdir -p $(@D)
	$(CC) $(EXAMPLE_FLAGS) -Icore -o $@ $< -L$(BUILD) -lretimer -Wl,-rpath,'$$ORIGIN/..'
