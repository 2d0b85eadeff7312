#include "write/report/remarks.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "support/text.hpp"

namespace radarcal::io::report {
namespace {

/// A sentence with slots for what may differ from radar to radar.
struct Pattern {
  enum class Slot { radar, option, number };

  std::vector<std::string> texts = {""};  ///< before, between and after the slots
  std::vector<Slot> slots;
  std::vector<std::vector<std::string>> values;  ///< by slot, one for each radar
  std::set<std::string> radars;
};

bool is_in_word(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// The longest of `names` that stands at `at` as a whole word; empty if none does.
std::string name_at(const std::string& text, std::size_t at, const std::set<std::string>& names) {
  std::string found;
  for (const std::string& name : names) {
    if (text.compare(at, name.size(), name) == 0 && !is_in_word(text[at + name.size()]))
      found = name;
  }
  return found;
}

/// The radar that the word at `at` names, by itself or within a path, and where that name ends.
std::pair<std::string, std::size_t> name_in_word(const std::string& text, std::size_t at,
                                                 const std::set<std::string>& names) {
  for (; at < text.size(); at = std::min(text.find_first_of("/: ", at), text.size()) + 1) {
    if (std::string name = name_at(text, at, names); !name.empty()) return {name, at + name.size()};
    if (text.find_first_of("/: ", at) == text.find(' ', at)) break;
  }
  return {};
}

/// Only the first name is a slot, since "left" may later be a plain word.
Pattern pattern_of(const std::string& text, const std::set<std::string>& names) {
  Pattern pattern;
  for (std::size_t at = 0; at < text.size();) {
    const auto end_of_word = [&](std::size_t from) {
      const std::size_t end = std::min(text.find(' ', from), text.size());
      return std::max(text.find_last_not_of(".,;:)", end - 1) + 1, at + 1);
    };
    const auto add = [&](Pattern::Slot slot, std::size_t end) {
      pattern.slots.push_back(slot);
      pattern.values.push_back({text.substr(at, end - at)});
      pattern.texts.emplace_back();
      at = end;
    };
    const bool starts_word = at == 0 || text[at - 1] == ' ' || text[at - 1] == '(';
    const auto [name, name_end] =
        name_in_word(text, starts_word && pattern.radars.empty() ? at : text.size(), names);
    const bool is_option = starts_word && text.compare(at, 2, "--") == 0;
    const std::size_t value = is_option ? std::min(text.find(' ', at), text.size() - 1) + 1 : at;
    const std::string own = is_option ? name_at(text, value, pattern.radars) : "";
    if (!own.empty()) {
      add(Pattern::Slot::option, end_of_word(value + own.size()));
    } else if (!name.empty()) {
      pattern.radars = {name};
      add(Pattern::Slot::radar, end_of_word(name_end));
    } else if (starts_word && std::isdigit(static_cast<unsigned char>(text[at])) != 0) {
      add(Pattern::Slot::number, end_of_word(at));
    } else {
      pattern.texts.back() += text[at++];
    }
  }
  return pattern;
}

/// "each" keeps the verbs in the singular. Numbers stand in the order of the radars.
std::string sentence_of(const Pattern& pattern, const std::set<std::string>& names) {
  std::string text = pattern.texts.front();
  for (std::size_t i = 0; i < pattern.slots.size(); ++i) {
    const std::vector<std::string>& values = pattern.values[i];
    if (std::ranges::count(values, values.front()) == std::ssize(values)) {
      text += values.front();
    } else if (pattern.slots[i] == Pattern::Slot::option) {
      for (const std::string& value : values)
        text += (&value == &values.front() ? "" : " ") + value;
    } else if (pattern.slots[i] == Pattern::Slot::number) {
      text += radarcal::listed(values);
    } else {
      const bool is_negated = text.find(" no ") != std::string::npos;
      text += text.empty() || text.ends_with(". ") ? "Each" : is_negated ? "any" : "each";
      text += std::set(values.begin(), values.end()) == names ? " radar"
                                                              : " of " + radarcal::listed(values);
    }
    text += pattern.texts[i + 1];
  }
  return text;
}

std::vector<std::string> merged(const std::vector<std::string>& sentences,
                                const std::set<std::string>& names) {
  std::vector<Pattern> groups;
  for (const std::string& sentence : sentences) {
    const Pattern one = pattern_of(sentence, names);
    const auto group = std::ranges::find_if(groups, [&](const Pattern& other) {
      return other.texts == one.texts && other.slots == one.slots &&
             !std::ranges::includes(other.radars, one.radars);
    });
    if (group == groups.end()) {
      groups.push_back(one);
      continue;
    }
    group->radars.insert(*one.radars.begin());
    for (std::size_t i = 0; i < one.values.size(); ++i)
      group->values[i].push_back(one.values[i][0]);
  }
  std::vector<std::string> said(groups.size());
  for (std::size_t i = 0; i < said.size(); ++i) said[i] = sentence_of(groups[i], names);
  return said;
}

}  // namespace

Remarks remarks_of(const Calibration& calibration, const std::vector<std::string>& advice) {
  std::set<std::string> names;
  for (const RadarCalibration& radar : calibration.radars) names.insert(radar.name);
  std::vector<std::string> findings;
  for (const Finding& finding : calibration.findings) {
    if (std::ranges::count(advice, finding.message) > 0) continue;
    const bool names_radar = finding.message.find(finding.radar) != std::string::npos;
    findings.push_back((names_radar ? "" : finding.radar + ": ") + finding.message);
  }
  return {merged(advice, names), merged(findings, names)};
}

}  // namespace radarcal::io::report
