// Settles the units that a table does not state. They are SI unless the values rule that out: then
// the one unit that fits is taken, with a finding, and where several fit it is an InputError.
#pragma once

#include <vector>

#include "read/csv/layout.hpp"
#include "read/csv/rows.hpp"

namespace radarcal::io::csv {

/// Chooses between stamps and frame numbers, and the stamps' unit.
void settle_clock(const Table& table, const InputOptions& options, Layout& layout, Sink& sink);

/// Azimuth and elevation, from the sample. The rows below it are held to a `radian_limit`.
void settle_directions(const Table& table, Layout& layout, Sink& sink);

/// The angles of a yaw rate or of mounts, from all their rows in time order.
void settle_turns(const Table& table, const Layout& layout, std::vector<Row>& rows, Sink& sink);

/// The yaw, roll and pitch of poses, from their path in metres. The yaw then grows from x towards
/// y. Returns whether it was a compass heading.
bool settle_attitudes(const Table& table, const Layout& layout, const InputOptions& options,
                      std::vector<Row>& rows, Sink& sink);

}  // namespace radarcal::io::csv
