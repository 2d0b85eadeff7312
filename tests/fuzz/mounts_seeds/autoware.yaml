base_link:
  kit: {x: 1, y: 0, z: 2, roll: 0, pitch: 0.1, yaw: 1}
kit:
  radar:
    x: 0.5
    yaw: null
