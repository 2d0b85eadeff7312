# Radar mounts from radarcal, in metres and radians. "base_link" is the vehicle's frame, with its origin on the rear axle and x forward.
# A matrix takes points from the radar's frame to the parent's. null is undetermined.
parent_frame: "base_link"
radars:
  - name: "left"  # Its z is not estimated, but nominal.
    frame: "left"
    xyz: [3.493146771, 0.800418521, 0.5]
    rpy: [-0.00188408, 0.003883671, 0.698044326]
    matrix:
      - [0.766094826, -0.642725139, 0.001764333, 3.493146771]
      - [0.642715827, 0.766094541, 0.003939499, 0.800418521]
      - [-0.003883661, -0.001884065, 0.999990684, 0.5]
      - [0.0, 0.0, 0.0, 1.0]
    undetermined: []
    not_estimated: ["z"]
  - name: "right"  # Its z is not estimated, but nominal.
    frame: "right"
    xyz: [3.396954006, -0.800418521, 0.5]
    rpy: [-0.001797974, 0.001797927, -0.87308578]
    matrix:
      - [0.642463892, 0.766311772, 0.002532916, 3.396954006]
      - [-0.766313849, 0.642466369, -0.000222641, -0.800418521]
      - [-0.001797926, -0.00179797, 0.999996767, 0.5]
      - [0.0, 0.0, 0.0, 1.0]
    undetermined: []
    not_estimated: ["z"]
