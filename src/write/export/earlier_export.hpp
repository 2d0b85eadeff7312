// Whether an export may replace a file: only one that holds nothing of the user's own.
#pragma once

#include <string>

#include "radarcal/io/write.hpp"

namespace radarcal::io {

/// Whether `existing` is a new file of radarcal's to which no transform was added, or differs from
/// the text that `options` update in the radars' numbers alone.
bool is_earlier_export(const std::string& existing, const Result& result,
                       const ExportOptions& options);

}  // namespace radarcal::io
