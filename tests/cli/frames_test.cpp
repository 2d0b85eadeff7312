// Mounts in other frames than the vehicle's, and a base_link that is not on the axle.
#include <nlohmann/json.hpp>

#include "cli/command_line.hpp"

namespace radarcal::cli {
namespace {

class Frames : public testing::CommandLine {
 protected:
  Frames() {
    write("mounts.csv", "name,x,y,yaw_deg\nleft,3.5,0.8,45\nright,3.5,-0.8,-45\n");
    simulate("d", "--mounts mounts.csv");
  }

  /// The two radars under `root`, whose origin is at x = `ahead` and y = `aside` on the vehicle.
  void write_links(const std::string& file, const std::string& root, double ahead = 0,
                   double aside = 0, const std::string& more = {}) const {
    const auto link = [&](const std::string& name, double y, const std::string& yaw) {
      return "  " + name + ": {x: " + std::to_string(3.5 - ahead) +
             ", y: " + std::to_string(y - aside) + ", z: 0, roll: 0, pitch: 0, yaw: " + yaw + "}\n";
    };
    write(file, root + ":\n" + link("left", 0.8, "0.7854") + link("right", -0.8, "-0.7854") + more);
  }

  /// A lidar at the vehicle's origin that faces left, and the left radar in its frame.
  void write_lidar() const {
    std::istringstream rows(read("d/reference/poses.csv"));
    std::string poses;
    std::getline(rows, poses);
    for (std::string row; std::getline(rows, row);) {
      const std::size_t last = row.rfind(',') + 1;
      poses += "\n" + row.substr(0, last) + std::to_string(std::stod(row.substr(last)) + 1.5707963);
    }
    write("lidar.csv", poses + "\n");
    write("in_lidar.csv", "name,x,y,yaw_deg\nleft,0.8,-3.5,-45\n");
  }

