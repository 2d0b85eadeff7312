// radarcal._core, the private extension under the Python package. Each call reads its arguments
// with the GIL, and works without it.
#include <pybind11/stl.h>

#include <cstring>

#include "python/options.hpp"
#include "python/to_python.hpp"
#include "radarcal/eigen.hpp"
#include "radarcal/io/write.hpp"
#include "workflow/drives.hpp"
#include "workflow/monitor_session.hpp"
#include "workflow/simulation.hpp"
#include "write/output/escape.hpp"

namespace radarcal::python {
namespace {

using workflow::MonitorSession;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

struct Loaded {
  Recording recording;
  io::ReadOptions options;
};

Loaded load(const Request& request) {
  const io::ReadOptions options = read_options(request);
  return {
      without_gil([&] { return workflow::read_drives(request.drives, options, request.tables); }),
      options};
}

py::object velocities(const Loaded& loaded) {
  Tables tables;
  for (const Drive& drive : loaded.recording.drives) {
    for (const Track& track : drive.radars) {
      Table& table = table_of(tables, track.name);
      table.expect_velocities(track.statistics.has_elevation,
                              std::ranges::any_of(track.velocities, &EgoVelocity::tracked));
      for (const EgoVelocity& velocity : track.velocities) table.add(velocity);
    }
  }
  return to_python(tables);
}

py::object read_scans(const Request& request) {
  const io::ReadOptions options = read_options(request);
  Tables radars;
  std::vector<Finding> findings;
  const auto add = [&](const auto& radar, const auto& data) { table_of(radars, radar).add(data); };
  const auto warn = [&](const Finding& finding) { findings.push_back(finding); };
  without_gil(
      [&] { io::replay(request.drives.at(0).radars, options, request.tables, add, add, warn); });
  return py::make_tuple(to_python(radars), to_python(findings));
}

py::object inspect(const Request& request) {
  const io::ReadOptions options = read_options(request);
  return to_python(without_gil([&] {
    return io::escape_lines(io::inspect(request.drives.at(0).radars, options, request.tables));
  }));
}

py::object describe(const io::Result& result) {
  const Calibration& calibration = result.calibration;
  Table motion;
  for (const Motion& row : calibration.motion) motion.add(row, calibration.metric);
  const py::object report = calibration.diagnostics
                                ? to_python(without_gil([&] { return io::to_html(result); }))
                                : py::none();
  return py::make_tuple(io::to_json(result), to_python(io::summary(result)), report,
                        to_python(motion), calibration.covariance);
}

py::object describe(const Check& check, const io::Result& stored, bool with_report) {
  const py::object report =
      with_report ? to_python(without_gil([&] { return io::to_html(check, stored); })) : py::none();
  return py::make_tuple(io::to_json(check), to_python(io::summary(check)), report);
}

py::object calibrate_loaded(const Loaded& loaded, const Request& request) {
  const CalibrateOptions options = calibrate_options(request, loaded.options);
  const Calibration calibration = without_gil([&] { return calibrate(loaded.recording, options); });
  return describe(
      {with_frames_explained(calibration, loaded.options.nominal, frame_options(request)),
       loaded.options});
}

py::object check_loaded(const Loaded& loaded, const Request& request) {
  const workflow::Expected expected =
      expected_for(stored(request, "calibration"), loaded.recording);
  const CheckOptions options = check_options(request, loaded.options);
  const Check verdicts =
      without_gil([&] { return check(expected.calibration, loaded.recording, options); });
  return describe(with_frames_explained(verdicts, expected), {expected.calibration, loaded.options},
                  options.diagnostics);
}

py::object compare_calibrations(const Request& request, const std::vector<const Request*>& others) {
  const workflow::Stored old = stored(request, "calibration");
  std::vector<workflow::Stored> later;
  later.reserve(others.size());
  for (const Request* other : others) later.push_back(stored(*other, "other"));
  const Tolerance allowed = tolerance(request);
  const workflow::History history = without_gil([&] {
    return compare_over_time(
        old, later.size(), [&](std::size_t index) { return later[index]; }, allowed);
  });
  return describe(history.check, history.stored, request["report"].flag());
}

/// With a `lidar_folder`, the drive has a lidar, whose clouds go there.
py::object simulate_drive(const Request& request, const std::string& lidar_folder) {
  const SimulateOptions options = simulate_options(request);
  const SimulateOptions lidar = lidar_folder.empty() ? options : workflow::with_lidar(options);
  Tables radars;
  Table yaw_rate;
  Table poses;
  Table imu;
  for (const SimulatedRadar& radar : options.radars) {
    Table& table = radars.emplace_back(radar.mount.name, Table()).second;
    if (!options.detections) table.expect_velocities(radar.elevation);
  }
  without_gil([&] {
    simulate(options, [&](const SimulatedScan& scan) {
      Table& table = radars[scan.radar].second;
      options.detections ? table.add(scan.scan) : table.add(scan.velocity);
    });
    for (const YawRate& sample : simulate_gyro(options)) yaw_rate.add(sample);
    for (const Pose& pose : simulate_poses(options))
      poses.add(pose, options.poses->mount.has_value());
    for (const ImuSample& sample : simulate_imu(options)) imu.add(sample);
    workflow::simulate_pcd_files(lidar, [&](const std::string& name, const std::string& bytes) {
      io::write_file(lidar_folder + "/" + name, bytes);
    });
  });
  return py::make_tuple(to_python(radars), to_python(workflow::true_mounts(options)),
                        to_python(workflow::true_mounts(lidar)), to_python(yaw_rate),
                        to_python(poses), to_python(imu));
}

/// From the bytes of single-precision arrays of x, y, z and Doppler.
Scan make_scan(double time, const std::array<std::string, 4>& fields) {
  const auto floats = [](const std::string& bytes) {
    std::vector<float> values(bytes.size() / sizeof(float));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(float));
    return values;
  };
  return {time, floats(fields[0]), floats(fields[1]), floats(fields[2]), floats(fields[3])};
}

py::object ego_velocity(const Scan& scan, std::optional<double> inlier_threshold, bool paper,
                        std::uint64_t seed) {
  const EgoEstimate estimate = without_gil([&] {
    return estimate_ego_velocity(scan, {inlier_threshold, paper, seed});
  });
  const char* failure = estimate.failure == EgoFailure::too_few_detections ? "too_few_detections"
                        : estimate.failure == EgoFailure::narrow_sector    ? "narrow_sector"
                                                                           : "no_consensus";
  const EgoVelocity v = estimate.velocity.value_or(EgoVelocity{});
  return py::make_tuple(estimate.velocity ? "" : failure, std::vector{v.vx, v.vy, v.vz},
                        std::vector{v.cov_xx, v.cov_xy, v.cov_yy, v.cov_xz, v.cov_yz, v.cov_zz},
                        estimate.inliers);
}

std::unique_ptr<MonitorSession> open_monitor(const Request& request) {
  const io::ReadOptions reading = read_options(request);
  return std::make_unique<MonitorSession>(monitor_options(request, reading), reading);
}

void add_velocity(MonitorSession& session, const std::string& radar, double time,
                  const std::vector<double>& v, const std::vector<double>& cov) {
  session.monitor().add(radar, EgoVelocity{time, v.at(0), v.at(1), v.at(2), cov.at(0), cov.at(1),
                                           cov.at(2), 0, cov.at(3), cov.at(4), cov.at(5)});
}

void add_pose(MonitorSession& session, double time, const std::array<double, 3>& position,
              const std::array<double, 4>& xyzw) {
  const Eigen::Isometry3d pose = Eigen::Translation3d(position[0], position[1], position[2]) *
                                 Eigen::Quaterniond(xyzw.data()).normalized();
  session.monitor().add(to_pose(time, pose));
}

void add_imu(MonitorSession& session, double time, const std::array<double, 3>& w,
             const std::array<double, 3>& a) {
  session.monitor().add(ImuSample{time, w[0], w[1], w[2], a[0], a[1], a[2]});
}

void add_yaw_rate(MonitorSession& session, double time, double rate, std::optional<double> speed) {
  session.monitor().add(YawRate{time, rate, 0, speed});
}

std::vector<double> newest_motion(MonitorSession& session) {
  const std::optional<Motion> m = session.monitor().motion();
  if (!m) return {};
  return {m->time,   m->vx,     m->vy,     m->yaw_rate, m->cov_xx,
          m->cov_xy, m->cov_yy, m->cov_xw, m->cov_yw,   m->cov_ww};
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

void bind_classes(py::module_& module) {
  py::class_<Request>(module, "Request").def(py::init<py::dict, py::list, py::dict>());
  py::class_<Scan>(module, "Scan").def(py::init(&make_scan));
  py::class_<Loaded>(module, "Loaded")
      .def(py::init(&load))
      .def("velocities", &velocities)
      .def("findings", [](const Loaded& loaded) { return to_python(loaded.recording.findings); });
  py::class_<MonitorSession>(module, "Monitor")
      .def(py::init(&open_monitor))
      .def("is_unwatched", &MonitorSession::is_unwatched)
      .def(
          "add_scan",
          [](MonitorSession& session, const std::string& radar, const Scan& scan) {
            session.monitor().add(radar, scan);
          },
          WithoutGil())
      .def("add_velocity", &add_velocity, WithoutGil())
      .def("add_pose", &add_pose, WithoutGil())
      .def("add_imu", &add_imu, WithoutGil())
      .def("add_yaw_rate", &add_yaw_rate, WithoutGil())
      .def("motion", &newest_motion, WithoutGil())
      .def(
          "solve", [](MonitorSession& session) { return session.solve().line; }, WithoutGil());
}

void bind_functions(py::module_& module) {
  module.def("version", &version);
  module.def("write_file", &io::write_file, WithoutGil());
  module.def("read_mounts", [](const std::string& path) {
    return to_python(without_gil([&] { return io::read_mounts(path); }));
  });
  module.def("read_result", [](const std::string& path) {
    return describe(without_gil([&] { return io::read_result(path); }));
  });
  module.def("read_scans", &read_scans);
  module.def("inspect", &inspect);
  module.def("ego_velocity", &ego_velocity);
  module.def("calibrate", &calibrate_loaded);
  module.def("check", &check_loaded);
  module.def("compare", &compare_calibrations);
  module.def("simulate", &simulate_drive);
}

}  // namespace
}  // namespace radarcal::python

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(&radarcal::python::translate);
  radarcal::python::bind_classes(module);
  radarcal::python::bind_functions(module);
}
