// The unknowns that hold for longer than an instant, by name.
#pragma once

#include <cmath>
#include <compare>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "support/arrowhead.hpp"
#include "sync/sensor.hpp"

namespace radarcal {

/// A kind of parameter. The file that uses one defines it.
struct Field {
  std::string_view name;
  double initial = 0;      ///< its value until it is set
  bool is_length = false;  ///< it scales with the unit of length
  /// It is a sensor's error, whose initial value is the ideal one. The search holds those.
  bool is_error = false;
};

/// A block holds the parameters of one sensor, or those that it has in one drive.
struct Block {
  Sensor sensor = {};
  std::optional<std::size_t> drive = {};
  std::size_t piece = 0;  ///< of the sensor's clock

  static Block radar(std::size_t index) { return {Sensor::radar(index)}; }
  auto operator<=>(const Block&) const = default;
};

/// What is known of a parameter beforehand. By default, nothing.
struct Gaussian {
  double mean = 0;
  double sigma = HUGE_VAL;
};

struct Parameter {
  Field field;
  Block block;
  double value = 0;
  bool free = false;
  Gaussian prior = {};
  /// A consider parameter: it is unobservable, so it stays at its prior's mean, and only its
  /// variance is propagated.
  bool considered = false;
};

/// The default block is the platform's.
class Parameters {
 public:
  /// Adds it, held at its initial value, if it is new.
  std::size_t index_of(const Field& field, const Block& block = {});
  /// Adds it, free under `prior` and at its mean, if it is new. A sigma of zero holds it there, and
  /// an error is held until with_errors_free().
  std::size_t nuisance(const Field& field, const Block& block, const Gaussian& prior);
  std::optional<std::size_t> find(const Field& field, const Block& block = {}) const;

  double get(const Field& field, const Block& block = {}) const;
  bool is_free(const Field& field, const Block& block = {}) const;
  void set(const Field& field, const Block& block, double value);
  /// Frees it under `prior`, and starts it at `start`.
  void estimate(const Field& field, const Block& block, const Gaussian& prior, double start);
  void hold(const Field& field, const Block& block, double value);

  /// Changes the unit of length of the values, and with `priors_too` of their priors.
  void scale_lengths(double factor, bool priors_too);

  /// The indices of those that `function` gets.
  std::vector<std::size_t> read_by(const std::function<double(const Parameters&)>& function);

  /// Indices stay valid as parameters are added.
  std::size_t size() const { return list_.size(); }
  Parameter& operator[](std::size_t index) { return list_[index]; }
  const Parameter& operator[](std::size_t index) const { return list_[index]; }

 private:
  std::vector<Parameter> list_;
  std::map<std::pair<Block, std::string_view>, std::size_t> indices_;
  std::vector<std::size_t>* reads_ = nullptr;  // during read_by()
};

/// Numbers the free parameters, block by block. An instant depends on the shared ones and on its
/// own drive's, and "local" columns number just those.
class Columns {
 public:
  Columns(const Parameters& parameters, std::size_t drives);

  Index count() const { return static_cast<Index>(parameter_.size()); }
  std::size_t parameter(Index column) const { return parameter_[column]; }
  /// Negative for a parameter that is held.
  Index column(std::size_t parameter) const { return column_[parameter]; }
  Index local_column(std::size_t parameter) const { return local_column_[parameter]; }
  /// The column of each local one.
  const std::vector<Index>& of_drive(std::size_t drive) const { return of_drive_[drive]; }
  /// Over these columns. Of several drives, each has an arm.
  Arrowhead zero_matrix() const;

 private:
  std::vector<std::size_t> parameter_;
  std::vector<Index> column_;
  std::vector<Index> local_column_;
  std::vector<std::vector<Index>> of_drive_;
  Index shared_ = 0;
};

}  // namespace radarcal
