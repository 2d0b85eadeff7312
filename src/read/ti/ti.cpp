#include "read/ti/ti.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

#include "read/input/file_bytes.hpp"
#include "read/input/folders.hpp"
#include "read/input/limits.hpp"
#include "read/input/primitive.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

constexpr std::string_view kMagic = "\x02\x01\x04\x03\x06\x05\x08\x07";
constexpr std::size_t kHeaderBytes = 40;
constexpr std::size_t kPadding = 32;  // that a packet's length is rounded up to
constexpr std::size_t kMostPacketBytes = 16 << 20;
constexpr std::size_t kBlock = 64 << 10;

// The kinds of TLV that hold points, as TI's mmw_output.h and its visualiser number them.
constexpr std::uint32_t kCartesian = 1;
constexpr std::uint32_t kPackedCartesian = 301;
constexpr std::uint32_t kSpherical = 1000;
constexpr std::uint32_t kPackedSpherical = 1020;

std::uint32_t u32_at(std::string_view bytes, std::size_t offset) {
  return little_endian_at<std::uint32_t>(bytes, offset);
}

void add_point(float right, float ahead, float up, float doppler, Scan& scan) {
  if (!std::isfinite(right + ahead + up + doppler)) return;
  scan.x.push_back(right);
  scan.y.push_back(ahead);
  scan.z.push_back(up);
  scan.doppler.push_back(doppler);
}

void add_spherical(float range, float azimuth, float elevation, float doppler, Scan& scan) {
  const float level = range * std::cos(elevation);
  add_point(level * std::sin(azimuth), level * std::cos(azimuth), range * std::sin(elevation),
            doppler, scan);
}

void add_points(std::uint32_t type, std::string_view data, Scan& scan) {
  constexpr std::size_t kUnitBytes = 20;  // before the points of a packed list
  const auto real = [&](std::size_t offset) { return little_endian_at<float>(data, offset); };
  const auto scaled = [&](auto integer, std::size_t unit) {
    return static_cast<float>(integer) * real(4 * unit);
  };
  const auto word = [&](std::size_t offset) {
    return little_endian_at<std::int16_t>(data, offset);
  };
  if (type == kCartesian || type == kSpherical) {
    const auto add = type == kCartesian ? add_point : add_spherical;
    for (std::size_t i = 0; i + 16 <= data.size(); i += 16)
      add(real(i), real(i + 4), real(i + 8), real(i + 12), scan);
  } else if (type == kPackedCartesian) {
    for (std::size_t i = kUnitBytes; i + 10 <= data.size(); i += 10) {
      add_point(scaled(word(i), 0), scaled(word(i + 2), 0), scaled(word(i + 4), 0),
                scaled(word(i + 6), 1), scan);
    }
  } else if (type == kPackedSpherical) {
    for (std::size_t i = kUnitBytes; i + 8 <= data.size(); i += 8) {
      add_spherical(scaled(little_endian_at<std::uint16_t>(data, i + 4), 3),
                    scaled(little_endian_at<std::int8_t>(data, i + 1), 1),
                    scaled(little_endian_at<std::int8_t>(data, i), 0), scaled(word(i + 2), 2),
                    scan);
    }
  }
}

using Items = std::vector<std::pair<std::uint32_t, std::string_view>>;

/// The TLVs after a header of `start` bytes. Returns where they end; zero if that is past the end.
std::size_t split_items(std::string_view packet, std::size_t start, Items& items) {
  if (packet.size() < start) return 0;
  std::string_view rest = packet.substr(start);
  for (auto count = u32_at(packet, 32); count > 0; --count) {
    if (rest.size() < 8 || rest.size() - 8 < u32_at(rest, 4)) return 0;
    items.emplace_back(u32_at(rest, 0), rest.substr(8, u32_at(rest, 4)));
    rest.remove_prefix(8 + items.back().second.size());
  }
  return packet.size() - rest.size();
}

