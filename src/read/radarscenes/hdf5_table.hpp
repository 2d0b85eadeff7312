// A table in an HDF5 file: a one-dimensional data set of named columns.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace radarcal::io {

/// The names of the table's columns; none if the file has no such table. Throws InputError.
std::vector<std::string> hdf5_columns(const std::string& path, const std::string& table);

/// Takes some rows, one after the other, and the share of the table that they are.
using Hdf5Rows = std::function<void(const std::vector<double>& values, double share)>;

/// Streams numeric columns of any type. Returns false if the file was cut short within the table;
/// the rows before the break have then been given. Throws InputError.
bool read_hdf5_table(const std::string& path, const std::string& table,
                     const std::vector<std::string>& columns, const Hdf5Rows& take);

}  // namespace radarcal::io
