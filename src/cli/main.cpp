#include <csignal>
#include <iostream>

#include "cli/cli.hpp"

int main(int argc, char** argv) {
  // A limit on file size then fails like a full disk, and leaves no half-written file behind.
  std::signal(SIGXFSZ, SIG_IGN);
  return radarcal::cli::run({argv + 1, argv + argc}, std::cout, std::cerr);
}
