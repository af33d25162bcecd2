<?xml version="1.0"?>
<!-- A small arm with every kind of joint and shape that gls reads. Lengths are in metres. -->
<robot name="heron">
  <link name="base">
    <collision>
      <origin xyz="0 0 0.04"/>
      <geometry><cylinder radius="0.11" length="0.08"/></geometry>
    </collision>
  </link>

  <joint name="swing" type="continuous">
    <parent link="base"/>
    <child link="turret"/>
    <origin xyz="0 0 0.08"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="turret">
    <collision>
      <origin xyz="0 0 0.1"/>
      <geometry><cylinder radius="0.06" length="0.2"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.24"/>
      <geometry><sphere radius="0.075"/></geometry>
    </collision>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="turret"/>
    <child link="upper_arm"/>
    <origin xyz="0 0 0.24"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.6" upper="1.6" effort="40" velocity="2"/>
  </joint>
  <link name="upper_arm">
    <collision>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.04" length="0.28"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.38"/>
      <geometry><sphere radius="0.055"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0 0 0.38"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="2.6" effort="30" velocity="2"/>
  </joint>
  <link name="forearm">
    <collision>
      <origin xyz="0 0 0.16"/>
      <geometry><box size="0.06 0.06 0.24"/></geometry>
    </collision>
  </link>

  <joint name="reach" type="prismatic">
    <parent link="forearm"/>
    <child link="slide"/>
    <origin xyz="0 0 0.28"/>
    <axis xyz="0 0 1"/>
    <limit lower="0" upper="0.15" effort="80" velocity="0.5"/>
  </joint>
  <link name="slide">
    <collision>
      <origin xyz="0 0 -0.065"/>
      <geometry><cylinder radius="0.02" length="0.18"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.05"/>
      <geometry><sphere radius="0.035"/></geometry>
    </collision>
  </link>

  <joint name="nod" type="revolute">
    <parent link="slide"/>
    <child link="wrist"/>
    <origin xyz="0 0 0.05"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.7" upper="1.7" effort="10" velocity="3"/>
  </joint>
  <link name="wrist">
    <collision>
      <origin xyz="0 0 0.05"/>
      <geometry><cylinder radius="0.02" length="0.04"/></geometry>
    </collision>
  </link>

  <joint name="roll" type="revolute">
    <parent link="wrist"/>
    <child link="flange"/>
    <origin xyz="0 0 0.07"/>
    <axis xyz="0 0 1"/>
    <limit lower="-3" upper="3" effort="10" velocity="3"/>
  </joint>
  <link name="flange"/>

  <joint name="tool" type="fixed">
    <parent link="flange"/>
    <child link="palm"/>
    <origin rpy="0 0 1.5707963"/>
  </joint>
  <link name="palm">
    <collision>
      <geometry><mesh filename="package://heron/meshes/palm.obj" scale="0.001 0.001 0.001"/></geometry>
    </collision>
  </link>

  <joint name="grip" type="prismatic">
    <parent link="palm"/>
    <child link="left_finger"/>
    <origin xyz="0.006 0 0.075"/>
    <axis xyz="1 0 0"/>
    <limit lower="0" upper="0.045" effort="20" velocity="0.2"/>
  </joint>
  <link name="left_finger">
    <collision>
      <geometry><box size="0.01 0.03 0.07"/></geometry>
    </collision>
  </link>

  <joint name="grip_mirror" type="prismatic">
    <parent link="palm"/>
    <child link="right_finger"/>
    <origin xyz="-0.006 0 0.075"/>
    <axis xyz="1 0 0"/>
    <limit lower="-0.045" upper="0" effort="20" velocity="0.2"/>
    <mimic joint="grip" multiplier="-1"/>
  </joint>
  <link name="right_finger">
    <collision>
      <geometry><box size="0.01 0.03 0.07"/></geometry>
    </collision>
  </link>
</robot>
