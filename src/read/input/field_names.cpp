#include "read/input/field_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "read/input/text.hpp"
#include "read/input/vocabulary.hpp"

namespace radarcal::io {
namespace {

const RoleNames& names_of(Role role) { return kRoles.at(static_cast<std::size_t>(role)); }

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }

/// In lower case, split at separators and where camelCase begins a word.
std::vector<std::string> words_of(std::string_view name) {
  std::string spelled(name);
  for (const auto& [sign, letters] : {std::pair{"\xC2\xB0", " deg "},
                                      {"\xC2\xBA", " deg "},
                                      {"\xC2\xB5", "u"},
                                      {"\xCE\xBC", "u"},
                                      {"\xC2\xB2", "2"},
                                      // The same, from a file in a Windows code page.
                                      {"\\xB0", " deg "},
                                      {"\\xBA", " deg "},
                                      {"\\xB5", "u"},
                                      {"\\xB2", "2"}}) {
    for (std::size_t at = 0; (at = spelled.find(sign, at)) != std::string::npos;) {
      spelled.replace(at, std::string_view(sign).size(), letters);
    }
  }
  std::vector<std::string> words;
  char previous = ' ';
  const auto is_letter = [](char c) { return is_lower(c) || is_upper(c) || is_digit(c); };
  for (const char c : spelled) {
    if (is_letter(c)) {
      if (!is_letter(previous) || (is_lower(previous) && is_upper(c))) words.emplace_back();
      words.back() += lower_case({&c, 1});
    }
    previous = c;
  }
  return words;
}

std::string joined(const std::vector<std::string>& words, std::size_t begin, std::size_t end) {
  std::string result;
  for (std::size_t i = begin; i < end; ++i) result += words[i];
  return result;
}

std::string key_of(std::string_view name) {
  const std::vector<std::string> words = words_of(name);
  return joined(words, 0, words.size());
}

std::size_t place_in(std::string_view list, const std::string& key) {
  return key.empty() ? std::string_view::npos : list.find(' ' + key + ' ');
}

const Unit* find_unit(Dimension dimension, std::string_view text) {
  const std::string key = key_of(text);
  for (const Unit& unit : kUnits) {
    if (unit.dimension == dimension && place_in(unit.spellings, key) != std::string_view::npos) {
      return &unit;
    }
  }
  return nullptr;
}

bool suits(const Unit& unit, Role role) {
  return unit.dimension ==
         (role == Role::yaw && unit.factor < 0 ? Dimension::heading : names_of(role).dimension);
}

const Unit* find_unit(Role role, std::string_view text) {
  const Unit* compass = role == Role::yaw ? find_unit(Dimension::heading, text) : nullptr;
  return compass != nullptr ? compass : find_unit(names_of(role).dimension, text);
}

struct NameParts {
  std::string key;
  std::string unit;
};

NameParts split_suffix(std::string_view name, Dimension dimension) {
  const std::vector<std::string> words = words_of(name);
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words.size() - i > 3) continue;
    const std::string unit = joined(words, i, words.size());
    if (find_unit(dimension, unit) != nullptr) {
      return {joined(words, 0, words[i - 1] == "in" ? i - 1 : i), unit};
    }
  }
  return {joined(words, 0, words.size()), {}};
}

/// PX4's logs number the components of a vector, and those of a quaternion from w on.
std::optional<std::string> component_of(std::string_view vector, std::string_view subscript) {
  static const std::map<std::string, std::string> kVectors = {{"position", "position"},
                                                              {"angularvelocity", "gyro"},
                                                              {"gyrorad", "gyro"},
                                                              {"accelerometerms2", "accel"},
                                                              {"q", "q"}};
  const auto known = kVectors.find(key_of(vector));
  const std::string_view axes = known != kVectors.end() && known->second == "q" ? "wxyz" : "xyz";
  if (known == kVectors.end() || subscript.size() != 1) return std::nullopt;
  const auto index = static_cast<std::size_t>(subscript[0] - '0');
  return index < axes.size() ? std::optional(known->second + axes[index]) : std::nullopt;
}

