# Radar mounts from radarcal, in metres and radians. "left" is the frame of the reference radar.
# A matrix takes points from the radar's frame to the parent's. null is undetermined.
parent_frame: "left"
radars:
  # The reference.
  - name: "left"
    frame: "left"
    xyz: [0.0, 0.0, 0.0]
    rpy: [0.0, 0.0, 0.0]
    matrix:
      - [1.0, 0.0, 0.0, 0.0]
      - [0.0, 1.0, 0.0, 0.0]
      - [0.0, 0.0, 1.0, 0.0]
      - [0.0, 0.0, 0.0, 1.0]
    undetermined: []
    not_estimated: ["z", "roll", "pitch"]
  # Height, roll and pitch are not estimated: they are the nominal mount's.
  - name: "right"
    frame: "right"
    xyz: [-1.106152579, -1.161607721, 0.0]
    rpy: [0.0, 0.0, -1.571001396]
    matrix:
      - [-0.000205069, 0.999999979, 0.0, -1.106152579]
      - [-0.999999979, -0.000205069, 0.0, -1.161607721]
      - [0.0, 0.0, 1.0, 0.0]
      - [0.0, 0.0, 0.0, 1.0]
    undetermined: []
    not_estimated: ["z", "roll", "pitch"]
