#include "start/unaided.hpp"

#include <optional>

#include "start/rotation_search.hpp"
#include "support/decompositions.hpp"

namespace radarcal {
namespace {

/// By instant: a radar's velocity in the anchor's frame less the anchor's; zero where one is
/// absent.
using Swings = Eigen::Matrix<double, 3, Eigen::Dynamic>;

// The rotation that makes the two velocities most alike. A rig is small beside its path, so that is
// near the true one.
std::optional<std::pair<Matrix3, Swings>> likest(const Instants& instants, std::size_t anchor,
                                                 std::size_t radar) {
  Swings own = Swings::Zero(3, std::ssize(instants.list));
  Swings anchors = own;
  RotationForm form = RotationForm::Zero();
  std::size_t count = 0;
  for (Index j = 0; j < own.cols(); ++j) {
    const Reading* a = instants.velocity(instants.list[j], anchor);
    const Reading* b = instants.velocity(instants.list[j], radar);
    if (a == nullptr || b == nullptr) continue;
    anchors.col(j) = a->value;
    own.col(j) = b->value;
    Eigen::Matrix<double, 3, 10> rows;
    rows << b->value.x() * Matrix3::Identity(), b->value.y() * Matrix3::Identity(),
        b->value.z() * Matrix3::Identity(), -a->value;
    form += rows.transpose().lazyProduct(rows);
    ++count;
  }
  if (count < kFewestUsefulInstants) return std::nullopt;
  Matrix3 best = Matrix3::Identity();
  for (const Matrix3& start : spread_rotations()) {
    if (const Matrix3 found = descend(form, start); cost_of(form, found) < cost_of(form, best))
      best = found;
  }
  return std::pair(best, Swings(best.lazyProduct(own) - anchors));
}

}  // namespace

SpaceStart start_unaided(const Instants& instants, std::size_t anchor) {
  SpaceStart start{{}, std::vector<bool>(instants.radars), std::vector<bool>(instants.radars)};
  start.placed[anchor] = true;
  std::optional<std::pair<Vector3, Swings>> unit;
  for (std::size_t radar = 0; radar < instants.radars; ++radar) {
    const auto found = radar == anchor ? std::nullopt : likest(instants, anchor, radar);
    if (!found) continue;
    const Swings& swings = found->second;
    Vector3 position =
        eigensystem_of(Matrix3(swings.lazyProduct(swings.transpose()))).vectors.col(0);
    if (unit) {
      // (w x a) . b = -(w x b) . a gives this baseline's length in units of the first.
      const Vector along_this = unit->second.transpose().lazyProduct(position);
      position *= -along_this.dot(swings.transpose().lazyProduct(unit->first)) /
                  (along_this.squaredNorm() + 1e-12);
    }
    place_in_space(start.parameters, Sensor::radar(radar), found->first, position);
    start.parameters.set(kZ, Block::radar(radar), position.z());
    start.placed[radar] = true;
    if (unit) continue;
    unit = {position, swings};
    Index longest = 0;
    position.cwiseAbs().maxCoeff(&longest);
    start.parameters.hold(kMountFields[longest], Block::radar(radar), position[longest]);
  }
  return start;
}

}  // namespace radarcal
