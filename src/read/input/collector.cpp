#include "read/input/collector.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <utility>

#include "read/input/field_names.hpp"
#include "read/input/options.hpp"
#include "read/input/text.hpp"
#include "support/angles.hpp"

namespace radarcal::io {
namespace {

template <typename Stamped>
void sort_by_time(std::vector<Stamped>& items) {
  // Sorting takes a buffer of its own, even where nothing moves.
  if (!std::ranges::is_sorted(items, {}, &Stamped::time))
    std::ranges::stable_sort(items, {}, &Stamped::time);
}

struct AidOptions {
  const char* noun;
  const char* option;  ///< as `--column` and `--unit` call this input
  InputOptions own;
};

AidOptions aid_of(Content content, const ReadOptions& options) {
  if (content == Content::yaw_rate) return {"yaw rate", "yaw-rate", options.yaw_rate};
  if (content == Content::poses) return {"poses", "poses", options.poses};
  if (content == Content::imu) return {"IMU samples", "imu", options.imu};
  return {"mounts", nullptr, {}};
}

/// Advice on a field that the radars have too must name this input, or it would break theirs.
std::string aimed_at(const AidOptions& aid, std::string message) {
  if (aid.option == nullptr) return message;
  for (const std::string_view flag : {"--column ", "--unit "}) {
    for (std::size_t at = 0; (at = message.find(flag, at)) != std::string::npos;) {
      at += flag.size();
      const std::string_view rest = std::string_view(message).substr(at);
      if (rest.find('=') > rest.find(' ') || rest.starts_with("yaw_rate=")) continue;
      message.insert(at, aid.option + std::string("="));
    }
  }
  return message;
}

/// Accelerations whose norm is mostly near 1 are in g. A gyro is refused if it is often too fast
/// for rad/s.
void settle_imu_units(const std::string& where, const InputOptions& given, Collected& read) {
  constexpr double kFastestTurn =
      4 * kPi;  // rad/s; beyond what is carried, driven or flown for long
  constexpr double kMoreThanSpikes = 0.005;
  const auto share = [&](const auto& holds) {
    return static_cast<double>(std::count_if(read.imu.begin(), read.imu.end(), holds)) /
           static_cast<double>(read.imu.size());
  };
  const auto spins = [](const ImuSample& s) { return std::hypot(s.wx, s.wy, s.wz) > kFastestTurn; };
  if (!given_factor(Role::wx, given) && share(spins) > kMoreThanSpikes) {
    throw InputError(where +
                     ": its gyro is too fast for rad/s; pass --unit wx=deg/s or --unit wx=rad/s");
  }
  const auto feels_one = [](const ImuSample& s) {
    return std::abs(std::hypot(s.ax, s.ay, s.az) - 1) < 0.2;
  };
  if (given_factor(Role::ax, given) || share(feels_one) < 0.5) return;
  const double g = unit_factor(Role::ax, "g").value_or(1);
  for (ImuSample& sample : read.imu) {
    for (double* value : {&sample.ax, &sample.ay, &sample.az}) *value *= g;
  }
  read.findings.push_back({"unit_inferred", "",
                           where + ": its accelerations were read in g, as gravity is about 1 in "
                                   "them; --unit ax=g confirms it."});
}

/// A receiver with one antenna, or a converter of its fixes, writes one orientation throughout.
void point_out_missing_attitude(const std::string& where, Collected& read) {
  constexpr double kBend = 2;  // m that the path strays from a straight line
  const Pose& first = read.poses.front();
  const auto from_first = [&](const Pose& pose) {
    return std::complex(pose.x - first.x, pose.y - first.y);
  };
  std::complex<double> farthest;
  for (const Pose& pose : read.poses) {
    if (pose.yaw != first.yaw || pose.pitch != first.pitch || pose.roll != first.roll) return;
    if (std::abs(from_first(pose)) > std::abs(farthest)) farthest = from_first(pose);
  }
  if (std::none_of(read.poses.begin(), read.poses.end(), [&](const Pose& pose) {
        return std::abs((from_first(pose) * std::conj(farthest)).imag()) >
               kBend * std::abs(farthest);
      })) {
    return;
  }
  read.findings.push_back({"no_attitude", "",
                           where + ": its orientation never changes although its path bends, so "
                                   "these may be positions with no attitude. Poses need both, as "
                                   "an INS or an odometry gives them."});
}

}  // namespace

InputOptions Collector::options_for(const std::string& name) const {
  return content_ == Content::radars ? input_options(options_, radar_name(source_.input, name))
                                     : aiding_options(options_);
}

std::vector<std::string> Collector::radars_named() const {
  std::vector<std::string> names;
  names.reserve(options_.radars.size());
  for (const auto& radar : options_.radars) names.push_back(radar.first);
  return names;
}

RadarSink& Collector::open_radar(const RadarInfo& /*info*/) {
  throw std::logic_error(source_.input.path + ": its reader gave a radar that was not asked for");
}

void Collector::add(const Mount& mount) {
  collected_.mounts.push_back(mount);
  collected_.mounts.back().name = normalised(mount.name);
}

void Collector::warn(const Finding& finding) {
  Finding& kept = collected_.findings.emplace_back(finding);
  if (!kept.radar.empty()) kept.radar = radar_name(source_.input, kept.radar);
}

Collected Collector::take() {
  sort_by_time(collected_.yaw_rate);
  sort_by_time(collected_.poses);
  sort_by_time(collected_.imu);
  return std::exchange(collected_, {});
}

Collected collect(const Source& source, Content content, const ReadOptions& options,
                  Progress& progress) {
  const AidOptions aid = aid_of(content, options);
  Collector collector(source, content, options, progress);
  Collected collected;
  try {
    read_source(source, content, collector, RowOrder::sort, aid.own);
    collected = collector.take();
    InputOptions given = aiding_options(options);
    overlay(given, aid.own);
    if (!collected.poses.empty()) point_out_missing_attitude(source.input.path, collected);
    if (!collected.imu.empty()) settle_imu_units(source.input.path, given, collected);
  } catch (const NothingToRead& nothing) {
    throw NothingToRead(aimed_at(aid, nothing.what()));
  } catch (const InputError& error) {
    throw InputError(aimed_at(aid, error.what()));
  }
  if (collected.yaw_rate.empty() && collected.poses.empty() && collected.imu.empty() &&
      collected.mounts.empty()) {
    throw NothingToRead(source.input.path + ": holds no " + aid.noun);
  }
  for (Finding& finding : collected.findings) finding.message = aimed_at(aid, finding.message);
  return collected;
}

std::vector<Mount> read_mounts(const std::string& path) { return read_mounts(path, {}); }

std::vector<Mount> read_mounts(const std::string& path, const ColumnTables& tables) {
  Progress unwatched({});
  return collect(find_source(parse_input(path, tables)), Content::mounts, {}, unwatched).mounts;
}

}  // namespace radarcal::io
