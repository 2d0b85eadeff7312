// radarcal._core, the private extension under the Python package. The only file with pybind11.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <tuple>

#include "python/jobs.hpp"
#include "radarcal/ego_velocity.hpp"
#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "write/output/escape.hpp"

namespace radarcal::python {
namespace {

namespace py = pybind11;
using cli::MonitorSession;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

template <typename Work>
auto without_gil(Work work) {
  const py::gil_scoped_release release;
  return work();
}

/// Names come from files, and so may be any bytes.
py::object to_python(const std::string& name) {
  return py::bytes(name).attr("decode")("utf-8", "replace");
}

py::object to_python(const Table& table) {
  return py::make_tuple(table.header(), py::bytearray(table.bytes().data(), table.bytes().size()));
}

py::dict to_python(const Tables& tables) {
  py::dict by_radar;
  for (const auto& [name, table] : tables) by_radar[to_python(name)] = to_python(table);
  return by_radar;
}

py::object to_python(const Mount& mount) {
  return py::make_tuple(to_python(mount.name), mount.x, mount.y, degrees(mount.yaw), mount.z,
                        degrees(mount.roll), degrees(mount.pitch));
}

py::object to_python(const Finding& finding) {
  return py::make_tuple(finding.code, to_python(finding.radar), to_python(finding.message));
}

template <typename Item>
py::list to_python(const std::vector<Item>& items) {
  py::list list;
  for (const Item& item : items) list.append(to_python(item));
  return list;
}

py::object to_python(const Scans& scans) {
  return py::make_tuple(to_python(scans.radars), to_python(scans.findings));
}

py::object to_python(const Outcome& outcome) {
  return py::make_tuple(outcome.json, to_python(outcome.summary), to_python(outcome.report),
                        to_python(outcome.motion));
}

py::object to_python(const Simulation& simulation) {
  return py::make_tuple(to_python(simulation.radars), to_python(simulation.mounts),
                        to_python(simulation.yaw_rate), to_python(simulation.poses));
}

const char* name_of(EgoFailure failure) {
  switch (failure) {
    case EgoFailure::too_few_detections:
      return "too_few_detections";
    case EgoFailure::no_consensus:
      return "no_consensus";
    case EgoFailure::narrow_sector:
      return "narrow_sector";
    case EgoFailure::none:
      break;
  }
  return "";
}

py::object to_python(const EgoEstimate& estimate) {
  const EgoVelocity v = estimate.velocity.value_or(EgoVelocity{});
  return py::make_tuple(name_of(estimate.failure), py::make_tuple(v.vx, v.vy, v.vz),
                        py::make_tuple(v.cov_xx, v.cov_xy, v.cov_yy), estimate.inliers);
}

/// Binds `job` so that it runs without the GIL, and takes the GIL again for its result.
template <typename Result, typename... Arguments>
auto released(Result (*job)(Arguments...)) {
  return [job](Arguments... arguments) {
    return to_python(without_gil([&] { return job(arguments...); }));
  };
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const py::object type = py::module_::import("radarcal").attr("InputError");
    PyErr_SetString(type.ptr(), io::escape_lines(error.what()).c_str());
  } catch (const std::system_error& error) {
    const py::tuple details = py::make_tuple(error.code().value(), io::escape(error.what()));
    PyErr_SetObject(PyExc_OSError, details.ptr());
  }
}

EgoEstimate ego_velocity(const Scan& scan, std::optional<double> inlier_threshold, bool paper,
                         std::uint64_t seed) {
  return estimate_ego_velocity(scan, {inlier_threshold, paper, seed});
}

void add_scan(MonitorSession& session, const std::string& radar, const Scan& scan) {
  session.monitor().add(radar, scan);
}

void add_velocity(MonitorSession& session, const std::string& radar, double time, double vx,
                  double vy, double cov_xx, double cov_xy, double cov_yy) {
  session.monitor().add(radar, EgoVelocity{time, vx, vy, 0, cov_xx, cov_xy, cov_yy});
}

py::object newest_motion(MonitorSession& session) {
  const std::optional<Motion> m = without_gil([&] { return session.monitor().motion(); });
  if (!m) return py::none();
  return py::make_tuple(m->time, m->vx, m->vy, m->yaw_rate, m->cov_xx, m->cov_xy, m->cov_yy,
                        m->cov_xw, m->cov_yw, m->cov_ww);
}

void bind_classes(py::module_& module) {
  py::class_<Scan>(module, "Scan").def(py::init(&make_scan));
  py::class_<Column>(module, "Column").def(py::init<std::string, bool, std::vector<std::string>>());
  py::class_<Loaded>(module, "Loaded")
      .def("velocities", released(&velocities))
      .def("findings", [](const Loaded& loaded) { return to_python(loaded.recording.findings); });
  py::class_<MonitorSession>(module, "Monitor")
      .def(py::init(
          [](const Flags& flags) { return without_gil([&] { return open_monitor(flags); }); }))
      .def("is_unwatched", &MonitorSession::is_unwatched)
      .def("add_scan", &add_scan, WithoutGil())
      .def("add_velocity", &add_velocity, WithoutGil())
      .def("motion", &newest_motion)
      .def(
          "solve", [](MonitorSession& session) { return session.solve().line; }, WithoutGil());
}

void bind_functions(py::module_& module) {
  module.def("version", &version);
  module.def("csv_rows", [](const std::vector<Column>& columns) {
    return py::bytes(without_gil([&] { return csv_rows(columns); }));
  });
  module.def("write_file", &io::write_file, WithoutGil());
  module.def("read_recording", &read_recording, WithoutGil());
  module.def("read_scans", released(&read_scans));
  module.def("read_mounts", released(&io::read_mounts));
  module.def("read_result", released(&read_result));
  module.def("inspect", released(&inspect));
  module.def("ego_velocity", released(&ego_velocity));
  module.def("calibrate", released(&calibrate));
  module.def("check", released(&check));
  module.def("simulate", released(&simulate));
}

}  // namespace
}  // namespace radarcal::python

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(&radarcal::python::translate);
  radarcal::python::bind_classes(module);
  radarcal::python::bind_functions(module);
}
