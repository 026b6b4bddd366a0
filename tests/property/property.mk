# The long forms of the property tests. COUNT and SEED choose other instances: a failure is run
# alone by `make long-awkward SEED=1234 COUNT=1`.
PROPERTY := $(BUILD)/tests/property
SEED ?= 1
property = PROPERTY_TEST='$(2)' PROPERTY_COUNT=$(or $(COUNT),$(3)) PROPERTY_SEED=$(SEED) $(1)

$(PROPERTY)/test_paper: TEST_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc

.PHONY: long long-paper long-solvers long-awkward long-jerk long-grid instance

long: long-paper long-solvers long-awkward long-jerk long-grid long-sizes ## Run every long-* target

long-paper: $(PROPERTY)/test_paper ## Solve 100,000 instances like the paper's, on the kernel
	$(call property,$<,every_instance_is_solved,100000)

long-solvers: $(PROPERTY)/test_paper ## Compare lp_solve and each vector width on 500 of them
	$(call property,$<,*_agree,500)

long-awkward: $(PROPERTY)/test_awkward ## Judge 100,000 awkward paths with the independent checker
	$(call property,$<,awkward_paths,100000)

long-jerk: $(PROPERTY)/test_awkward ## Judge 10,000 awkward paths with loose and tight jerk limits
	$(call property,$<,awkward_paths_with_jerk,10000)

long-grid: $(PROPERTY)/test_default_grid ## Compare the default grid with the optimum on 12,000 paths
	$(call property,$<,*,3000)

instance: $(PROPERTY)/print_instance ## Print the request of FAMILY=awkward (say) and SEED=n
	@$< $(FAMILY) $(SEED)
