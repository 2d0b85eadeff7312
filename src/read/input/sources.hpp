// From an INPUT to the files that it stands for, and from each of those to its format's reader.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "read/csv/csv.hpp"
#include "read/input/input_spec.hpp"
#include "read/source.hpp"

namespace radarcal::io {

enum class Format { csv, ros_bag, pcd, radarscenes, urdf, ti_uart, yaml, json, nuscenes };

/// What one reader reads in one go.
struct Source {
  InputSpec input;
  Format format = Format::csv;
  bool in_folder = false;                ///< it is passed over if it holds no radar
  bool is_stream = false;                ///< a pipe, which can be read only once
  std::vector<std::string> chunks = {};  ///< the tables in this folder, which are read as one
  bool file_is_scan = false;             ///< each of those is one scan
};

/// The input itself. Throws InputError if it is missing, or is a folder in no format of its own.
Source find_source(const InputSpec& input);

/// As `find_source`, but a folder also gives the files and bags in it, in name order. Tables that
/// differ only in their numbers, and follow one another in time or are a scan each, are one source.
std::vector<Source> find_sources(const InputSpec& input, const ReadOptions& options);

/// About how many bytes its reader will pass; zero for a stream.
std::uint64_t size_of(const Source& source);

void read_source(const Source& source, Content content, Sink& sink, RowOrder order = RowOrder::sort,
                 const InputOptions& own = {});

/// Calls `read` to stream the source; and again, to sort it, if its rows turn out to be unsorted.
void read_in_time_order(const Source& source, const std::function<void(RowOrder)>& read);

struct PassedOver {
  Source source;
  std::string reason;
};

/// The message for an input whose sources were all passed over.
std::string why_no_radars(const InputSpec& input, const std::vector<PassedOver>& passed_over);

/// Whether the user is likely to take this file for a radar's, and so should hear why it is not.
bool is_named_like_a_table(const Source& source);

}  // namespace radarcal::io
