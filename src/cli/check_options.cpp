#include "cli/check_options.hpp"

#include "workflow/settings.hpp"

namespace radarcal::cli {

Option tolerance_option() {
  return {"--tolerance", "yaw=DEG,position=M",
          "the change that still holds (default: yaw=0.5,position=0.25);\nwith a position, a drive "
          "that cannot test it gives unknown",
          Times::many};
}

Tolerance tolerance(const Arguments& arguments) {
  Tolerance tolerance;
  for (const Value& part : arguments.all_parts("--tolerance")) {
    const auto [name, limit] = part.split('=', "yaw=DEG or position=M");
    workflow::set_tolerance(tolerance, name.text(), limit.positive());
  }
  return tolerance;
}

Exit exit_status(Verdict verdict) {
  if (verdict == Verdict::holds) return Exit::done;
  return verdict == Verdict::moved ? Exit::moved : Exit::undetermined;
}

}  // namespace radarcal::cli
