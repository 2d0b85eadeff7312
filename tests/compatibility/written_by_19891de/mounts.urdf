<robot name="radar_mounts">
    <!-- Radar mounts from radarcal, in metres and radians. "base_link" is the vehicle's frame, with its origin on the rear axle and x forward. -->
    <link name="base_link"/>
    <!-- Copy what follows into your robot. -->
    <!-- "left": Its z is not estimated, but nominal. -->
    <link name="left"/>
    <joint name="left_joint" type="fixed">
        <parent link="base_link"/>
        <child link="left"/>
        <origin xyz="3.493146771 0.800418521 0.5" rpy="-0.00188408 0.003883671 0.698044326"/>
    </joint>
    <!-- "right": Its z is not estimated, but nominal. -->
    <link name="right"/>
    <joint name="right_joint" type="fixed">
        <parent link="base_link"/>
        <child link="right"/>
        <origin xyz="3.396954006 -0.800418521 0.5" rpy="-0.001797974 0.001797927 -0.87308578"/>
    </joint>
</robot>