/// "Range (m)", "range_m" and "range in m" all give {"range", "m"}.
NameParts split_name(std::string_view name, Dimension dimension) {
  if (name.starts_with("field.")) name.remove_prefix(6);  // as `rostopic echo -p` writes
  const std::size_t open = name.find_first_of("[(");
  if (open == std::string_view::npos || open == 0) return split_suffix(name, dimension);
  const std::string_view inside = name.substr(open + 1, name.find_first_of("])") - open - 1);
  const bool is_subscript = std::all_of(inside.begin(), inside.end(), is_digit);
  if (const auto key = is_subscript ? component_of(name.substr(0, open), inside) : std::nullopt)
    return {*key, {}};
  if (is_subscript && !inside.empty() && inside != "0") return split_suffix(name, dimension);
  NameParts parts = split_suffix(name.substr(0, open), dimension);
  const bool names_clock =
      place_in(" utc gmt local iso iso8601 unix epoch ", key_of(inside)) != std::string_view::npos;
  if (!is_subscript && !names_clock) parts.unit = trimmed(inside);
  return parts;
}

/// The name after its first word, if that only says whose value it is, as in "track_range_m".
std::optional<std::string_view> without_owner(std::string_view name) {
  constexpr std::string_view kOwners =
      " track target detection det point cluster object obj radar raw measured can tx gps gnss ins "
      "imu odom pose transform field ";
  std::size_t end = 0;
  while (end < name.size() &&
         (is_lower(name[end]) || (is_upper(name[end]) && (end == 0 || is_upper(name[end - 1])))))
    ++end;
  const std::string owner = lower_case(name.substr(0, end));
  name.remove_prefix(std::min(name.find_first_not_of("_. /-", end), name.size()));
  // "radar_x" is where the radar is, and not its target.
  if (place_in(kOwners, owner) == std::string_view::npos || (owner == "radar" && name.size() < 2))
    return std::nullopt;
  return name;
}

/// A name that fits only without its first word ranks this much behind, after all that fit whole.
constexpr std::size_t kOwnerRank = 10'000;

/// How well the name fits each role: lower is better, and npos is no match.
std::vector<std::size_t> ranks_of(std::string_view name) {
  constexpr std::size_t kLongestName = 200;
  std::vector<std::size_t> ranks(kRoles.size(), std::string_view::npos);
  if (name.size() > kLongestName) return ranks;
  std::map<Dimension, std::string> keys;
  for (std::size_t i = 0; i < kRoles.size(); ++i) {
    const auto [key, is_new] = keys.try_emplace(kRoles.at(i).dimension);
    if (is_new) key->second = split_name(name, key->first).key;
    ranks[i] = place_in(kRoles.at(i).usual, key->second);
  }
  if (const std::optional<std::string_view> rest = without_owner(name)) {
    const std::vector<std::size_t> inner = ranks_of(*rest);
    for (std::size_t i = 0; i < kRoles.size(); ++i) {
      // A track's id is no radar's, and its frame count no scan's.
      const bool is_label =
          kRoles.at(i).dimension == Dimension::none && kRoles.at(i).name[0] != 'q';
      if (inner[i] != std::string_view::npos && !is_label)
        ranks[i] = std::min(ranks[i], inner[i] + kOwnerRank);
    }
  }
  return ranks;
}

std::string given_unit(Role role, const InputOptions& options) {
  const auto given = options.units.find(role_name(role));
  return given == options.units.end() ? std::string() : given->second;
}

std::string unit_of_siblings(Role role, const InputOptions& options) {
  for (const auto& siblings : kSiblings) {
    if (std::find(siblings.begin(), siblings.end(), role) == siblings.end()) continue;
    for (const Role sibling : siblings) {
      if (std::string unit = given_unit(sibling, options); !unit.empty()) return unit;
    }
  }
  return {};
}

void require(bool holds, const char* message) {
  if (!holds) throw InputError(message);
}

}  // namespace

std::string role_name(Role role) { return std::string(names_of(role).name); }

Role role_of(const std::string& name, std::string_view option) {
  for (std::size_t i = 0; i < kRoles.size(); ++i) {
    if (kRoles.at(i).name == name) return static_cast<Role>(i);
  }
  throw InputError(fmt::format("{}: '{}' is not a field; use one of {}", option, printable(name),
                               valid_roles()));
}

