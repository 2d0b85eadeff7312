// The only file that includes CLI11.
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <map>

#include "cli/config.hpp"
#include "radarcal/types.hpp"
#include "read/input/text.hpp"

namespace radarcal::cli {
namespace {

/// Declares the command's options to `app`, and returns which is which.
std::map<const CLI::Option*, Option> declare(const Command& command, CLI::App& app) {
  std::map<const CLI::Option*, Option> options;
  app.set_help_flag("-h,--help", "print this help");
  const Option config = {"--config", "FILE", "options from YAML; the command line overrides them"};
  options[app.add_option(config.flag)
              ->option_text(config.value)
              ->description(config.help)
              ->take_all()] = config;
  if (!command.operand.empty()) {
    const CLI::Option* operand = app.add_option(command.operand)
                                     ->description(command.operand_help)
                                     ->option_text(" ")
                                     ->allow_extra_args()
                                     ->take_all();
    options[operand] = {"", command.operand, "", Times::many};
  }
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      // One value each time, so that no option swallows the inputs that follow it.
      CLI::Option* declared = option.value.empty()
                                  ? app.add_flag(option.flag)
                                  : app.add_option(option.flag)->option_text(option.value);
      options[declared->description(option.help)->group(group.title)->take_all()] = option;
    }
  }
  return options;
}

[[noreturn]] void refuse(const Command& command, const std::string& reason) {
  throw InputError(reason + "; see 'radarcal " + command.name + " --help'");
}

/// CLI11 would give `--output=` the next word, and so write over what was meant as an input.
void refuse_empty_assignments(const Command& command, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    if (word.starts_with("--") && word.find('=') == word.size() - 1) {
      refuse(command, word + " needs a value");
    }
  }
}

/// The words as CLI11 takes them: last first. It would read the file name `[a,b]` as a list, so
/// such a word gets a leading NUL, which no real argument has.
std::vector<std::string> for_parser(const std::vector<std::string>& words) {
  std::vector<std::string> reversed(words.rbegin(), words.rend());
  for (std::string& word : reversed) {
    if (word.starts_with('[')) word.insert(0, 1, '\0');
  }
  return reversed;
}

Argument checked(const Command& command, const Option& option, std::string value) {
  if (value.starts_with('\0')) value.erase(0, 1);
  if (option.value.empty()) {
    if (value != "true" && value != "false") refuse(command, option.flag + " takes no value");
  } else if (option.flag.empty()) {
    if (value.empty()) refuse(command, "an argument is empty");
  } else if (value.empty() || value.starts_with("--")) {
    refuse(command, option.flag + " needs a value: " + option.value);
  }
  return {option.flag, value};
}

}  // namespace

std::optional<Arguments> parse(const Command& command, const std::vector<std::string>& words) {
  refuse_empty_assignments(command, words);
  CLI::App app;
  const std::map<const CLI::Option*, Option> options = declare(command, app);
  try {
    app.parse(for_parser(words));
  } catch (const CLI::CallForHelp&) {
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    refuse(command, error.what());
  }

  Arguments arguments;
  std::map<const CLI::Option*, std::size_t> seen;
  for (const CLI::Option* parsed : app.parse_order()) {
    const Option& option = options.at(parsed);
    const std::size_t index = seen[parsed]++;
    if (index > 0 && option.times == Times::once) refuse(command, option.flag + " is given twice");
    arguments.in_order.push_back(checked(command, option, parsed->results().at(index)));
  }
  if (arguments.has("--config")) {
    arguments.in_order =
        overridden(read_config(arguments.text("--config"), command), arguments.in_order, command);
  }
  for (const auto& [declared, option] : options) {
    if (!option.value.empty() || arguments.text(option.flag) != "false") continue;
    const std::string& flag = option.flag;
    std::erase_if(arguments.in_order, [&](const Argument& off) { return off.flag == flag; });
  }
  arguments.command_line = "radarcal " + command.name;
  for (const std::string& word : words) {
    arguments.command_line.append(" ").append(io::shell_quoted(word));
  }
  return arguments;
}

std::string help(const Command& command) {
  CLI::App app(command.purpose + ".", "radarcal " + command.name);
  declare(command, app);
  app.get_formatter()->column_width(36);
  app.get_formatter()->label("Positionals", "Arguments");
  app.footer("Examples:\n" + command.examples);
  return app.help();
}

}  // namespace radarcal::cli
