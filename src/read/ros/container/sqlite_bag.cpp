// rosbag2's sqlite3 storage: the tables `topics`, `messages` and, since Iron,
// `message_definitions`.
#include "read/ros/container/codec.hpp"
#include "read/ros/container/formats.hpp"

#ifdef RADARCAL_ROS_SQLITE3

#include <fmt/core.h>
#include <sqlite3.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "read/input/file_bytes.hpp"
#include "read/input/text.hpp"

namespace radarcal::io::ros {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kSqliteHeaderBytes = 32;  // as far as the count of pages

using Database = std::unique_ptr<sqlite3, decltype(&sqlite3_close)>;

class SqliteFault : public Corrupt {
 public:
  explicit SqliteFault(sqlite3* database)
      : Corrupt("SQLite reports: " + printable(sqlite3_errmsg(database))) {}
};

class Query {
 public:
  Query(sqlite3* database, const char* sql) : database_(database) {
    if (sqlite3_prepare_v2(database, sql, -1, &statement_, nullptr) != SQLITE_OK) {
      throw SqliteFault(database);
    }
  }
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query() { sqlite3_finalize(statement_); }

  void restart_with(std::int64_t parameter) {
    sqlite3_reset(statement_);
    sqlite3_bind_int64(statement_, 1, parameter);
  }

  bool next_row() {
    const int status = sqlite3_step(statement_);
    if (status != SQLITE_ROW && status != SQLITE_DONE) throw SqliteFault(database_);
    return status == SQLITE_ROW;
  }

  std::int64_t integer(int column) const { return sqlite3_column_int64(statement_, column); }
  std::string text(int column) const { return std::string(as_text(bytes(column))); }
  Bytes bytes(int column) const {
    const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_, column));
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
  }

 private:
  sqlite3* database_;
  sqlite3_stmt* statement_ = nullptr;
};

/// Whether a recorder that was killed left its last messages in a write-ahead log.
bool has_log(const std::string& path) {
  std::error_code error;
  return fs::file_size(path + "-wal", error) > 0 && !error;
}

/// Whether the header counts more pages than the file holds.
bool lacks_pages(Bytes header, std::uint64_t file_size) {
  if (header.size() < kSqliteHeaderBytes) throw CutShort();
  const auto big_endian = [&](std::size_t at, std::size_t size) {
    std::uint64_t value = 0;
    for (const std::uint8_t byte : header.subspan(at, size)) value = value << 8 | byte;
    return value;
  };
  const std::uint64_t page_size = big_endian(16, 2) == 1 ? 65536 : big_endian(16, 2);
  return page_size * big_endian(28, 4) > file_size;
}

std::string uri_of(const std::string& path) {
  std::string uri = "file://";
  for (const char c : fs::absolute(path).string()) {
    uri += c == '%' || c == '?' || c == '#' ? fmt::format("%{:02X}", int{c}) : std::string(1, c);
  }
  return uri;
}

