// Random trees of frames go through export, compare and check, in every format and frame. The truth
// is composed here, with Eigen alone.
#include <Eigen/Geometry>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <regex>

#include "cli/command_line.hpp"
#include "radarcal/io/write.hpp"
#include "support/angles.hpp"
#include "support/random.hpp"

namespace radarcal::cli {
namespace {

using Isometry = Eigen::Isometry3d;
using Eigen::Vector3d;

Isometry pose_of(const Vector3d& xyz, const Vector3d& rpy) {
  return Eigen::Translation3d(xyz) * Eigen::AngleAxisd(rpy.z(), Vector3d::UnitZ()) *
         Eigen::AngleAxisd(rpy.y(), Vector3d::UnitY()) *
         Eigen::AngleAxisd(rpy.x(), Vector3d::UnitX());
}

/// x, y, z, roll, pitch and yaw.
std::array<double, 6> numbers_of(const Isometry& pose) {
  return {pose(0, 3),
          pose(1, 3),
          pose(2, 3),
          std::atan2(pose(2, 1), pose(2, 2)),
          -std::asin(pose(2, 0)),
          std::atan2(pose(1, 0), pose(0, 0))};
}

struct TreeLink {
  std::string name;
  std::size_t parent = 0;
  Isometry pose = Isometry::Identity();  ///< in base_link; of a radar, with x along its boresight
  Axes axes = Axes::x_forward;

  Isometry drivers_pose() const {
    const std::array<Vector3d, 3> turns = {Vector3d::Zero(), Vector3d(0, 0, -kPi / 2),
                                           Vector3d(-kPi / 2, 0, -kPi / 2)};
    return pose * pose_of(Vector3d::Zero(), turns.at(static_cast<std::size_t>(axes)));
  }
};

/// base_link, a rack, a sensor, and radars that hang from any link before them.
struct Tree {
  static constexpr std::size_t kSensor = 2;
  static constexpr std::size_t kFirstRadar = 3;

  /// A simulated drive has the radars in one set of axes, and level.
  Tree(std::uint64_t seed, bool is_driven) {
    Random random(seed);
    const auto within = [&](double x, double y, double z) {
      return Vector3d{x * (2 * random.uniform() - 1), y * (2 * random.uniform() - 1),
                      z * (2 * random.uniform() - 1)};
    };
    axle_at = within(1, 0, 0).x();
    links = {{"base_link"}};
    for (const char* name : {"rack", "sensor"}) {
      const Vector3d place = within(1, 1, 1);
      links.push_back({name, random.below(static_cast<std::uint32_t>(links.size())),
                       pose_of(place, within(kPi, 1.4, kPi))});
    }
    const double tilt = is_driven ? 0 : 0.3;
    for (std::uint32_t i = 0, count = 3 + random.below(2); i < count; ++i) {
      const Vector3d corner(i < 2 ? 3 : -1, i % 2 == 0 ? 0.8 : -0.8, 0.6);
      const Vector3d place = corner + within(0.3, 0.2, 0.3);
      links.push_back({"radar" + std::to_string(i),
                       random.below(static_cast<std::uint32_t>(links.size())),
                       pose_of(place, within(tilt, tilt, kPi)),
                       static_cast<Axes>(is_driven ? 0 : random.below(3))});
    }
  }

  /// With radars turned about the vertical: only the last, or else all, and those also shifted.
  Tree knocked(bool only_the_last) const {
    Tree tree = *this;
    for (std::size_t i = only_the_last ? links.size() - 1 : kFirstRadar; i < links.size(); ++i) {
      Isometry& pose = tree.links[i].pose;
      pose.linear() = Eigen::AngleAxisd(radians(2), Vector3d::UnitZ()) * pose.linear();
      if (!only_the_last) pose.translation() += Vector3d(0.05, -0.04, 0.03);
    }
    return tree;
  }

