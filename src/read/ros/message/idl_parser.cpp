#include <array>

#include "read/input/primitive.hpp"
#include "read/input/text.hpp"
#include "read/ros/message/definition.hpp"
#include "read/ros/topic.hpp"

namespace radarcal::io::ros {
namespace {

bool is_word_letter(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':';
}

/// Words (with their "::"), quoted texts and single signs.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }

  /// Empty at the end.
  std::string_view peek() const { return next_; }

  std::string_view take() {
    if (next_.empty()) throw Unsuitable("its IDL definition ends too soon");
    const std::string_view taken = next_;
    advance();
    return taken;
  }

  bool accept(std::string_view token) {
    if (next_ != token) return false;
    advance();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) throw Unsuitable("its IDL is not understood at '" + printable(next_) + "'");
  }

  void skip_past(std::string_view token) {
    while (take() != token) {
    }
  }

 private:
  void drop_through(std::string_view end) {
    const std::size_t at = text_.find(end);
    text_.remove_prefix(at == std::string_view::npos ? text_.size() : at + end.size());
  }

  /// Comments, includes, and the two lines that rosbag2 puts before each file.
  void drop_remarks() {
    while (!text_.empty()) {
      if (text_.starts_with("/*")) {
        drop_through("*/");
      } else if (text_.starts_with("//") || text_.starts_with('#') || text_.starts_with("===") ||
                 text_.starts_with("IDL: ")) {
        drop_through("\n");
      } else if (static_cast<unsigned char>(text_.front()) <= ' ') {
        text_.remove_prefix(1);
      } else {
        return;
      }
    }
  }

  void advance() {
    drop_remarks();
    std::size_t size = 1;
    if (text_.starts_with('"')) {
      while (size < text_.size() && text_[size] != '"') size += text_[size] == '\\' ? 2 : 1;
      ++size;
    } else if (!text_.empty() && is_word_letter(text_.front())) {
      while (size < text_.size() && is_word_letter(text_[size])) ++size;
      if (size > kMaxNameBytes) throw Unsuitable("its IDL definition has too long a name");
    }
    next_ = text_.substr(0, size);
    text_.remove_prefix(next_.size());
  }

  std::string_view text_;
  std::string_view next_;
};

class IdlParser {
 public:
  explicit IdlParser(std::string_view text) : tokens_(text) {}

  Definitions parse() {
    while (!tokens_.peek().empty()) {
      skip_annotations();
      parse_statement();
    }
    return std::move(definitions_);
  }

 private:
  void parse_statement() {
    if (tokens_.accept("module")) {
      const std::string_view name = tokens_.take();
      if (depth_++ == 0) package_ = name;
      tokens_.expect("{");
    } else if (tokens_.accept("}")) {
      --depth_;
      tokens_.expect(";");
    } else if (tokens_.accept("typedef")) {
      Member alias = parse_declarator(parse_type());
      aliases_[alias.name] = alias;
      tokens_.expect(";");
    } else if (tokens_.accept("enum")) {
      aliases_[std::string(tokens_.take())] = {.type = "uint32"};
      tokens_.skip_past(";");
    } else if (tokens_.accept("const")) {
      tokens_.skip_past(";");
    } else {
      tokens_.expect("struct");
      parse_struct();
    }
  }

  void parse_struct() {
    std::vector<Member>& members = definitions_[package_ + '/' + std::string(tokens_.take())];
    members.clear();
    tokens_.expect("{");
    while (!tokens_.accept("}")) {
      skip_annotations();
      const Member type = parse_type();
      do {
        members.push_back(parse_declarator(type));
      } while (members.size() < kMaxFields && tokens_.accept(","));
      tokens_.expect(";");
    }
    tokens_.expect(";");
  }

  void skip_annotations() {
    while (tokens_.accept("@")) {
      tokens_.take();
      if (tokens_.accept("(")) tokens_.skip_past(")");
    }
  }

  Member parse_type() {
    if (!tokens_.accept("sequence")) return parse_plain_type();
    tokens_.expect("<");
    Member member = with_shape(parse_plain_type(), Member::Shape::sequence);
    tokens_.skip_past(">");
    return member;
  }

  Member parse_plain_type() {
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kSpellings = {
        {{"boolean", "bool"},
         {"octet", "uint8"},
         {"float", "float32"},
         {"double", "float64"},
         {"short", "int16"},
         {"long", "int32"},
         {"wchar", "uint32"}}};
    const std::string sign = tokens_.accept("unsigned") ? "u" : "";
    std::string_view word = tokens_.take();
    if (word == "long" && tokens_.accept("long")) word = "int64";
    for (const auto& [idl, msg] : kSpellings) {
      if (word == idl) word = msg;
    }
    if (word.ends_with("string") && tokens_.accept("<")) tokens_.skip_past(">");
    if (primitive_named(word)) return {.type = sign + std::string(word)};

    if (word.starts_with("::")) word.remove_prefix(2);
    const std::string name(word.substr(word.rfind(':') + 1));
    if (const auto alias = aliases_.find(name); alias != aliases_.end()) return alias->second;
    const bool is_scoped = name.size() < word.size();
    return {.type =
                (is_scoped ? std::string(word.substr(0, word.find(':'))) : package_) + '/' + name};
  }

  Member parse_declarator(Member member) {
    member.name = tokens_.take();
    if (!tokens_.accept("[")) return member;
    member.length = parse_length(tokens_.take());
    tokens_.expect("]");
    return with_shape(std::move(member), Member::Shape::fixed_array);
  }

  static Member with_shape(Member member, Member::Shape shape) {
    if (member.shape != Member::Shape::single) throw Unsuitable("it has an array of arrays");
    member.shape = shape;
    return member;
  }

  Tokens tokens_;
  Definitions definitions_;
  std::map<std::string, Member> aliases_;
  std::string package_;
  int depth_ = 0;
};

}  // namespace

Definitions parse_idl(std::string_view text) { return IdlParser(text).parse(); }

}  // namespace radarcal::io::ros
