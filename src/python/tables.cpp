#include "python/tables.hpp"

#include <cmath>

namespace radarcal::python {

void Table::expect_velocities(bool elevation, bool tracked) {
  if (header_.starts_with("t,vx,")) return;
  const std::string planar = "t,vx,vy,cov_xx,cov_xy,cov_yy,inliers";
  expect_header(planar + (elevation ? ",vz,cov_xz,cov_yz,cov_zz" : "") +
                (tracked ? ",tracked" : ""));
}

void Table::add(const Scan& scan) {
  // An empty scan cannot show whether its radar has elevation.
  if (scan.x.empty()) return;
  expect_header(scan.z.empty() ? "t,x,y,doppler" : "t,x,y,z,doppler");
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    add_cells({scan.time, scan.x[i], scan.y[i]});
    if (!scan.z.empty()) values_.push_back(scan.z[i]);
    values_.push_back(scan.doppler[i]);
  }
}

void Table::add(const EgoVelocity& v) {
  expect_velocities(v.vz != 0 || v.cov_zz != 0);
  add_cells({v.time, v.vx, v.vy, v.cov_xx, v.cov_xy, v.cov_yy, static_cast<double>(v.inliers)});
  if (header_.find("cov_zz") != std::string::npos) add_cells({v.vz, v.cov_xz, v.cov_yz, v.cov_zz});
  if (header_.ends_with("tracked")) values_.push_back(v.tracked ? 1 : 0);
}

void Table::add(const YawRate& yaw_rate) {
  expect_header("t,yaw_rate,speed");
  add_cells({yaw_rate.time, yaw_rate.yaw_rate, yaw_rate.speed.value_or(NAN)});
}

void Table::add(const Pose& pose, bool in_space) {
  expect_header(in_space ? "t,x,y,yaw,z,roll,pitch" : "t,x,y,yaw");
  add_cells({pose.time, pose.x, pose.y, pose.yaw});
  if (in_space) add_cells({pose.z, pose.roll, pose.pitch});
}

void Table::add(const ImuSample& sample) {
  expect_header("t,wx,wy,wz,ax,ay,az");
  add_cells({sample.time, sample.wx, sample.wy, sample.wz, sample.ax, sample.ay, sample.az});
}

void Table::add(const Motion& motion, bool metric) {
  expect_header(metric ? "t,vx,vy,yaw_rate,cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive"
                       : "t,vx,vy,omega_gamma,cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive");
  add_cells({motion.time, motion.vx, motion.vy, motion.yaw_rate, motion.cov_xx, motion.cov_xy,
             motion.cov_yy, motion.cov_xw, motion.cov_yw, motion.cov_ww,
             static_cast<double>(motion.drive)});
}

std::string_view Table::bytes() const {
  return {reinterpret_cast<const char*>(values_.data()), values_.size() * sizeof(double)};
}

void Table::expect_header(std::string_view header) {
  if (header_.empty()) header_ = header;
  if (header_ == header) return;
  throw InputError("one radar has both the columns " + header_ + " and " + std::string(header) +
                   "; read its inputs one by one");
}

void Table::add_cells(std::initializer_list<double> cells) { values_.insert(values_.end(), cells); }

Table& table_of(Tables& tables, const std::string& radar) {
  for (auto& [name, table] : tables) {
    if (name == radar) return table;
  }
  return tables.emplace_back(radar, Table()).second;
}

}  // namespace radarcal::python
