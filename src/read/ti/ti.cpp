#include "read/ti/ti.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "read/input/file_bytes.hpp"
#include "read/input/limits.hpp"
#include "read/ros/message/primitive.hpp"

namespace radarcal::io {
namespace {

constexpr std::string_view kMagic = "\x02\x01\x04\x03\x06\x05\x08\x07";
constexpr std::size_t kHeaderBytes = 40;
constexpr std::size_t kMostPacketBytes = 16 << 20;
constexpr std::size_t kBlock = 64 << 10;

// The kinds of TLV that hold points, as TI's mmw_output.h and its visualiser number them.
constexpr std::uint32_t kCartesian = 1;
constexpr std::uint32_t kPackedCartesian = 301;
constexpr std::uint32_t kSpherical = 1000;
constexpr std::uint32_t kPackedSpherical = 1020;

template <typename Number>
Number at(std::string_view bytes, std::size_t offset) {
  return ros::load<Number>(reinterpret_cast<const std::uint8_t*>(bytes.data()) + offset, false);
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
  const auto real = [&](std::size_t offset) { return at<float>(data, offset); };
  const auto scaled = [&](auto integer, std::size_t unit) {
    return static_cast<float>(integer) * real(4 * unit);
  };
  const auto word = [&](std::size_t offset) { return at<std::int16_t>(data, offset); };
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
      add_spherical(scaled(at<std::uint16_t>(data, i + 4), 3),
                    scaled(at<std::int8_t>(data, i + 1), 1), scaled(at<std::int8_t>(data, i), 0),
                    scaled(word(i + 2), 2), scan);
    }
  }
}

class PacketReader {
 public:
  PacketReader(const std::string& where, Sink& sink)
      : where_(where), sink_(sink), options_(sink.options_for("")) {}

  /// From one magic word to the next. A UART loses bytes, so a packet may be shorter than it says.
  void take(std::string_view packet) {
    if (packet.size() >= kHeaderBytes && at<std::uint32_t>(packet, 8) >> 24 < 3) {
      ++old_packets_;
    } else if (!decode(packet)) {
      ++damaged_;
    }
  }

  void finish() {
    hand_over();
    if (radar_ == nullptr && old_packets_ > 0) {
      throw InputError(where_ +
                       ": it is from mmWave SDK 1 or 2, whose Doppler is a bin number; record with "
                       "SDK 3 or later, or convert it to CSV with the chirp's Doppler resolution");
    }
    if (radar_ == nullptr)
      throw NothingToRead(where_ +
                          ": its packets hold no points; turn on the point cloud in guiMonitor");
    if (const std::size_t lost = damaged_ + old_packets_; lost > 0) {
      sink_.warn(
          {"packets_skipped", "",
           fmt::format("{}: skipped {} packets that are damaged or cut short.", where_, lost)});
    }
  }

 private:
  bool decode(std::string_view packet) {
    constexpr std::size_t kPadding = 32;  // that a packet's length is rounded up to
    if (packet.size() < kHeaderBytes || packet.size() + kPadding <= at<std::uint32_t>(packet, 12))
      return false;
    std::vector<std::pair<std::uint32_t, std::string_view>> items;
    std::string_view rest = packet.substr(kHeaderBytes);
    for (auto count = at<std::uint32_t>(packet, 32); count > 0; --count) {
      if (rest.size() < 8 || rest.size() - 8 < at<std::uint32_t>(rest, 4)) return false;
      items.emplace_back(at<std::uint32_t>(rest, 0), rest.substr(8, at<std::uint32_t>(rest, 4)));
      rest.remove_prefix(8 + items.back().second.size());
    }
    // The subframes of one frame make one scan.
    const auto frame = at<std::uint32_t>(packet, 20);
    if (frame < frame_) {
      throw InputError(
          fmt::format("{}: its frame numbers go back from {} to {}, so the radar was started "
                      "again; record each drive to a file of its own",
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
    scan_ = {};
  }

  const std::string& where_;
  Sink& sink_;
  InputOptions options_;
  RadarSink* radar_ = nullptr;
  Scan scan_;
  std::uint32_t frame_ = 0;
  std::size_t damaged_ = 0;
  std::size_t old_packets_ = 0;
};

}  // namespace

// A recording may start in the middle of a packet.
bool is_ti_uart(const std::string& path) {
  return file_start(path, kBlock).find(kMagic) != std::string::npos;
}

void read_ti_uart(const Request& request, Sink& sink) {
  if (request.content != Content::radars)
    throw NothingToRead(request.path + ": it holds a radar's scans, and nothing else");
  std::ifstream file(request.path, std::ios::binary);
  read_ti_uart(file, request.path, sink);
}

void read_ti_uart(std::istream& bytes, const std::string& where, Sink& sink) {
  PacketReader reader(where, sink);
  std::string pending;
  for (std::string block(kBlock, '\0'); bytes;) {
    const auto count = static_cast<std::size_t>(bytes.read(block.data(), kBlock).gcount());
    sink.advance(count);
    // What came before has been searched, but for a magic word that straddles the two.
    std::size_t from = pending.size() > kMagic.size() ? pending.size() - kMagic.size() + 1 : 1;
    pending.append(block, 0, count);
    std::size_t begin = 0;
    for (std::size_t next = 0; (next = pending.find(kMagic, from)) != std::string::npos;
         from = next + 1) {
      const std::string_view packet = std::string_view(pending).substr(begin, next - begin);
      if (packet.starts_with(kMagic)) reader.take(packet);
      begin = next;
    }
    pending.erase(0, begin);
    if (pending.size() > kMostPacketBytes)
      throw InputError(
          fmt::format("{}: a packet is over the limit of {} MiB", where, kMostPacketBytes >> 20));
  }
  if (pending.starts_with(kMagic)) reader.take(pending);
  reader.finish();
}

}  // namespace radarcal::io
