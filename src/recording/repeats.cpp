#include "recording/repeats.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

#include "recording/columns.hpp"

namespace radarcal {
namespace {

using Values = std::span<const float>;

/// Fewer equal values than this may be chance.
constexpr std::size_t kFewestCopies = 12;
constexpr std::size_t kCloudsPerProbe = 32;
constexpr std::size_t kConvincingStreak = 3;

/// The length of the longest run that ends `first` and starts `second`; zero if its values hardly
/// vary. Only a few places are tried, since standstill matches anywhere.
std::size_t overlap(Values first, Values second) {
  constexpr int kMostTries = 8;
  if (second.size() < kFewestCopies) return 0;
  const Values opening = second.first(kFewestCopies);
  auto at = first.begin();
  for (int tries = 0; tries < kMostTries; ++tries, ++at) {
    at = std::search(at, first.end(), opening.begin(), opening.end());
    if (at == first.end()) break;
    const auto length = static_cast<std::size_t>(first.end() - at);
    if (length > second.size() || !std::equal(at, first.end(), second.begin())) continue;
    const std::size_t changes = std::transform_reduce(at + 1, first.end(), at, std::size_t{0},
                                                      std::plus<>(), std::not_equal_to<>());
    return 2 * changes >= kFewestCopies ? length : 0;
  }
  return 0;
}

std::vector<float> sorted(std::vector<float> values) {
  std::ranges::sort(values);
  return values;
}

}  // namespace

void Repeats::drop_from(Scan& cloud) {
  if (cloud.x.empty()) return;
  const bool probing = streak_ > 0 || clouds_ % kCloudsPerProbe == 1;
  ++clouds_;
  const bool found = probing && list_new(cloud.doppler);
  if (streak_ < kConvincingStreak) {
    // Values also recur by chance at a steady speed, so the last cloud's new ones must be among the
    // copies.
    streak_ = found && (streak_ == 0 || repeats_last_new(cloud.doppler)) ? streak_ + 1 : 0;
    last_new_.clear();
    if (found) {
      for (const std::uint32_t index : new_) last_new_.push_back(cloud.doppler[index]);
    }
  }
  last_ = cloud.doppler;
  if (!found || streak_ < kConvincingStreak) return;
  dropped_ += cloud.x.size() - new_.size();
  choose(cloud, new_, cloud);
}

/// False unless a good part of the cloud is old, and some of it is new.
bool Repeats::list_new(const std::vector<float>& doppler) {
  const std::size_t old_first = overlap(last_, doppler);
  const std::size_t old_last = old_first > 0 ? 0 : overlap(doppler, last_);
  new_.resize(doppler.size() - old_first - old_last);
  std::iota(new_.begin(), new_.end(), static_cast<std::uint32_t>(old_first));
  if (old_first + old_last == 0) {
    // The cloud may have been cropped or shuffled. Then single values tell, if few of them are
    // equal.
    constexpr double kDistinct = 0.9;
    std::vector<float> values = sorted(last_);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    if (static_cast<double>(values.size()) < kDistinct * static_cast<double>(last_.size()))
      return false;
    std::erase_if(new_,
                  [&](std::uint32_t i) { return std::ranges::binary_search(values, doppler[i]); });
  }
  const std::size_t copies = doppler.size() - new_.size();
  return !new_.empty() && copies >= std::max(kFewestCopies, doppler.size() / 4);
}

bool Repeats::repeats_last_new(const std::vector<float>& doppler) const {
  const std::vector<float> values = sorted(doppler);
  const auto again = std::ranges::count_if(
      last_new_, [&](float value) { return std::ranges::binary_search(values, value); });
  return 4 * again >= 3 * std::ssize(last_new_);
}

}  // namespace radarcal
