"""MuJoCo as the checker. The trajectory then drives the simulated arm, which must touch nothing."""

import mujoco
import numpy as np

import gls_planner as gls

WORLD = """
<mujoco>
  <compiler angle="radian"/>
  <option timestep="0.002" integrator="implicitfast"/>
  <default>
    <geom type="capsule" size="0.03"/>
    <joint axis="0 1 0" armature="0.05"/>
    <position kp="2000" kv="100"/>
  </default>
  <worldbody>
    <geom name="floor" type="plane" size="2 2 0.1"/>
    <geom name="wall" type="box" pos="0.55 0 0.35" size="0.3 0.03 0.35"/>
    <geom name="lamp" type="sphere" pos="0.3 0 1.1" size="0.15"/>
    <body pos="0 0 0.1" gravcomp="1">
      <joint name="swing" axis="0 0 1" range="-2.5 2.5"/>
      <geom fromto="0 0 0 0 0 0.2"/>
      <body pos="0 0 0.2" gravcomp="1">
        <joint name="shoulder" range="-1.6 1.6"/>
        <geom fromto="0 0 0 0 0 0.35"/>
        <body pos="0 0 0.35" gravcomp="1">
          <joint name="elbow" range="-2.3 2.3"/>
          <geom fromto="0 0 0 0 0 0.3"/>
          <body pos="0 0 0.3" gravcomp="1">
            <joint name="wrist" range="-2 2"/>
            <geom fromto="0 0 0 0 0 0.15"/>
          </body>
        </body>
      </body>
    </body>
  </worldbody>
  <actuator>
    <position joint="swing"/>
    <position joint="shoulder"/>
    <position joint="elbow"/>
    <position joint="wrist"/>
  </actuator>
</mujoco>
"""
START, GOAL = [-0.7, 0.9, 0.9, 0.3], [0.7, 0.9, 0.9, 0.3]


def planner_for(xml, seed=None):
    model = mujoco.MjModel.from_xml_string(xml)
    # MuJoCo then reports a contact this early, which leaves room for the controller's error.
    model.geom_margin[:] = 0.01
    data = mujoco.MjData(model)

    def is_free(state):
        data.qpos[:] = state
        mujoco.mj_kinematics(model, data)
        mujoco.mj_collision(model, data)
        return data.ncon == 0

    return gls.Planner(bounds=model.jnt_range, is_free=is_free, step=0.02, seed=seed)


def play(xml, trajectory):
    """Returns the steps that had a contact, and the state in which the arm ends."""
    model = mujoco.MjModel.from_xml_string(xml)
    data, contacts = mujoco.MjData(model), 0
    data.qpos[:] = trajectory.positions[0]
    lag = -model.actuator_biasprm[:, 2] / model.actuator_gainprm[:, 0]
    while data.time < trajectory.duration + 0.2:
        position, velocity, _ = trajectory.at(data.time)
        data.ctrl[:] = position + lag * velocity
        mujoco.mj_step(model, data)
        contacts += data.ncon > 0
    return contacts, data.qpos.copy()


if __name__ == "__main__":
    path = planner_for(WORLD).plan(START, GOAL, time=0.5, improve=True)
    trajectory = path.trajectory(velocity=1.5, acceleration=3.0)
    contacts, end = play(WORLD, trajectory)
    print(f"{trajectory}: {contacts} contacts, {np.abs(end - GOAL).max():.1e} rad from the goal")
