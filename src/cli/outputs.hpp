// Where a command's results go.
#pragma once

#include <iosfwd>
#include <map>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace radarcal::cli {

/// Writes and flushes. Throws if that fails, as it does on a full disk.
void print(std::ostream& stream, const std::string& text);

/// Throws InputError if writing `output` would replace a file that the command reads.
void refuse_input_as_output(const std::string& output, const Arguments& arguments);

/// The files that a command's options name. `-` is standard output.
class Outputs {
 public:
  /// Throws InputError unless each file can be written, is no input and differs from the others.
  /// Do this before a long read.
  Outputs(const Arguments& arguments, const std::vector<std::string>& flags,
          const Console& console);

  bool wanted(const std::string& flag) const { return paths_.contains(flag); }

  /// Takes each content by its flag, and passes over those not wanted. No file is replaced until
  /// all are on the disk, and an interrupt leaves nothing beside them.
  void write(const std::map<std::string, std::string>& contents) const;

  /// Prints on standard output, or on standard error if a file goes there.
  void tell(const std::string& text) const;

 private:
  std::map<std::string, std::string> paths_;  ///< by flag
  Console console_;
};

}  // namespace radarcal::cli
