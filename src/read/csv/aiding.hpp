// Yaw rates, poses, IMU samples and mounts from the rows of a table.
#pragma once

#include "read/csv/rows.hpp"

namespace radarcal::io::csv {

/// They are kept whole anyway, so all rows are read at once.
void add_aiding(const Table& table, const Layout& layout, const InputOptions& options,
                RowReader& reader, Sink& sink);

}  // namespace radarcal::io::csv
