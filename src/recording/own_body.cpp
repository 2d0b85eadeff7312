#include "recording/own_body.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

#include <set>
#include "ego/refine.hpp"
#include "recording/columns.hpp"

namespace radarcal {
namespace {

constexpr float kCell = 0.2F;  // m: with its neighbours, it holds a return's noise in range
/// m. A larger body is on a platform that is fast enough for its returns to be outliers.
constexpr float kReach = 3;
constexpr float kMemory = 30;  // scans
constexpr float kFewestScans = 3;
constexpr float kPersistent = 0.3F;  // share of the scans

std::size_t cell_of(const Scan& scan, std::size_t index, std::size_t side) {
  const auto along = [](float metres) {
    return static_cast<std::size_t>((metres + kReach) / kCell) + 1;
  };
  return along(scan.x[index]) * side + along(scan.y[index]);
}

int range_bin_of(const Scan& scan, std::size_t index) {
  return static_cast<int>(std::min(std::hypot(scan.x[index], scan.y[index]), 1e4F) / kCell);
}

bool lacks_its_doppler(const Scan& scan, std::size_t i, const EgoVelocity& velocity) {
  const Vector2 place(scan.x[i], scan.y[i]);
  return std::abs(scan.doppler[i]) <= ego::kStandstill &&
         std::abs(place.normalized().dot(Vector2(velocity.vx, velocity.vy))) > 2 * ego::kStandstill;
}

}  // namespace

const Scan& OwnBody::drop_from(const Scan& scan) {
  near_.clear();
  for (std::uint32_t i = 0; i < scan.x.size(); ++i) {
    if (std::max(std::abs(scan.x[i]), std::abs(scan.y[i])) < kReach - kCell) near_.push_back(i);
  }
  // The cells to drop come from earlier scans alone, so the choice is independent of this scan's
  // noise.
  const float least = std::max(kPersistent * recent_scans_, kFewestScans - 0.5F);
  kept_.clear();
  for (const std::uint32_t index : near_) {
    if (occupied_[cell_of(scan, index, kSide)] > least * unit_) kept_.push_back(index);
  }
  if (std::ranges::any_of(artefacts_, [](const auto& bin) { return bin.second > kPersistent; })) {
    for (std::uint32_t i = 0; i < scan.x.size(); ++i) {
      if (is_at_artefact(scan, i)) kept_.push_back(i);
    }
    std::ranges::sort(kept_);
  }
  choose(scan, kept_, dropped_);
  mark(scan);
  // A radar that stands in a small room sees nothing else.
  constexpr std::size_t kFewestLeft = 6;
  if (confirmed_ == 0 && scan.x.size() < kept_.size() + kFewestLeft) dropped_.x.clear();
  if (dropped_.x.empty()) return scan;

  std::swap(near_, kept_);
  kept_.clear();
  auto next = near_.begin();
  for (std::uint32_t i = 0; i < scan.x.size(); ++i) {
    if (next != near_.end() && *next == i) {
      ++next;
    } else {
      kept_.push_back(i);
    }
  }
  choose(scan, kept_, rest_);
  return rest_;
}

void OwnBody::mark(const Scan& scan) {
  constexpr float kKept = 1 - 1 / kMemory;
  recent_scans_ = kKept * recent_scans_ + 1;
  // The counts decay by a unit that grows, which spares a pass over all cells for each scan.
  unit_ /= kKept;
  if (unit_ > 1e6F) {
    for (float& count : occupied_) count = count > 1 ? count / unit_ : 0;
    unit_ = 1;
  }
  std::bitset<kSide * kSide> marked;
  for (const std::uint32_t index : near_) {
    if (std::abs(scan.doppler[index]) > ego::kStandstill) continue;

    const std::size_t corner = cell_of(scan, index, kSide) - kSide - 1;
    for (std::size_t neighbour = 0; neighbour < 9; ++neighbour) {
      const std::size_t cell = corner + neighbour / 3 * kSide + neighbour % 3;
      occupied_[cell] += marked[cell] ? 0 : unit_;
      marked[cell] = true;
    }
  }
}

bool OwnBody::is_at_artefact(const Scan& scan, std::size_t index) const {
  const auto bin = artefacts_.find(range_bin_of(scan, index));
  return bin != artefacts_.end() && bin->second > kPersistent;
}

void OwnBody::mark_ranges(const Scan& scan, const EgoVelocity& velocity) {
  constexpr double kSlow = 3;  // m/s: faster, a return without Doppler is an outlier like any
  const double speed = std::hypot(velocity.vx, velocity.vy);
  if (speed <= 2 * ego::kStandstill) return;
  for (auto& [bin, share] : artefacts_) share *= 1 - 1 / kMemory;
  std::erase_if(artefacts_, [](const auto& bin) { return bin.second < 0.3F / kMemory; });
  std::set<int> bins;
  for (std::size_t i = 0; i < scan.x.size() && speed < kSlow; ++i) {
    // Every bin out there lies wholly beyond the cells.
    if (lacks_its_doppler(scan, i, velocity) && std::hypot(scan.x[i], scan.y[i]) > 1.5F * kReach)
      bins.insert(range_bin_of(scan, i));
  }
  for (const int bin : bins) artefacts_[bin] += 1 / kMemory;
}

void OwnBody::confirm(const Scan& scan, const EgoVelocity& velocity) {
  for (std::size_t i = 0; i < dropped_.x.size(); ++i)
    confirmed_ += lacks_its_doppler(dropped_, i, velocity) ? 1 : 0;
  mark_ranges(scan, velocity);
}

}  // namespace radarcal
