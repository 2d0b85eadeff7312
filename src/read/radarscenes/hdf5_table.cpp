// libhdf5 crashes on some corrupt files, prints, and is not thread-safe, so it is only ever called
// in a child process. That process is short-lived, and its end closes the handles.
#include "read/radarscenes/hdf5_table.hpp"

#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "radarcal/types.hpp"
#include "read/input/text.hpp"
#include "read/radarscenes/child_process.hpp"

namespace radarcal::io {
namespace {

constexpr hsize_t kSlabRows = 16384;
constexpr int kMaxColumns = 1024;
constexpr std::size_t kChunkCacheBytes = 64 << 20;
/// No recording compresses this well. More rows than that are fill values, perhaps without end.
constexpr hsize_t kMaxRowsPerByte = 10;

[[noreturn]] void corrupt(const std::string& path, const std::string& fault) {
  throw InputError(
      fmt::format("{}: {}; the HDF5 file is corrupt or cut short, so copy it again", path, fault));
}

class Table {
 public:
  Table(const std::string& path, const std::string& name) : path_(path), name_(name) {
    const hid_t file = open_file();
    const htri_t exists = H5Lexists(file, name.c_str(), H5P_DEFAULT);
    if (exists == 0) return;
    H5L_info_t link{};
    require(exists > 0 && H5Lget_info(file, name.c_str(), &link, H5P_DEFAULT) >= 0);
    if (link.type != H5L_TYPE_HARD) refuse_other_files();
    const hid_t object = H5Oopen(file, name.c_str(), H5P_DEFAULT);
    require(object >= 0);
    if (H5Iget_type(object) != H5I_DATASET) return;
    const hid_t creation = H5Dget_create_plist(object);
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) > 0) {
      refuse_other_files();
    }
    type_ = H5Dget_type(object);
    space_ = H5Dget_space(object);
    require(type_ >= 0 && space_ >= 0);
    if (H5Tget_class(type_) != H5T_COMPOUND || H5Sget_simple_extent_ndims(space_) != 1) return;
    if (H5Pall_filters_avail(creation) == 0) {
      throw InputError(fmt::format(
          "{}: the compression of '{}' is not built into HDF5; write it with gzip", path, name));
    }
    data_ = object;
  }

  bool is_cut_short() const { return is_cut_short_; }

  std::vector<std::string> columns() const {
    if (data_ < 0) return {};
    const int count = H5Tget_nmembers(type_);
    require(count <= kMaxColumns);
    std::vector<std::string> names;
    for (int i = 0; i < count; ++i) {
      char* name = H5Tget_member_name(type_, static_cast<unsigned>(i));
      require(name != nullptr);
      names.emplace_back(name);
      H5free_memory(name);
    }
    return names;
  }

  /// Each message is the share of the table that it holds, then its rows.
  void send_rows(const std::vector<std::string>& columns, const MessageHandler& send) const {
    const hid_t row_type = as_doubles(columns);
    const std::size_t width = columns.size();
    const hsize_t rows = row_count();
    // What is missing from a file reads as zeros, so a row counts only if the next has a value.
    const hsize_t ahead = is_cut_short_ ? 1 : 0;
    std::vector<double> message;
    for (hsize_t first = 0, slab = kSlabRows; first + ahead < rows && slab > 0;) {
      const hsize_t wanted = std::min(slab, rows - first - ahead);
      message.assign(1 + (wanted + ahead) * width, 0);
      if (!read(row_type, first, wanted + ahead, &message[1])) {
        if (!is_cut_short_) corrupt(path_, fmt::format("'{}' breaks after row {}", name_, first));
        slab = wanted / 2;
        continue;
      }
      const hsize_t kept = is_cut_short_ ? rows_before_zeros(&message[1], wanted, width) : wanted;
      message[0] = static_cast<double>(kept) / static_cast<double>(rows);
      send({reinterpret_cast<const char*>(message.data()), (1 + kept * width) * sizeof(double)});
      if (kept < wanted) return;
      first += kept;
    }
  }

 private:
  static hsize_t rows_before_zeros(const double* values, hsize_t rows, std::size_t width) {
    for (hsize_t row = 0; row < rows; ++row) {
      const double* next = values + (row + 1) * width;
      if (std::all_of(next, next + width, [](double value) { return value == 0; })) return row;
    }
    return rows;
  }

  void require(bool holds) const {
    if (!holds) corrupt(path_, fmt::format("its table '{}' cannot be opened", name_));
  }

