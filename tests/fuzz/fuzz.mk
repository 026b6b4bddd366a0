# Each tests/fuzz/fuzz_NAME.c is a libFuzzer target, with seeds in corpus/NAME/ and an optional
# NAME.dict. What it learns, and any input that fails, is kept under $(BUILD)/fuzz/NAME/.
FUZZ_TARGETS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
# The quick run is a fixed sequence of inputs, so that it passes or fails with the code alone.
FUZZ_LENGTH ?= -seed=1 -runs=1000
FUZZ_SANITIZERS := address,undefined,float-cast-overflow
# Unrolled loops take clang minutes to instrument, so there are none, and only one vector width.
FUZZ_CFLAGS := -O1 -g1 -DNARROWEST_ONLY -fno-unroll-loops -mllvm -pragma-unroll-threshold=1 -Wno-pass-failed
FUZZ_BUILD := $(BUILD)/fuzz

.PHONY: fuzz fuzz-long fuzz-programs
CI_CHECKS += fuzz

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(API_OBJECTS) $(CORE_OBJECTS)
	$(CC) -pthread $(EXTRA_FLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(API_LIBS) $(CORE_LIBS)

$(BUILD)/fuzz_request: $(BUILD)/tests/fuzz/json_mutator.o

fuzz-programs:
	$(call need_debian,clang libclang-rt-dev)
	$(MAKE) BUILD=$(FUZZ_BUILD) WIDTHS=2 CC=clang CXX=clang++ CFLAGS='$(FUZZ_CFLAGS)' \
		EXTRA_FLAGS='-fsanitize=fuzzer-no-link,$(FUZZ_SANITIZERS) -fno-sanitize-recover=all' \
		$(FUZZ_TARGETS:%=$(FUZZ_BUILD)/fuzz_%)

fuzz-%-run: fuzz-programs
	@mkdir -p $(FUZZ_BUILD)/$*/corpus
	$(FUZZ_BUILD)/fuzz_$* $(FUZZ_LENGTH) -max_len=8192 -timeout=60 -verbosity=0 \
		-print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/$*/ \
		$(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(FUZZ_BUILD)/$*/corpus $(wildcard tests/fuzz/corpus/$*)

fuzz: $(FUZZ_TARGETS:%=fuzz-%-run) ## Fuzz each reader for a few seconds, under sanitizers

fuzz-long: ## Fuzz each reader for half an hour, side by side (FUZZ_TARGETS=request for one)
	$(MAKE) -j$(words $(FUZZ_TARGETS)) fuzz FUZZ_LENGTH=-max_total_time=1800
