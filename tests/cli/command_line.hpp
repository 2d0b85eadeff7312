// Runs commands as a user would, in a scratch folder.
#pragma once

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

#include "cli/cli.hpp"
#include "write/output/scratch_folder.hpp"

#define EXPECT_CONTAINS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

namespace radarcal::testing {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

inline std::vector<std::string> words(const std::string& line) {
  std::istringstream stream(line);
  return {std::istream_iterator<std::string>(stream), {}};
}

class CommandLine : public ::testing::Test, protected ScratchFolder {
 protected:
  CommandLine() { std::filesystem::current_path(path()); }
  ~CommandLine() override { std::filesystem::current_path(previous_folder_); }

  /// In this process. `line` is split at spaces.
  static Outcome run(const std::string& line, int expected_status = 0) {
    std::ostringstream out;
    std::ostringstream err;
    const int status = cli::run(words(line), out, err);
    EXPECT_EQ(status, expected_status) << "radarcal " << line << "\n" << out.str() << err.str();
    return {status, out.str(), err.str()};
  }

  /// The message of a command that must end with status 2, print no result and create no file.
  std::string refusal(const std::string& line) const {
    const std::set<std::string> before = names();
    const Outcome outcome = run(line, 2);
    EXPECT_EQ(outcome.out, "") << line;
    EXPECT_EQ(names(), before) << line;
    return outcome.err;
  }

  /// Runs a script in which `radarcal` is the program itself.
  Outcome shell(const std::string& script) const {
    const ScratchFolder capture;
    const std::string whole = "radarcal() { '" RADARCAL_PROGRAM "' \"$@\"; }; { " + script +
                              "; } >'" + capture.path("out") + "' 2>'" + capture.path("err") + "'";
    const int status = std::system(whole.c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, capture.read("out"), capture.read("err")};
  }

  /// Writes FOLDER/left.csv and FOLDER/right.csv.
  static void simulate(const std::string& folder, const std::string& options = {}) {
    run("simulate --rig pair --detections 40 --output " + folder + " " + options +
        (options.find("--duration") == std::string::npos ? " --duration 40" : "") +
        (options.find("--trajectory") == std::string::npos ? " --trajectory figure-of-eight" : ""));
  }

 private:
  std::filesystem::path previous_folder_ = std::filesystem::current_path();
};

}  // namespace radarcal::testing
