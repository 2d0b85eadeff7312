#include "fuzz/read_or_refuse.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace ros = radarcal::io::ros;
  radarcal::testing::BagInMemory bag(ros::play_ros1_bag, ros::as_text({data, size}));
  radarcal::testing::read_or_refuse(bag, ros::as_text({data, size}));
  return 0;
}
