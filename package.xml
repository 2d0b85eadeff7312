<?xml version="1.0"?>
<package format="3">
  <name>radarcal</name>
  <version>2.0.0</version>
  <description>Radar mounts from an ordinary drive</description>
  <maintainer email="maintainers@radarcal.invalid">The radarcal authors</maintainer>
  <license file="LICENSE">BSD-3-Clause</license>

  <buildtool_depend>cmake</buildtool_depend>

  <!-- All that the build needs. LZF, which is optional and serves only compressed PCD files, has no
       rosdep key; scripts/install-dependencies.sh installs it. -->
  <build_depend>cli11</build_depend>
  <build_depend>nlohmann-json-dev</build_depend>

  <depend>bzip2</depend>
  <depend>eigen</depend>
  <depend>fmt</depend>
  <depend>geographiclib</depend>
  <depend>libceres-dev</depend>
  <depend>libhdf5-dev</depend>
  <depend>libicu-dev</depend>
  <depend>liblz4-dev</depend>
  <depend>libsqlite3-dev</depend>
  <depend>libzstd-dev</depend>
  <depend>tinyxml2</depend>
  <depend>yaml-cpp</depend>
  <depend>zlib</depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
