#include "ego/bodies.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "support/statistics.hpp"

namespace radarcal::ego {
namespace {

/// A spatial hash into a table of 2^bits cells. A collision only weakens the test.
std::uint32_t cell_at(float x, float y, float shift, int bits) {
  constexpr float kCellsPerMetre = 1 / 1.5F;  // room for a person
  constexpr float kFar = 4096;                // cells
  const auto whole = [&](float metres) {
    const float cells = metres * kCellsPerMetre + shift;
    return static_cast<std::uint32_t>(std::abs(cells) < kFar ? cells + kFar : 0);
  };
  return (whole(x) * 2654435761U + whole(y) * 2246822519U) >> (32 - bits);
}

}  // namespace

bool BodyFinder::cut(const Scan& scan, const Rays& rays, const Fit& fit, Rays& rest) {
  // With fewer, a body cannot be told from the ground.
  constexpr std::size_t kLeastMembers = 20;
  // A stationary object's detections share their error of azimuth, which at speed also gives
  // residuals of one sign. So the test runs only where Doppler noise dominates. The azimuth noise
  // is capped, since a moving object inflates its estimate.
  const double azimuth = std::min(fit.noise.azimuth, kTypicalNoise.azimuth);
  if (azimuth * fit.velocity.squaredNorm() > fit.noise.doppler) return false;
  gather(rays, fit);
  if (members_.size() < kLeastMembers) return false;
  // Two grids, half a cell apart, so that an object on a cell's edge is whole in one of them.
  for (const float shift : {0.0F, 0.5F}) mark(scan, shift);
  const auto moving = std::ranges::count(members_, true, &Member::moves);
  if (moving == 0 || 3 * moving > std::ssize(members_)) return false;
  rest = rays;
  for (const Member& member : members_) {
    if (member.moves) rest.discard(member.index);
  }
  return true;
}

void BodyFinder::gather(const Rays& rays, const Fit& fit) {
  // Twice the gate, so that a body on its edge is seen whole.
  constexpr double kReach = 8;
  constexpr double kMostSay = 4;
  members_.clear();
  for (std::uint32_t index = 0; index < rays.size(); ++index) {
    const Vector3 direction = rays.direction(index);
    const double variance = variance_of(fit.noise, direction, fit.velocity);
    const double error = rays.closing_speed(index) - direction.dot(fit.velocity);
    if (square(error) >= square(kReach) * variance) continue;
    members_.push_back(
        {index, 0,
         static_cast<float>(std::clamp(error / std::sqrt(variance), -kMostSay, kMostSay))});
  }
}

void BodyFinder::mark(const Scan& scan, float shift) {
  constexpr float kLeastBody = 3;      // detections
  constexpr float kSignificant = 2.5;  // standard deviations of their mean error
  constexpr std::size_t kCellsPerMember = 8;
  const std::size_t size = std::bit_ceil(kCellsPerMember * members_.size());
  if (cells_.size() < size) cells_.resize(size);
  const int bits = std::countr_zero(size);
  for (Member& member : members_) {
    member.cell = cell_at(scan.x[member.index], scan.y[member.index], shift, bits);
    Cell& cell = cells_[member.cell];
    // Doppler that was quantised to the same step has the same error, so it counts once.
    const float doppler = scan.doppler[member.index];
    // Branches here could not be predicted, and took a tenth of a whole calibration.
    const auto news = static_cast<float>(static_cast<int>(cell.count == 0) |
                                         static_cast<int>(doppler != cell.last_doppler));
    cell = {cell.count + news, cell.error + news * member.error, doppler};
  }
  for (Member& member : members_) {
    const Cell& cell = cells_[member.cell];
    const bool significant = square(cell.error) > square(kSignificant) * cell.count;
    member.moves = (static_cast<int>(member.moves) | (static_cast<int>(cell.count >= kLeastBody) &
                                                      static_cast<int>(significant))) != 0;
  }
  for (const Member& member : members_) cells_[member.cell] = {};
}

}  // namespace radarcal::ego
