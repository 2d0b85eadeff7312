// A call's arguments, as the package hands them over.
#pragma once

#include <pybind11/pybind11.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "read/input/column_table.hpp"
#include "workflow/settings.hpp"
#include "write/output/names.hpp"

namespace radarcal::python {

namespace py = pybind11;

template <typename Work>
auto without_gil(Work work) {
  const py::gil_scoped_release release;
  return work();
}

/// A keyword's value, or a part of it. It is false if absent or None. A reading that fails throws,
/// and names the keyword.
class Keyword {
 public:
  Keyword(std::string name, py::object value) : name_(std::move(name)), value_(std::move(value)) {}

  explicit operator bool() const { return !value_.is_none(); }
  const std::string& name() const { return name_; }
  bool is_mapping() const;
  bool is_collection() const;

  bool flag(bool if_absent = false) const { return *this ? bool(py::bool_(value_)) : if_absent; }
  double number() const;
  std::uint64_t whole(std::uint64_t most = UINT64_MAX) const;
  /// Empty if absent.
  std::string text() const;

  template <typename Enum>
  Enum choice() const {
    return static_cast<Enum>(workflow::index_of(text(), io::names<Enum>(), name_));
  }

  /// A mapping's items. Any other value is one item without a name.
  std::vector<std::pair<std::string, Keyword>> entries() const;
  /// A collection's items, which must be `count` unless that is zero.
  std::vector<Keyword> parts(std::size_t count = 0) const;

  [[noreturn]] void refuse(const std::string& expected) const;

 private:
  std::string name_;
  py::object value_;
};

struct Request {
  Request(py::dict options, const py::list& inputs, py::dict columns);
  Keyword operator[](std::string keyword) const;

  py::dict keywords;
  py::dict arrays;  ///< keeps alive what `tables` points into
  std::vector<io::DriveInputs> drives;
  io::ColumnTables tables;
};

}  // namespace radarcal::python
