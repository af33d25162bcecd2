# From the lower bay to the bottle in the upper one.
group_name: arm
start_state:
  joint_state:
    name: [swing, shoulder, elbow, reach, nod, roll, grip]
    position: [-0.25, 0.89, 1.2, 0.05, -0.52, 0, 0.04]
goal_constraints:
  - joint_constraints:
      - {joint_name: swing, position: 0.25}
      - {joint_name: shoulder, position: 0.6}
      - {joint_name: elbow, position: 0.9}
      - {joint_name: reach, position: 0.07}
      - {joint_name: nod, position: 0.07}
      - {joint_name: roll, position: 0}