std::optional<double> unit_factor(Role role, std::string_view unit) {
  const Unit* found = find_unit(role, unit);
  return found != nullptr ? std::optional(found->factor) : std::nullopt;
}

std::optional<double> given_factor(Role role, const InputOptions& options) {
  const std::string own = given_unit(role, options);
  return unit_factor(role, own.empty() ? unit_of_siblings(role, options) : own);
}

std::string valid_roles() {
  std::vector<std::string> names;
  names.reserve(kRoles.size());
  for (const RoleNames& role : kRoles) names.emplace_back(role.name);
  return listed(names);
}

std::string valid_units(Role role) {
  std::vector<std::string> names;
  for (const Unit& unit : kUnits) {
    if (suits(unit, role)) names.emplace_back(unit.name);
  }
  return listed(names);
}

void validate(const InputOptions& options) {
  for (const auto& column : options.columns) role_of(column.first, "--column");
  for (const auto& [name, unit] : options.units) {
    const Role role = role_of(name, "--unit");
    if (unit_factor(role, unit)) continue;
    const std::string units = valid_units(role);
    throw InputError(units.empty() ? fmt::format("--unit: {} has no unit", name)
                                   : fmt::format("--unit: '{}' is not a unit for {}; use one of {}",
                                                 printable(unit), name, units));
  }
  const auto is_sign = [](int sign) { return sign == 1 || sign == -1; };
  const auto is_size = [](double value) { return std::isfinite(value) && value >= 0; };
  require(is_sign(options.doppler_sign.value_or(1)), "--doppler-sign must be 1 or -1");
  require(is_sign(options.azimuth_sign.value_or(1)), "--azimuth-sign must be 1 or -1");
  require(is_size(options.rate.value_or(1)) && options.rate != 0.0, "--rate must be above 0 Hz");
  require(is_size(options.window.value_or(0)), "--window must be 0 s or more");
  require(is_size(options.min_range.value_or(0)), "--min-range must be 0 m or more");
  require(is_size(options.inlier_threshold.value_or(1)) && options.inlier_threshold != 0.0,
          "the inlier threshold must be above 0 m/s");
}

bool is_compensated(std::string_view name) {
  const std::vector<std::string> words = words_of(name);
  return std::any_of(words.begin(), words.end(), [](const std::string& word) {
    return word.ends_with("comp") ? !word.starts_with("un")
                                  : word.starts_with("compens") || word == "absolute";
  });
}

bool is_vague_doppler(std::string_view name) {
  const std::size_t rank = ranks_of(name)[static_cast<std::size_t>(Role::doppler)];
  return rank == std::string_view::npos ||
         rank % kOwnerRank >= place_in(names_of(Role::doppler).usual, "velocity");
}

bool is_known_field(std::string_view name) {
  const std::vector<std::size_t> ranks = ranks_of(name);
  return *std::min_element(ranks.begin(), ranks.end()) != std::string_view::npos;
}

std::string Field::describe() const {
  const std::string bare =
      printable(trimmed(std::string_view(name).substr(0, name.find_first_of("[("))));
  return unit.empty() ? bare : fmt::format("{} [{}]", bare, unit);
}

FieldFinder::FieldFinder(std::vector<std::string> names, InputOptions options, std::string where)
    : names_(std::move(names)), options_(std::move(options)), where_(std::move(where)) {
  ranks_.reserve(names_.size());
  for (const std::string& name : names_) ranks_.push_back(ranks_of(name));
}

