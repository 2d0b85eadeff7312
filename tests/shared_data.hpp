// Real recordings live beside the checkout, in ../shared/data, and may be absent.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>

namespace radarcal::testing {

inline std::string shared_data(const std::string& relative = {}) {
  const char* chosen = std::getenv("RADARCAL_DATA");
  return std::filesystem::path(chosen != nullptr ? chosen : RADARCAL_SOURCE_DIR "/../shared/data") /
         relative;
}

}  // namespace radarcal::testing

#define SKIP_WITHOUT_SHARED_DATA()                                \
  if (!std::filesystem::exists(radarcal::testing::shared_data())) \
  GTEST_SKIP() << "the real recordings are absent: " << radarcal::testing::shared_data()
