// Poses from the rows of a table, be they an odometry's or an INS's.
#pragma once

#include "read/csv/rows.hpp"

namespace radarcal::io::csv {

/// How far a rotation that was printed with two decimals can be from one.
inline constexpr double kPrintedRotation = 0.05;

/// Gives times to KITTI's rows, which have none, and takes out the rows that are no poses.
void screen_poses(const Table& table, const Layout& layout, const InputOptions& options,
                  RowReader& reader, std::vector<Row>& rows);

/// The rows have been screened, and are in time order.
void add_poses(const Table& table, const Layout& layout, const InputOptions& options,
               std::vector<Row>& rows, Sink& sink);

}  // namespace radarcal::io::csv