/// The demo that sends whole packets like this one, if it is not one of those that are read.
const char* other_demo(std::string_view packet) {
  constexpr std::size_t kAreaScannerHeaderBytes = 44;
  constexpr std::uint32_t kPlatformPrefix = 0xA;  // as in 0xA6843
  if (u32_at(packet, 12) >> 16 == kPlatformPrefix && u32_at(packet, 20) <= packet.size() &&
      u32_at(packet, 20) + kPadding > packet.size()) {
    return "the 52-byte header of TI's people-tracking demos";
  }
  if (packet.size() != u32_at(packet, 12)) return nullptr;
  Items items;
  const auto fills_it = [&](std::size_t header) {
    items.clear();
    const std::size_t end = split_items(packet, header, items);
    return end > 0 && end + kPadding > packet.size();
  };
  if (!fills_it(kHeaderBytes))
    return fills_it(kAreaScannerHeaderBytes) ? "the 44-byte header of TI's area scanner" : nullptr;
  for (const auto& [type, data] : items) {
    if (type == kCartesian && data.size() != 16 * std::size_t{u32_at(packet, 28)})
      return "points that are not four floats each, as in TI's short- and medium-range demos";
  }
  return nullptr;
}

class PacketReader {
 public:
  PacketReader(const std::string& where, Sink& sink)
      : where_(where), sink_(sink), options_(sink.options_for("")) {}

  /// A packet may go on in the next stream.
  void read(std::istream& bytes) {
    for (std::string block(kBlock, '\0'); bytes;) {
      const auto count = static_cast<std::size_t>(bytes.read(block.data(), kBlock).gcount());
      sink_.advance(count);
      // What came before has been searched, but for a magic word that straddles the two.
      std::size_t from = pending_.size() > kMagic.size() ? pending_.size() - kMagic.size() + 1 : 1;
      pending_.append(block, 0, count);
      std::size_t begin = 0;
      for (std::size_t next = 0; (next = pending_.find(kMagic, from)) != std::string::npos;
           from = next + 1) {
        take(std::string_view(pending_).substr(begin, next - begin));
        begin = next;
      }
      pending_.erase(0, begin);
      if (pending_.size() > kMostPacketBytes) {
        throw InputError(fmt::format("{}: a packet is over the limit of {} MiB", where_,
                                     kMostPacketBytes >> 20));
      }
    }
  }

  void finish() {
    take(pending_);
    hand_over();
    if (radar_ == nullptr && old_packets_ > 0) {
      throw InputError(where_ +
                       ": it is from mmWave SDK 1 or 2, whose Doppler is a bin number; record with "
                       "SDK 3 or later, or convert it to CSV with the chirp's Doppler resolution");
    }
    if (other_packets_ > 0 && (radar_ == nullptr || other_packets_ > scans_)) {
      throw InputError(fmt::format(
          "{}: its packets have {}, a layout that is not read; record with the out-of-box demo, or "
          "convert them to CSV",
          where_, other_demo_));
    }
    if (radar_ == nullptr && damaged_ > sound_) {
      throw InputError(where_ +
                       ": its packets are damaged, or not laid out as those of TI's out-of-box "
                       "demo; record with that demo, or convert them to CSV");
    }
    if (radar_ == nullptr)
      throw NothingToRead(where_ +
                          ": its packets hold no points; turn on the point cloud in guiMonitor");
    if (const std::size_t lost = damaged_ + old_packets_ + other_packets_; lost > 0) {
      sink_.warn(
          {"packets_skipped", "",
           fmt::format("{}: skipped {} packets that are damaged or cut short.", where_, lost)});
    }
  }

 private:
  /// From one magic word to the next. A UART loses bytes, so a packet may be shorter than it says.
  void take(std::string_view packet) {
    if (!packet.starts_with(kMagic)) return;
    const bool has_header = packet.size() >= kHeaderBytes;
    if (has_header && u32_at(packet, 8) >> 24 < 3) {
      ++old_packets_;
    } else if (const char* demo = has_header ? other_demo(packet) : nullptr) {
      other_demo_ = demo;
      ++other_packets_;
    } else {
      ++(has_header && decode(packet) ? sound_ : damaged_);
    }
  }

  /// A packet that is a little short has either lost bytes, or is from a demo that counts its
  /// padding and does not send it. The other packets tell which.
  bool is_whole(std::size_t size, std::size_t items_end, std::size_t stated) {
    if (size >= stated) {
      padded_ += stated > items_end ? 1 : 0;
      return true;
    }
    if (size + kPadding <= stated) return false;
    ++unpadded_;
    return unpadded_ > padded_ && (size == items_end || unpadded_ > 1);
  }

