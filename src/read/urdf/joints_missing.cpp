// Stands in for joints.cpp in a build without TinyXML-2.
#include "read/urdf/joints.hpp"

namespace radarcal::io {

std::vector<Joint> parse_joints(const std::string& /*urdf*/, const std::string& where) {
  throw InputError(
      where +
      ": this build of radarcal cannot read URDF; install libtinyxml2-dev and build it again");
}

}  // namespace radarcal::io
