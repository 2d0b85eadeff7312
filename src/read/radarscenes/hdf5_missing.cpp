// Stands in for hdf5_table.cpp in a build without HDF5.
#include "radarcal/types.hpp"
#include "read/radarscenes/hdf5_table.hpp"

namespace radarcal::io {
namespace {

[[noreturn]] void refuse(const std::string& path) {
  throw InputError(
      path + ": this build of radarcal cannot read HDF5; install libhdf5-dev and build it again");
}

}  // namespace

std::vector<std::string> hdf5_columns(const std::string& path, const std::string& /*table*/) {
  refuse(path);
}

bool read_hdf5_table(const std::string& path, const std::string& /*table*/,
                     const std::vector<std::string>& /*columns*/, const Hdf5Rows& /*take*/) {
  refuse(path);
}

}  // namespace radarcal::io
