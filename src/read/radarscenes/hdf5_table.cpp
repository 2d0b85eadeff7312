// HDF5 trusts the sizes and offsets in a file, and reads out of bounds where they are corrupt. So
// they are checked before any row is read.
#include "read/radarscenes/hdf5_table.hpp"

#include <fmt/core.h>
#include <hdf5.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <mutex>

#include "radarcal/types.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

constexpr hsize_t kSlabRows = 16384;
constexpr int kMaxColumns = 1024;
constexpr std::size_t kMaxRowBytes = 16 << 10;
constexpr std::size_t kMaxChunkBytes = 1 << 30;
constexpr std::size_t kChunkCacheBytes = 64 << 20;
/// No recording compresses this well. More rows than that are fill values, perhaps without end.
constexpr hsize_t kMaxRowsPerByte = 10;

[[noreturn]] void corrupt(const std::string& path, const std::string& fault) {
  throw InputError(
      fmt::format("{}: {}; the HDF5 file is corrupt or cut short, so copy it again", path, fault));
}

/// Held during all calls of HDF5, which may have been built without locks, and which would print
/// its errors.
class Hdf5Lock {
 public:
  Hdf5Lock() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &stream_);
    silence();
    // After a corrupt file, its own clean-up at exit would print too. This one runs before that.
    [[maybe_unused]] static const int kRegistered = std::atexit(silence);
  }
  ~Hdf5Lock() { H5Eset_auto2(H5E_DEFAULT, printer_, stream_); }

 private:
  static void silence() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

  static inline std::recursive_mutex mutex;
  std::lock_guard<std::recursive_mutex> lock_{mutex};
  H5E_auto2_t printer_ = nullptr;
  void* stream_ = nullptr;
};

/// Closes the identifiers that it was given, the last first.
class Handles {
 public:
  Handles() = default;
  Handles(const Handles&) = delete;
  ~Handles() {
    const Hdf5Lock lock;
    std::for_each(ids_.rbegin(), ids_.rend(), H5Idec_ref);
  }
  hid_t operator()(hid_t id) { return ids_.emplace_back(id); }

 private:
  std::vector<hid_t> ids_;
};

/// Whether the bits of a number lie within its bytes.
bool is_sound_number(hid_t type) {
  const std::size_t bits = 8 * H5Tget_size(type);
  if (bits > 128 || H5Tget_offset(type) != 0 || H5Tget_precision(type) - 1 >= bits) return false;
  if (H5Tget_class(type) != H5T_FLOAT) return true;
  std::size_t sign = 0;
  std::array<std::size_t, 2> starts{};  // of the exponent and of the mantissa
  std::array<std::size_t, 2> sizes{};
  H5Tget_fields(type, &sign, starts.data(), sizes.data(), &starts[1], &sizes[1]);
  return sign < bits && sizes[0] - 1 < 16 && starts[0] + sizes[0] <= bits && sizes[1] > 0 &&
         starts[1] + sizes[1] <= bits;
}