  [[noreturn]] void refuse_other_files() const {
    throw InputError(
        fmt::format("{}: '{}' only points to data elsewhere; copy the data into it", path_, name_));
  }

  hid_t open_file() {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    constexpr std::size_t kCacheSlots = 521;  // HDF5's default
    H5Pset_cache(access, 0, kCacheSlots, kChunkCacheBytes, 1);
    // A viewer or a notebook that has the file open holds a lock, which reading need not respect.
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 12, 0))
    H5Pset_file_locking(access, false, true);
#endif
    hid_t file = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
    if (file >= 0) return file;
    // The switch with which h5clear opens a file that is shorter than it says.
    hbool_t skip = true;
    is_cut_short_ = H5Pset(access, "skip_eof_check", &skip) >= 0;
    file = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
    if (file < 0)
      corrupt(path_, "it cannot be opened, unless that is since a program is still writing it");
    return file;
  }

  hid_t as_doubles(const std::vector<std::string>& columns) const {
    require(data_ >= 0);
    const hid_t row_type = H5Tcreate(H5T_COMPOUND, columns.size() * sizeof(double));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const int index = H5Tget_member_index(type_, columns[i].c_str());
      const H5T_class_t kind =
          index < 0 ? H5T_NO_CLASS : H5Tget_member_class(type_, static_cast<unsigned>(index));
      if (kind != H5T_INTEGER && kind != H5T_FLOAT && kind != H5T_ENUM) {
        throw InputError(fmt::format("{}: its table '{}' needs a column of numbers called '{}'",
                                     path_, name_, printable(columns[i])));
      }
      if (H5Tinsert(row_type, columns[i].c_str(), i * sizeof(double), H5T_NATIVE_DOUBLE) < 0) {
        throw InputError(
            fmt::format("{}: --column gives '{}' two meanings", path_, printable(columns[i])));
      }
    }
    return row_type;
  }

  hsize_t row_count() const {
    hsize_t rows = 0;
    require(H5Sget_simple_extent_dims(space_, &rows, nullptr) == 1);
    const hsize_t most = kMaxRowsPerByte * std::filesystem::file_size(path_);
    if (rows > most && !is_cut_short_) {
      corrupt(path_, fmt::format("it is too small for the {} rows of '{}'", rows, name_));
    }
    return std::min(rows, most);
  }

  bool read(hid_t row_type, hsize_t first, hsize_t rows, double* values) const {
    const hid_t memory = H5Screate_simple(1, &rows, nullptr);
    const bool done =
        H5Sselect_hyperslab(space_, H5S_SELECT_SET, &first, nullptr, &rows, nullptr) >= 0 &&
        H5Dread(data_, row_type, memory, space_, H5P_DEFAULT, values) >= 0;
    H5Sclose(memory);
    return done;
  }

  std::string path_;
  std::string name_;
  bool is_cut_short_ = false;
  hid_t data_ = -1;  ///< stays negative if there is no such table
  hid_t type_ = -1;
  hid_t space_ = -1;
};

void run_hdf5(const std::string& path, const std::function<void(const MessageHandler&)>& work,
              const MessageHandler& receive) {
  if (!run_in_child_process(work, receive)) corrupt(path, "the HDF5 library failed on it");
}

}  // namespace

std::vector<std::string> hdf5_columns(const std::string& path, const std::string& table) {
  std::vector<std::string> names;
  const auto work = [&](const MessageHandler& send) {
    for (const std::string& name : Table(path, table).columns()) send(name);
  };
  run_hdf5(path, work, [&](std::string_view name) { names.emplace_back(name); });
  return names;
}

bool read_hdf5_table(const std::string& path, const std::string& table,
                     const std::vector<std::string>& columns, const Hdf5Rows& take) {
  const auto work = [&](const MessageHandler& send) {
    const Table opened(path, table);
    opened.send_rows(columns, send);
    if (opened.is_cut_short()) send({});
  };
  bool is_whole = true;
  std::vector<double> values;
  run_hdf5(path, work, [&](std::string_view message) {
    is_whole = message.size() >= sizeof(double);
    if (!is_whole) return;
    double share = 0;
    std::memcpy(&share, message.data(), sizeof share);
    message.remove_prefix(sizeof share);
    values.resize(message.size() / sizeof(double) / columns.size() * columns.size());
    message.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    take(values, share);
  });
  return is_whole;
}

}  // namespace radarcal::io
