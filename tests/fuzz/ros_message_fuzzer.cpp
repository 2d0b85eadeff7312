// Definitions and decoding.
#include "fuzz/one_topic.hpp"
#include "fuzz/read_or_refuse.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  radarcal::testing::OneTopic bag({data, size});
  radarcal::testing::read_or_refuse(bag, radarcal::io::ros::as_text({data, size}));
  return 0;
}
