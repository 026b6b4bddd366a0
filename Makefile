# Plain `make` builds build/retimer and installs nothing.
BUILD ?= build
VERSION := 1.0.0

CFLAGS ?= -O2 -g
CXXFLAGS ?= $(CFLAGS)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow
PROJECT_FLAGS = -I. -D_GNU_SOURCE -DRETIMER_VERSION='"$(VERSION)"' -pthread -fno-math-errno \
	$(WARNINGS) $(EXTRA_FLAGS) -MMD -MP
C_FLAGS = -std=gnu11 $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)
DRAGONBOX := $(firstword $(wildcard /usr/include/dragonbox-*))

# lp_solve's search for a BLAS library races between threads, so the core replaces it.
CORE_LIBS := -Wl,--wrap=load_BLAS -llpsolve55 -lcolamd -lexpat -lyaml -lm
API_LIBS := -ljansson -ldragonbox_to_chars
SERVER_LIBS := -lmicrohttpd -lgnutls
TEST_LIBS := -lcmocka -lcurl

# Each *.simd.c is compiled once for each vector width; see core/base/lanes.h.
WIDTHS := 2 $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),4 8)
WIDTH_FLAGS_4 := -mavx2 -mfma
WIDTH_FLAGS_8 := -mavx512f -mavx512dq -mavx512vl -mfma

sources = $(wildcard $(foreach folder,$(1),$(folder)/*.c $(folder)/*/*.c $(folder)/*.cpp $(folder)/*/*.cpp))
objects = $(patsubst %,$(BUILD)/%.o,$(basename $(filter-out %.simd.c,$(1)))) \
	$(foreach width,$(WIDTHS),$(patsubst %.simd.c,$(BUILD)/%.x$(width).o,$(filter %.simd.c,$(1))))

CORE_OBJECTS := $(call objects,$(call sources,core))
API_OBJECTS := $(call objects,$(call sources,api))
SERVER_OBJECTS := $(call objects,$(filter-out server/main.c,$(call sources,server)))
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*.c))

.PHONY: all test clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/retimer

$(BUILD)/retimer: $(BUILD)/server/main.o $(BUILD)/product.a
	$(CC) -pthread $(EXTRA_FLAGS) $(LDFLAGS) -o $@ $^ $(SERVER_LIBS) $(API_LIBS) $(CORE_LIBS)

$(BUILD)/product.a: $(SERVER_OBJECTS) $(API_OBJECTS) $(CORE_OBJECTS)
	$(RM) $@ && $(AR) qcsT $@ $^

$(BUILD)/support.a: $(SUPPORT_OBJECTS)
	$(RM) $@ && $(AR) qcsT $@ $^

# Every program under tests/ is one C file; TEST_LDFLAGS is for a single program's own needs.
$(BUILD)/tests/%: $(BUILD)/tests/%.o $(BUILD)/support.a $(BUILD)/product.a
	$(CC) -pthread $(EXTRA_FLAGS) $(LDFLAGS) $(TEST_LDFLAGS) -o $@ $^ \
		$(TEST_LIBS) $(SERVER_LIBS) $(API_LIBS) $(CORE_LIBS)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(C_FLAGS) -c -o $@ $<

$(BUILD)/%.o: %.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -fno-exceptions -isystem $(DRAGONBOX) $(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS) -c -o $@ $<

define simd_rule
$(BUILD)/%.x$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(CC) $$(C_FLAGS) -DLANES=$(1) $(WIDTH_FLAGS_$(1)) -c -o $$@ $$<
endef
$(foreach width,$(WIDTHS),$(eval $(call simd_rule,$(width))))

test: $(BUILD)/retimer $(TESTS)
	@failed=0; for program in $(TESTS); do RETIMER_PROGRAM=$(BUILD)/retimer $$program || failed=1; done; exit $$failed

clean:
	$(RM) -r $(BUILD)

-include $(wildcard server/*.mk server/*/*.mk tests/*.mk tests/*/*.mk deploy/*.mk deploy/*/*.mk)
-include $(shell find $(BUILD) -name '*.d' -type f 2>/dev/null)
