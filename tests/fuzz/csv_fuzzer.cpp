// The input is a text file, which is read as each kind of table.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "read/csv/csv.hpp"

namespace {

using namespace radarcal;

void require(bool holds) {
  if (!holds) std::abort();
}

class CheckingSink final : public io::Sink, public io::RadarSink {
 public:
  explicit CheckingSink(bool has_rate) {
    if (has_rate) options_.rate = 10;
  }

  io::InputOptions options_for(const std::string& /*name*/) const override { return options_; }
  RadarSink& open_radar(const io::RadarInfo& /*info*/) override { return *this; }

  void add(const Scan& scan) override {
    const std::size_t points = scan.x.size();
    require(std::isfinite(scan.time) && points > 0 && scan.y.size() == points &&
            scan.doppler.size() == points && (scan.z.empty() || scan.z.size() == points));
  }
  void add(const EgoVelocity& v) override {
    require(std::isfinite(v.time + v.vx + v.vy + v.vz + v.cov_xx + v.cov_xy + v.cov_yy));
  }
  void add(const YawRate& rate) override {
    require(std::isfinite(rate.time + rate.yaw_rate + rate.speed.value_or(0)));
  }
  void add(const Pose& pose) override {
    require(
        std::isfinite(pose.time + pose.x + pose.y + pose.yaw + pose.z + pose.roll + pose.pitch));
  }
  void add(const Mount& m) override {
    require(!std::isinf(m.x + m.y + m.z + m.yaw + m.roll + m.pitch));
  }
  void add(std::vector<ImuSample> samples) override {
    for (const ImuSample& s : samples)
      require(std::isfinite(s.time + s.wx + s.wy + s.wz + s.ax + s.ay + s.az));
  }
  void warn(const Finding& finding) override { require(!finding.message.empty()); }
  void advance(std::uint64_t /*bytes*/) override {}

 private:
  io::InputOptions options_;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const int file = ::memfd_create("table", 0);
  require(::write(file, data, size) == static_cast<ssize_t>(size));
  const io::CsvOptions options{.order = size % 3 == 0 ? io::RowOrder::live : io::RowOrder::sort,
                               .in_folder = size % 5 == 0};
  for (const io::Content content : {io::Content::radars, io::Content::yaw_rate, io::Content::poses,
                                    io::Content::imu, io::Content::mounts}) {
    try {
      CheckingSink sink(size % 2 == 0);
      io::read_csv({"/proc/self/fd/" + std::to_string(file), "", content}, sink, options);
      break;
    } catch (const io::NothingToRead&) {
      continue;
    } catch (const InputError&) {
      break;  // A refusal is a right answer.
    }
  }
  ::close(file);
  return 0;
}
