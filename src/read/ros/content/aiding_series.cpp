#include "read/ros/content/aiding_series.hpp"

#include "read/input/geodetic.hpp"
#include "read/input/imu_averager.hpp"

namespace radarcal::io::ros {
namespace {

/// The paths of a vector's x, y and z. One that the message lacks is empty, and reads as zero.
using VectorPaths = std::array<std::string, 3>;

VectorPaths xyz_of(const std::string& path) { return {path + ".x", path + ".y", path + ".z"}; }

struct KindFields {
  AidingKind kind;
  Content content;
  VectorPaths angular;
  VectorPaths linear;
};

const std::vector<KindFields>& kinds() {
  using enum AidingKind;
  constexpr Content kRate = Content::yaw_rate;
  constexpr Content kPoses = Content::poses;
  static const std::vector<KindFields> kKinds = {
      {imu, kRate, xyz_of("angular_velocity"), xyz_of("linear_acceleration")},
      {imu, Content::imu, xyz_of("angular_velocity"), xyz_of("linear_acceleration")},
      {odometry_twist, kRate, xyz_of("twist.twist.angular"), xyz_of("twist.twist.linear")},
      {stamped_twist, kRate, xyz_of("twist.angular"), xyz_of("twist.linear")},
      {bare_twist, kRate, xyz_of("angular"), xyz_of("linear")},
      {velocity_report, kRate, {"", "", "heading_rate"}, {"longitudinal_velocity", "", ""}},
      {odometry_pose, kPoses, xyz_of("pose.pose.orientation"), xyz_of("pose.pose.position")},
      {stamped_pose, kPoses, xyz_of("pose.orientation"), xyz_of("pose.position")},
      {stamped_transform, kPoses, xyz_of("transform.rotation"), xyz_of("transform.translation")},
      {path, kPoses, xyz_of("poses.pose.orientation"), xyz_of("poses.pose.position")},
      {fix, kPoses, {}, {"latitude", "longitude", "altitude"}},
      {attitude, kPoses, xyz_of("orientation"), {}},
  };
  return kKinds;
}

const KindFields* fields_of(const Decoder& decoder, Content content) {
  const auto are_there = [&](const VectorPaths& paths) {
    return std::all_of(paths.begin(), paths.end(),
                       [&](const std::string& path) { return path.empty() || decoder.has(path); });
  };
  for (const KindFields& fields : kinds()) {
    if (fields.content != content || !are_there(fields.angular) || !are_there(fields.linear))
      continue;
    // Other messages with these fields are a goal's, or count their attitude from north.
    if (fields.kind == AidingKind::fix && !decoder.has("position_covariance")) continue;
    if (fields.kind == AidingKind::attitude && !decoder.has("orientation_covariance")) continue;
    return &fields;
  }
  return nullptr;
}

/// A vector of a message, with the covariance that can mark it as absent.
class MarkedVector {
 public:
  MarkedVector(Decoder& decoder, const VectorPaths& paths)
      : columns_{decoder.watch(paths[0]), decoder.watch(paths[1]), decoder.watch(paths[2])},
        name_(paths[0].substr(0, paths[0].rfind('.'))),
        w_(decoder.watch(name_ + ".w")),
        covariance_(decoder.watch(name_ + "_covariance")) {}

  std::size_t rows() const { return columns_[2] != nullptr ? columns_[2]->rows() : 1; }

  /// In sensor_msgs/Imu, a first covariance of -1 says that there is no such value (REP 145).
  Vector3 at(std::size_t row) const {
    if (covariance_ != nullptr && covariance_->number() == -1) return Vector3::Constant(kNoNumber);
    return {value(columns_[0], row), value(columns_[1], row), value(columns_[2], row)};
  }

  double w(std::size_t row) const { return value(w_, row); }

 private:
  static double value(const Column* column, std::size_t row) {
    return column != nullptr ? column->number(row) : 0;
  }

