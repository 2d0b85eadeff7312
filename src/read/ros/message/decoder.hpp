// Decodes ROS 1 and CDR messages of any type into columns, one for each primitive field.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "read/input/primitive.hpp"
#include "read/ros/message/definition.hpp"
#include "read/ros/topic.hpp"

namespace radarcal::io::ros {

/// One primitive field. It has one row, or, inside a list, one for each element. A row has one
/// item, or those of an array. The values point into the message that was decoded last.
class Column {
 public:
  std::string path;  ///< "header.stamp.sec", "returns.range"
  std::string list;  ///< the path of the innermost list around it, if any
  int list_depth = 0;
  Primitive type = Primitive::uint8;
  bool is_array = false;

  std::size_t rows() const { return cells_.size(); }
  std::size_t items(std::size_t row = 0) const { return row < rows() ? cells_[row].items : 0; }
  /// Not a number where there is none.
  double number(std::size_t row = 0, std::size_t item = 0) const {
    if (item >= items(row)) return kNoNumber;
    return load_number(type, cells_[row].data + item * size_of(type), big_endian_);
  }
  Bytes bytes(std::size_t row = 0) const {
    return row < rows() ? Bytes(cells_[row].data, items(row) * size_of(type)) : Bytes();
  }
  std::string_view text(std::size_t row = 0) const;

 private:
  friend class Decoder;

  struct Cell {
    const std::uint8_t* data;
    std::size_t items;
  };

  std::vector<Cell> cells_;
  bool is_watched_ = false;
  bool big_endian_ = false;
};

class Decoder {
 public:
  /// Throws Unsuitable if the definition is missing or of no use.
  explicit Decoder(const Topic& topic);

  const std::vector<Column>& columns() const { return columns_; }
  bool has(std::string_view path) const;
  /// Only watched columns are filled. Null if there is no such field.
  const Column* watch(std::string_view path);
  /// As `watch`, but throws Unsuitable.
  const Column& require(std::string_view path);

  /// Throws Corrupt, or Unsuitable for a topic in another encoding.
  void decode(Bytes message);

 private:
  /// A column, or a list and the steps for each of its elements. Nested messages are flattened.
  struct Step {
    Member::Shape shape = Member::Shape::single;
    std::uint32_t length = 0;
    std::size_t column = 0;
    std::vector<Step> element;
  };
  struct Scope;
  class Cursor;

  void plan_type(const Definitions& definitions, const std::string& type, const Scope& scope,
                 std::vector<Step>& steps);
  void plan_member(const Definitions& definitions, const Member& member, const Scope& scope,
                   std::vector<Step>& steps);
  void follow(const std::vector<Step>& steps, Cursor& cursor);
  static void fill(Column& column, std::size_t count, Cursor& cursor);

  std::vector<Column> columns_;
  std::vector<Step> steps_;
  std::size_t planned_members_ = 0;
  bool is_cdr_;
  bool is_built_in_;
  bool has_decoded_ = false;
};

}  // namespace radarcal::io::ros
