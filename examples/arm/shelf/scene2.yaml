# A post behind the arm, where the swing joint passes from pi to -pi.
name: post
world:
  collision_objects:
    - id: floor
      primitives: [{type: box, dimensions: [1.6, 1.4, 0.02]}]
      primitive_poses: [{position: [-0.1, 0, -0.011]}]
    - id: post
      primitives: [{type: cylinder, dimensions: [0.7, 0.05]}]
      primitive_poses: [{position: [-0.55, 0, 0.35]}]
