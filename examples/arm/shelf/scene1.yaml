# A shelf with two bays. A box's dimensions are its sides; a cylinder's, its height and radius.
name: shelf
world:
  collision_objects:
    - id: floor
      primitives: [{type: box, dimensions: [1.3, 1.0, 0.02]}]
      primitive_poses: [{position: [0.35, 0, -0.011]}]
    - id: shelf
      pose: {position: [0.72, 0, 0], orientation: [0, 0, 0, 1]}
      primitives:
        - &board {type: box, dimensions: [0.34, 0.76, 0.02]}
        - *board
        - *board
        - &side {type: box, dimensions: [0.34, 0.02, 0.83]}
        - *side
        - {type: box, dimensions: [0.02, 0.8, 0.83]}
      primitive_poses:
        - position: [0, 0, 0.22]
        - position: [0, 0, 0.52]
        - position: [0, 0, 0.82]
        - position: [0, -0.39, 0.415]
        - position: [0, 0.39, 0.415]
        - position: [0.18, 0, 0.415]
    - id: tin
      primitives: [{type: cylinder, dimensions: [0.18, 0.04]}]
      primitive_poses: [{position: [0.62, 0.03, 0.32]}]
    - id: bottle
      primitives: [{type: cylinder, dimensions: [0.22, 0.025]}]
      primitive_poses: [{position: [0.77, 0.197, 0.64]}]
    - id: ball
      primitives: [{type: sphere, dimensions: [0.07]}]
      primitive_poses: [{position: [0.64, -0.12, 0.6]}]
