// A lidar's cloud from columns of numbers, whatever its driver calls the points' times.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "radarcal/lidar.hpp"

namespace radarcal::io {

/// The indices of x, y and z among `names`, and then that of the time if there is one. Empty if a
/// coordinate is missing.
std::vector<std::size_t> cloud_fields(const std::vector<std::string>& names);

/// `columns` are those fields, and `stamp` is the cloud's in s. The times may be in s, ms, us or
/// ns, and may count from the stamp or from any epoch.
Cloud cloud_of(const std::vector<std::vector<double>>& columns, double stamp);

}  // namespace radarcal::io
