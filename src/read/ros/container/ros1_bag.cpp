// ROS 1 bags, as specified at https://wiki.ros.org/Bags/Format/2.0.
#include <fmt/core.h>

#include <optional>

#include "read/ros/container/codec.hpp"
#include "read/ros/container/formats.hpp"

namespace radarcal::io::ros {
namespace {

enum class Op : std::uint8_t {
  none = 0,
  message = 2,
  bag_header = 3,
  index = 4,
  chunk = 5,
  chunk_info = 6,
  connection = 7,
};

/// A run of "name=value" entries, each after its length.
class Fields {
 public:
  Fields(Stream& from, std::uint64_t size) { from.read(size, kMaxDefinitionBytes, bytes_); }

  bool empty() const { return bytes_.empty(); }

  std::optional<Bytes> find(std::string_view name) const {
    for (Bytes left = bytes_; left.size() >= 4;) {
      const auto size = little_endian<std::uint32_t>(left.first(4));
      if (size > left.size() - 4) throw Corrupt("a record's header is damaged");
      const Bytes entry = left.subspan(4, size);
      if (size > name.size() && as_text(entry).starts_with(name) && entry[name.size()] == '=') {
        return entry.subspan(name.size() + 1);
      }
      left = left.subspan(4 + entry.size());
    }
    return std::nullopt;
  }

  std::string text(std::string_view name) const { return std::string(as_text(require(name))); }

  template <typename Unsigned>
  Unsigned number(std::string_view name) const {
    return little_endian<Unsigned>(require(name));
  }

  /// In ns. The seconds come first.
  std::uint64_t time(std::string_view name) const {
    const auto both = number<std::uint64_t>(name);
    return (both & 0xFFFFFFFF) * 1'000'000'000 + (both >> 32);
  }

 private:
  Bytes require(std::string_view name) const {
    if (const std::optional<Bytes> value = find(name)) return *value;
    throw Corrupt(fmt::format("a record has no '{}'", name));
  }

  std::vector<std::uint8_t> bytes_;
};

struct BagRecord {
  explicit BagRecord(Stream& from)
      : header(from, from.number<std::uint32_t>()),
        op(header.empty() ? Op::none : static_cast<Op>(header.number<std::uint8_t>("op"))),
        body(from, from.number<std::uint32_t>()) {}

  Fields header;
  Op op;
  Slice body;
};

class Ros1Reader {
 public:
  Ros1Reader(FileStream& file, Player& player) : file_(file), player_(player) {}

  void play() {
    std::optional<std::vector<IndexedChunk>> chunks;
    try {
      chunks = read_index(read_bag_header());
      if (!chunks) play_in_order();
    } catch (const CutShort&) {
      // All that came before the break has been delivered.
    }
    if (chunks) {
      play_indexed(std::move(*chunks), file_, player_, [&] { play_indexed_chunk(); });
    } else {
      player_.warn_cut_short(kReadUpToTheBreak);
    }
  }

 private:
  struct IndexPlace {
    std::uint64_t position = 0;
    std::uint64_t records = 0;
  };

  IndexPlace read_bag_header() {
    constexpr std::string_view kFirstLine = "#ROSBAG V2.0\n";
    std::array<std::uint8_t, kFirstLine.size()> line{};
    file_.read(line);
    if (as_text(line) != kFirstLine) {
      throw Unsupported("only version 2.0 of the format is read; `rosbag fix` converts older ones");
    }
    BagRecord record(file_);
    if (record.op != Op::bag_header) throw Corrupt("it does not start with a bag's header");
    const std::optional<Bytes> encryptor = record.header.find("encryptor");
    if (encryptor && !encryptor->empty() && !as_text(*encryptor).ends_with("NoEncryptor")) {
      throw Unsupported("it is encrypted; run `rosbag decrypt` first");
    }
    record.body.skip_rest();
    return {record.header.number<std::uint64_t>("index_pos"),
            std::uint64_t{record.header.number<std::uint32_t>("conn_count")} +
                record.header.number<std::uint32_t>("chunk_count")};
  }

