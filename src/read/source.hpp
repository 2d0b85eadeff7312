// The streaming interface between a format's reader and whoever consumes it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

/// What the caller wants from an input. A reader skips the rest without decoding it.
enum class Content { radars, yaw_rate, poses, imu, mounts };

struct Request {
  std::string path;
  std::string topic;  ///< only this topic; empty finds the suitable ones
  Content content = Content::radars;
  /// What was given for this very aiding input. It is believed, whereas the options for all inputs
  /// hold only where they fit.
  InputOptions own = {};
};

/// One radar, as a reader found it.
struct RadarInfo {
  /// Its name in the input (sensor column, topic or folder); empty if the input gives none.
  std::string name;
  std::string frame_id;
  std::string format;  ///< for people: "CSV", "MCAP, sensor_msgs/PointCloud2"
  /// For people: what was read from where, such as "doppler" -> "v_r [m/s]".
  std::map<std::string, std::string> fields;
  /// Tells apart the drives of an input that holds many, such as a nuScenes tree.
  std::string drive;
  std::optional<double> rate = {};  ///< Hz, where the stamps were made from frame numbers
  /// The names that it would have in a bag with other topics of the same sensor.
  std::vector<std::string> aliases = {};
};

/// Takes one radar's data in SI units, Cartesian, with the input's own axes and signs.
class RadarSink {
 public:
  virtual ~RadarSink() = default;
  virtual void add(const Scan& scan) = 0;
  virtual void add(const EgoVelocity& velocity) = 0;
};

class Sink {
 public:
  virtual ~Sink() = default;

  /// The options in force for the radar that the input calls `name`.
  virtual InputOptions options_for(const std::string& name) const = 0;
  /// The radars that have options of their own. A sensor that goes by one of these names keeps it.
  virtual std::vector<std::string> radars_named() const { return {}; }
  /// Whether those are all the radars to expect, as when a stored calibration is checked.
  virtual bool names_every_radar() const { return false; }
  /// Called once per radar, before its first scan. The sink owns what it returns.
  virtual RadarSink& open_radar(const RadarInfo& info) = 0;

  virtual void add(const YawRate& yaw_rate) = 0;
  virtual void add(const Pose& pose) = 0;
  /// All at once, since an hour at 1 kHz is too large to be copied.
  virtual void add(std::vector<ImuSample> samples) = 0;
  virtual void add(const Mount& mount) = 0;
  /// The frame that the poses or the IMU's samples are those of.
  virtual void name_frame(const std::string& /*frame*/) {}

  virtual void warn(const Finding& finding) = 0;
  /// Reports that this many more bytes of the input have been passed.
  virtual void advance(std::uint64_t bytes) = 0;
};

/// The input is sound, but holds nothing of the requested kind. A folder passes over such files.
class NothingToRead : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace radarcal::io
