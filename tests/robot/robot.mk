# These need public URDF files, which are not part of the project.
PUBLIC_ROBOTS ?= ../shared/robots
ROBOT_ORACLE := pin scipy

.PHONY: robot-reference robot-judge robot-judge-long bench-torque
CI_CHECKS += robot-reference robot-judge
BENCHES += bench-torque

robot-reference: $(BUILD)/tests/robot/reference ## Load the public robots, and compare dynamics with KDL's
	$< $(PUBLIC_ROBOTS)

robot-judge: $(BUILD)/retimer ## Judge a UR5's torque and tool limits with Pinocchio, at 10 kHz
	$(call need_pypi,$(ROBOT_ORACLE))
	$(PYTHON) tests/robot/judge.py $< $(PUBLIC_ROBOTS) --robots ur5_robot

robot-judge-long: $(BUILD)/retimer ## The same for nine robots
	$(call need_pypi,$(ROBOT_ORACLE))
	$(PYTHON) tests/robot/judge.py $< $(PUBLIC_ROBOTS)

bench-torque: $(BUILD)/retimer ## Time a torque-limited solve beside Pinocchio's inverse dynamics
	$(call need_pypi,$(ROBOT_ORACLE))
	$(PYTHON) tests/robot/bench_torque.py $< $(PUBLIC_ROBOTS)