  bool decode(std::string_view packet) {
    Items items;
    const std::size_t end = split_items(packet, kHeaderBytes, items);
    if (end == 0 || !is_whole(packet.size(), end, u32_at(packet, 12))) return false;
    // The subframes of one frame make one scan.
    const auto frame = u32_at(packet, 20);
    if (frame < frame_) {
      throw InputError(fmt::format(
          "{}: its frame numbers go back from {} to {}, so the radar was started "
          "again; record each drive and each radar to a file of its own, and pass those",
          where_, frame_, frame));
    }
    if (frame != frame_) hand_over();
    frame_ = frame;
    for (const auto& [type, data] : items) add_points(type, data, scan_);
    if (scan_.x.size() > kMostPointsPerScan)
      throw InputError(
          fmt::format("{}: a scan is over the limit of {} points", where_, kMostPointsPerScan));
    return true;
  }

  void hand_over() {
    if (scan_.x.empty()) return;
    if (!options_.rate)
      throw InputError(where_ +
                       ": TI's packets have frame numbers but no stamps; pass --rate HZ, which is "
                       "1000 over frameCfg's period in ms");
    const bool keeps_axes = options_.axes == Axes::y_forward;
    if (radar_ == nullptr) {
      radar_ = &sink_.open_radar(
          {.format = "TI mmWave UART",
           .fields = {{"frame", fmt::format("frameNumber at {:g} Hz", *options_.rate)},
                      {"x", keeps_axes ? "x [m]" : "y [m]"},
                      {"y", keeps_axes ? "y [m]" : "-x [m]"},
                      {"doppler", "velocity [m/s]"}},
           .rate = options_.rate});
    }
    scan_.time = frame_ / *options_.rate;
    if (!keeps_axes) {
      scan_.x.swap(scan_.y);
      for (float& right : scan_.y) right = -right;
    }
    if (std::all_of(scan_.z.begin(), scan_.z.end(), [](float z) { return z == 0; }))
      scan_.z.clear();
    radar_->add(scan_);
    ++scans_;
    scan_ = {};
  }

  const std::string& where_;
  Sink& sink_;
  InputOptions options_;
  RadarSink* radar_ = nullptr;
  Scan scan_;
  std::uint32_t frame_ = 0;
  std::string pending_;
  std::size_t scans_ = 0;
  const char* other_demo_ = "";
  // Counts of packets.
  std::size_t sound_ = 0;
  std::size_t damaged_ = 0;
  std::size_t old_packets_ = 0;
  std::size_t other_packets_ = 0;
  std::size_t padded_ = 0;
  std::size_t unpadded_ = 0;
};

/// The file itself, or the numbered .bin files of a folder in the order of their numbers.
std::map<std::string, std::string> files_of_recording(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_directory(path, error)) return {{"", path}};
  std::map<std::string, std::string> files;
  visit_entries(path, [&](const fs::path& file) {
    const std::string stem = file.stem();
    if (lower_case(file.extension().string()) == ".bin" && is_digit(stem.back()))
      files[with_numbers(stem)] = file;
    return true;
  });
  return files;
}

}  // namespace

// A recording may start in the middle of a packet.
bool is_ti_uart(const std::string& path) {
  const std::map<std::string, std::string> files = files_of_recording(path);
  return !files.empty() &&
         file_start(files.begin()->second, kBlock).find(kMagic) != std::string::npos;
}

void read_ti_uart(const Request& request, Sink& sink) {
  if (request.content != Content::radars)
    throw NothingToRead(request.path + ": it holds a radar's scans, and nothing else");
  PacketReader reader(request.path, sink);
  for (const auto& numbered : files_of_recording(request.path)) {
    std::ifstream file(numbered.second, std::ios::binary);
    if (!file) throw InputError(numbered.second + ": it cannot be read; check its permissions");
    reader.read(file);
  }
  reader.finish();
}

void read_ti_uart(std::istream& bytes, const std::string& where, Sink& sink) {
  PacketReader reader(where, sink);
  reader.read(bytes);
  reader.finish();
}

}  // namespace radarcal::io
