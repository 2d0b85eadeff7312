// Keywords -> the library's options. The library checks the values.
#pragma once

#include "python/request.hpp"
#include "radarcal/monitor.hpp"
#include "radarcal/simulate.hpp"
#include "workflow/stored.hpp"

namespace radarcal::python {

/// From `link` and `axle_at`.
workflow::FrameOptions frame_options(const Request& request);

/// From a path, a table, or a `Calibration`.
workflow::Stored stored(const Request& request, const std::string& keyword);

/// With the keyword `calibration`, they override the options that it stores.
io::ReadOptions read_options(const Request& request);

Tolerance tolerance(const Request& request);
CalibrateOptions calibrate_options(const Request& request, const io::ReadOptions& reading);
CheckOptions check_options(const Request& request, const io::ReadOptions& reading);
MonitorOptions monitor_options(const Request& request, const io::ReadOptions& reading);
SimulateOptions simulate_options(const Request& request);

}  // namespace radarcal::python
