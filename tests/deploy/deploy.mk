.PHONY: validate-deploy failover load-test package-test clone-test image-test fresh-test \
	portability core-objects
CI_CHECKS += validate-deploy failover load-test package-test

AS_ROOT = $(if $(filter 0,$(shell id -u)),,sudo)
HAPROXY := /usr/sbin/haproxy

# systemd-analyze exits with 0 on a setting that it does not know, so it must also stay silent. The
# threshold is an exposure of 1.5 out of 10.
validate-deploy: $(BUILD)/retimer ## Check the Compose, HAProxy, Kubernetes and systemd files with their validators
	$(call need_debian,docker-compose haproxy systemd)
	$(call need_pypi,kubernetes-validate)
	docker-compose -f deploy/compose/compose.yaml config --quiet
	REPLICA_1=127.0.0.1:1 REPLICA_2=127.0.0.1:2 REPLICA_3=127.0.0.1:3 \
		$(HAPROXY) -c -f deploy/compose/haproxy.cfg
	$(dir $(PYTHON))kubernetes-validate --strict deploy/kubernetes/*.yaml
	sed 's|^ExecStart=retimer|ExecStart=$(abspath $<)|' deploy/systemd/retimer.service > $(BUILD)/retimer.service
	report=$$(systemd-analyze verify --man=no --recursive-errors=no $(BUILD)/retimer.service 2>&1) && \
		[ -z "$$report" ] || { echo "$$report"; exit 1; }
	report=$$(systemd-analyze security --offline=yes --threshold=15 $(BUILD)/retimer.service) && \
		echo "$$report" | tail -n 1

failover: $(BUILD)/retimer $(BUILD)/tests/deploy/failover ## HAProxy before three replicas, under load: kill one, restart the others
	$(call need_debian,haproxy)
	PROGRAM_UNDER_TEST=$< $(BUILD)/tests/deploy/failover $(HAPROXY) deploy/compose/haproxy.cfg

load-test: $(BUILD)/retimer ## Run deploy/load-test against a server on loopback; ARGS='-n 50000' passes options
	$(call need_debian,curl)
	tests/deploy/with-server $< deploy/load-test $(ARGS)

package-test: deb ## Unpack the Debian package, and use it outside the checkout
	$(call need_debian,curl pkg-config)
	tests/deploy/installed package $(BUILD)/retimer_$(VERSION)_*.deb

clone-test: ## Clone HEAD by a file: URL, install it, and use it outside the checkout
	$(call need_debian,$(BUILD_PACKAGES) curl git pkg-config)
	tests/deploy/installed clone

# A minimal Debian 12, from the mirror that apt uses here.
$(BUILD)/debian-base.tar:
	$(call need_debian,mmdebstrap)
	@mkdir -p $(@D)
	$(AS_ROOT) mmdebstrap --quiet --variant=minbase bookworm $@ $$(apt-get indextargets \
		--format '$$(REPO_URI)' 'Label: Debian' 'Component: main' | head -n 1)

image-test: ## Build the Dockerfile with buildah, and run the image; needs root but no engine
fresh-test: ## Follow the README in a minimal Debian, as a new user would; needs root
image-test fresh-test: %-test: $(BUILD)/debian-base.tar
	$(call need_debian,buildah curl git)
	$(AS_ROOT) tests/deploy/$* $<

HARDENING := CPPFLAGS=-D_FORTIFY_SOURCE=2 LDFLAGS='-Wl,-z,relro,-z,now,-z,noexecstack' \
	CFLAGS='-O2 -fstack-protector-strong -fstack-clash-protection -Wformat-security'

portability: ## Build without warnings under gcc and clang with hardening flags, and the core for arm64
	$(call need_debian,$(BUILD_PACKAGES) clang gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
	$(MAKE) $(IN_PARALLEL) BUILD=$(BUILD)/gcc $(HARDENING) EXTRA_FLAGS=-Werror all library
	$(MAKE) $(IN_PARALLEL) BUILD=$(BUILD)/clang $(HARDENING) EXTRA_FLAGS=-Werror \
		CC=clang CXX=clang++ all library
	for compiler in gcc clang; do \
		$(BUILD)/$$compiler/retimer solve examples/jerk.json > /dev/null || exit 1; done
	$(MAKE) $(IN_PARALLEL) BUILD=$(BUILD)/arm64 CFLAGS=-O2 EXTRA_FLAGS=-Werror \
		CC=aarch64-linux-gnu-gcc core-objects

core-objects: $(CORE_OBJECTS)
