#pragma once

#include <vector>

#include "read/input/column_table.hpp"

namespace radarcal::workflow {

/// As io::read_recording, but a log of a gyro, poses or an IMU that only one drive names also
/// serves the other drives that lie within it.
Recording read_drives(const std::vector<io::DriveInputs>& drives, const io::ReadOptions& options,
                      const io::ColumnTables& tables = {});

}  // namespace radarcal::workflow