  std::array<const Column*, 3> columns_;
  std::string name_;
  const Column* w_;
  const Column* covariance_;
};

class SeriesReader final : public Subscriber {
 public:
  SeriesReader(Decoder decoder, const KindFields& fields, AidingSeries& series)
      : decoder_(std::move(decoder)),
        fields_(fields),
        header_(decoder_, fields.kind == AidingKind::path ? "poses." : ""),
        angular_(decoder_, fields.angular),
        linear_(decoder_, fields.linear),
        child_(decoder_.watch("child_frame_id")),
        fix_status_(decoder_.watch("status.status")),
        series_(series) {
    series.kind = fields.kind;
    if (fields.content == Content::yaw_rate && decoder_.has("pose.pose.orientation.w")) {
      pose_.emplace(decoder_, "pose.pose.position", "pose.pose.orientation");
    }
  }

  void take(const Message& message) override {
    decoder_.decode(message.data);
    if (fields_.kind != AidingKind::path) return add(header_.stamp(message), 0);
    const std::size_t rows = angular_.rows();
    if (rows == 0) return;
    // A path repeats the poses so far, perhaps corrected. Only its last is as old as the message.
    const double first = header_.stamp(message, 0).header;
    const double last = header_.stamp(message, rows - 1).header;
    if (rows > 1 && !(last > first)) return;
    std::deque<AidingSample>& samples = series_.samples;
    while (!samples.empty() && samples.back().stamp.header >= first) samples.pop_back();
    for (std::size_t row = 0; row < rows; ++row) {
      const double stamp = header_.stamp(message, row).header;
      add({stamp, message.received - (last - stamp)}, row);
    }
  }

 private:
  /// The header of a pose names the fixed frame.
  std::string moving_frame() const {
    if (child_ != nullptr) return plain_frame_name(std::string(child_->text()));
    const bool is_pose = fields_.content == Content::poses && fields_.kind < AidingKind::fix;
    return is_pose ? std::string() : header_.frame();
  }

  bool is_of_use(const Vector3& angular, const Vector3& linear) const {
    if (fields_.kind == AidingKind::fix) {
      const bool has_no_fix = fix_status_ != nullptr && fix_status_->number() == -1;
      return !has_no_fix && is_a_fix(linear.x(), linear.y());
    }
    return angular.allFinite() || (fields_.content == Content::imu && linear.allFinite());
  }

  void add(const Stamp& stamp, std::size_t row) {
    const Vector3 angular = angular_.at(row);
    AidingSample sample{
        stamp, {angular.x(), angular.y(), angular.z(), angular_.w(row)}, linear_.at(row)};
    if (!is_of_use(angular, sample.linear)) return;
    if (const std::optional<Transform> pose = pose_ ? pose_->at() : std::nullopt) {
      sample.heading = to_rpy(*pose).z();
      sample.place = pose->translation().head<2>();
    }
    if (series_.is_empty()) series_.frame = moving_frame();
    if (fields_.content == Content::imu) {
      const Vector3& force = sample.linear;
      if (averager_.add({stamp.header, angular.x(), angular.y(), angular.z(), force.x(), force.y(),
                         force.z()},
                        series_.imu))
        series_.received.push_back(stamp.received);
    } else {
      series_.samples.push_back(sample);
    }
    series_.has_angular |= angular.allFinite() && !angular.isZero(0);
    series_.has_linear |= sample.linear.allFinite() && !sample.linear.isZero(0);
  }

  ImuAverager averager_;
  Decoder decoder_;
  const KindFields& fields_;
  Header header_;
  MarkedVector angular_;
  MarkedVector linear_;
  const Column* child_;
  const Column* fix_status_;
  std::optional<TransformColumns> pose_;
  AidingSeries& series_;
};

}  // namespace

std::optional<AidingKind> kind_of(const Decoder& decoder, Content content) {
  const KindFields* fields = fields_of(decoder, content);
  return fields != nullptr ? std::optional(fields->kind) : std::nullopt;
}

std::unique_ptr<Subscriber> read_series(Decoder decoder, Content content, AidingSeries& series) {
  const KindFields& fields = *fields_of(decoder, content);
  return std::make_unique<SeriesReader>(std::move(decoder), fields, series);
}

}  // namespace radarcal::io::ros