  std::string text(bool as_urdf) const {
    std::ostringstream out;
    out << std::setprecision(12) << (as_urdf ? "<robot name='car'><link name='base_link'/>\n" : "");
    for (std::size_t parent = 0; parent < links.size(); ++parent) {
      if (!as_urdf) out << links[parent].name << ":\n";
      for (std::size_t i = parent + 1; i < links.size(); ++i) {
        if (links[i].parent != parent) continue;
        const std::string& name = links[i].name;
        const auto [x, y, z, roll, pitch, yaw] =
            numbers_of(links[parent].drivers_pose().inverse() * links[i].drivers_pose());
        if (as_urdf) {
          out << "<link name='" << name << "'/><joint name='" << name << "' type='fixed'>"
              << "<parent link='" << links[parent].name << "'/><child link='" << name << "'/>"
              << "<origin xyz='" << x << ' ' << y << ' ' << z << "' rpy='" << roll << ' ' << pitch
              << ' ' << yaw << "'/></joint>\n";
        } else {
          out << "  " << name << ": {x: " << x << ", y: " << y << ", z: " << z << ", roll: " << roll
              << ", pitch: " << pitch << ", yaw: " << yaw << "}\n";
        }
      }
    }
    return out.str() + (as_urdf ? "</robot>\n" : "");
  }

  Isometry origin_of(Frame frame) const {
    const Isometry& first = links[kFirstRadar].pose;
    if (frame == Frame::vehicle) return pose_of({axle_at, 0, 0}, Vector3d::Zero());
    if (frame != Frame::reference) return links[kSensor].pose;
    return pose_of(first.translation(), {0, 0, numbers_of(first)[5]});
  }

  /// What a perfect drive would give.
  std::string result_in(Frame frame) const {
    io::Result result{{Status::ok, links[kFirstRadar].name, frame, TurnSignal::gyro, true}};
    const auto about = [](double value) { return Estimate{value, value - 1e-5, value + 1e-5}; };
    for (std::size_t i = kFirstRadar; i < links.size(); ++i) {
      const Isometry pose = origin_of(frame).inverse() * links[i].pose;
      const auto [x, y, z, roll, pitch, yaw] = numbers_of(pose);
      const Eigen::Quaterniond q(pose.linear());
      result.calibration.radars.push_back(
          {.name = links[i].name,
           .yaw = about(yaw),
           .x = about(x),
           .y = about(y),
           .z = about(z),
           .roll = about(roll),
           .pitch = about(pitch),
           .rotation = Rotation{{q.x(), q.y(), q.z(), q.w()}, {1e-5, 1e-5, 1e-5}}});
      result.read_options.radars[links[i].name].axes = links[i].axes;
    }
    return io::to_json(result);
  }

  std::vector<TreeLink> links;
  double axle_at = 0;
};

class RoundTrip : public testing::CommandLine {
 protected:
  /// Writes the truth, the result, and files to update in which the radars are a little off.
  /// Returns the options for its frames.
  std::string prepare(const Tree& tree, Frame frame) const {
    Tree drawn = tree.knocked(false);
    // The reference keeps its place.
    if (frame == Frame::reference) drawn.links[Tree::kFirstRadar] = tree.links[Tree::kFirstRadar];
    write("true.urdf", tree.text(true));
    write("knocked.urdf", tree.knocked(true).text(true));
    write("drawn.urdf", drawn.text(true));
    write("drawn.yaml", drawn.text(false));
    write("result.json", tree.result_in(frame));
    write("knocked.json", tree.knocked(true).result_in(frame));
    return " --axle-at " + std::to_string(tree.axle_at) +
           (frame == Frame::poses ? " --link poses=sensor"
            : frame == Frame::imu ? " --link imu=sensor"
                                  : "");
  }

  /// To the file `out`. A launch file's transforms are copied into YAML.
  void export_with(const std::string& options) const {
    const std::string text = run("export result.json " + options).out;
    static const std::regex kNode(
        R"re("--x", "(.*)", "--y", "(.*)", "--z", "(.*)",\s*"--roll", "(.*)", "--pitch", "(.*)", )re"
        R"re("--yaw", "(.*)",\s*"--frame-id", (.*), "--child-frame-id", (.*),)re");
    std::string yaml;
    for (std::sregex_iterator node(text.begin(), text.end(), kNode), end; node != end; ++node) {
      yaml += node->format(yaml.empty() ? "$7:\n" : "") +
              node->format("  $8: {x: $1, y: $2, z: $3, roll: $4, pitch: $5, yaw: $6}\n");
    }
    write("out.yaml", yaml.empty() ? text : yaml);
  }

  static std::set<std::string> moved_in(const std::string& line) {
    std::set<std::string> moved;
    const nlohmann::json check = nlohmann::json::parse(run(line + " --output -", 1).out);
    for (const nlohmann::json& radar : check.at("radars")) {
      if (radar.at("verdict") == "moved") moved.insert(radar.at("name").get<std::string>());
    }
    return moved;
  }

