// Readers push their scans, and some give one radar after another. So each radar's scans wait in a
// temporary file, from which they can be pulled in time order. Only standard input is passed on as
// it comes.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <set>
#include <utility>

#include "read/input/follow.hpp"
#include "read/input/options.hpp"
#include "read/input/temporary_file.hpp"
#include "read/input/text.hpp"
#include "read/input/tracks.hpp"
#include "read/ros/ros.hpp"

namespace radarcal::io {
namespace {

struct Receiver {
  const std::function<void(const std::string&, const Scan&)>& on_scan;
  const std::function<void(const std::string&, const EgoVelocity&)>& on_velocity;
  const std::function<void(const Finding&)>& on_finding;

  const ReadOptions& options;
  mutable double first_time = NAN;

  bool wants(double time) const {
    if (std::isnan(first_time)) first_time = time;
    return is_in_window(options, time - first_time);
  }
  void take(const std::string& radar, const Scan& scan) const {
    if (wants(scan.time) && on_scan) on_scan(radar, scan);
  }
  void take(const std::string& radar, const EgoVelocity& velocity) const {
    if (wants(velocity.time) && on_velocity) on_velocity(radar, velocity);
  }
  void take(const Finding& finding) const {
    if (on_finding) on_finding(finding);
  }
};

class Spool final : public RadarSink {
 public:
  Spool(const InputSpec& input, const std::string& own_name)
      : path_(input.path),
        own_name_(radar_name({.path = path_}, own_name)),
        name_(radar_name(input, own_name)) {}

  void add(const Scan& scan) override {
    write({scan.time, false, scan.x.size(), scan.z.size()});
    for (const auto* values : {&scan.x, &scan.y, &scan.z, &scan.doppler})
      file_.write(std::span(*values));
  }

  void add(const EgoVelocity& velocity) override {
    write({velocity.time, true, 0, 0});
    file_.write(std::span(&velocity, 1));
  }

  void start() {
    file_.rewind();
    read_head();
  }

  /// Infinite at the end. A stray stamp far ahead does not hold back the scans that follow it.
  double next_time() const { return strays_.contains(heads_read_) ? -HUGE_VAL : head_.time; }

  void pass_next(const Receiver& receiver) {
    if (head_.is_velocity) {
      EgoVelocity velocity;
      file_.read(std::span(&velocity, 1));
      receiver.take(name_, velocity);
    } else {
      scan_.time = head_.time;
      for (auto* values : {&scan_.x, &scan_.y, &scan_.z, &scan_.doppler}) {
        values->resize(values == &scan_.z ? head_.heights : head_.points);
        file_.read(std::span(*values));
      }
      receiver.take(name_, scan_);
    }
    read_head();
  }

  bool overlaps(const Spool& other) const {
    return name_ == other.name_ && first_ < other.last_ && other.first_ < last_;
  }

  const std::string& path() const { return path_; }
  const std::string& own_name() const { return own_name_; }
  const std::string& name() const { return name_; }

 private:
  struct Head {
    double time = HUGE_VAL;
    bool is_velocity = false;
    std::size_t points = 0;
    std::size_t heights = 0;
  };

  void write(const Head& head) {
    constexpr double kFarAhead = 5;  // s
    if (previous_ > head.time + kFarAhead) strays_.insert(heads_written_);
    previous_ = head.time;
    ++heads_written_;
    first_ = std::min(first_, head.time);
    last_ = std::max(last_, head.time);
    file_.write(std::span(&head, 1));
  }

  void read_head() {
    ++heads_read_;
    if (!file_.read(std::span(&head_, 1))) head_ = {};
  }

  std::string path_;
  std::string own_name_;
  std::string name_;
  TemporaryFile file_;
  double first_ = HUGE_VAL;
  double last_ = -HUGE_VAL;
  double previous_ = -HUGE_VAL;
  std::size_t heads_written_ = 0;
  std::size_t heads_read_ = 0;
  std::set<std::size_t> strays_;  // counted from 1
  Head head_;
  Scan scan_;
};

using Spools = std::vector<std::unique_ptr<Spool>>;

void pass_until(double time, const Spools& spools, const Receiver& receiver) {
  while (!spools.empty()) {
    Spool& earliest = **std::min_element(
        spools.begin(), spools.end(),
        [](const auto& a, const auto& b) { return a->next_time() < b->next_time(); });
    if (!(earliest.next_time() < time)) return;
    earliest.pass_next(receiver);
  }
}

class SpoolCollector final : public Collector {
 public:
  using Collector::Collector;

  RadarSink& open_radar(const RadarInfo& info) override {
    std::unique_ptr<Spool>& spool = spools_[info.name];
    if (!spool) spool = std::make_unique<Spool>(source().input, info.name);
    return *spool;
  }

  void hand_over(Spools& spools, const Receiver& receiver) {
    for (auto& named : spools_) spools.push_back(std::move(named.second));
    for (const Finding& finding : take().findings) receiver.take(finding);
  }