  /// Empty if the recorder never wrote the index or the file ends inside it.
  std::optional<std::vector<IndexedChunk>> read_index(const IndexPlace& index) {
    if (index.position == 0) return std::nullopt;
    const std::uint64_t first_chunk = file_.position();
    std::vector<IndexedChunk> chunks;
    try {
      file_.seek(index.position);
      for (std::uint64_t i = 0; i < index.records || file_.position() < file_.size(); ++i) {
        BagRecord record(file_);
        if (record.op == Op::connection) {
          read_connection(record);
        } else if (record.op == Op::chunk_info) {
          chunks.push_back(read_chunk_info(record));
        } else {
          throw Corrupt("its index is damaged");
        }
        record.body.skip_rest();
      }
    } catch (const CutShort&) {
      file_.seek(first_chunk);
      return std::nullopt;
    }
    return chunks;
  }

  IndexedChunk read_chunk_info(BagRecord& record) {
    IndexedChunk chunk{record.header.number<std::uint64_t>("chunk_pos"),
                       record.header.time("start_time")};
    while (record.body.left() > 0) {
      chunk.channels.push_back(&connection(record.body.number<std::uint32_t>()));
      record.body.skip(4);  // how many messages it has there
    }
    return chunk;
  }

  void play_indexed_chunk() {
    BagRecord record(file_);
    if (record.op != Op::chunk) throw Corrupt("its index points at no chunk");
    play_chunk(record);
  }

  void play_in_order() {
    while (!player_.stopped() && file_.position() < file_.size()) {
      BagRecord record(file_);
      if (record.op == Op::none) return;  // zeros, which a loss of power leaves
      if (record.op == Op::chunk && record.body.left() == 0) {
        play_unfinished_chunk(record.header.text("compression"));
      } else if (record.op == Op::chunk) {
        play_chunk(record);
      }
      play_record(record);
      player_.reach(file_.position());
    }
  }

  /// A recorder fills in a chunk's sizes last. Plain records after it read like any others.
  void play_unfinished_chunk(const std::string& codec) {
    if (codec == "none") return;
    const std::unique_ptr<Stream> records = decompress(codec, file_);
    try {
      while (!player_.stopped()) {
        BagRecord record(*records);
        if (record.op == Op::none) break;
        play_record(record);
      }
    } catch (const Corrupt&) {
      // Nothing marks the end of what reached the disk, so the first fault is the break.
    }
    file_.seek(file_.size());
  }

  void play_chunk(BagRecord& stored) {
    ChunkStream chunk(stored.header.text("compression"), stored.body,
                      stored.header.number<std::uint32_t>("size"));
    while (chunk.records().left() > 0) {
      if (player_.stopped()) return;
      BagRecord record(chunk.records());
      if (record.op != Op::connection && record.op != Op::message) {
        throw Corrupt("a chunk holds something other than messages");
      }
      play_record(record);
    }
    chunk.finish();
  }

  void play_record(BagRecord& record) {
    if (record.op == Op::connection) read_connection(record);
    if (record.op == Op::message) {
      player_.deliver(connection(record.header.number<std::uint32_t>("conn")),
                      seconds_from_nanoseconds(record.header.time("time")), record.body);
    }
    record.body.skip_rest();
  }

  void read_connection(BagRecord& record) {
    const auto id = record.header.number<std::uint32_t>("conn");
    if (connections_.contains(id)) return;
    if (connections_.size() == kMaxTopics) {
      throw Corrupt(fmt::format("it has more than {} connections", kMaxTopics));
    }
    const Fields about(record.body, record.body.left());
    connections_[id] = &player_.announce(
        {.name = record.header.text("topic"),
         .type = about.text("type"),
         .encoding = "ros1",
         .definition_encoding = "ros1msg",
         .definition = std::string(as_text(about.find("message_definition").value_or(Bytes())))});
  }

  Channel& connection(std::uint32_t id) const {
    const auto found = connections_.find(id);
    if (found == connections_.end()) throw Corrupt("a message belongs to no connection");
    return *found->second;
  }

  FileStream& file_;
  Player& player_;
  std::map<std::uint32_t, Channel*> connections_;
};

}  // namespace

void play_ros1_bag(FileStream& file, Player& player) { Ros1Reader(file, player).play(); }

}  // namespace radarcal::io::ros
