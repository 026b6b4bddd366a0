# Limits for example_arm.urdf, in the form of MoveIt's joint_limits.yaml.
joint_limits:
  base_yaw:
    has_velocity_limits: true
    max_velocity: 2.6
    has_acceleration_limits: true
    max_acceleration: 12.0
    has_jerk_limits: true
    max_jerk: 240.0
  shoulder:
    has_velocity_limits: true
    max_velocity: 2.4
    has_acceleration_limits: true
    max_acceleration: 10.0
    has_jerk_limits: true
    max_jerk: 200.0
  elbow:
    has_velocity_limits: true
    max_velocity: 3.0
    has_acceleration_limits: true
    max_acceleration: 14.0
    has_jerk_limits: true
    max_jerk: 280.0
  forearm_roll:
    has_velocity_limits: true
    max_velocity: 4.0
    has_acceleration_limits: true
    max_acceleration: 25.0
    has_jerk_limits: true
    max_jerk: 500.0
  wrist_pitch:
    has_velocity_limits: true
    max_velocity: 4.0
    has_acceleration_limits: true
    max_acceleration: 25.0
    has_jerk_limits: true
    max_jerk: 500.0
  flange_roll:
    has_velocity_limits: true
    max_velocity: 6.0
    has_acceleration_limits: true
    max_acceleration: 40.0
    has_jerk_limits: true
    max_jerk: 800.0
