#include "pipeline/space.hpp"

namespace radarcal {

std::optional<Outcome> run_in_space(const Setup& setup, const Screening& /*screening*/) {
  if (setup.options.frame != Frame::poses && setup.options.frame != Frame::imu) return std::nullopt;
  throw InputError("this build has only the reference's frame and the vehicle's");
}

}  // namespace radarcal
