// MCAP, as specified at https://mcap.dev/spec.
#include <fmt/core.h>

#include <optional>

#include "read/ros/container/codec.hpp"
#include "read/ros/container/formats.hpp"

namespace radarcal::io::ros {
namespace {

enum class Opcode : std::uint8_t {
  none = 0,
  footer = 2,
  schema = 3,
  channel = 4,
  message = 5,
  chunk = 6,
  chunk_index = 8,
  data_end = 15,
};

constexpr std::uint64_t kRecordHeadBytes = 9;
constexpr std::uint64_t kFooterBytes = kRecordHeadBytes + 20;

struct Record {
  explicit Record(Stream& from)
      : opcode(static_cast<Opcode>(from.number<std::uint8_t>())),
        body(from, from.number<std::uint64_t>()) {}

  Opcode opcode;
  Slice body;
};

bool has_magic(Stream& stream) {
  std::array<std::uint8_t, kMcapMagic.size()> bytes{};
  stream.read(bytes);
  return as_text(bytes) == kMcapMagic;
}

/// Writers that keep no checksum store zero.
void check_crc(std::uint32_t stored, std::uint32_t computed, std::string_view of) {
  if (stored != 0 && stored != computed) {
    throw Corrupt(fmt::format("the checksum of {} is wrong", of));
  }
}

class McapReader {
 public:
  McapReader(FileStream& file, Player& player) : file_(file), player_(player) {}

  void play() {
    if (!is_complete()) {
      play_to_the_break(file_);
      player_.warn_cut_short(kReadUpToTheBreak);
      return;
    }
    if (std::optional<std::vector<IndexedChunk>> chunks = read_summary()) {
      play_indexed(std::move(*chunks), file_, player_, [&] { play_indexed_chunk(); });
      return;
    }
    file_.seek(0);
    if (!play_in_order(file_)) throw Corrupt("there are zeros in place of a record");
  }

  /// Returns false if there was a break.
  bool play_to_the_break(Stream& stream) {
    try {
      if (!play_in_order(stream)) return false;
      // The rest is of no use, but a codec checks its checksum only at the end.
      std::array<std::uint8_t, 4096> rest{};
      while (!player_.stopped() && stream.read_some(rest) > 0) {
      }
      return true;
    } catch (const CutShort&) {
      return false;
    }
  }

 private:
  struct Schema {
    std::string name;
    std::string encoding;
    std::string text;
  };

  bool is_complete() {
    if (file_.size() < kFooterBytes + 2 * kMcapMagic.size()) return false;
    file_.seek(file_.size() - kMcapMagic.size());
    const bool ends_in_magic = has_magic(file_);
    file_.seek(0);
    return ends_in_magic;
  }

  /// Empty unless the summary describes every chunk and channel, which is up to the writer.
  std::optional<std::vector<IndexedChunk>> read_summary() {
    const std::uint64_t footer_position = file_.size() - kMcapMagic.size() - kFooterBytes;
    file_.seek(footer_position);
    Record footer(file_);
    const auto start = footer.body.number<std::uint64_t>();
    footer.body.skip(8);
    const auto crc = footer.body.number<std::uint32_t>();
    if (footer.opcode != Opcode::footer || start > footer_position) {
      throw Corrupt("its footer is damaged");
    }
    if (start == 0) return std::nullopt;

    file_.seek(start);
    CrcStream checked(file_);
    checked.skip(footer_position + kFooterBytes - sizeof(crc) - start);
    check_crc(crc, checked.crc(), "its summary");

    file_.seek(start);
    Slice summary(file_, footer_position - start);
    std::vector<IndexedChunk> chunks;
    bool is_whole = true;
    while (summary.left() > 0) {
      Record record(summary);
      if (record.opcode == Opcode::schema) read_schema(record.body);
      if (record.opcode == Opcode::channel) is_whole &= read_channel(record.body);
      if (record.opcode == Opcode::chunk_index) chunks.push_back(read_chunk_index(record.body));
      record.body.skip_rest();
    }
    if (!is_whole || chunks.empty() || channels_.empty()) return std::nullopt;
    return chunks;
  }

  IndexedChunk read_chunk_index(Slice& body) {
    IndexedChunk chunk;
    chunk.start_time = body.number<std::uint64_t>();
    body.skip(8);
    chunk.position = body.number<std::uint64_t>();
    body.skip(8);
    Slice offsets(body, body.number<std::uint32_t>());
    while (offsets.left() > 0) {
      const auto channel = channels_.find(offsets.number<std::uint16_t>());
      if (channel == channels_.end()) return {chunk.position, chunk.start_time};
      chunk.channels.push_back(channel->second);
      offsets.skip(8);
    }
    return chunk;
  }

