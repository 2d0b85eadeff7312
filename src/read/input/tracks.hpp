// Reads the radars of several inputs into tracks, on several threads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/input/collector.hpp"

namespace radarcal::io {

struct FoundRadar {
  Track track;
  RadarInfo info;
  Source source;
  std::optional<Axes> likelier_axes;  ///< where its targets contradict the axes in force
};

struct FoundInput {
  std::string text;  ///< as the user wrote it
  std::string path;
  std::vector<FoundRadar> radars;  ///< by name; one name may come from several files or drives
  std::vector<Finding> findings;
  std::optional<std::string> nothing_to_read;  ///< the reason, if there are no radars
};

/// One result per input. Throws InputError for a faulty one.
std::vector<FoundInput> read_tracks(const std::vector<std::string>& inputs,
                                    const ColumnTables& tables, const ReadOptions& options,
                                    Progress& progress);

/// `NAME=PATH` names one radar, or picks the one of that name. Returns the name in the input, among
/// `own_names`, of the radar that is meant; throws InputError if that is unclear.
std::string radar_meant_by(const InputSpec& input, std::vector<std::string> own_names);

}  // namespace radarcal::io
