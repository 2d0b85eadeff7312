<robot name="car">
  <joint name="a" type="fixed"><parent link="base_link"/><child link="kit"/>
    <origin xyz="1 0 2e0" quat_xyzw="0 0 0.6 0.8"/></joint>
  <!-- on the kit -->
  <joint name="b" type="fixed"><origin xyz="1 -2 3" rpy="0 0.1 3"/>
    <parent link="kit"/><child link="radar"/></joint>
</robot>
