#include "cli/cli.hpp"

#include <fmt/core.h>

#include <new>
#include <ostream>

#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "radarcal/types.hpp"
#include "write/output/escape.hpp"

namespace radarcal::cli {
namespace {

std::string overview() {
  std::string text =
      "radarcal finds where the radars on a car or robot are mounted, from an ordinary drive.\n"
      "Usage: radarcal COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands()) {
    text += fmt::format("  {:<11}{}\n", command.name, command.purpose);
  }
  return text + R"(
Options:
  -h,--help  print this help; after a command, its options and examples
  --version  print the version

Examples:
  radarcal calibrate front.csv left.csv --output result.json
  radarcal simulate --output drive && radarcal calibrate drive

Exit status:
  0  done
  1  a radar has moved (check, compare, monitor)
  2  bad usage or unreadable input; no output file is touched
  3  the data do not determine the answer; the output says what is missing
  4  a failure of radarcal or of the machine
)";
}

Command find_command(const std::string& name) {
  std::string known;
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    known += (known.empty() ? "" : ", ") + command.name;
  }
  throw InputError(
      fmt::format("'{}' is not a command; start with one of {}, or --help", name, known));
}

Exit dispatch(const std::vector<std::string>& words, const Console& console) {
  if (words.empty()) {
    console.err << overview();
    return Exit::bad_input;
  }
  const std::string& first = words.front();
  if (first == "--version") {
    print(console.out, fmt::format("radarcal {}\n", version()));
  } else if (first == "--help" || first == "-h" || first == "help") {
    print(console.out, words.size() == 1 ? overview() : help(find_command(words[1])));
  } else {
    const Command command = find_command(first);
    if (const auto arguments = parse(command, {words.begin() + 1, words.end()})) {
      return command.run(*arguments, console);
    }
    print(console.out, help(command));
  }
  return Exit::done;
}

int fail(std::ostream& err, const std::string& message, Exit status) {
  err << "radarcal: error: " << io::escape_lines(message) << std::endl;
  return static_cast<int>(status);
}

}  // namespace

std::vector<Command> commands() {
  return {calibrate_command(), check_command(),  compare_command(), velocity_command(),
          inspect_command(),   export_command(), monitor_command(), simulate_command()};
}

int run(const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err) {
  try {
    return static_cast<int>(dispatch(arguments, {out, err}));
  } catch (const InputError& error) {
    return fail(err, error.what(), Exit::bad_input);
  } catch (const std::bad_alloc&) {
    return fail(err, "out of memory", Exit::failure);
  } catch (const std::exception& error) {
    return fail(err, error.what(), Exit::failure);
  }
}

}  // namespace radarcal::cli
