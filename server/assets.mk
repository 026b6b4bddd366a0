# The files that server/assets.c builds into the program, each as URL=FILE.
CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
EXAMPLE_REQUESTS := $(sort $(wildcard examples/*.json))
ASSETS := /=server/web/index.html /openapi.json=api/openapi.json /web/chart.min.js=$(CHART_JS) \
	$(foreach file,$(sort $(wildcard server/web/*.js server/web/*.css server/web/*.svg)),$(file:server%=%)=$(file)) \
	$(foreach file,$(EXAMPLE_REQUESTS) $(wildcard examples/robots/*.urdf),/$(file)=$(file)) \
	/examples/index.txt=$(BUILD)/generated/examples.txt

# These two are rewritten only when they change, as when a file is added or removed.
replace_if_changed = cmp -s $@.new $@ && rm $@.new || mv $@.new $@

$(BUILD)/generated/examples.txt: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' $(notdir $(EXAMPLE_REQUESTS)) > $@.new && $(replace_if_changed)

$(BUILD)/generated/asset_list.h: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' $(ASSETS) | awk -F= '{ printf "ASSET(%d, \"%s\", \"%s\")\n", NR, $$1, $$2 }' \
		> $@.new && $(replace_if_changed)

.PHONY: FORCE

$(BUILD)/server/assets.o: PROJECT_FLAGS += -I$(BUILD)/generated
$(BUILD)/server/assets.o: $(BUILD)/generated/asset_list.h \
	$(wildcard $(CHART_JS)) $(filter-out $(CHART_JS),$(foreach asset,$(ASSETS),$(lastword $(subst =, ,$(asset)))))
