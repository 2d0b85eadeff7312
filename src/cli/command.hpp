// What a command is. Each describes itself in plain structs, so only one file needs the parser.
#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"

namespace radarcal::cli {

enum class Exit { done = 0, moved = 1, bad_input = 2, undetermined = 3, failure = 4 };

struct Console {
  std::ostream& out;
  std::ostream& err;
};

enum class Times { once, many };

struct Option {
  std::string flag;
  std::string value;  ///< what help calls its one value; empty for a switch
  std::string help;
  Times times = Times::once;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

struct Command {
  std::string name;
  std::string purpose;  ///< one line
  std::string operand;  ///< what help calls the arguments without a flag; empty if there are none
  std::string operand_help;
  std::vector<OptionGroup> groups;
  std::string examples;
  Exit (*run)(const Arguments&, const Console&) = nullptr;
};

Command calibrate_command();
Command check_command();
Command compare_command();
Command velocity_command();
Command inspect_command();
Command export_command();
Command monitor_command();
Command simulate_command();

std::vector<Command> commands();

/// `words` follow the command's name. Empty if they ask for help. Throws InputError.
std::optional<Arguments> parse(const Command& command, const std::vector<std::string>& words);

std::string help(const Command& command);

}  // namespace radarcal::cli