std::optional<Field> FieldFinder::find(Role role) const {
  const std::optional<std::size_t> index = locate(role);
  if (const auto chosen = options_.columns.find(role_name(role));
      chosen != options_.columns.end()) {
    if (!index) {
      throw InputError(fmt::format("{}: --column {}={} names none of its fields, which are {}",
                                   where_, chosen->first, printable(chosen->second), listing()));
    }
  } else if (const std::vector<std::size_t> usual = usual_indices(role); usual.size() > 1) {
    throw InputError(fmt::format("{}: both '{}' and '{}' could be {}; remove or rename one of them",
                                 where_, printable(names_[usual[0]]), printable(names_[usual[1]]),
                                 role_name(role)));
  }
  if (!index) return std::nullopt;

  Field field{.index = *index, .name = names_[*index]};
  const Dimension dimension = names_of(role).dimension;
  if (dimension == Dimension::none) return field;

  std::string stated = given_unit(role, options_);
  if (stated.empty()) stated = split_name(field.name, dimension).unit;
  if (stated.empty()) stated = unit_of_siblings(role, options_);
  field.unit_stated = !stated.empty();
  const Unit* unit = field.unit_stated
                         ? find_unit(role, stated)
                         : &*std::find_if(kUnits.begin(), kUnits.end(), [&](const Unit& candidate) {
                             return candidate.dimension == dimension;
                           });
  if (unit == nullptr) {
    throw InputError(
        fmt::format("{}: the unit of '{}' is not known; pass --unit {}=UNIT with one of {}", where_,
                    printable(field.name), role_name(role), valid_units(role)));
  }
  field.unit = unit->name;
  field.factor = unit->factor;
  return field;
}

std::string FieldFinder::explain_missing(Role role) const {
  const auto compensated = std::find_if(names_.begin(), names_.end(), is_compensated);
  if (names_of(role).dimension == Dimension::speed && compensated != names_.end()) {
    return fmt::format(
        "{}: '{}' is compensated for the vehicle's own motion, which is what has to be measured. "
        "Record the raw Doppler, or name it with --column {}=NAME (the fields are {})",
        where_, printable(*compensated), role_name(role), listing());
  }
  for (const std::string& name : names_) {
    if (role != Role::doppler ||
        place_in(" dopplerbin doppleridx dopplerindex ", key_of(name)) == std::string_view::npos)
      continue;
    return fmt::format(
        "{}: '{}' is a bin number, not a speed; multiply it by the Doppler resolution of the "
        "chirp, and call the result 'doppler'",
        where_, printable(name));
  }
  return fmt::format(
      "{0}: found no '{1}' among {2}; if it has another name, pass --column {1}=NAME", where_,
      role_name(role), listing());
}

std::optional<std::size_t> FieldFinder::locate(Role role) const {
  if (options_.columns.contains(role_name(role))) return chosen_index(role);
  const std::vector<std::size_t> usual = usual_indices(role);
  return usual.empty() ? std::nullopt : std::optional(usual.front());
}

std::optional<std::size_t> FieldFinder::chosen_index(Role role) const {
  const std::string& wanted = options_.columns.at(role_name(role));
  const std::string key = key_of(wanted);
  auto found = std::find(names_.begin(), names_.end(), wanted);
  if (found == names_.end() && !key.empty()) {
    found = std::find_if(names_.begin(), names_.end(), [&](const std::string& name) {
      return key_of(name) == key || split_name(name, names_of(role).dimension).key == key;
    });
  }
  if (found == names_.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names_.begin());
}

/// The fields with the most trusted name. One quantity in two units counts once: either will do.
std::vector<std::size_t> FieldFinder::usual_indices(Role role) const {
  const RoleNames& usual = names_of(role);
  const auto unit_at = [&](std::size_t i) { return split_name(names_[i], usual.dimension).unit; };
  std::vector<std::size_t> best;
  std::size_t best_rank = std::string_view::npos;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const std::size_t rank = ranks_[i][static_cast<std::size_t>(role)];
    if (rank == std::string_view::npos || rank > best_rank || is_compensated(names_[i]) ||
        is_chosen_for_another(i, role)) {
      continue;
    }
    if (rank < best_rank) best.clear();
    if (best.empty() || unit_at(i) == unit_at(best.front())) best.push_back(i);
    best_rank = rank;
  }
  return best;
}

bool FieldFinder::is_chosen_for_another(std::size_t index, Role role) const {
  return std::any_of(options_.columns.begin(), options_.columns.end(), [&](const auto& chosen) {
    // A vehicle's speed and a target's Doppler never share a table, but often share a name.
    return chosen.first != role_name(role) && chosen.first != "speed" &&
           key_of(chosen.second) == key_of(names_[index]);
  });
}

std::string FieldFinder::listing() const { return listed(names_); }

}  // namespace radarcal::io
