#include "write/export/urdf_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "write/export/formats.hpp"
#include "write/export/joint_update.hpp"

namespace radarcal::io {
namespace {

constexpr const char* kSpace = " \t\r\n";
constexpr std::size_t kNowhere = std::string_view::npos;

struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Edit {
  Span replaced;
  std::string text;
};

std::size_t position_after(std::string_view text, std::string_view mark, std::size_t from) {
  const std::size_t found = text.find(mark, from);
  return found == kNowhere ? text.size() : found + mark.size();
}

/// A quoted value may hold a '>'.
std::size_t end_of_tag(std::string_view xml, std::size_t at) {
  while ((at = xml.find_first_of("\"'>", at)) != kNowhere && xml[at] != '>') {
    at = position_after(xml, xml.substr(at, 1), at + 1);
  }
  return at == kNowhere ? xml.size() : at + 1;
}

/// The tags that open elements, from '<' to past '>', in text that is known to be well-formed.
std::vector<Span> opening_tags(std::string_view xml) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kOtherMarkup = {
      {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}, {"</", ">"}}};
  std::vector<Span> tags;
  for (std::size_t at = 0; (at = xml.find('<', at)) != kNowhere;) {
    const auto* other =
        std::find_if(kOtherMarkup.begin(), kOtherMarkup.end(),
                     [&](const auto& marks) { return xml.substr(at).starts_with(marks.first); });
    if (other == kOtherMarkup.end()) {
      tags.push_back({at, end_of_tag(xml, at)});
      at = tags.back().end;
    } else {
      at = position_after(xml, other->second, at + other->first.size());
    }
  }
  return tags;
}

/// What stands between the quotes.
std::optional<Span> attribute_value(std::string_view xml, Span tag, std::string_view name) {
  const std::string_view text = xml.substr(0, tag.end);
  for (std::size_t at = text.find_first_of(kSpace, tag.begin); at < tag.end;) {
    const std::size_t quote = text.find_first_of("\"'", at);
    if (quote == kNowhere) break;
    const std::size_t begin = text.find_first_not_of(kSpace, at);
    const std::size_t end = text.find_first_of("= \t\r\n", begin);
    at = position_after(text, text.substr(quote, 1), quote + 1);
    if (text.substr(begin, end - begin) == name) return Span{quote + 1, at - 1};
  }
  return std::nullopt;
}

std::vector<Span> words_in(std::string_view xml, Span value) {
  const std::string_view text = xml.substr(0, value.end);
  std::vector<Span> words;
  for (std::size_t at = value.begin; (at = text.find_first_not_of(kSpace, at)) != kNowhere;) {
    words.push_back({at, std::min(text.find_first_of(kSpace, at), value.end)});
    at = words.back().end;
  }
  return words;
}

bool any_differs(const Vector3& before, const Vector3& after) {
  return differs((after - before).cwiseAbs().maxCoeff(), 0);
}

std::string spelled(const Vector3& values) {
  return fmt::format("{} {} {}", decimal(values[0]), decimal(values[1]), decimal(values[2]));
}

class Editor {
 public:
  explicit Editor(std::string_view urdf) : urdf_(urdf), tags_(opening_tags(urdf)) {}

  void change(const Joint& before, const Joint& after) {
    if (!any_differs(before.xyz, after.xyz) && !any_differs(before.rpy, after.rpy)) return;
    if (!before.origin_element) {
      add_origin(after);
      return;
    }
    const Span origin = tag(*before.origin_element, "<origin");
    change_attribute(origin, "xyz", before.xyz, after.xyz);
    change_attribute(origin, "rpy", before.rpy, after.rpy);
  }

  std::string edited() {
    std::stable_sort(edits_.begin(), edits_.end(), [](const Edit& a, const Edit& b) {
      return a.replaced.begin < b.replaced.begin;
    });
    std::string text;
    std::size_t copied = 0;
    for (const Edit& edit : edits_) {
      text.append(urdf_, copied, edit.replaced.begin - copied).append(edit.text);
      copied = edit.replaced.end;
    }
    return text.append(urdf_, copied);
  }

 private:
  /// TinyXML-2 lets some faults pass, and there this file's count of tags may not be its own.
  Span tag(std::size_t element, std::string_view start) const {
    if (element >= tags_.size() || !urdf_.substr(tags_[element].begin).starts_with(start)) {
      throw InputError("the URDF: this is not well-formed XML; see what check_urdf says");
    }
    return tags_[element];
  }

  void add_origin(const Joint& joint) {
    const std::size_t inside = tag(joint.element, "<joint").end;
    const std::string_view indent =
        urdf_.substr(inside, urdf_.find_first_not_of(kSpace, inside) - inside);
    edits_.push_back({{inside, inside},
                      fmt::format(R"({}<origin xyz="{}" rpy="{}"/>)", indent, spelled(joint.xyz),
                                  spelled(joint.rpy))});
  }

  void change_attribute(Span origin, std::string_view name, const Vector3& before,
                        const Vector3& after) {
    if (!any_differs(before, after)) return;
    const std::optional<Span> value = attribute_value(urdf_, origin, name);
    if (!value) {
      const std::size_t last = urdf_.find_last_not_of("/> \t\r\n", origin.end - 1) + 1;
      edits_.push_back({{last, last}, fmt::format(R"( {}="{}")", name, spelled(after))});
      return;
    }
    const std::vector<Span> words = words_in(urdf_, *value);
    if (words.size() != 3) {  // They are parted by character references.
      edits_.push_back({*value, spelled(after)});
      return;
    }
    for (Index i = 0; i < after.size(); ++i) {
      if (differs(before[i], after[i])) edits_.push_back({words[i], decimal(after[i])});
    }
  }

  std::string_view urdf_;
  std::vector<Span> tags_;
  std::vector<Edit> edits_;
};

}  // namespace

std::string rewrite_origins(const std::string& urdf, const std::vector<Joint>& before,
                            const std::vector<Joint>& after) {
  Editor editor(urdf);
  for (std::size_t i = 0; i < before.size(); ++i) editor.change(before[i], after[i]);
  return editor.edited();
}

}  // namespace radarcal::io
