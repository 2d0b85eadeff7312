parent_frame: "base_link"
radars:
  - name: "front"
    xyz: [3.7, null, 0.5]
    rpy: [0.0, 0.0, 0.1]
