// What the summary and the report say first.
#pragma once

#include <string>
#include <vector>

#include "write/report/nominal.hpp"

namespace radarcal::io::report {

struct Headline {
  std::string sentence;
  std::vector<std::string> details = {};
};

Headline headline_of(const Calibration& calibration, const NominalRig& nominal);
Headline headline_of(const Check& check);

}  // namespace radarcal::io::report
