// Reading recordings, mounts and stored results. Formats are recognised by content.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "radarcal/calibration.hpp"
#include "radarcal/recording.hpp"

namespace radarcal::io {

/// How an input is to be understood. An empty field keeps the default.
struct InputOptions {
  std::optional<int> doppler_sign;
  std::optional<int> azimuth_sign;
  std::optional<Axes> axes;
  std::optional<bool> upside_down;
  std::optional<double> rate;                  ///< Hz, for inputs with frame numbers and no stamps
  std::optional<double> window;                ///< s
  std::optional<double> min_range;             ///< m
  std::optional<double> inlier_threshold;      ///< m/s
  std::map<std::string, std::string> columns;  ///< "doppler" -> its name in the input
  std::map<std::string, std::string> units;    ///< "t" -> "ms"
  /// The layout of headerless .bin or text scans, as "x,y,z,doppler,_", or a data set's name.
  std::optional<std::string> fields = {};
  /// Of poses or an IMU: how they are written, as "inverted". Several go between commas.
  std::optional<std::string> convention = {};
};

struct ReadOptions {
  InputOptions all;
  std::map<std::string, InputOptions> radars;  ///< by name; these override `all`
  bool allow_missing_radars = false;           ///< a name in `radars` may be in no input
  std::vector<Mount> nominal;                  ///< their roll and pitch level the radars
  bool paper = false;                          ///< the paper's ego-velocity settings
  std::uint64_t seed = 0;
  int threads = 0;                       ///< 0 uses every core
  std::function<void(double)> progress;  ///< the share read so far; never called concurrently
  /// The columns, units and rate of the gyro's, the trajectory's and the IMU's inputs; these
  /// override `all`.
  InputOptions yaw_rate = {};
  InputOptions poses = {};
  InputOptions imu = {};
  std::optional<double> start =
      {};                          ///< s after each drive's first scan; what is earlier is dropped
  std::optional<double> end = {};  ///< likewise, what is later
  InputOptions lidar = {};         ///< the fields, units and rate of a lidar's files
};

/// Each input is `PATH`, `NAME=PATH` or `NAME=BAG:/topic`. Loose files form one drive; a bag or a
/// folder that holds several radars is a drive by itself.
struct DriveInputs {
  std::vector<std::string> radars;
  std::string yaw_rate;    ///< optional
  std::string poses;       ///< optional
  std::string imu = {};    ///< optional
  std::string lidar = {};  ///< optional, in place of `poses`: `BAG[:/topic]` or a folder of clouds
};

/// Reads each input once, in bounded memory. Throws InputError.
Recording read_recording(const std::vector<DriveInputs>& drives, const ReadOptions& options = {});

/// Nominal mounts from CSV, URDF, YAML, a bag's fixed transforms or a data set's tables.
std::vector<Mount> read_mounts(const std::string& path);

/// Hands over the scans (or velocities) of all inputs as they are in the files, merged in time
/// order. The input "-" is CSV on standard input.
void replay(const std::vector<std::string>& inputs, const ReadOptions& options,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const std::string& radar, const EgoVelocity&)>& on_velocity,
            const std::function<void(const Finding&)>& on_finding = {});

/// What `options` come to for one radar.
RadarOptions radar_options(const ReadOptions& options, const std::string& radar);

/// For people: what the inputs hold, how it was understood, and the command to run next.
std::string inspect(const std::vector<std::string>& inputs, const ReadOptions& options = {});

/// A calibration with the options that described its inputs: the content of result.json.
struct Result {
  Calibration calibration;
  ReadOptions read_options;
};

Result read_result(const std::string& path);

}  // namespace radarcal::io
