// A result and the options of its export, put together in one tree of frames.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "write/export/placement.hpp"

namespace radarcal::io {

/// The parent in sensor_kit_calibration.yaml, which sensors_calibration.yaml places on base_link.
inline constexpr const char* kSensorKitFrame = "sensor_kit_base_link";

struct Layout {
  Frame frame = Frame::reference;
  std::string own_frame;            ///< the name of the result's frame
  bool own_frame_named = false;     ///< by the user or a frame id, for the poses' sensor or the IMU
  std::string parent;               ///< as asked for, if that is another frame
  bool parent_is_unjoined = false;  ///< the nominal mounts have it, but not in `root`
  std::string vehicle_link;         ///< where the user has named one
  std::optional<double> axle_at;
  std::vector<Placement> radars;
  /// The root of the nominal mounts that are joined to the result's frame; empty for the vehicle.
  std::string root;
  std::vector<Mount> nominal;  ///< every frame that is known in `root`
  Vector6 anchor;              ///< the result's frame in `root`; NaN where nothing tells
  const Posterior* posterior = nullptr;

  bool is_of_a_sensor() const { return is_sensor_frame(frame); }
  bool is_vehicle(const std::string& name) const {
    return vehicle_link.empty() ? names_the_vehicle(name) : name == vehicle_link;
  }
};

/// `links` are those of a file that is updated. Throws InputError if the options name an unknown
/// radar.
Layout layout_of(const Result& result, const ExportOptions& options,
                 const std::set<std::string>& links = {});

/// Throws an InputError that lists what each radar lacks, and how to get it.
[[noreturn]] void refuse_undetermined(const Calibration& calibration, const Layout& layout);

}  // namespace radarcal::io
