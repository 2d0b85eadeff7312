// Reads the radars of several inputs into tracks, on several threads.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "read/input/collector.hpp"

namespace radarcal::io {

struct FoundRadar {
  Track track;
  RadarInfo info;
  Source source;
  std::optional<Axes> likelier_axes;  ///< where its targets contradict the axes in force
  double first_time = 0;              ///< s, of its first scan, be that before --start or not
};

struct FoundInput {
  std::string text;  ///< as the user wrote it
  std::string path;
  std::vector<FoundRadar> radars;  ///< by name; one name may come from several files or drives
  std::vector<Finding> findings;
  std::optional<std::string> nothing_to_read;  ///< the reason, if there are no radars
  bool is_out_of_time = false;  ///< a radar of it has no scans between --start and --end
};

/// The time of the first scan of each radar's drive, by the radar's path, name and drive in that.
using DriveStarts = std::map<std::tuple<std::string, std::string, std::string>, double>;

/// One result per input. Throws InputError for a faulty one. Without `starts`, it only notes each
/// radar's first time, and leaves pipes unread.
std::vector<FoundInput> read_tracks(const std::vector<std::string>& inputs,
                                    const ColumnTables& tables, const ReadOptions& options,
                                    Progress& progress, const DriveStarts* starts);

/// `NAME=PATH` names one radar, or picks the one of that name. Returns the name in the input, among
/// `own_names`, of the radar that is meant; throws InputError if that is unclear.
std::string radar_meant_by(const InputSpec& input, std::vector<std::string> own_names);

}  // namespace radarcal::io
