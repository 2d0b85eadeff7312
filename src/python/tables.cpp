#include "python/tables.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace radarcal::python {
namespace {

constexpr std::size_t kCellBytes = 8;

template <typename Number>
Number cell(const Column& column, std::size_t row) {
  static_assert(sizeof(Number) == kCellBytes);
  Number number{};
  std::memcpy(&number, column.bytes.data() + row * kCellBytes, kCellBytes);
  return number;
}

template <typename Number>
void append_number(std::string& text, Number number) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void append_cell(std::string& text, const Column& column, std::size_t row) {
  if (!column.integers) {
    append_number(text, cell<double>(column, row));
    return;
  }
  const auto integer = cell<std::int64_t>(column, row);
  if (!column.labels.empty()) {
    text += column.labels.at(static_cast<std::size_t>(integer));
  } else if (integer == std::numeric_limits<std::int64_t>::min()) {
    text += "nan";
  } else {
    append_number(text, integer);
  }
}

std::vector<float> floats(std::string_view bytes) {
  std::vector<float> values(bytes.size() / sizeof(float));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(float));
  return values;
}

}  // namespace

void Table::add(const Scan& scan) {
  // An empty scan cannot show whether its radar has elevation.
  if (scan.x.empty()) return;
  expect_header(scan.z.empty() ? "t,x,y,doppler" : "t,x,y,z,doppler");
  for (std::size_t i = 0; i < scan.x.size(); ++i) {
    add_row({scan.time, scan.x[i], scan.y[i]});
    if (!scan.z.empty()) values_.push_back(scan.z[i]);
    values_.push_back(scan.doppler[i]);
  }
}

void Table::add(const EgoVelocity& velocity) {
  expect_header(kVelocityHeader);
  add_row({velocity.time, velocity.vx, velocity.vy, velocity.cov_xx, velocity.cov_xy,
           velocity.cov_yy, static_cast<double>(velocity.inliers)});
}

void Table::add(const YawRate& yaw_rate) {
  expect_header("t,yaw_rate,speed");
  add_row({yaw_rate.time, yaw_rate.yaw_rate, yaw_rate.speed.value_or(NAN)});
}

void Table::add(const Pose& pose) {
  expect_header("t,x,y,yaw");
  add_row({pose.time, pose.x, pose.y, pose.yaw});
}

void Table::add(const Motion& motion, bool metric) {
  expect_header(metric ? "t,vx,vy,yaw_rate,cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive"
                       : "t,vx,vy,omega_gamma,cov_xx,cov_xy,cov_yy,cov_xw,cov_yw,cov_ww,drive");
  add_row({motion.time, motion.vx, motion.vy, motion.yaw_rate, motion.cov_xx, motion.cov_xy,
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

void Table::add_row(std::initializer_list<double> row) { values_.insert(values_.end(), row); }

std::string csv_rows(const std::vector<Column>& columns) {
  const std::size_t bytes = columns.at(0).bytes.size();
  for (const Column& column : columns) {
    if (column.bytes.size() != bytes) throw InputError("the columns differ in length");
  }
  std::string text;
  for (std::size_t row = 0; row < bytes / kCellBytes; ++row) {
    for (const Column& column : columns) {
      append_cell(text, column, row);
      text += ',';
    }
    text.back() = '\n';
  }
  return text;
}

Scan make_scan(double time, std::string_view x, std::string_view y, std::string_view z,
               std::string_view doppler) {
  return {time, floats(x), floats(y), floats(z), floats(doppler)};
}

}  // namespace radarcal::python