 private:
  std::map<std::string, std::unique_ptr<Spool>> spools_;
};

Spools spool_input(const InputSpec& input, const std::vector<Source>& sources,
                   const ReadOptions& options, Progress& progress, const Receiver& receiver) {
  Spools spools;
  std::vector<PassedOver> passed_over;
  for (const Source& source : sources) {
    try {
      read_in_time_order(source, [&](RowOrder order) {
        SpoolCollector collector(source, Content::radars, options, progress);
        read_source(source, Content::radars, collector, order);
        collector.hand_over(spools, receiver);
      });
    } catch (const NothingToRead& nothing) {
      passed_over.push_back({source, nothing.what()});
    }
  }
  if (spools.empty()) throw InputError(why_no_radars(input, passed_over));
  if (!input.name.empty()) {
    std::vector<std::string> names;
    for (const auto& spool : spools) names.push_back(spool->own_name());
    const std::string meant = radar_meant_by(input, names);
    std::erase_if(spools, [&](const auto& spool) { return spool->own_name() != meant; });
  }
  return spools;
}

void add_spool(std::unique_ptr<Spool> spool, Spools& spools) {
  for (const auto& other : spools) {
    if (!spool->overlaps(*other)) continue;
    throw InputError(fmt::format(
        "{} and {} both hold a radar '{}' and overlap in time; name two radars apart with "
        "NAME=PATH, and replay two drives one at a time",
        other->path(), spool->path(), printable(spool->name())));
  }
  spool->start();
  spools.push_back(std::move(spool));
}

class LiveRadar final : public RadarSink {
 public:
  LiveRadar(std::string name, const Spools& spools, const Receiver& receiver)
      : name_(std::move(name)), spools_(spools), receiver_(receiver) {}

  void add(const Scan& scan) override { pass(scan); }
  void add(const EgoVelocity& velocity) override { pass(velocity); }

 private:
  template <typename Stamped>
  void pass(const Stamped& item) {
    pass_until(item.time, spools_, receiver_);
    receiver_.take(name_, item);
  }

  std::string name_;
  const Spools& spools_;
  const Receiver& receiver_;
};

class LiveCollector final : public Collector {
 public:
  LiveCollector(const Source& from, const ReadOptions& with, Progress& progress,
                const Spools& spools, const Receiver& receiver)
      : Collector(from, Content::radars, with, progress), spools_(spools), receiver_(receiver) {}

  RadarSink& open_radar(const RadarInfo& info) override {
    const std::string name = radar_name(source().input, info.name);
    const auto [radar, is_new] = radars_.try_emplace(name, name, spools_, receiver_);
    if (!is_new) {
      throw InputError(
          fmt::format("{}: holds several radars, so '{}' cannot name it; leave the name out",
                      source().input.path, name));
    }
    return radar->second;
  }

  void warn(const Finding& finding) override { receiver_.take(finding); }

 private:
  const Spools& spools_;
  const Receiver& receiver_;
  std::map<std::string, LiveRadar> radars_;
};

}  // namespace

void follow(const std::string& input, const ReadOptions& options,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const Finding&)>& on_finding) {
  validate(options);
  const std::function<void(const std::string&, const EgoVelocity&)> no_velocities;
  const std::function<void(const Finding&)> unless_unfinished = [&](const Finding& finding) {
    if (finding.code != "cut_short") on_finding(finding);
  };
  const Receiver receiver{on_scan, no_velocities, unless_unfinished, options};
  const Source source{parse_input(input), Format::ros_bag};
  const Spools no_spools;
  Progress unwatched({});
  LiveCollector collector(source, options, unwatched, no_spools, receiver);
  follow_ros_bag({source.input.path, source.input.topic}, collector);
}

void replay(const std::vector<std::string>& inputs, const ReadOptions& options,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const std::string& radar, const EgoVelocity&)>& on_velocity,
            const std::function<void(const Finding&)>& on_finding) {
  replay(inputs, options, {}, on_scan, on_velocity, on_finding);
}

void replay(const std::vector<std::string>& inputs, const ReadOptions& options,
            const ColumnTables& tables,
            const std::function<void(const std::string& radar, const Scan&)>& on_scan,
            const std::function<void(const std::string& radar, const EgoVelocity&)>& on_velocity,
            const std::function<void(const Finding&)>& on_finding) {
  validate(options);
  const Receiver receiver{on_scan, on_velocity, on_finding, options};
  Progress progress(options.progress);
  std::optional<Source> live;
  std::vector<std::pair<InputSpec, std::vector<Source>>> stored;
  for (const std::string& text : inputs) {
    const InputSpec input = parse_input(text, tables);
    std::vector<Source> sources = find_sources(input, options);
    const bool is_only_stream =
        inputs.size() == 1 && sources.size() == 1 && sources.front().is_stream;
    if (!live && (input.path == "-" || is_only_stream)) {
      live = sources.front();
      continue;
    }
    for (const Source& source : sources) progress.expect(source);
    stored.emplace_back(input, std::move(sources));
  }

  Spools spools;
  std::set<std::string> names;
  for (const auto& [input, sources] : stored) {
    for (auto& spool : spool_input(input, sources, options, progress, receiver)) {
      names.insert(spool->name());
      add_spool(std::move(spool), spools);
    }
  }
  progress.finish();
  if (live) {
    Progress unwatched({});
    LiveCollector collector(*live, options, unwatched, spools, receiver);
    read_source(*live, Content::radars, collector, RowOrder::live);
  } else {
    require_known_radars(options, names);
  }
  pass_until(HUGE_VAL, spools, receiver);
}

}  // namespace radarcal::io
