#include "read/input/tracks.hpp"

#include <fmt/core.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <iterator>
#include <span>
#include <thread>
#include <utility>

#include "read/input/source_tracks.hpp"
#include "read/input/text.hpp"
#include "support/parallel.hpp"

namespace radarcal::io {
namespace {

void keep_the_radar_meant(const InputSpec& input, std::vector<FoundRadar>& radars) {
  const auto own_name = [](const FoundRadar& radar) {
    return radar_name({.path = radar.source.input.path}, radar.info.name);
  };
  std::vector<std::string> names;
  std::transform(radars.begin(), radars.end(), std::back_inserter(names), own_name);
  const std::string meant = radar_meant_by(input, names);
  std::erase_if(radars, [&](const FoundRadar& radar) { return own_name(radar) != meant; });
}

void point_out_axes(FoundInput& input) {
  std::string previous;
  for (const FoundRadar& radar : input.radars) {
    const std::string& name = radar.track.name;
    if (!radar.likelier_axes || std::exchange(previous, name) == name) continue;
    const auto letter = [](Axes axes) {
      return axes == Axes::x_forward ? "x" : axes == Axes::y_forward ? "y" : "z";
    };
    const std::string axis = letter(radar.likelier_axes.value_or(Axes::x_forward));
    input.findings.push_back(
        {"looks_" + axis + "_forward",
         name,
         fmt::format("The targets of {0} lie along {1}, but {2} was taken as its boresight, which "
                     "puts its mount 90 degrees off. If {1} is the boresight, pass --axes {3}.",
                     name, axis, letter(radar.track.options.axes),
                     shell_quoted(name + '=' + axis + "-forward")),
         {{"axes", name, axis + "-forward"}}});
  }
}

FoundInput gather(const std::string& text, const InputSpec& spec, std::span<const Source> sources,
                  std::span<FoundSource> found) {
  FoundInput input{.text = text, .path = spec.path};
  std::vector<PassedOver> passed_over;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const std::string& reason = found[i].why_nothing;
    std::move(found[i].radars.begin(), found[i].radars.end(), std::back_inserter(input.radars));
    input.findings.insert(input.findings.end(), found[i].findings.begin(), found[i].findings.end());
    input.is_out_of_time |= found[i].is_out_of_time;
    if (reason.empty()) continue;
    passed_over.push_back({sources[i], reason});
    if (is_named_like_a_table(sources[i]))
      input.findings.push_back({"passed_over", "", "Passed over " + reason + '.'});
  }
  if (input.radars.empty()) {
    input.nothing_to_read = input.is_out_of_time
                                ? spec.path + ": has no scans between --start and --end"
                                : why_no_radars(spec, passed_over);
    return input;
  }
  if (!spec.name.empty()) keep_the_radar_meant(spec, input.radars);
  std::stable_sort(
      input.radars.begin(), input.radars.end(),
      [](const FoundRadar& a, const FoundRadar& b) { return a.track.name < b.track.name; });
  point_out_axes(input);
  return input;
}

}  // namespace

std::string radar_meant_by(const InputSpec& input, std::vector<std::string> own_names) {
  std::sort(own_names.begin(), own_names.end());
  own_names.erase(std::unique(own_names.begin(), own_names.end()), own_names.end());
  if (own_names.size() == 1) return own_names.front();
  if (std::binary_search(own_names.begin(), own_names.end(), input.name)) return input.name;
  throw InputError(
      fmt::format("{}: holds several radars ({}), so '{}' cannot name it; leave the name out, or "
                  "pick one radar "
                  "by its name, file or topic",
                  input.path, listed(own_names), input.name));
}

std::vector<FoundInput> read_tracks(const std::vector<std::string>& inputs,
                                    const ColumnTables& tables, const ReadOptions& options,
                                    Progress& progress, const DriveStarts* starts) {
  std::vector<Source> sources;
  std::vector<std::size_t> firsts = {0};
  for (const std::string& input : inputs) {
    for (Source& source : find_sources(parse_input(input, tables), options)) {
      progress.expect(source);
      sources.push_back(std::move(source));
    }
    firsts.push_back(sources.size());
  }
  std::vector<FoundSource> found(sources.size());
  // The threads go to the sources, and those that are left over to the radars within each.
  const std::size_t threads = options.threads > 0 ? static_cast<std::size_t>(options.threads)
                                                  : std::thread::hardware_concurrency();
  // Five files on two cores would leave one idle during the last file. So where no number is set, a
  // few sources a core are all read at once, and the system shares out the time.
  constexpr std::size_t kFewSourcesPerCore = 4;
  const bool all_at_once =
      options.threads == 0 && threads > 1 && sources.size() <= kFewSourcesPerCore * threads;
  const int readers = all_at_once ? static_cast<int>(sources.size()) : options.threads;
  parallel_for(sources.size(), readers, [&](std::size_t i) {
    const auto own = static_cast<int>(std::max<std::size_t>(threads / sources.size(), 1));
    found[i] = read_one(sources[i], options, progress, own, starts);
  });
#ifdef __GLIBC__
  // What each thread has freed stays in its own arena, where the fit cannot use it.
  if (all_at_once) ::malloc_trim(0);
#endif

  std::vector<FoundInput> results;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const std::size_t count = firsts[i + 1] - firsts[i];
    results.push_back(gather(inputs[i], parse_input(inputs[i], tables),
                             std::span(sources).subspan(firsts[i], count),
                             std::span(found).subspan(firsts[i], count)));
  }
  return results;
}

}  // namespace radarcal::io
