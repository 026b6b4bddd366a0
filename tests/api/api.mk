$(BUILD)/tests/api/test_allocation: TEST_LDFLAGS := \
	$(foreach name,malloc calloc realloc aligned_alloc arena_take make_lp delete_lp,-Wl,--wrap=$(name))

.PHONY: openapi schemathesis schemathesis-long
CI_CHECKS += openapi schemathesis

openapi: $(BUILD)/retimer ## Validate api/openapi.json, and hold real answers to it
	$(call need_pypi,openapi-spec-validator jsonschema)
	$(PYTHON) tests/api/contract.py $<

schemathesis: SCHEMATHESIS := 15 --phases examples,fuzzing --seed 1
schemathesis-long: SCHEMATHESIS := 300
schemathesis: ## Send the server requests generated from api/openapi.json, for 15 seconds
schemathesis-long: ## The same for five minutes, with every boundary of the schema
schemathesis schemathesis-long: $(BUILD)/retimer
	$(call need_pypi,openapi-spec-validator jsonschema schemathesis)
	$(PYTHON) tests/api/contract.py $< $(SCHEMATHESIS)
