// What TI's mmWave demos send over the UART, as its visualisers record it.
#pragma once

#include <istream>
#include <string>

#include "read/source.hpp"

namespace radarcal::io {

/// A file, or a folder of numbered .bin files, into which the Industrial Visualizer cuts a
/// recording.
bool is_ti_uart(const std::string& path);

/// The points come with x along the boresight, unless the options say y-forward, as TI has them.
void read_ti_uart(const Request& request, Sink& sink);
void read_ti_uart(std::istream& bytes, const std::string& where, Sink& sink);

}  // namespace radarcal::io
