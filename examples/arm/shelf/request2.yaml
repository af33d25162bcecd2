# Over the post: the short way round leads through pi.
group_name: arm
start_state:
  joint_state:
    name: [swing, shoulder, elbow, reach, nod, roll, grip]
    position: [2.5, 0.8, 1.2, 0.05, 0.6, 0, 0.04]
goal_constraints:
  - joint_constraints:
      - {joint_name: swing, position: -2.5}
      - {joint_name: shoulder, position: 0.8}
      - {joint_name: elbow, position: 1.2}
      - {joint_name: reach, position: 0.05}
      - {joint_name: nod, position: 0.6}
      - {joint_name: roll, position: 0}