class Table {
 public:
  Table(const std::string& path, const std::string& name) : path_(path), name_(name) {
    const Hdf5Lock lock;
    const hid_t file = own_(open_file());
    const htri_t exists = H5Lexists(file, name.c_str(), H5P_DEFAULT);
    if (exists == 0) return;
    H5L_info_t link{};
    require(exists > 0 && H5Lget_info(file, name.c_str(), &link, H5P_DEFAULT) >= 0);
    if (link.type != H5L_TYPE_HARD) refuse_other_files();
    const hid_t object = own_(H5Oopen(file, name.c_str(), H5P_DEFAULT));
    require(object >= 0);
    if (H5Iget_type(object) != H5I_DATASET) return;
    const hid_t creation = own_(H5Dget_create_plist(object));
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) > 0) {
      refuse_other_files();
    }
    type_ = own_(H5Dget_type(object));
    space_ = own_(H5Dget_space(object));
    require(type_ >= 0 && space_ >= 0);
    if (H5Tget_class(type_) != H5T_COMPOUND || H5Sget_simple_extent_ndims(space_) != 1) return;
    if (H5Pall_filters_avail(creation) == 0) {
      throw InputError(fmt::format(
          "{}: the compression of '{}' is not built into HDF5; write it with gzip", path, name));
    }
    data_ = object;
    require(H5Tget_size(type_) <= kMaxRowBytes && first_chunk_is_whole(creation));
  }

  std::vector<std::string> columns() const {
    if (data_ < 0) return {};
    const Hdf5Lock lock;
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

  /// False if the file is cut short.
  bool read_rows(const std::vector<std::string>& columns, const Hdf5Rows& take) {
    const hid_t row_type = as_doubles(columns);
    const std::size_t width = columns.size();
    const hsize_t rows = row_count();
    // What is missing from a file reads as zeros, so a row counts only if the next has a value.
    const hsize_t ahead = is_cut_short_ ? 1 : 0;
    std::vector<double> values;
    for (hsize_t first = 0, slab = kSlabRows; first + ahead < rows && slab > 0;) {
      const hsize_t wanted = std::min(slab, rows - first - ahead);
      values.assign((wanted + ahead) * width, 0);
      if (!read(row_type, first, wanted + ahead, values.data())) {
        if (!is_cut_short_) corrupt(path_, fmt::format("'{}' breaks after row {}", name_, first));
        slab = wanted / 2;
        continue;
      }
      const hsize_t kept = is_cut_short_ ? rows_before_zeros(values.data(), wanted, width) : wanted;
      values.resize(kept * width);
      take(values, static_cast<double>(kept) / static_cast<double>(rows));
      if (kept < wanted) break;
      first += kept;
    }
    return !is_cut_short_;
  }

 private:
  static hsize_t rows_before_zeros(const double* values, hsize_t rows, std::size_t width) {
    for (hsize_t row = 0; row < rows; ++row) {
      const double* next = values + (row + 1) * width;
      if (std::all_of(next, next + width, [](double value) { return value == 0; })) return row;
    }
    return rows;
  }

  /// Whether it unpacks to as many bytes as its rows take.
  bool first_chunk_is_whole(hid_t creation) const {
    hsize_t rows = 0;
    if (H5Pget_layout(creation) != H5D_CHUNKED) return true;
    if (H5Pget_chunk(creation, 1, &rows) != 1) return false;
    const hsize_t expected = rows * H5Tget_size(type_);
    const hsize_t origin = 0;
    hsize_t stored = 0;
    if (H5Dget_chunk_info_by_coord(data_, &origin, nullptr, nullptr, &stored) < 0) return false;
    // Reading finds the chunk by another route, which in a corrupt file may give another size.
    hsize_t to_be_read = 0;
    H5Dget_chunk_storage_size(data_, &origin, &to_be_read);
    if (to_be_read != stored || expected > kMaxChunkBytes || stored > kMaxChunkBytes) return false;
    if (stored == 0 || stored >= expected) return true;
    const auto has = [&](H5Z_filter_t filter) {
      return H5Pget_filter_by_id2(creation, filter, nullptr, nullptr, nullptr, 0, nullptr,
                                  nullptr) >= 0;
    };
    if (!has(H5Z_FILTER_DEFLATE))
      return H5Pget_nfilters(creation) > (has(H5Z_FILTER_SHUFFLE) ? 1 : 0);
    if (has(H5Z_FILTER_SCALEOFFSET) || has(H5Z_FILTER_NBIT)) return true;
    std::vector<Bytef> packed(stored);
    std::vector<Bytef> unpacked(expected);
    std::uint32_t skipped_filters = 0;
    uLongf size = expected;
    if (H5Dread_chunk(data_, H5P_DEFAULT, &origin, &skipped_filters, packed.data()) < 0)
      return false;
    ::uncompress(unpacked.data(), &size, packed.data(), stored);
    return size == expected;
  }

  void require(bool holds) const {
    if (!holds) corrupt(path_, fmt::format("its table '{}' cannot be opened", name_));
  }

  [[noreturn]] void refuse_other_files() const {
    throw InputError(
        fmt::format("{}: '{}' only points to data elsewhere; copy the data into it", path_, name_));
  }

  hid_t open_file() {
    const hid_t access = own_(H5Pcreate(H5P_FILE_ACCESS));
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

  hid_t as_doubles(const std::vector<std::string>& columns) {
    const Hdf5Lock lock;
    require(data_ >= 0);
    const hid_t row_type = own_(H5Tcreate(H5T_COMPOUND, columns.size() * sizeof(double)));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const int index = H5Tget_member_index(type_, columns[i].c_str());
      const H5T_class_t kind =
          index < 0 ? H5T_NO_CLASS : H5Tget_member_class(type_, static_cast<unsigned>(index));
      if (kind != H5T_INTEGER && kind != H5T_FLOAT && kind != H5T_ENUM) {
        throw InputError(fmt::format("{}: its table '{}' needs a column of numbers called '{}'",
                                     path_, name_, printable(columns[i])));
      }
      const hid_t number = own_(H5Tget_member_type(type_, static_cast<unsigned>(index)));
      require(is_sound_number(number) &&
              H5Tget_member_offset(type_, static_cast<unsigned>(index)) + H5Tget_size(number) <=
                  H5Tget_size(type_));
      if (H5Tinsert(row_type, columns[i].c_str(), i * sizeof(double), H5T_NATIVE_DOUBLE) < 0) {
        throw InputError(
            fmt::format("{}: --column gives '{}' two meanings", path_, printable(columns[i])));
      }
    }
    return row_type;
  }

  hsize_t row_count() const {
    const Hdf5Lock lock;
    hsize_t rows = 0;
    require(H5Sget_simple_extent_dims(space_, &rows, nullptr) == 1);
    const hsize_t most = kMaxRowsPerByte * std::filesystem::file_size(path_);
    if (rows > most && !is_cut_short_) {
      corrupt(path_, fmt::format("it is too small for the {} rows of '{}'", rows, name_));
    }
    return std::min(rows, most);
  }

  bool read(hid_t row_type, hsize_t first, hsize_t rows, double* values) const {
    const Hdf5Lock lock;
    const hid_t memory = H5Screate_simple(1, &rows, nullptr);
    const bool done =
        H5Sselect_hyperslab(space_, H5S_SELECT_SET, &first, nullptr, &rows, nullptr) >= 0 &&
        H5Dread(data_, row_type, memory, space_, H5P_DEFAULT, values) >= 0;
    H5Sclose(memory);
    return done;
  }

  std::string path_;
  std::string name_;
  Handles own_;
  bool is_cut_short_ = false;
  hid_t data_ = -1;  ///< stays negative if there is no such table
  hid_t type_ = -1;
  hid_t space_ = -1;
};

}  // namespace

std::vector<std::string> hdf5_columns(const std::string& path, const std::string& table) {
  return Table(path, table).columns();
}

bool read_hdf5_table(const std::string& path, const std::string& table,
                     const std::vector<std::string>& columns, const Hdf5Rows& take) {
  return Table(path, table).read_rows(columns, take);
}

}  // namespace radarcal::io
