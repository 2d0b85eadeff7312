<robot name="radar_mounts">
  <!-- Radar mounts from radarcal, in metres and radians. "left" is the frame of the reference radar. -->
  <link name="left"/>

  <!-- Copy what follows into your robot. -->

  <!-- "right": Height, roll and pitch are not estimated: they are the nominal mount's. -->
  <link name="right"/>
  <joint name="right_joint" type="fixed">
    <parent link="left"/>
    <child link="right"/>
    <origin xyz="-1.106152579 -1.161607721 0.0" rpy="0.0 0.0 -1.571001396"/>
  </joint>
</robot>