Database open_database(const std::string& uri, int mode) {
  sqlite3* handle = nullptr;
  const int status = sqlite3_open_v2(uri.c_str(), &handle, mode | SQLITE_OPEN_URI, nullptr);
  Database database(handle, sqlite3_close);
  if (status != SQLITE_OK) throw SqliteFault(handle);
  sqlite3_db_config(handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  // A view could be a query that never ends.
  sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(handle, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, static_cast<int>(2 * kMaxMessageBytes));
  Query(handle, "PRAGMA locking_mode = EXCLUSIVE").next_row();
  return database;
}

/// SQLite fills a page that is there only in part with zeros, which would pass for data. While this
/// lasts, reading such a page fails instead.
class WholePagesOnly {
 public:
  explicit WholePagesOnly(sqlite3* database) {
    sqlite3_file_control(database, "main", SQLITE_FCNTL_FILE_POINTER, &file_);
    original_ = file_->pMethods;
    methods_ = *original_;
    methods_.xRead = read;
    file_->pMethods = &methods_;
  }
  WholePagesOnly(const WholePagesOnly&) = delete;
  WholePagesOnly& operator=(const WholePagesOnly&) = delete;
  ~WholePagesOnly() { file_->pMethods = original_; }

 private:
  static int read(sqlite3_file* file, void* into, int size, sqlite3_int64 offset) {
    const auto* self = reinterpret_cast<const WholePagesOnly*>(file->pMethods);
    const int status = self->original_->xRead(file, into, size, offset);
    return status == SQLITE_IOERR_SHORT_READ ? SQLITE_IOERR_READ : status;
  }

  sqlite3_io_methods methods_{};  ///< first, so that its address is this object's
  const sqlite3_io_methods* original_ = nullptr;
  sqlite3_file* file_ = nullptr;
};

class SqliteReader {
 public:
  SqliteReader(Database database, std::uint64_t size, bool is_cut_short, Player& player)
      : database_(std::move(database)), player_(player), size_(size), is_cut_short_(is_cut_short) {}

  void play() {
    std::optional<WholePagesOnly> whole_pages;
    try {
      if (is_cut_short_) {
        whole_pages.emplace(database_.get());
        // This makes SQLite accept a file that lacks pages, and fail only on reaching one.
        sqlite3_db_config(database_.get(), SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
      }
      if (!has_table("topics") || !has_table("messages")) {
        throw NotABag("it is an SQLite database, but not a ROS 2 bag");
      }
      read_topics();
      play_messages();
    } catch (const SqliteFault&) {
      if (!is_cut_short_) throw;
    }
    if (is_cut_short_) player_.warn_cut_short(kReadUpToTheBreak);
  }

 private:
  bool has_table(std::string_view name) const {
    const std::string sql =
        fmt::format("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = '{}'", name);
    return Query(database_.get(), sql.c_str()).next_row();
  }

  void read_topics() {
    std::map<std::string, std::pair<std::string, std::string>> definitions;
    if (has_table("message_definitions")) {
      Query rows(database_.get(),
                 "SELECT topic_type, encoding, encoded_message_definition "
                 "FROM message_definitions");
      while (rows.next_row()) {
        check_size("a definition", rows.bytes(2).size(), kMaxDefinitionBytes);
        definitions[rows.text(0)] = {rows.text(1), rows.text(2)};
      }
    }
    Query rows(database_.get(), "SELECT id, name, type, serialization_format FROM topics");
    while (rows.next_row()) {
      const auto& [encoding, definition] = definitions[rows.text(2)];
      channels_[rows.integer(0)] =
          &player_.announce({rows.text(1), rows.text(2), rows.text(3), encoding, definition});
    }
  }

  /// Lists the rows without their data, which stay on disk unless they are wanted.
  void play_messages() {
    if (!player_.measures_span() &&
        std::none_of(channels_.begin(), channels_.end(),
                     [](const auto& entry) { return entry.second->subscriber != nullptr; })) {
      return;
    }
    // Sorting needs the index or the whole table, and a file that was cut short has neither.
    const std::string listing =
        fmt::format("SELECT rowid, topic_id, timestamp, length(data) FROM messages {}",
                    is_cut_short_ ? "" : "ORDER BY timestamp, rowid");
    Query rows(database_.get(), listing.c_str());
    Query data(database_.get(), "SELECT data FROM messages WHERE rowid = ?");
    const std::uint64_t bytes_per_row = size_ / expected_rows();
    for (std::uint64_t row = 1; !player_.stopped() && rows.next_row(); ++row) {
      const auto channel = channels_.find(rows.integer(1));
      if (channel == channels_.end()) throw Corrupt("a message belongs to no topic");
      const double received = seconds_from_nanoseconds(
          static_cast<std::uint64_t>(std::max<std::int64_t>(rows.integer(2), 0)));
      player_.note_time(received);
      if (!Player::wants(*channel->second, static_cast<std::uint64_t>(rows.integer(3)))) continue;
      data.restart_with(rows.integer(0));
      if (!data.next_row()) throw Corrupt("its table of messages is damaged");
      player_.deliver(*channel->second, received, data.bytes(0));
      player_.reach(row * bytes_per_row);
    }
  }

  std::uint64_t expected_rows() const {
    if (is_cut_short_) return size_;
    Query last(database_.get(), "SELECT max(rowid) FROM messages");
    last.next_row();
    return static_cast<std::uint64_t>(std::max<std::int64_t>(last.integer(0), 1));
  }

  Database database_;
  Player& player_;
  std::uint64_t size_;
  bool is_cut_short_;
  std::map<std::int64_t, Channel*> channels_;
};

}  // namespace

void play_sqlite_bag(const std::string& path, Player& player) {
  const std::uint64_t size = fs::file_size(path);
  const std::string start = file_start(path, kSqliteHeaderBytes);
  const Bytes header(reinterpret_cast<const std::uint8_t*>(start.data()), start.size());
  // Even read-only, SQLite makes -wal and -shm files beside a database. It does not if it is told
  // that the file is immutable, which hides a log, or that it is the only user and need not lock.
  const std::string uri = uri_of(path) + (has_log(path) ? "?vfs=unix-none" : "?immutable=1");
  const bool is_cut_short = !has_log(path) && lacks_pages(header, size);
  SqliteReader(open_database(uri, SQLITE_OPEN_READONLY), size, is_cut_short, player).play();
}

void play_sqlite_image(std::span<std::uint8_t> image, Player& player) {
  const bool is_cut_short = lacks_pages(image, image.size());
  image[18] = image[19] = 1;  // A database in memory cannot be in write-ahead mode.
  Database database = open_database(":memory:", SQLITE_OPEN_READWRITE);
  if (sqlite3_deserialize(database.get(), "main", image.data(), std::ssize(image),
                          std::ssize(image), SQLITE_DESERIALIZE_READONLY) != SQLITE_OK) {
    throw SqliteFault(database.get());
  }
  SqliteReader(std::move(database), image.size(), is_cut_short, player).play();
}

}  // namespace radarcal::io::ros

#else

void radarcal::io::ros::play_sqlite_bag(const std::string& /*path*/, Player& /*player*/) {
  throw built_without("SQLite", "libsqlite3-dev");
}

void radarcal::io::ros::play_sqlite_image(std::span<std::uint8_t> /*image*/, Player& player) {
  play_sqlite_bag({}, player);
}

#endif
