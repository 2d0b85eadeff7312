// A replay of a bag that is still being recorded.
#pragma once

#include <functional>
#include <string>

#include "radarcal/io/read.hpp"

namespace radarcal::io {

/// Hands over each scan soon after it reaches the disk. Returns when the recorder has closed the
/// bag.
void follow(const std::string& input, const ReadOptions& options,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const Finding&)>& on_finding);

}  // namespace radarcal::io
