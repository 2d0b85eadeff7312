# Radar mounts from radarcal, in metres and radians. "lidar" is the frame of the sensor whose poses were given.
# A matrix takes points from the radar's frame to the parent's. null is undetermined.
parent_frame: "lidar"
radars:
  - name: "left"  # Its z is not estimated, and zero for want of a nominal mount.
    frame: "left"
    xyz: [3.498252403, 0.800547324, 0.0]
    rpy: [-0.001941916, 0.003884475, 0.69825897]
    matrix:
      - [0.765956851, -0.642889664, 0.001726921, 3.498252403]
      - [0.642880248, 0.765956336, 0.003984694, 0.800547324]
      - [-0.003884465, -0.0019419, 0.99999057, 0.0]
      - [0.0, 0.0, 0.0, 1.0]
    undetermined: []
    not_estimated: ["z"]
