#include "read/nuscenes/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

namespace radarcal::io::nuscenes {

void Record::refuse(const char* key, const char* wanted) const {
  throw InputError(fmt::format("{}: record {}: '{}' should be {}; fetch the table again", where_,
                               number_, key, wanted));
}

const std::string& Record::text(const char* key) const {
  const auto value = values_.find(key);
  if (value == values_.end() || !value->is_string()) refuse(key, "a string");
  return value->get_ref<const std::string&>();
}

double Record::time() const {
  const auto value = values_.find("timestamp");
  if (value == values_.end() || !value->is_number()) refuse("timestamp", "a number");
  return value->get<double>() / 1e6;
}

std::vector<double> Record::numbers(const char* key, std::size_t count) const {
  const auto list = values_.find(key);
  if (list == values_.end() || !list->is_array() || list->size() != count ||
      !std::all_of(list->begin(), list->end(), [](const auto& one) { return one.is_number(); })) {
    refuse(key, count == 3 ? "three numbers" : "four numbers");
  }
  return list->get<std::vector<double>>();
}

Transform Record::transform() const {
  const std::vector<double> place = numbers("translation", 3);
  const std::vector<double> q = numbers("rotation", 4);
  const std::optional<Transform> pose =
      from_quaternion(Vector3(place.data()), {q[1], q[2], q[3], q[0]});
  if (!pose) refuse("rotation", "a quaternion");
  return *pose;
}

void read_table(const std::filesystem::path& file, const std::function<void(const Record&)>& take) {
  using Json = nlohmann::json;
  const std::string where = file.string();
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError(where + ": this table is needed too, and cannot be read; put it there");
  std::size_t records = 0;
  const auto take_and_drop = [&](int depth, Json::parse_event_t event, Json& value) {
    if (depth != 1 || event != Json::parse_event_t::object_end) return true;
    take(Record(value, where, ++records));
    return false;
  };
  try {
    const Json rest = Json::parse(stream, take_and_drop);
    if (rest.is_array() && rest.empty()) return;
  } catch (const Json::exception&) {
    throw InputError(fmt::format(
        "{}: after record {}, it is cut short or is not JSON in UTF-8; fetch the table again",
        where, records));
  }
  throw InputError(where + ": it is not a list of records, as nuScenes' tables are");
}

}  // namespace radarcal::io::nuscenes
