PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
MAINTAINER ?= retimer <root@localhost>

# The number changes only if core/retimer.h breaks its promise.
SONAME := libretimer.so.1

# The notices of what is compiled in; see NOTICE.
NOTICES = $(wildcard /usr/share/common-licenses/LGPL-2.1 $(patsubst %,/usr/share/doc/%/copyright, \
	liblpsolve55-dev libdragonbox-dev libfast-float-dev libjs-chart.js))

.PHONY: library install deb

library: $(BUILD)/libretimer.so ## Build the C library

$(BUILD)/$(SONAME): $(CORE_OBJECTS) deploy/packages/library.map
	$(CC) -shared -pthread $(EXTRA_FLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,--gc-sections \
		-Wl,--version-script=deploy/packages/library.map -o $@ $(CORE_OBJECTS) \
		$(CORE_LIBS:-llpsolve55=-llpsolve55_pic)

$(BUILD)/libretimer.so: $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

$(BUILD)/copyright: NOTICE | $(BUILD)/packages.checked
	tail -n +1 NOTICE $(NOTICES) > $@

install: $(BUILD)/retimer $(BUILD)/$(SONAME) $(BUILD)/copyright ## Install the program, man page and C library under PREFIX, within DESTDIR
	install -D -m 755 -t '$(DESTDIR)$(PREFIX)/bin' $(BUILD)/retimer
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/man/man1' server/retimer.1
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/doc/retimer' $(BUILD)/copyright
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/retimer/examples' $(EXAMPLE_REQUESTS)
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/share/retimer/examples/robots' examples/robots/*
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/include' core/retimer.h
	install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(BUILD)/$(SONAME)
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libretimer.so'
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@VERSION@|$(VERSION)|' \
		deploy/packages/retimer.pc.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/retimer.pc'

deb: ## Build a Debian package in build/
	$(call need_debian,$(BUILD_PACKAGES) dpkg-dev)
	$(RM) -r $(BUILD)/deb
	$(MAKE) $(IN_PARALLEL) install DESTDIR=$(BUILD)/deb PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	deploy/packages/build-deb $(BUILD)/deb $(VERSION) '$(MAINTAINER)' $(BUILD)
