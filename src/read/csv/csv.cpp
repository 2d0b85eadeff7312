#include "read/csv/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "read/csv/aiding.hpp"
#include "read/csv/column_rows.hpp"
#include "read/csv/row_sorter.hpp"
#include "read/csv/scan_assembler.hpp"
#include "read/csv/text_rows.hpp"
#include "read/csv/units.hpp"
#include "read/input/options.hpp"
#include "read/input/text.hpp"

namespace radarcal::io {
namespace {

using csv::Kind;
using csv::Layout;
using csv::Row;
using csv::Table;

InputOptions given_options(const Request& request, const Sink& sink) {
  InputOptions options = sink.options_for("");
  overlay(options, request.own);
  return options;
}

/// The columns of a file are the same for all its radars, so the first one's options hold.
InputOptions options_of_first_radar(const Table& table, const Sink& sink) {
  InputOptions options = sink.options_for("");
  const auto sensor = FieldFinder(table.names, options, table.where).locate(Role::sensor);
  if (!sensor || table.sample.empty()) return options;
  return sink.options_for(table.sample.front()[*sensor]);
}

/// `--column t=` and `--unit t=` are meant for the radars, and hold here only where they fit.
InputOptions shared_options(const Table& table, const InputOptions& own, const Sink& sink) {
  InputOptions options = sink.options_for("");
  std::erase_if(options.columns, [&](const auto& chosen) {
    const bool is_shared = chosen.first == "t";
    return is_shared &&
           !FieldFinder(table.names, {.columns = {chosen}}, "").locate(role_of(chosen.first));
  });
  for (const auto& [role, name] : own.columns) options.columns[role] = name;
  const std::optional<Field> stamp =
      FieldFinder(table.names, {.columns = options.columns}, table.where).find(Role::t);
  if (!stamp) return options;
  const std::vector<double> stamps = table.sampled(*stamp);
  const bool steps_in_seconds = stamps.size() > 1 && std::abs(stamps[1] - stamps[0]) < 0.9;
  if (stamp->unit_stated || steps_in_seconds) options.units.erase("t");
  return options;
}

void add_radars(const Table& table, const Layout& layout, const InputOptions& options,
                RowOrder order, csv::RowReader& reader, Sink& sink) {
  const auto open = [&](std::size_t sensor) {
    const std::string& name = reader.sensors()[sensor];
    const InputOptions own = sink.options_for(name);
    if (std::tie(own.columns, own.units, own.rate) !=
        std::tie(options.columns, options.units, options.rate)) {
      throw InputError(table.where +
                       ": its radars share their columns, so --column, --unit and --rate must be "
                       "the same for all of them");
    }
    const char* const format =
        layout.kind == Kind::velocities ? "CSV, velocities" : "CSV, detections";
    RadarInfo info{
        .name = name, .format = format, .fields = layout.describe(), .rate = layout.rate};
    if (table.file_stamps) info.fields["t"] = table.file_stamps->describe();
    RadarSink& radar = sink.open_radar(info);
    return csv::Destination{&radar, layout.azimuth_from_boresight && own.axes == Axes::y_forward};
  };
  csv::ScanAssembler assembler(layout, table.where, order == RowOrder::live, open);
  csv::RowSorter sorter;
  csv::RestartDetector restarts;
  for (auto rows = reader.next(); !rows.empty(); rows = reader.next()) {
    if (order == RowOrder::sort) {
      restarts.add(rows);
      sorter.add(rows);
    } else {
      assembler.add(rows);
      if (order == RowOrder::expect_sorted && !assembler.in_order()) throw RowsOutOfOrder();
    }
  }
  reader.conclude(sink);
  restarts.check(table.where);
  sorter.drain([&](std::span<const Row> rows) { assembler.add(rows); });
  assembler.finish();
}

/// `open_rows` gives the reader of the table's rows, once their layout is known.
template <typename OpenRows>
void read_rows(const Table& table, const Request& request, Sink& sink,
               const CsvOptions& csv_options, const OpenRows& open_rows) {
  if (!request.topic.empty()) {
    throw InputError(fmt::format("{}: is a table and has no topics; leave out ':{}'", table.where,
                                 request.topic));
  }
  const bool wants_radars = request.content == Content::radars;
  InputOptions options =
      wants_radars ? options_of_first_radar(table, sink) : shared_options(table, request.own, sink);
  overlay(options, request.own);
  Layout layout = csv::choose_layout(table, request.content, options, csv_options.in_folder);
  csv::settle_clock(table, options, layout, sink);
  csv::settle_directions(table, layout, sink);
  auto reader = open_rows(layout);
  if (wants_radars) {
    add_radars(table, layout, options, csv_options.order, reader, sink);
  } else {
    csv::add_aiding(table, layout, options, reader, sink);
  }
}

/// Puts the files in the order of the stamps in their names, and returns those.
FileStamps sort_by_name_stamps(std::vector<std::string>& paths, const InputOptions& options,
                               const std::string& folder) {
  std::vector<std::string> stems;
  stems.reserve(paths.size());
  for (const std::string& path : paths) stems.push_back(table_stem(path));
  FileStamps stamps = stamps_from_names(stems, options, folder);
  std::map<double, std::string> by_time;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (by_time.emplace(stamps.times[i], paths[i]).second) continue;
    throw InputError(paths[i] +
                     ": another file of this radar has the same stamp; give each radar a folder of "
                     "its own");
  }
  paths.clear();
  stamps.times.clear();
  for (const auto& [time, path] : by_time) {
    paths.push_back(path);
    stamps.times.push_back(time);
  }
  return stamps;
}

}  // namespace

bool holds_one_scan(const std::string& path, const InputOptions& options) {
  try {
    csv::TextReader text({path}, [](std::uint64_t /*bytes*/) {});
    return csv::lacks_only_a_clock(csv::open_table(text, path, options, false, false), options);
  } catch (const InputError&) {
    return false;
  }
}

void read_csv(const Request& request, Sink& sink, const CsvOptions& options) {
  std::vector<std::string> paths =
      options.chunks.empty() ? std::vector{request.path} : options.chunks;
  const std::string where = request.path == "-" ? "standard input"
                            : paths.size() == 1 ? paths.front()
                                                : request.path;
  const InputOptions given = given_options(request, sink);
  std::optional<FileStamps> stamps;
  if (options.file_is_scan) stamps = sort_by_name_stamps(paths, given, where);
  csv::TextReader text(
      paths, [&](std::uint64_t bytes) { sink.advance(bytes); }, options.order == RowOrder::live);
  Table table = csv::open_table(text, where, given, options.order == RowOrder::live,
                                request.content == Content::poses);
  table.file_stamps = std::move(stamps);
  read_rows(table, request, sink, options,
            [&](const Layout& layout) { return csv::TextRows(text, table, layout); });
}

void read_columns(const ColumnTable& columns, const Request& request, Sink& sink, RowOrder order) {
  const Table table = csv::open_columns(columns, request.path, given_options(request, sink));
  read_rows(table, request, sink, {.order = order},
            [&](const Layout& layout) { return csv::ColumnRows(columns, table, layout); });
}

}  // namespace radarcal::io
