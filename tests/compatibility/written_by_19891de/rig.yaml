# How this rig's recordings are read: radarcal COMMAND --config FILE
min-range:
  - left=0.5
nominal: mounts.csv
calibrate:
  frame: vehicle
export:
  urdf: mounts.urdf
  only: yaw
