#include "cli/config.hpp"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "radarcal/types.hpp"
#include "read/input/file_bytes.hpp"
#include "read/input/text.hpp"
#include "read/mounts/yaml_links.hpp"

namespace radarcal::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxConfigBytes = 1 << 20;
// YAML's aliases can make a small file hold any number of values, or hold itself.
constexpr std::size_t kMaxValues = 10000;
constexpr int kMaxDepth = 3;

const Option* find_option(const Command& command, const std::string& flag) {
  for (const OptionGroup& group : command.groups) {
    const auto found = std::ranges::find(group.options, flag, &Option::flag);
    if (found != group.options.end()) return &*found;
  }
  return nullptr;
}

/// Outside a section, `frame` is that of a result, which says nothing of the frame of stored
/// mounts.
bool takes_stored_frame(const Command& command) {
  return command.name == "check" || command.name == "compare";
}

bool is_path(const Option& option, const std::string& value) {
  return value != "-" &&
         (option.value == "FILE" || option.value == "FOLDER" || option.value == "INPUT");
}

class ConfigReader {
 public:
  ConfigReader(std::string path, const Command& command)
      : path_(std::move(path)), command_(command) {}

  std::string place(const YAML::Mark& mark) const {
    return path_ + ", line " + std::to_string(mark.line + 1) + ": ";
  }

  /// `owners` are the commands whose options may stand here.
  std::vector<Argument> read(const YAML::Node& options, const std::vector<Command>& owners) {
    if (!options.IsMap() && !options.IsNull()) {
      refuse(options, "expected YAML, with lines such as 'doppler-sign: {left: -1}'");
    }
    std::vector<Argument> general;
    std::vector<Argument> own;
    std::set<std::string> seen;
    for (const auto& entry : options) {
      std::string name = text_of(entry.first, entry.first);
      std::ranges::replace(name, '_', '-');
      if (name == "urdf") name = "update";  // its name in the files of earlier releases
      if (!seen.insert(name).second) refuse(entry.first, name + " is given twice");
      const auto section = std::ranges::find(owners, name, &Command::name);
      const auto has_it = [&](const Command& owner) { return find_option(owner, "--" + name); };
      if (section != owners.end() && owners.size() > 1) {
        if (name == command_.name) own = read(entry.second, {*section});
      } else if (std::ranges::none_of(owners, has_it)) {
        refuse(entry.first, "'" + io::printable(name) + "' is not an option");
      } else if (owners.size() == 1 || name != "frame" || !takes_stored_frame(command_)) {
        add(general, "--" + name, entry.first, entry.second);
      }
    }
    return overridden(general, own, command_);
  }

 private:
  [[noreturn]] void refuse(const YAML::Node& at, const std::string& reason) const {
    throw InputError(place(at.Mark()) + reason);
  }

  std::string text_of(const YAML::Node& node, const YAML::Node& key) const {
    if (!node.IsScalar() || node.Scalar().empty() ||
        node.Scalar().find('\0') != std::string::npos) {
      refuse(key, "a name or a value is missing; put quotes around one such as null");
    }
    return node.Scalar();
  }

  void add(std::vector<Argument>& arguments, const std::string& flag, const YAML::Node& key,
           const YAML::Node& node) {
    const Option* option = find_option(command_, flag);
    const bool negated = option == nullptr;  // as in "refine: false"
    if (negated) option = find_option(command_, "--no-" + flag.substr(2));
    if (option == nullptr) return;
    if (option->value.empty()) {
      bool on = false;
      if (!YAML::convert<bool>::decode(node, on)) refuse(key, "expected true or false");
      arguments.push_back({option->flag, on != negated ? "true" : "false", place(key.Mark())});
      return;
    }
    const bool is_one_list = option->times == Times::once || flag == "--fields";
    const std::vector<std::string> values = flatten(node, key, is_one_list, 0);
    if (values.size() > 1 && option->times == Times::once) refuse(key, flag + " takes one value");
    for (std::string value : values) {
      if (is_path(*option, value)) value = fs::path(path_).parent_path() / value;
      arguments.push_back({flag, value, place(key.Mark())});
    }
  }

  /// `{a: {b: c}}` is a=b=c. A list is several values, or one with commas.
  std::vector<std::string> flatten(const YAML::Node& node, const YAML::Node& key, bool is_one_list,
                                   int depth) {
    if (depth > kMaxDepth || ++values_ > kMaxValues) refuse(key, "too many values, or too deep");
    if (!node.IsMap() && !node.IsSequence()) return {text_of(node, key)};
    std::vector<std::string> values;
    for (const auto& part : node) {
      const std::string prefix = node.IsMap() ? text_of(part.first, key) + "=" : "";
      const YAML::Node inner = node.IsMap() ? part.second : YAML::Node(part);
      for (const std::string& value : flatten(inner, key, is_one_list, depth + 1)) {
        if (is_one_list && node.IsSequence() && !values.empty() &&
            value.find('=') == std::string::npos) {
          values.back() += "," + value;
        } else {
          values.push_back(prefix + value);
        }
      }
    }
    return values;
  }

  std::string path_;
  const Command& command_;
  std::size_t values_ = 0;
};

/// Whether `later` leaves no effect to `earlier`. A value for all radars replaces that of each, but
/// not that of another sensor.
bool replaces(const Argument& later, const Argument& earlier, const Command& command) {
  if (later.flag != earlier.flag) return false;
  const Option& option = *find_option(command, later.flag);
  if (option.times == Times::once || option.value.find('=') == std::string::npos) return true;
  const auto key_of = [](const std::string& value) {
    return value.substr(0, value.rfind('=') + 1);
  };
  for (const char* aiding : {"poses=", "imu=", "lidar=", "yaw-rate="}) {
    if (earlier.value.starts_with(aiding)) return false;
  }
  const std::string key = key_of(later.value);
  return key.empty() || key_of(earlier.value).ends_with("=" + key);
}

}  // namespace

std::vector<Argument> overridden(std::vector<Argument> earlier, const std::vector<Argument>& later,
                                 const Command& command) {
  for (const Argument& argument : later) {
    std::erase_if(earlier, [&](const Argument& old) { return replaces(argument, old, command); });
  }
  earlier.insert(earlier.end(), later.begin(), later.end());
  return earlier;
}

std::vector<Argument> read_config(const std::string& path, const Command& command) {
  ConfigReader reader(path, command);
  std::vector<Argument> arguments;
  try {
    const std::string text = io::with_line_feeds(io::whole_file(path, kMaxConfigBytes));
    for (const YAML::Node& document : YAML::LoadAll(text)) {
      arguments = overridden(arguments, reader.read(document, commands()), command);
    }
  } catch (const YAML::Exception& error) {
    throw InputError(reader.place(error.mark) + "this is not YAML: " + io::printable(error.msg));
  }
  return arguments;
}

std::string config_text(const std::vector<Argument>& arguments, const std::string& path,
                        const Command& command) {
  YAML::Node options(YAML::NodeType::Map);
  for (const Argument& argument : arguments) {
    const Option& option = *find_option(command, argument.flag);
    std::string value = argument.value;
    if (is_path(option, value) && fs::path(value).is_relative()) {
      value = fs::proximate(value, fs::absolute(path).parent_path());
    }
    YAML::Node entry = options[argument.flag.substr(2)];
    if (option.times == Times::many) {
      entry.push_back(value);
    } else {
      entry = value;
    }
  }
  return "# How this rig's recordings are read: radarcal COMMAND --config FILE\n" +
         (arguments.empty() ? "" : YAML::Dump(options) + "\n");
}

}  // namespace radarcal::cli
