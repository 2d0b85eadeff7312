#include "read/input/file_stamps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string_view>

#include "read/input/field_names.hpp"
#include "read/input/text.hpp"
#include "read/input/time_units.hpp"
#include "support/statistics.hpp"

namespace radarcal::io {
namespace {

constexpr std::size_t kEpochDigits = 10;
constexpr std::size_t kNanosecondDigits = 9;

struct Number {
  std::string_view whole;
  char separator = 0;
  std::string_view fraction;

  bool operator==(const Number&) const = default;
};

std::string_view digits_at(std::string_view text, std::size_t at) {
  text.remove_prefix(std::min(at, text.size()));
  return text.substr(0, text.find_first_not_of("0123456789"));
}

/// The last comes first, since what goes before a stamp may differ in length.
std::vector<Number> numbers_in(std::string_view stem) {
  std::vector<Number> numbers;
  for (std::size_t at = 0; at < stem.size(); ++at) {
    Number number{.whole = digits_at(stem, at)};
    if (number.whole.empty()) continue;
    at += number.whole.size();
    const std::string_view next = digits_at(stem, at + 1);
    const bool could_be_split_stamp = number.whole.size() == kEpochDigits &&
                                      number.whole[0] != '0' && next.size() <= kNanosecondDigits;
    if (!next.empty() &&
        (stem[at] == '.' || (could_be_split_stamp && (stem[at] == '_' || stem[at] == '-')))) {
      number.separator = stem[at];
      number.fraction = next;
      at += next.size() + 1;
    }
    numbers.push_back(number);
  }
  std::reverse(numbers.begin(), numbers.end());
  return numbers;
}

long double value_of(std::string_view digits) {
  long double value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

[[noreturn]] void refuse(const std::string& where, const std::string& fault,
                         const std::string& stem) {
  throw InputError(
      fmt::format("{}: {} '{}'; name each file by its stamp, as in 1700000000.250.pcd, or by its "
                  "frame number and pass --rate HZ",
                  where, fault, printable(stem)));
}

/// Which of a name's numbers is the stamp: the one that changes, or of several the long one.
std::size_t stamp_position(const std::vector<std::string>& stems, const std::string& where) {
  const std::vector<Number> first = numbers_in(stems.front());
  std::vector<bool> changes(first.size(), stems.size() == 1);
  for (const std::string& stem : stems) {
    const std::vector<Number> numbers = numbers_in(stem);
    if (numbers.empty()) refuse(where, "there is no stamp in the name", stem);
    changes.resize(std::min(changes.size(), numbers.size()));
    for (std::size_t i = 0; i < changes.size(); ++i) {
      if (numbers[i] != first[i]) changes[i] = true;
    }
  }
  const auto changing = std::count(changes.begin(), changes.end(), true);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (changes[i] && (changing == 1 || value_of(first[i].whole) >= 1e9L)) return i;
  }
  refuse(where, "it is not clear which number is the stamp in", stems.front());
}

/// Seconds and nanoseconds are often printed side by side with no zeros to pad the latter.
bool has_unpadded_nanoseconds(const std::vector<Number>& numbers) {
  const auto is_full = [](const Number& n) { return n.fraction.size() == kNanosecondDigits; };
  const auto is_decimal = [](const Number& n) {
    return n.fraction.empty() || (n.fraction.size() > 1 && n.fraction[0] == '0');
  };
  const auto ends_in_zero = [](const Number& n) { return n.fraction.ends_with('0'); };
  return std::any_of(numbers.begin(), numbers.end(), is_full) &&
         std::any_of(numbers.begin(), numbers.end(), ends_in_zero) &&
         std::none_of(numbers.begin(), numbers.end(), is_decimal);
}

std::vector<long double> stamp_values(const std::vector<std::string>& stems,
                                      const std::string& where) {
  const std::size_t position = stamp_position(stems, where);
  std::vector<Number> numbers;
  numbers.reserve(stems.size());
  std::size_t longest = 0;
  for (const std::string& stem : stems) {
    numbers.push_back(numbers_in(stem)[position]);
    longest = std::max(longest, numbers.back().fraction.size());
  }
  const bool is_split = numbers.front().separator == '_' || numbers.front().separator == '-';
  if (is_split && longest % 3 != 0) {
    refuse(where, "it is not clear what follows the seconds in", stems.front());
  }
  const bool counts_parts = is_split || has_unpadded_nanoseconds(numbers);
  std::vector<long double> values;
  values.reserve(numbers.size());
  for (const Number& number : numbers) {
    const auto places = static_cast<int>(counts_parts ? longest : number.fraction.size());
    values.push_back(value_of(number.whole) + value_of(number.fraction) / std::pow(10.0L, places));
  }
  return values;
}

double median_step(std::vector<long double> values) {
  std::sort(values.begin(), values.end());
  std::vector<double> steps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    steps.push_back(static_cast<double>(values[i] - values[i - 1]));
  }
  return quantile(steps, 0.5);
}

FileStamps scaled(const std::vector<long double>& values, double per_second, std::string unit) {
  FileStamps stamps{.unit = std::move(unit)};
  for (const long double value : values) {
    stamps.times.push_back(static_cast<double>(value / per_second));
  }
  return stamps;
}

}  // namespace

Finding FileStamps::guess(const std::string& folder, const std::string& radar) const {
  return {"time_unit_guessed", radar,
          fmt::format("{}: going by their steps, the file names were read as stamps in {}. If they "
                      "are not, pass --unit t=UNIT or --rate HZ.",
                      folder, unit)};
}

FileStamps stamps_from_names(const std::vector<std::string>& stems, const InputOptions& options,
                             const std::string& where) {
  const std::vector<long double> values = stamp_values(stems, where);
  if (const auto given = options.units.find("t"); given != options.units.end()) {
    if (const std::optional<double> factor = unit_factor(Role::t, given->second)) {
      return scaled(values, std::round(1 / *factor), given->second);
    }
  }
  const double step = median_step(values);
  const auto earliest = static_cast<double>(*std::min_element(values.begin(), values.end()));
  const TimeUnit* unit = guess_time_unit(earliest, step, true);
  if (unit != nullptr && is_a_date(earliest / unit->per_second))
    return scaled(values, unit->per_second, unit->name);

  const bool are_whole = std::all_of(values.begin(), values.end(),
                                     [](long double value) { return value == std::floor(value); });
  if (are_whole && options.rate) {
    FileStamps stamps =
        scaled(values, *options.rate, fmt::format("frames at {:g} Hz", *options.rate));
    stamps.rate = options.rate;
    return stamps;
  }
  constexpr double kLongestFrameStep = 20;
  if (unit == nullptr || (are_whole && step <= kLongestFrameStep)) {
    throw InputError(fmt::format(
        "{}: the file names, such as '{}', do not show their unit of time; pass --rate HZ if they "
        "are frame numbers, or else --unit t=UNIT with one of {}",
        where, printable(stems.front()), valid_units(Role::t)));
  }
  FileStamps stamps = scaled(values, unit->per_second, unit->name);
  stamps.unit_guessed = unit->per_second > 1;
  return stamps;
}

}  // namespace radarcal::io