  const std::string lidar = "  velodyne: {x: 0, y: 0, z: 0, roll: 0, pitch: 0, yaw: 1.5707963}\n";
};

TEST_F(Frames, ATableIsInTheFrameThatTheOptionNames) {
  write_lidar();
  const std::string check = "check --calibration in_lidar.csv d/left.csv --poses lidar.csv";
  EXPECT_CONTAINS(refusal(check), "--frame poses");
  run(check + " --frame poses");
  run(check + " --frame vehicle", 1);

  run("calibrate d/left.csv --poses lidar.csv --frame poses --output r.json");
  run("compare in_lidar.csv r.json");
  write("on_car.csv", "name,x,y,yaw_deg\nleft,3.5,0.8,45\n");
  EXPECT_CONTAINS(refusal("compare on_car.csv r.json"), "the frame may be the wrong one");
  write("with_lidar.csv", read("on_car.csv") + "velodyne,0,0,90\n");
  run("compare with_lidar.csv r.json --link poses=velodyne");
  EXPECT_CONTAINS(refusal("check d/left.csv --calibration r.json --frame imu"),
                  "leave --frame out");
}

TEST_F(Frames, ASensorIsFoundByItsLinkOrAskedFor) {
  write_lidar();
  write_links("car.yaml", "base_link", 0, 0, lidar);
  run("calibrate d/left.csv --poses lidar.csv --frame poses --output r.json");
  EXPECT_CONTAINS(refusal("compare car.yaml r.json"),
                  "poses=LINK with one of base_link, right, velodyne");
  run("compare car.yaml r.json --link poses=velodyne");
  run("compare r.json car.yaml --link poses=base_link", 1);
  run("check d --poses lidar.csv --calibration car.yaml --link poses=velodyne");
  run("check d --poses lidar.csv --calibration car.yaml --link poses=base_link", 1);
  EXPECT_CONTAINS(refusal("check d --poses lidar.csv --calibration car.yaml --frame poses"),
                  "poses=LINK");
}

TEST_F(Frames, ARootWithOnlyRadarsMayBeTheSensorButIsNotBlamedForBeingAnother) {
  write_lidar();
  const std::string check = "check d/left.csv --poses lidar.csv --calibration m.yaml";
  write("m.yaml", "os1:\n  left: {x: 0.8, y: -3.5, z: 0, roll: 0, pitch: 0, yaw: -0.7854}\n");
  run(check);
  write("m.yaml", "os1:\n  left: {x: 0.8, y: -3.5, z: 0, roll: 0, pitch: 0, yaw: -0.75}\n");
  EXPECT_CONTAINS(run(check, 1).out, "'os1' of m.yaml is taken for the frame of the poses");
  write("m.yaml", "hull:\n  left: {x: 3.5, y: 0.8, z: 0, roll: 0, pitch: 0, yaw: 0.7854}\n");
  EXPECT_CONTAINS(refusal(check), "--link vehicle=hull");
  run(check + " --link vehicle=hull");
}

TEST_F(Frames, AKitThatNothingPlacesShowsOnlyTheRadarsAgainstOneAnother) {
  write_links("kit.yaml", "sensor_kit_base_link", 0.9, 0.4);
  EXPECT_CONTAINS(run("check d --calibration kit.yaml").out, "only with one another");
  EXPECT_CONTAINS(refusal("check d/left.csv --calibration kit.yaml"), "'sensor_kit_base_link'");
  EXPECT_CONTAINS(refusal("check d --calibration kit.yaml --frame vehicle"), "sensors_calibration");
  const std::string calibrate =
      "calibrate d --yaw-rate d/reference/yaw_rate.csv --frame vehicle "
      "--nominal kit.yaml --output -";
  EXPECT_CONTAINS(run(calibrate).out, "nominal_not_on_vehicle");

  write("sensors_calibration.yaml",
        "base_link:\n  sensor_kit_base_link: {x: 0.9, y: 0.4, z: 2, roll: 0, pitch: 0, yaw: 0}\n");
  run("check d/left.csv --yaw-rate d/reference/yaw_rate.csv --calibration kit.yaml");
  EXPECT_EQ(run(calibrate).out.find("nominal_not_on_vehicle"), std::string::npos);
}

TEST_F(Frames, ARadarsLinkIsNamedByAnOption) {
  write_links("car.yaml", "base_link");
  const std::string check = "check port=d/left.csv d/right.csv --calibration car.yaml";
  EXPECT_CONTAINS(refusal(check), "--link port=LINK");
  run(check + " --link port=left");
  run("calibrate port=d/left.csv d/right.csv --frame vehicle --output r.json");
  EXPECT_CONTAINS(run("compare car.yaml r.json").out, "no link for port");
  EXPECT_CONTAINS(run(check + " --link port=left --link rigth=right").out,
                  "rigth=right is not used");
}

TEST_F(Frames, ATiltedRadarAtTheRootIsNotTakenForAKnock) {
  write("rig.csv", "name,x,y,yaw_deg,pitch_deg\na,3.5,0,0,20\nb,3,0.8,50,0\nc,-1,-0.8,-135,0\n");
  simulate("e", "--mounts rig.csv --elevation");
  run("calibrate e --nominal rig.csv --output r.json");
  run("export r.json --output out.urdf");
  run("compare r.json out.urdf");
  EXPECT_CONTAINS(refusal("check e --calibration out.urdf"), "pass --nominal");
  run("check e --calibration out.urdf --nominal rig.csv");
}

TEST_F(Frames, AxleAtServesEveryCommand) {
  write_links("car.yaml", "base_link", 0.8);
  const std::string drive = " --yaw-rate d/reference/yaw_rate.csv";
  const std::string calibrate =
      "calibrate d --frame vehicle --nominal car.yaml --output r.json" + drive;
  run(calibrate);
  const nlohmann::json finding = nlohmann::json::parse(read("r.json")).at("findings").back();
  ASSERT_EQ(finding.at("code"), "origin_off_axle");
  const std::string cure = finding.at("cure").at(0).at("value");
  EXPECT_NEAR(std::stod(cure), -0.8, 0.03);
  run(calibrate + " --axle-at " + cure);
  EXPECT_EQ(read("r.json").find("origin_off_axle"), std::string::npos);

  EXPECT_CONTAINS(refusal("export r.json"), "--axle-at -0.");
  run("export r.json --axle-at -0.8 --output out.yaml");
  run("compare out.yaml car.yaml --tolerance position=0.05");
  run("check d/left.csv --calibration out.yaml" + drive, 1);
  run("check d/left.csv --calibration out.yaml --axle-at -0.8" + drive);
  run("calibrate d/left.csv --frame vehicle --output left.json" + drive);
  run("compare left.json out.yaml", 1);
  run("compare left.json out.yaml --axle-at -0.8");
}

}  // namespace
}  // namespace radarcal::cli
