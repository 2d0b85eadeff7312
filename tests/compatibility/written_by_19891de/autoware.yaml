# Radar mounts from radarcal, in metres and radians. "base_link" is the vehicle's frame, with its origin on the rear axle and x forward.
# "left": Its z is not estimated, but nominal.
# "right": Its z is not estimated, but nominal.
"base_link":
  "left":
    x: 3.493146771
    y: 0.800418521
    z: 0.5
    roll: -0.00188408
    pitch: 0.003883671
    yaw: 0.698044326
  "right":
    x: 3.396954006
    y: -0.800418521
    z: 0.5
    roll: -0.001797974
    pitch: 0.001797927
    yaw: -0.87308578
