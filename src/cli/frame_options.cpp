#include "cli/frame_options.hpp"

#include "write/output/names.hpp"

namespace radarcal::cli {

OptionGroup mounts_options() {
  return {"Your own mounts",
          {
              {"--link", "NAME=LINK",
               "a radar's link (default: its frame id or name); lidar=, poses=\nand imu= name that "
               "sensor's, and vehicle= one that stands for\nbase_link",
               Times::many},
              {"--axle-at", "METRES",
               "the x of the axle that does not steer, in your mounts (default 0)"},
          }};
}

OptionGroup stored_mounts_options() {
  OptionGroup group = mounts_options();
  group.options.push_back({"--frame", "FRAME",
                           "take the mounts in this frame: vehicle, lidar, poses or imu;\n"
                           "reference compares the radars only with one another"});
  return group;
}

workflow::FrameOptions frame_options(const Arguments& arguments) {
  workflow::FrameOptions options;
  for (const Value& value : arguments.all("--link")) {
    const auto [name, link] = value.split('=', "NAME=LINK");
    options.links[name.text()] = link.text();
  }
  if (const auto axle = arguments.find("--axle-at")) options.axle_at = axle->number();
  return options;
}

workflow::FrameOptions stored_frame_options(const Arguments& arguments) {
  workflow::FrameOptions options = frame_options(arguments);
  if (const auto frame = arguments.find("--frame")) {
    options.frame = frame->choice<Frame>(io::names<Frame>());
  }
  return options;
}

}  // namespace radarcal::cli
