.PHONY: web-test
CI_CHECKS += web-test

# Selenium is Debian's, so this is Debian's Python.
web-test: $(BUILD)/retimer ## Use the web page in headless Chromium; screenshots go to build/screenshots
	$(call need_debian,chromium chromium-driver python3-selenium fonts-dejavu-core curl)
	PROGRAM_UNDER_TEST=$< SCREENSHOTS=$(BUILD)/screenshots /usr/bin/python3 tests/web/page_test.py $(ONLY)
