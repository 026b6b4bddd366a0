# Each of these starts its own server on loopback, and stops after its count.
SOAK_REQUESTS ?= 1000000
OVERLOAD_REQUESTS ?= 40000
SHUTDOWNS ?= 200

LOAD := $(BUILD)/tests/load
RUN_LOAD := PROGRAM_UNDER_TEST=$(BUILD)/retimer $(LOAD)
PROMTOOL := $(or $(shell command -v promtool),$(BUILD)/promtool)

.PHONY: soak overload shutdowns promtool load-quick
CI_CHECKS += promtool load-quick

soak: $(BUILD)/retimer $(LOAD)/soak ## Send SOAK_REQUESTS good and bad requests: right answers, flat memory
	$(RUN_LOAD)/soak $(SOAK_REQUESTS)

overload: $(BUILD)/retimer $(LOAD)/overload ## Send OVERLOAD_REQUESTS at ten times capacity: only 200 and 503
	$(RUN_LOAD)/overload $(OVERLOAD_REQUESTS)

shutdowns: $(BUILD)/retimer $(LOAD)/shutdowns ## Stop a loaded server SHUTDOWNS times: no answer lost
	$(RUN_LOAD)/shutdowns $(SHUTDOWNS)

load-quick: ## Short forms of soak, overload and shutdowns
	$(MAKE) soak overload shutdowns SOAK_REQUESTS=10000 OVERLOAD_REQUESTS=2000 SHUTDOWNS=10

promtool: $(BUILD)/retimer $(LOAD)/scrape $(PROMTOOL) ## Check /metrics with Prometheus's own linter
	$(RUN_LOAD)/scrape > $(BUILD)/metrics.txt
	$(PROMTOOL) check metrics < $(BUILD)/metrics.txt

# Only this file is taken from Debian's package, since installing it would start a Prometheus.
$(BUILD)/promtool:
	mkdir -p $@.download
	cd $@.download && { apt-get download prometheus || { apt-get update && apt-get download prometheus; }; }
	dpkg-deb --fsys-tarfile $@.download/*.deb | tar -xO ./usr/bin/promtool > $@
	chmod +x $@
	$(RM) -r $@.download