  void play_indexed_chunk() {
    Record record(file_);
    if (record.opcode != Opcode::chunk) throw Corrupt("its index points at no chunk");
    play_chunk(record.body);
  }

  /// Returns false on meeting zeros, which a loss of power leaves at the end of a file.
  bool play_in_order(Stream& stream) {
    CrcStream checked(stream);
    if (!has_magic(checked)) throw Corrupt("it does not start as MCAP does");
    bool has_loose_messages = false;
    while (!player_.stopped()) {
      const std::uint32_t crc_so_far = checked.crc();
      Record record(checked);
      if (record.opcode == Opcode::none) return false;
      if (record.opcode == Opcode::footer) break;
      if (record.opcode == Opcode::data_end) {
        // Chunks have checksums of their own.
        const auto crc = record.body.number<std::uint32_t>();
        if (has_loose_messages) check_crc(crc, crc_so_far, "its data");
        break;
      }
      has_loose_messages |= record.opcode == Opcode::message;
      if (record.opcode == Opcode::chunk) play_chunk(record.body);
      play_record(record);
      player_.reach(file_.position());
    }
    return true;
  }

  void play_chunk(Slice& body) {
    body.skip(16);  // the times of its first and last message
    const auto size = body.number<std::uint64_t>();
    const auto crc = body.number<std::uint32_t>();
    const std::string codec = body.text();
    Slice stored(body, body.number<std::uint64_t>());
    ChunkStream chunk(codec, stored, size);
    CrcStream checked(chunk.records());
    Stream& records = crc != 0 ? static_cast<Stream&>(checked) : chunk.records();
    while (chunk.records().left() > 0) {
      if (player_.stopped()) return;
      Record record(records);
      if (record.opcode == Opcode::none) throw Corrupt("a chunk has zeros in place of a record");
      play_record(record);
    }
    chunk.finish();
    check_crc(crc, checked.crc(), "a chunk");
  }

  void play_record(Record& record) {
    if (record.opcode == Opcode::schema) read_schema(record.body);
    if (record.opcode == Opcode::channel && !read_channel(record.body)) {
      throw Corrupt("a channel comes before its schema");
    }
    if (record.opcode == Opcode::message) play_message(record.body);
    if (!player_.stopped()) record.body.skip_rest();
  }

  void read_schema(Slice& body) {
    const auto [entry, is_new] = schemas_.try_emplace(body.number<std::uint16_t>());
    if (!is_new) return;
    Schema& schema = entry->second;
    schema = {body.text(), body.text(), body.text()};
    schema_bytes_ += schema.name.size() + schema.encoding.size() + schema.text.size();
    check_size("a list of schemas", schema_bytes_, kMaxMessageBytes);
  }

  /// Returns false if its schema is not known yet.
  bool read_channel(Slice& body) {
    const auto id = body.number<std::uint16_t>();
    if (channels_.contains(id)) return true;
    const auto schema_id = body.number<std::uint16_t>();
    Topic topic{.name = body.text(), .encoding = body.text()};
    if (schema_id != 0) {
      const auto schema = schemas_.find(schema_id);
      if (schema == schemas_.end()) return false;
      topic.type = schema->second.name;
      topic.definition_encoding = schema->second.encoding;
      topic.definition = schema->second.text;
    }
    channels_[id] = &player_.announce(topic);
    return true;
  }

  void play_message(Slice& body) {
    const auto channel = channels_.find(body.number<std::uint16_t>());
    if (channel == channels_.end()) throw Corrupt("a message belongs to no channel");
    body.skip(4);  // its sequence number
    const auto log_time = body.number<std::uint64_t>();
    body.skip(8);  // its publish time
    player_.deliver(*channel->second, seconds_from_nanoseconds(log_time), body);
  }

  FileStream& file_;
  Player& player_;
  std::map<std::uint16_t, Schema> schemas_;
  std::map<std::uint16_t, Channel*> channels_;
  std::uint64_t schema_bytes_ = 0;
};

}  // namespace

void play_mcap(FileStream& file, Player& player) { McapReader(file, player).play(); }

void play_compressed_mcap(FileStream& file, Player& player) {
  if (!McapReader(file, player).play_to_the_break(*decompress("zstd", file))) {
    player.warn_cut_short(kReadUpToTheBreak);
  }
}

}  // namespace radarcal::io::ros
