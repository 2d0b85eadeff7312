#include "lidar/standing.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "assess/quantities.hpp"
#include "lidar/placement.hpp"
#include "lidar/view.hpp"
#include "support/parallel.hpp"

namespace radarcal::lidar {
namespace {

std::optional<Rigid> rigid_of(const Mount& mount) {
  if (!std::isfinite(mount.x + mount.y + mount.yaw)) return std::nullopt;
  const auto known = [](double value) { return std::isfinite(value) ? value : 0; };
  return Rigid{rotation_from_rpy({known(mount.roll), known(mount.pitch), mount.yaw}),
               {mount.x, mount.y, known(mount.z)}};
}

Mount set_mount(const Rigid& rigid, const Matrix6& covariance, RadarCalibration& radar) {
  const Vector3& place = rigid.position;
  const Vector3 angles = rpy_of(rigid.rotation);
  Mount mount{radar.name, place.x(), place.y(), angles.z(), place.z(), angles.x(), angles.y()};
  const Matrix3 turns = covariance.bottomRightCorner<3, 3>();
  const Matrix3 of_angles = angles_from_turns(mount) * turns * angles_from_turns(mount).transpose();
  const std::array lengths = {&radar.x, &radar.y, &radar.z};
  const std::array attitude = {&radar.roll, &radar.pitch, &radar.yaw};
  for (Index k = 0; k < 3; ++k) {
    *lengths[k] = with_variance(place[k], covariance(k, k));
    *attitude[k] = with_variance(angles[k], of_angles(k, k));
  }
  radar.rotation = rotation_with_covariance(rigid.rotation, turns);
  return mount;
}

}  // namespace

Drawing drawing_of(const NominalMounts& radars, const std::vector<Mount>& all,
                   const std::string& frame_id) {
  auto own = frame_id.empty() ? all.end() : std::ranges::find(all, frame_id, &Mount::name);
  if (own == all.end()) own = std::ranges::find(all, "lidar", &Mount::name);
  const std::optional<Rigid> origin = own != all.end() ? rigid_of(*own) : std::nullopt;
  Drawing drawing;
  if (origin) drawing.up = origin->rotation.row(2);
  for (const std::optional<Mount>& radar : radars) {
    std::optional<Rigid>& mount =
        drawing.radars.emplace_back(radar ? rigid_of(*radar) : std::nullopt);
    if (!mount || radar->frame == "lidar" || (!frame_id.empty() && radar->frame == frame_id))
      continue;
    if (origin && own->frame == radar->frame) {
      mount = origin->inverse() * *mount;
    } else if (own == all.end() && radar->frame.empty()) {
      drawing.is_assumed = true;
    } else {
      mount.reset();
    }
  }
  return drawing;
}

Standing align_standing(Calibration blank, const Recording& recording, const Signals& drives,
                        const Drawing& drawing, const std::vector<bool>& alignable, int threads) {
  Standing standing{std::move(blank)};
  Calibration& calibration = standing.calibration;
  const View view(recording, drives, nullptr, drawing.up);
  std::vector<Placement> placements(calibration.radars.size());
  parallel_for(placements.size(), threads, [&](std::size_t k) {
    if (!alignable[k]) {
      placements[k].match = Match::no_elevation;
    } else if (!drawing.radars[k]) {
      placements[k].match = Match::no_start;
    } else {
      placements[k] = place_radar(view.detections_of(k), *drawing.radars[k], Matrix::Identity(6, 6),
                                  drawing.up, Unknown::mount);
    }
  });

  const Index size = 6 * std::ranges::count_if(placements, is_placed, &Placement::match);
  Matrix total = Matrix::Zero(size, size);
  Posterior& posterior = calibration.posterior;
  for (std::size_t k = 0; k < placements.size(); ++k) {
    standing.verdicts.push_back({k, placements[k].match});
    standing.mounts.emplace_back();
    if (!is_placed(placements[k].match)) continue;
    const Alignment& alignment = placements[k].alignment;
    const Index first = 6 * std::ssize(posterior.mounts);
    const Matrix6 covariance = alignment.covariance + floor_of(drawing.up);
    total.block<6, 6>(first, first) = covariance;
    standing.mounts.back() = alignment.placing.mount;
    posterior.mounts.push_back(
        set_mount(alignment.placing.mount, covariance, calibration.radars[k]));
  }
  posterior.total.assign(total.data(), total.data() + total.size());
  // Another scene has other objects, so the floor's errors count as random too.
  posterior.random = posterior.total;
  calibration.metric = size > 0;
  return standing;
}

}  // namespace radarcal::lidar
