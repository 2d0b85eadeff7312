// Results and robots for the tests of exports.
#pragma once

#include <gmock/gmock.h>
#include <yaml-cpp/yaml.h>

#include <cmath>
#include <cstdlib>

#include "radarcal/io/write.hpp"
#include "read/files/collecting_sink.hpp"
#include "read/urdf/urdf.hpp"
#include "support/angles.hpp"

namespace radarcal::io::files_testing {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using Triple = std::array<double, 3>;

inline const std::string kAwkwardName = "a\"b' <c>&\\ --> #: {0}\n\xC3\xA9\xE2\x80\xA8 x";

inline Quantity known(double value) { return Estimate{value, value - 0.01, value + 0.01}; }

inline RadarCalibration radar(const std::string& name, double x, double y, double yaw_in_degrees) {
  return {.name = name, .yaw = known(radians(yaw_in_degrees)), .x = known(x), .y = known(y)};
}

inline Result on_vehicle() {
  return {.calibration = {.reference = "front",
                          .frame = Frame::vehicle,
                          .radars = {radar("front", 3.5, 0, 0), radar("left", 2, 1, 90)}}};
}

/// The same rig, seen from the left radar.
inline Result from_left() {
  return {.calibration = {.reference = "left",
                          .radars = {radar("front", -1, -1.5, -90), {.name = "left"}}}};
}

inline std::string exported(const Result& result, const ExportOptions& options = {}) {
  return export_with_warnings(result, options).text;
}

inline YAML::Node yaml_radar(const Result& result, std::size_t index) {
  return YAML::Load(exported(result))["radars"][index];
}

inline Triple transformed(const YAML::Node& entry, const Triple& point) {
  const auto matrix = entry["matrix"].as<std::vector<std::vector<double>>>();
  EXPECT_EQ(matrix.at(3), (std::vector<double>{0, 0, 0, 1}));
  Triple moved{};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::vector<double>& row = matrix[i];
    moved[i] = row.at(0) * point[0] + row.at(1) * point[1] + row.at(2) * point[2] + row.at(3);
  }
  return moved;
}

inline auto is_near(const Triple& expected) {
  return ::testing::Pointwise(::testing::DoubleNear(1e-7), expected);
}

inline Mount mount_in(const std::string& urdf, const std::string& link) {
  const ScratchFolder folder;
  const std::string path = folder.write("robot.xml", urdf);
  EXPECT_TRUE(is_urdf(path));
  CollectingSink sink;
  read_urdf({.path = path, .content = Content::mounts}, sink);
  for (const Mount& mount : sink.mounts) {
    if (mount.name == link) return mount;
  }
  return {.x = std::nan("")};
}

/// x, y and yaw in degrees.
inline Triple place_of(const Mount& mount) { return {mount.x, mount.y, degrees(mount.yaw)}; }

inline bool check_urdf_accepts(const std::string& urdf) {
  const ScratchFolder folder;
  return std::system(
             ("check_urdf '" + folder.write("robot.urdf", urdf) + "' >/dev/null").c_str()) == 0;
}

inline std::string joint(const std::string& parent, const std::string& child,
                         const std::string& origin, const std::string& type = "fixed") {
  return "<link name='" + child + "'/>\n<joint name='to_" + child + "' type='" + type + "'>\n  " +
         origin + "<parent link='" + parent + "'/><child link='" + child + "'/>\n</joint>\n";
}

inline std::string robot(const std::string& joints, const std::string& root = "base_link") {
  return "<robot name='car'>\n<link name='" + root + "'/>\n" + joints + "</robot>\n";
}

inline std::string updated(const Result& result, const std::string& urdf,
                           ExportOptions options = {}) {
  options.update = urdf;
  return exported(result, options);
}

}  // namespace radarcal::io::files_testing
