#include "read/input/collector.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "read/input/options.hpp"

namespace radarcal::io {
namespace {

template <typename Stamped>
void sort_by_time(std::vector<Stamped>& items) {
  std::stable_sort(items.begin(), items.end(),
                   [](const Stamped& a, const Stamped& b) { return a.time < b.time; });
}

}  // namespace

InputOptions Collector::options_for(const std::string& name) const {
  return content_ == Content::radars ? input_options(options_, radar_name(source_.input, name))
                                     : aiding_options(options_);
}

RadarSink& Collector::open_radar(const RadarInfo& /*info*/) {
  throw std::logic_error(source_.input.path + ": its reader gave a radar that was not asked for");
}

void Collector::warn(const Finding& finding) {
  Finding& kept = collected_.findings.emplace_back(finding);
  if (!kept.radar.empty()) kept.radar = radar_name(source_.input, kept.radar);
}

Collected Collector::take() {
  sort_by_time(collected_.yaw_rate);
  sort_by_time(collected_.poses);
  return std::exchange(collected_, {});
}

Collected collect(const Source& source, Content content, const ReadOptions& options,
                  Progress& progress) {
  Collector collector(source, content, options, progress);
  read_source(source, content, collector);
  Collected collected = collector.take();
  if (collected.yaw_rate.empty() && collected.poses.empty() && collected.mounts.empty()) {
    const char* const wanted = content == Content::mounts  ? "mounts"
                               : content == Content::poses ? "poses"
                                                           : "yaw rate";
    throw NothingToRead(source.input.path + ": holds no " + wanted);
  }
  return collected;
}

std::vector<Mount> read_mounts(const std::string& path) { return read_mounts(path, {}); }

std::vector<Mount> read_mounts(const std::string& path, const ColumnTables& tables) {
  Progress unwatched({});
  return collect(find_source(parse_input(path, tables)), Content::mounts, {}, unwatched).mounts;
}

}  // namespace radarcal::io
