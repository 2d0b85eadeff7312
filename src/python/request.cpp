#include "python/request.hpp"

#include <pybind11/stl.h>

#include <algorithm>
#include <cmath>

namespace radarcal::python {
namespace {

bool is_a(const py::object& value, const char* abstract_class) {
  return py::isinstance(value, py::module_::import("collections.abc").attr(abstract_class));
}

/// The package makes each array contiguous, in the machine's own byte order.
template <typename Cell>
std::span<const Cell> cells_of(const py::object& column) {
  const py::buffer_info cells = py::buffer(column.attr("cells")).request();
  return {static_cast<const Cell*>(cells.ptr), static_cast<std::size_t>(cells.size)};
}

io::NamedColumn to_column(const py::object& column) {
  const auto name = column.attr("name").cast<std::string>();
  const auto kind = column.attr("kind").cast<std::string>();
  if (kind == "float") return {name, cells_of<double>(column)};
  const std::span<const std::int64_t> integers = cells_of<std::int64_t>(column);
  if (kind == "integer") return {name, integers};
  if (kind == "time") return {name, io::TimeCells{integers}};
  return {name, io::TextCells{integers, column.attr("labels").cast<std::vector<std::string>>()}};
}

}  // namespace

bool Keyword::is_mapping() const { return is_a(value_, "Mapping"); }

bool Keyword::is_collection() const {
  return is_a(value_, "Collection") && !py::isinstance<py::str>(value_) &&
         !py::isinstance<py::bytes>(value_);
}

double Keyword::number() const {
  if (is_collection()) throw py::type_error(name_ + ": expected one number");
  const auto number = py::reinterpret_steal<py::object>(PyNumber_Float(value_.ptr()));
  PyErr_Clear();
  if (!number || !std::isfinite(number.cast<double>())) refuse("a number");
  return number.cast<double>();
}

std::uint64_t Keyword::whole(std::uint64_t most) const {
  const bool is_whole = number() == std::floor(number());
  if (!is_whole || number() < 0 || py::int_(value_) > py::int_(most)) {
    refuse("a whole number from 0 to " + std::to_string(most));
  }
  return py::int_(value_).cast<std::uint64_t>();
}

std::string Keyword::text() const {
  if (!*this) return {};
  if (is_collection()) throw py::type_error(name_ + ": expected one name");
  const py::object plain = py::isinstance<py::bytes>(value_) ? value_ : py::str(value_);
  auto text = py::module_::import("os").attr("fsencode")(plain).cast<std::string>();
  if (text.find('\0') != std::string::npos) throw InputError(name_ + " holds a null character");
  return text;
}

std::vector<std::pair<std::string, Keyword>> Keyword::entries() const {
  if (!*this) return {};
  if (!is_mapping()) return {{"", *this}};
  std::vector<std::pair<std::string, Keyword>> entries;
  for (const Keyword& key : parts()) {
    const Keyword value(name_, value_[key.value_]);
    if (value) entries.emplace_back(key.text(), value);
  }
  return entries;
}

std::vector<Keyword> Keyword::parts(std::size_t count) const {
  if (!is_collection() || (count > 0 && py::len(value_) != count)) {
    throw py::type_error(name_ + " cannot be " + std::string(py::repr(value_)) +
                         "; see radarcal's *Options types");
  }
  std::vector<Keyword> parts;
  for (const py::handle part : value_) {
    parts.emplace_back(name_, py::reinterpret_borrow<py::object>(part));
  }
  return parts;
}

void Keyword::refuse(const std::string& expected) const {
  throw InputError(name_ + ": expected " + expected + ", not " + std::string(py::repr(value_)));
}

Request::Request(py::dict options, const py::list& inputs, py::dict columns)
    : keywords(std::move(options)), arrays(std::move(columns)) {
  for (const Keyword& drive : Keyword("an input", inputs).parts()) {
    const std::vector<Keyword> parts = drive.parts();
    drives.push_back({{}, parts[1].text(), parts[2].text(), parts[3].text(), parts[4].text()});
    for (const Keyword& radar : parts[0].parts()) drives.back().radars.push_back(radar.text());
  }
  for (const auto& [label, array] : arrays) {
    io::ColumnTable& table = tables[label.cast<std::string>()];
    for (const py::handle column : array) table.push_back(to_column(column.cast<py::object>()));
  }
}

Keyword Request::operator[](std::string keyword) const {
  std::ranges::replace(keyword, '-', '_');
  return {keyword, keywords.attr("get")(keyword)};
}

}  // namespace radarcal::python
