#include "model/parameters.hpp"

#include <algorithm>
#include <tuple>

namespace radarcal {

std::size_t Parameters::index_of(const Field& field, const Block& block) {
  const auto [entry, is_new] = indices_.try_emplace({block, field.name}, list_.size());
  if (is_new) list_.push_back({field, block, field.initial});
  return entry->second;
}

std::size_t Parameters::nuisance(const Field& field, const Block& block, const Gaussian& prior) {
  if (const std::optional<std::size_t> index = find(field, block)) return *index;
  estimate(field, block, prior, prior.mean);
  if (field.is_error) list_.back().free = false;
  return list_.size() - 1;
}

std::optional<std::size_t> Parameters::find(const Field& field, const Block& block) const {
  const auto entry = indices_.find({block, field.name});
  return entry != indices_.end() ? std::optional(entry->second) : std::nullopt;
}

double Parameters::get(const Field& field, const Block& block) const {
  const std::optional<std::size_t> index = find(field, block);
  if (index && reads_ != nullptr) reads_->push_back(*index);
  return index ? list_[*index].value : field.initial;
}

bool Parameters::is_free(const Field& field, const Block& block) const {
  const std::optional<std::size_t> index = find(field, block);
  return index && list_[*index].free;
}

void Parameters::set(const Field& field, const Block& block, double value) {
  const std::size_t index = index_of(field, block);
  list_[index].value = value;
}

void Parameters::estimate(const Field& field, const Block& block, const Gaussian& prior,
                          double start) {
  const std::size_t index = index_of(field, block);
  const bool free = prior.sigma > 0;
  list_[index] = {field, block, free ? start : prior.mean, free, prior};
}

void Parameters::hold(const Field& field, const Block& block, double value) {
  estimate(field, block, {value, 0}, value);
}

void Parameters::scale_lengths(double factor, bool priors_too) {
  for (Parameter& parameter : list_) {
    if (!parameter.field.is_length) continue;
    parameter.value *= factor;
    if (!priors_too) continue;
    parameter.prior = {factor * parameter.prior.mean, std::abs(factor) * parameter.prior.sigma};
  }
}

std::vector<std::size_t> Parameters::read_by(
    const std::function<double(const Parameters&)>& function) {
  std::vector<std::size_t> reads;
  reads_ = &reads;
  function(*this);
  reads_ = nullptr;
  std::ranges::sort(reads);
  reads.erase(std::unique(reads.begin(), reads.end()), reads.end());
  return reads;
}

Columns::Columns(const Parameters& parameters, std::size_t drives)
    : column_(parameters.size(), -1), local_column_(column_), of_drive_(drives) {
  for (std::size_t index = 0; index < parameters.size(); ++index) {
    if (parameters[index].free) parameter_.push_back(index);
  }
  std::ranges::stable_sort(parameter_, {}, [&](std::size_t index) {
    return std::tie(parameters[index].block.drive, parameters[index].block);
  });
  for (Index column = 0; column < count(); ++column) {
    const std::size_t index = parameter_[column];
    const std::optional<std::size_t>& drive = parameters[index].block.drive;
    column_[index] = column;
    if (!drive) ++shared_;
    local_column_[index] = drive ? std::ssize(of_drive_[*drive]) : column;
    for (std::size_t d = drive.value_or(0); d < (drive ? *drive + 1 : drives); ++d) {
      of_drive_[d].push_back(column);
    }
  }
}

Arrowhead Columns::zero_matrix() const {
  if (of_drive_.size() <= 1) return Arrowhead::zero(count(), {});
  std::vector<Index> own_sizes;
  own_sizes.reserve(of_drive_.size());
  for (const std::vector<Index>& local : of_drive_)
    own_sizes.push_back(std::ssize(local) - shared_);
  return Arrowhead::zero(shared_, own_sizes);
}

}  // namespace radarcal
