// Vectors and poses, as messages hold them.
#pragma once

#include <optional>
#include <string>

#include "read/input/transform_tree.hpp"
#include "read/ros/message/decoder.hpp"

namespace radarcal::io::ros {

class VectorColumns {
 public:
  /// Throws Unsuitable unless `path` has x, y and z.
  VectorColumns(Decoder& decoder, const std::string& path)
      : x_(decoder.require(path + ".x")),
        y_(decoder.require(path + ".y")),
        z_(decoder.require(path + ".z")) {}

  Vector3 at(std::size_t row = 0) const { return {x_.number(row), y_.number(row), z_.number(row)}; }

 private:
  const Column& x_;
  const Column& y_;
  const Column& z_;
};

class TransformColumns {
 public:
  TransformColumns(Decoder& decoder, const std::string& translation, const std::string& rotation)
      : translation_(decoder, translation),
        axis_(decoder, rotation),
        w_(decoder.require(rotation + ".w")) {}

  /// Empty where the quaternion was never set.
  std::optional<Transform> at(std::size_t row = 0) const;

 private:
  VectorColumns translation_;
  VectorColumns axis_;
  const Column& w_;
};

}  // namespace radarcal::io::ros
