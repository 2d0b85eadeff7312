// Names and numbers as XML, YAML and Python spell them.
#pragma once

#include <string>
#include <string_view>

namespace radarcal::io {

/// To nine places, with a point and never an exponent, which YAML 1.1 would read as text.
std::string decimal(double value);

/// In double quotes and on one line: a string in both YAML and Python, and safe in their comments.
std::string string_literal(std::string_view text);

/// For between double quotes. What XML cannot hold becomes U+FFFD.
std::string xml_attribute(std::string_view text);

/// With its delimiters, and on one line.
std::string xml_comment(std::string_view text);

}  // namespace radarcal::io
