G1_URDF ?= ../shared/robots/g1_29dof_rev_1_0.urdf
RUN_PAPER = OMP_NUM_THREADS=1 PYTHONPATH=examples $(PYTHON) -B tests/paper/paper.py \
	$(BUILD)/retimer $(G1_URDF) docs
CI_CHECKS += humanoid

.PHONY: paper humanoid

paper: packages ## Rerun the paper's experiments: the tables and plots of docs/paper.md; needs G1_URDF
	$(call need_pypi,highspy matplotlib pin scipy)
	@$(MAKE) --no-print-directory --silent $(BUILD)/retimer
	@$(RUN_PAPER) $(SECTIONS)

humanoid: $(BUILD)/retimer ## Run the humanoid example, and check it against HiGHS; needs G1_URDF
	$(call need_pypi,highspy matplotlib pin scipy)
	@$(RUN_PAPER) example