  const std::vector<Frame> frames = {Frame::reference, Frame::vehicle, Frame::poses, Frame::imu};
  const std::vector<std::string> forms = {"--format yaml",       "--format urdf",
                                          "--format launch",     "--format autoware",
                                          "--update drawn.urdf", "--update drawn.yaml"};
};

TEST_F(RoundTrip, CompareFindsNoChangeButAPlantedOne) {
  const std::string sharp = " --tolerance yaw=0.01,position=0.001";
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Tree tree(seed, false);
    const std::set<std::string> planted = {tree.links.back().name};
    for (const Frame frame : frames) {
      const std::string options = prepare(tree, frame);
      for (const std::string& form : forms) {
        SCOPED_TRACE("seed " + std::to_string(seed) + options + " " + form);
        export_with(form + options);
        run("compare result.json out.yaml" + sharp + options);
        run("compare out.yaml result.json" + sharp + options);
        EXPECT_EQ(moved_in("compare out.yaml knocked.json" + options), planted);
        run("compare out.yaml true.urdf" + sharp + options);
        if (form.starts_with("--update")) continue;
        for (const std::string& parent : testing::words("base_link rack sensor")) {
          export_with(form + options + " --nominal drawn.urdf --parent " + parent);
          run("compare out.yaml true.urdf" + sharp + options);
          EXPECT_EQ(moved_in("compare out.yaml knocked.urdf" + options), planted) << parent;
        }
      }
      if (HasFailure()) return;
    }
  }
}

TEST_F(RoundTrip, CheckFindsNoChangeButAPlantedOne) {
  for (std::uint64_t seed = 0; seed < 2; ++seed) {
    const Tree tree(seed, true);
    std::ostringstream mounts("name,x,y,z,roll_deg,pitch_deg,yaw_deg\n", std::ios::ate);
    for (std::size_t i = Tree::kFirstRadar; i < tree.links.size(); ++i) {
      const auto on_axle =
          numbers_of(tree.origin_of(Frame::vehicle).inverse() * tree.links[i].pose);
      mounts << tree.links[i].name << ',' << on_axle[0] << ',' << on_axle[1] << ',' << on_axle[2]
             << ",0,0," << degrees(on_axle[5]) << '\n';
    }
    write("mounts.csv", mounts.str());
    const std::string drive = "--mounts mounts.csv --elevation --hills 0.05";
    simulate("d", drive);
    simulate("knocked", drive + " --knock " + tree.links.back().name + "=5");

    std::istringstream rows(read("d/reference/poses.csv"));
    std::ostringstream poses;
    std::string header;
    std::getline(rows, header);
    for (std::array<double, 8> row{}; rows >> row[0];) {  // t, x, y, z and the quaternion
      for (std::size_t i = 1; i < row.size(); ++i) rows.ignore() >> row[i];
      const Isometry sensor =
          Eigen::Translation3d(row[1], row[2], row[3]) * Eigen::Quaterniond(&row[4]).normalized() *
          tree.origin_of(Frame::vehicle).inverse() * tree.origin_of(Frame::poses);
      poses << std::setprecision(12) << row[0];
      for (const double number : sensor.translation()) poses << ' ' << number;
      const Eigen::Quaterniond turn(sensor.linear());
      for (const double number : turn.coeffs()) poses << ' ' << number;
      poses << '\n';
    }
    write("sensor.tum", poses.str());

    for (const Frame frame : {Frame::reference, Frame::vehicle, Frame::poses}) {
      const std::string options = prepare(tree, frame);
      const std::string check = "check --no-refine --tolerance yaw=1.5 --calibration out.yaml" +
                                options + (frame == Frame::poses ? " --poses sensor.tum " : " ");
      // A check takes a calibration, so each tree has half of the forms.
      for (std::size_t i = seed % 2; i < forms.size(); i += 2) {
        SCOPED_TRACE("seed " + std::to_string(seed) + options + " " + forms[i]);
        export_with(forms[i] + options);
        run(check + "d");
      }
      EXPECT_EQ(moved_in(check + "knocked"), std::set{tree.links.back().name}) << check;
      if (HasFailure()) return;
    }
    for (const char* folder : {"d", "knocked"}) std::filesystem::remove_all(folder);
  }
}

}  // namespace
}  // namespace radarcal::cli
