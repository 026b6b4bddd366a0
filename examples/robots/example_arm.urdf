<?xml version="1.0"?>
<!-- An invented six-joint arm for the examples and tests: reach 1 m, payload 5 kg. With every
     joint at zero the upper arm stands upright and the forearm points along x. -->
<robot name="example_arm">
  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.07"/>
      <mass value="9.0"/>
      <inertia ixx="0.045" ixy="0" ixz="0" iyy="0.045" iyz="0" izz="0.06"/>
    </inertial>
  </link>

  <joint name="base_yaw" type="revolute">
    <parent link="base_link"/>
    <child link="turret"/>
    <origin xyz="0 0 0.18"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3.1" upper="3.1" effort="200" velocity="2.6"/>
  </joint>
  <link name="turret">
    <inertial>
      <origin xyz="0 0.01 0.07"/>
      <mass value="6.0"/>
      <inertia ixx="0.032" ixy="0" ixz="0" iyy="0.028" iyz="0" izz="0.024"/>
    </inertial>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0.04 0 0.15"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.3" upper="2.3" effort="220" velocity="2.4"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0 0.02 0.21" rpy="0 1.5707963267948966 0"/>
      <mass value="7.5"/>
      <inertia ixx="0.018" ixy="0" ixz="0" iyy="0.17" iyz="0" izz="0.165"/>
    </inertial>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="elbow_housing"/>
    <origin xyz="0 0 0.45"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.8" upper="2.8" effort="110" velocity="3.0"/>
  </joint>
  <link name="elbow_housing">
    <inertial>
      <origin xyz="0.04 0 0.02"/>
      <mass value="3.2"/>
      <inertia ixx="0.009" ixy="0" ixz="0.0008" iyy="0.014" iyz="0" izz="0.013"/>
    </inertial>
  </link>

  <joint name="forearm_roll" type="revolute">
    <parent link="elbow_housing"/>
    <child link="forearm"/>
    <origin xyz="0.1 0 0.04"/>
    <axis xyz="1 0 0"/>
    <limit lower="-3.3" upper="3.3" effort="30" velocity="4.0"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.14 0 0"/>
      <mass value="2.6"/>
      <inertia ixx="0.004" ixy="0" ixz="0" iyy="0.026" iyz="0" izz="0.026"/>
    </inertial>
  </link>

  <joint name="wrist_pitch" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.32 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.2" upper="2.2" effort="30" velocity="4.0"/>
  </joint>
  <link name="wrist">
    <inertial>
      <origin xyz="0.02 0 0"/>
      <mass value="0.9"/>
      <inertia ixx="0.0009" ixy="0" ixz="0" iyy="0.0013" iyz="0" izz="0.0013"/>
    </inertial>
  </link>

  <joint name="flange_roll" type="revolute">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0.07 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-6.3" upper="6.3" effort="15" velocity="6.0"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0.01 0 0"/>
      <mass value="0.3"/>
      <inertia ixx="0.0003" ixy="0" ixz="0" iyy="0.0002" iyz="0" izz="0.0002"/>
    </inertial>
  </link>

  <!-- The tool frame: z points out of the flange. -->
  <joint name="flange_to_tool0" type="fixed">
    <parent link="flange"/>
    <child link="tool0"/>
    <origin xyz="0.03 0 0" rpy="0 1.5707963267948966 0"/>
  </joint>
  <link name="tool0"/>
</robot>
