#include "read/input/options.hpp"

namespace radarcal::io {
namespace {

template <typename Field>
void replace_if_given(std::optional<Field>& field, const std::optional<Field>& given) {
  if (given) field = given;
}

}  // namespace

void overlay(InputOptions& options, const InputOptions& given) {
  replace_if_given(options.doppler_sign, given.doppler_sign);
  replace_if_given(options.azimuth_sign, given.azimuth_sign);
  replace_if_given(options.axes, given.axes);
  replace_if_given(options.convention, given.convention);
  replace_if_given(options.upside_down, given.upside_down);
  replace_if_given(options.rate, given.rate);
  replace_if_given(options.window, given.window);
  replace_if_given(options.fields, given.fields);
  replace_if_given(options.min_range, given.min_range);
  replace_if_given(options.inlier_threshold, given.inlier_threshold);
  for (const auto& [field, column] : given.columns) options.columns[field] = column;
  for (const auto& [field, unit] : given.units) options.units[field] = unit;
}

}  // namespace radarcal::io
