// Values as the plain Python objects that _core.pyi describes.
#pragma once

#include <pybind11/pybind11.h>

#include "python/tables.hpp"
#include "support/angles.hpp"

namespace radarcal::python {

namespace py = pybind11;

/// Names come from files, and so may be any bytes.
inline py::object to_python(const std::string& name) {
  return py::bytes(name).attr("decode")("utf-8", "replace");
}

inline py::object to_python(const Table& table) {
  return py::make_tuple(table.header(), py::bytearray(table.bytes().data(), table.bytes().size()));
}

inline py::dict to_python(const Tables& tables) {
  py::dict by_radar;
  for (const auto& [name, table] : tables) by_radar[to_python(name)] = to_python(table);
  return by_radar;
}

inline py::object to_python(const Mount& mount) {
  return py::make_tuple(to_python(mount.name), mount.x, mount.y, degrees(mount.yaw), mount.z,
                        degrees(mount.roll), degrees(mount.pitch));
}

inline py::object to_python(const Finding& finding) {
  py::list cure;
  for (const Cure& step : finding.cure) {
    cure.append(py::make_tuple(step.option, to_python(step.radar), to_python(step.value)));
  }
  return py::make_tuple(finding.code, to_python(finding.radar), to_python(finding.message), cure);
}

template <typename Item>
py::list to_python(const std::vector<Item>& items) {
  py::list list;
  for (const Item& item : items) list.append(to_python(item));
  return list;
}

}  // namespace radarcal::python
