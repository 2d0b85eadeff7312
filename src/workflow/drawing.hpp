// Mounts from a user's file, as a calibration in a frame that the other side of a comparison has.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "radarcal/check.hpp"
#include "radarcal/io/read.hpp"
#include "workflow/frame_options.hpp"

namespace radarcal::workflow {

struct Drawing {
  std::string path;
  std::vector<Mount> mounts;  ///< all in one frame
  /// A URDF, a YAML file or a bag has a mount for each link, be it a radar or a wheel. A table has
  /// only radars, and may not say which frame they are in.
  bool lists_links = false;
  FrameOptions options;

  /// Empty for the vehicle's frame.
  const std::string& root() const { return mounts.front().frame; }
  /// Whether it tells where that link is.
  bool places(const std::string& link) const;
  /// By --link, frame id or name. Empty if it has none.
  std::string link_of(const Track& radar) const;
};

/// The sensor of the poses, the IMU or the lidar.
struct OtherSensor {
  Frame frame = Frame::poses;
  std::string frame_id;
};

/// What a drawing is compared with.
struct OtherSide {
  std::vector<Track> radars;  ///< their names, frame ids and options
  std::vector<OtherSensor> sensors;
  bool is_in_sensor_frame = false;  ///< as a result may be; a drive serves any frame
};

struct Expected {
  Calibration calibration;
  std::vector<std::string> advice;
  /// Where the file's frame had to be assumed: the assumption, and how to state it or another.
  std::string assumption;
  /// Where the file's root is a radar: the roll and the pitch that this is taken to have.
  std::optional<std::pair<double, double>> root_tilt;
};

/// Of the radars that it has. Throws InputError if no frame joins the two sides.
Expected expected_from(const Drawing& drawing, const OtherSide& other);

/// Adds the advice. Throws InputError where the changes show a wrong frame rather than a knock.
Check with_frames_explained(Check check, const Expected& expected);

/// Its mounts as nominal ones, which level the scans; none where its root is not level.
std::vector<Mount> levelling_mounts(const Drawing& drawing, const io::ReadOptions& given,
                                    bool has_other_sensor);

}  // namespace radarcal::workflow
