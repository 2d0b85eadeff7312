#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>

#include "assess/diagnostics.hpp"
#include "support/angles.hpp"
#include "support/statistics.hpp"
#include "write/report/pages.hpp"
#include "write/report/plot.hpp"

namespace radarcal::testing {
namespace {

using io::to_html;
using io::report::Plot;
using io::report::Point;
using io::report::Range;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

std::vector<std::string> sections_of(const std::string& page) {
  return pieces(page, "<section id='", "'");
}

std::string verdict_of(const std::string& page) { return piece(page, "<h1>", "</h1>"); }

void expect_finite_paths(const std::string& page) {
  for (const std::string& path : pieces(page, " d='", "'")) {
    ASSERT_EQ(path.find_first_not_of("0123456789.- MHVamhz"), std::string::npos) << path;
  }
}

double median_residual(const Diagnostics& diagnostics, double Diagnostics::Moment::*field) {
  std::vector<double> values;
  for (const Diagnostics::Moment& moment : diagnostics.timeline) {
    if (moment.use == Diagnostics::Use::used) values.push_back(moment.*field);
  }
  return median(values);
}

/// m^2, in cells of half a metre.
double area_covered(const std::vector<Diagnostics::MapPoint>& points) {
  std::set<std::pair<long, long>> cells;
  for (const Diagnostics::MapPoint& point : points) {
    cells.emplace(std::lround(2 * point.x), std::lround(2 * point.y));
  }
  return static_cast<double>(cells.size()) / 4;
}

io::Result pair_with(const Diagnostics& diagnostics) {
  Calibration calibration{Status::undetermined, "a"};
  calibration.radars = {{"a"}, {"b"}};
  calibration.diagnostics = std::make_shared<Diagnostics>(diagnostics);
  return {calibration, {}};
}

TEST(Report, ShowsEveryPartOfACalibration) {
  const SimulateOptions drive = town_drive();
  const io::Result result = diagnosed(drive, rough_mounts(drive));
  const std::string page = to_html(result, "radarcal calibrate drive");
  EXPECT_EQ(verdict_of(page), "Calibrated 5 radars.");
  EXPECT_THAT(piece(page, "<header", "</header>"),
              HasSubstr("“rear_left” lie outside the intervals, up to 2."));
  EXPECT_THAT(sections_of(page),
              ElementsAre("rig", "nominal", "map", "drive", "assumptions", "own-errors", "radars",
                          "residuals", "progress", "cost", "record"));
  for (const std::string& section : pieces(page, "<section id='", "<h2>")) {
    const std::string id = section.substr(0, section.find('\''));
    const std::set<std::string> folded = {"own-errors", "radars", "residuals", "progress", "cost"};
    EXPECT_EQ(section.ends_with("<details><summary>"), folded.contains(id)) << id;
  }
  EXPECT_THAT(page.substr(0, page.find("<details>")), Not(HasSubstr("axis")));
  EXPECT_THAT(page, AllOf(HasSubstr("radarcal calibrate drive"), HasSubstr(version()),
                          HasSubstr("Before: the nominal mounts")));
  EXPECT_THAT(pieces(page, "href=\"", "\""), ElementsAre("data:,"));
  expect_finite_paths(page);

  CalibrateOptions options{.nominal = rough_mounts(drive), .diagnostics = true, .threads = 1};
  const io::Result again{calibrate(simulate_recording(drive), options), {}};
  EXPECT_TRUE(to_html(again, "radarcal calibrate drive") == page);
}

TEST(Report, ShowsErrorsClocksTheSideAndTheOtherSensor) {
  Diagnostics diagnostics;
  diagnostics.radars = {{"a"}, {"b"}};
  diagnostics.comparisons = {{"b", {{0, {1, 2, 0}, {1, 2, 0.5}}, {1, {2, 1, 0}, {2, 1, 0}}}}};
  diagnostics.map_before = diagnostics.map_after = {{0, 0, 0}, {10, 5, 1}};
  diagnostics.coincidence_before = 0.12;
  diagnostics.coincidence_after = 0.61;
  io::Result result = pair_with(diagnostics);
  Calibration& calibration = result.calibration;
  calibration.status = Status::ok;
  calibration.frame = Frame::poses;
  calibration.solver = SolverSummary{Termination::iteration_limit, 50, 12.5};
  calibration.drives = {{.poses_time_offset = Estimate{0.08, 0.07, 0.09},
                         .clocks = {{"b", {{36, Estimate{-0.2, -0.21, -0.19}}}}}}};
  // Beside a camera, and looking its way.
  RadarCalibration& radar = calibration.radars[1];
  radar.x = Estimate{-0.5, -0.52, -0.48};
  radar.z = Estimate{2, 1.9, 2.1};
  radar.rotation = Rotation{{0.5, -0.5, 0.5, 0.5}, {radians(0.1), radians(0.299), 0}};
  radar.errors.doppler_bias = Estimate{0.05, 0.04, 0.06};
  radar.errors.azimuth_curve = {{-1, {0, -0.01, 0.01}}, {1, {radians(0.7), 0.01, 0.02}}};

  const std::string page = to_html(result);
  EXPECT_THAT(piece(page, "<header", "</header>"),
              AllOf(HasSubstr("against the trajectory"),
                    HasSubstr("±0.30° in rotation, ±0.100 m in position and ±0.010 s in time")));
  EXPECT_THAT(sections_of(page),
              ElementsAre("rig", "clocks", "map", "comparison", "own-errors", "radars", "record"));
  EXPECT_THAT(piece(page, "aria-label='From the side", "</figure>"), HasSubstr("−y [m]"));
  EXPECT_THAT(piece(page, "<section id='own-errors'", "</section>"),
              AllOf(HasSubstr("<b>0.050</b>"), HasSubstr("at 57°: 0.70°")));
  EXPECT_THAT(pieces(piece(page, "<section id='comparison'", "</section>"), "aria-label='", "'"),
              ElementsAre("b: vx", "b: vy"));
  EXPECT_THAT(piece(page, "id='coincidence'", "</p>"), AllOf(HasSubstr("61%"), HasSubstr("12%")));
  EXPECT_THAT(page, AllOf(HasSubstr("its limit of 50 iterations"), HasSubstr("<b>-0.200</b>")));
  EXPECT_THAT(piece(page, "(trajectory)", "</tr>"),
              HasSubstr("<b>0.080</b> <small>0.070 to 0.090</small>"));
  expect_finite_paths(page);
}

TEST(Report, HoldsNominalMountsAgainstAResultInACamerasFrame) {
  // The camera is at (1, 0, 2) and looks ahead. The radar is at (3, 0.5, 0.5), and does too.
  const RadarCalibration radar{.name = "a",
                               .x = Estimate{-0.5, -0.52, -0.48},
                               .z = Estimate{2, 1.9, 2.1},
                               .rotation = Rotation{{0.5, -0.5, 0.5, 0.5}, {0, radians(0.3), 0}}};
  io::Result result{{.status = Status::ok, .frame = Frame::poses, .radars = {radar}}};
  result.calibration.frame_id = "camera";
  result.calibration.radars[0].nominal = {"a", 3, 0.6, radians(2), 0.5};
  EXPECT_THAT(piece(to_html(result), "<section id='nominal'", "</section>"),
              HasSubstr("do not say where the trajectory&#39;s sensor is"));

  result.read_options.nominal = {{"camera", 1, 0, -kPi / 2, 2, -kPi / 2}};
  const std::string section = piece(to_html(result), "<section id='nominal'", "</section>");
  EXPECT_THAT(piece(section, "aria-label='yaw'", "</title>"),
              HasSubstr("a: -2.00° (-2.30 to -1.70)"));
  EXPECT_THAT(piece(section, "aria-label='x'", "</title>"),
              HasSubstr("a: 0.100 m (0.080 to 0.120)"));
  EXPECT_THAT(piece(section, "aria-label='z'", "</title>"),
              HasSubstr("a: 0.000 m (-0.100 to 0.100)"));
}

TEST(Report, HasTheMapInTheFrameOfATrajectory) {
  SimulateOptions drive = town_drive(30);
  drive.radars = pair_rig();
  drive.poses = SimulatedPoses{};
  const Calibration calibration =
      calibrate(simulate_recording(drive), {.frame = Frame::poses, .diagnostics = true});
  EXPECT_THAT(sections_of(to_html({calibration, {}})), ::testing::Contains("map"));
}

TEST(Palette, KeepsLongNamesDistinct) {
  const auto labels = [](const std::vector<Mount>& radars) {
    io::report::Palette palette;
    palette.add(radars);
    return std::pair(palette.label(radars[0].name), palette.label(radars[1].name));
  };
  using ::testing::Pair;
  EXPECT_THAT(labels({{"front_left"}, {"front_right"}}), Pair("front_left", "front_right"));
  EXPECT_THAT(
      labels({{"sensing/radar/front_left/scan_raw"}, {"sensing/radar/front_right/scan_raw"}}),
      Pair("front_left", "front_right"));
  EXPECT_THAT(labels({{"continental_ars548_7_detections"}, {"continental_ars548_8_detections"}}),
              Pair("7", "8"));
  EXPECT_THAT(labels({{"ContinentalArs7Detections"}, {"ContinentalArs8Detections"}}),
              Pair("1: Contin…ections", "2: Contin…ections"));
}

TEST(Report, WrongMountsLookWorseThanTheFit) {
  const SimulateOptions drive = town_drive();
  const Calibration calibration = diagnosed(drive, rough_mounts(drive)).calibration;
  const Diagnostics& diagnostics = *calibration.diagnostics;
  EXPECT_GT(median_residual(diagnostics, &Diagnostics::Moment::residual_before),
            5 * median_residual(diagnostics, &Diagnostics::Moment::residual_after));
  EXPECT_GT(area_covered(diagnostics.map_before), 1.3 * area_covered(diagnostics.map_after));

  const RadarCalibration& last = diagnostics.progress.back().radars[1];
  EXPECT_EQ(last.x.value().low, calibration.radars[1].x.value().low);
  EXPECT_EQ(last.yaw.value().high, calibration.radars[1].yaw.value().high);
}

TEST(Report, TrueMountsLookAsGoodAsTheFitWithoutAScaleOrWithoutPositions) {
  for (const bool has_positions : {true, false}) {
    SimulateOptions drive = town_drive();
    drive.detections = false;
    if (has_positions) drive.gyro.reset();
    std::vector<Mount> nominal;
    for (const SimulatedRadar& radar : drive.radars) {
      nominal.push_back(has_positions ? radar.mount
                                      : Mount{radar.mount.name, 0, 0, radar.mount.yaw});
    }
    const Diagnostics diagnostics = *diagnosed(drive, nominal).calibration.diagnostics;
    ASSERT_TRUE(diagnostics.before_is_nominal);
    for (const Diagnostics::Moment& moment : diagnostics.timeline) {
      ASSERT_LT(moment.residual_before, moment.residual_after + 0.03) << moment.time;
    }
  }
}

TEST(Report, SaysWhatAStandstillLacks) {
  SimulateOptions drive = town_drive(10);
  drive.trajectory = Trajectory::standstill;
  const io::Result result = diagnosed(drive);
  const std::string page = to_html(result);
  EXPECT_EQ(verdict_of(page), "The data do not determine the yaw, x or y of any radar.");
  EXPECT_THAT(page, HasSubstr(io::report::text(result.calibration.advice.at(0)).source));
  EXPECT_THAT(sections_of(page), ElementsAre("drive", "radars", "record"));
  EXPECT_THAT(page, HasSubstr("used: 0.0 s"));
}

TEST(Report, PutsTheRivalsOfAnAmbiguousAnswerFirst) {
  Calibration calibration{Status::ambiguous, "a"};
  calibration.radars = {{"a", "", Estimate{}}, {"b"}};
  calibration.alternatives = {
      {{{"a"}, {"b", "", Estimate{kPi / 2, 1.5, 1.6}}}, "It fits as well."}};
  calibration.assumptions = {"It is rigid."};
  calibration.findings = {{"code", "b", "Few scans."}};
  const std::string page = to_html({calibration, {}});
  EXPECT_THAT(sections_of(page), ElementsAre("alternatives", "assumptions", "record"));
  EXPECT_THAT(page, AllOf(HasSubstr("<b>90.00</b> <small>85.94 to 91.68</small>"),
                          HasSubstr("It fits as well."), HasSubstr("b: Few scans.")));
}

TEST(Report, NamesAKnockedRadar) {
  SimulateOptions drive = town_drive();
  drive.detections = false;
  const io::Result stored = diagnosed(drive);
  drive.radars[3].knock = radians(2);
  const std::string page =
      to_html(check(stored.calibration, simulate_recording(drive), {.diagnostics = true}), stored);
  EXPECT_EQ(verdict_of(page), "The calibration no longer holds: “rear_left” has moved.");
  EXPECT_THAT(page,
              AllOf(HasSubstr(">rear_left: moved</text>"), HasSubstr("with the stored mounts")));
}

TEST(Report, NeedsNoRadars) {
  EXPECT_THAT(sections_of(to_html(io::Result{})), ElementsAre("record"));
  EXPECT_THAT(sections_of(to_html(Check{}, io::Result{})), ElementsAre("record"));
  EXPECT_THAT(sections_of(to_html(pair_with({}))), ElementsAre("record"));
}

TEST(Report, KeepsAllOfTheUsersTextAsText) {
  const std::string odd = "<zz a='1' b=\"2\">&{}\x1b\xff";
  Calibration calibration{Status::ambiguous, odd};
  calibration.radars = {{odd, odd, Estimate{}}, {odd + "2", odd, Estimate{}, Estimate{}}};
  calibration.drives.assign(2, {{odd}, {{odd, Estimate{}}}});
  calibration.alternatives = {{calibration.radars, odd}};
  calibration.findings = {{odd, odd, "A" + odd}};
  calibration.advice = calibration.assumptions = {odd};
  io::Result result{calibration, {}};
  result.read_options.radars[odd].columns[odd] = odd;
  result.read_options.all.units[odd] = odd;
  const Check checked{Verdict::moved, {{odd, Verdict::moved, Estimate{}}}, {}, {}, {odd},
                      calibration};
  for (const std::string& page : {to_html(result, odd), to_html(checked, result, odd)}) {
    EXPECT_THAT(page, HasSubstr(R"(&lt;zz a=&#39;1&#39; b=&quot;2&quot;&gt;&amp;{}\x1b\xff)"));
    for (const char* raw : {"<zz", "a='1", "b=\"2", "\x1b", "\xff"}) {
      EXPECT_EQ(page.find(raw), std::string::npos) << raw;
    }
  }
}

TEST(Report, DrawsOnlyFiniteNumbers) {
  for (const double odd : {std::nan(""), std::numeric_limits<double>::infinity(), -1e300, 0.0}) {
    const auto single = odd == -1e300 ? -1e38F : static_cast<float>(odd);
    Diagnostics diagnostics;
    diagnostics.timeline = {{0, 0.25, odd, odd, Diagnostics::Use::used, odd, odd, odd, odd},
                            {0, 0.75, 1, 0.0, Diagnostics::Use::used, 1, 1, 1, 1}};
    diagnostics.cost_surfaces = {{"b", 2, 2, {single, 1, 0, single}, odd, odd, {{odd, odd}}}};
    diagnostics.map_before = diagnostics.map_after = diagnostics.map_path = {{single, single}, {}};
    diagnostics.radars = {{"a",
                           {},
                           odd,
                           odd,
                           odd,
                           odd,
                           {0, {single}, {single}, {}, {single}},
                           EgoVelocity{0, odd, odd}}};
    const Estimate estimate{odd, odd, 1};
    const RadarCalibration radar{"b", "", estimate, estimate, estimate, estimate};
    diagnostics.progress = {{1, {radar}}};
    io::Result result = pair_with(diagnostics);
    result.calibration.radars[1] = radar;
    expect_finite_paths(to_html(result));
  }
}

TEST(Report, StaysUnderThreeMegabytesHoweverLongTheDrive) {
  io::Result result = diagnosed(town_drive());
  Diagnostics diagnostics = *result.calibration.diagnostics;
  ASSERT_FALSE(diagnostics.map_after.empty());
  for (auto* map : {&diagnostics.map_before, &diagnostics.map_after}) {
    for (std::size_t i = 0; map->size() < 100000; ++i) {
      const Diagnostics::MapPoint point = (*map)[i];
      map->push_back({point.x + 0.3F, point.y - 0.2F, point.radar});
    }
  }
  // Ten restless hours, which nothing but thinning can make short.
  diagnostics.timeline.clear();
  for (int i = 0; i < 72000; ++i) {
    const double wild = std::abs(std::sin(1.0 * i * i));
    diagnostics.timeline.push_back({0, 0.5 * i, 30 * wild, wild,
                                    static_cast<Diagnostics::Use>(i % 4), 1 / 72000.0, 1 / 72000.0,
                                    wild, wild / 10});
  }
  result.calibration.diagnostics = std::make_shared<Diagnostics>(diagnostics);
  EXPECT_LT(to_html(result).size(), 3'000'000);
}

TEST(Report, DrawsNoLineAcrossMissingTime) {
  Diagnostics diagnostics;
  for (const double time : {0.25, 0.75, 1.25, 10.25, 10.75})
    diagnostics.timeline.push_back({0, time, 1});
  const std::string page = to_html(pair_with(diagnostics));
  const std::string speed =
      piece(piece(page, "aria-label='Speed'", "</figure>"), "line ink' d='", "'");
  EXPECT_EQ(std::ranges::count(speed, 'M'), 2);
  EXPECT_THAT(page, HasSubstr("not fitted: 11.0 s"));
}

TEST(Report, ShadesTheCellsOfAConeBelowEachLevel) {
  Diagnostics::CostSurface cone{"b", 180, 90};
  for (int j = 0; j < 90; ++j) {
    for (int i = 0; i < 180; ++i) {
      cone.rms.push_back(std::hypot(2.0F * i - 179 - 40, 2.0F * j + 1 - 100) / 50);
    }
  }
  const std::string page = to_html(pair_with({.cost_surfaces = {cone}}));
  const std::string plot = piece(page, "aria-label='b'", "</figure>");
  const double width = std::stod(piece(plot, "<svg width='", "'"));
  const double height = std::stod(piece(plot, " height='", "'"));
  const std::size_t end = plot.find("z'><title>0.5 to 1 m/s");
  ASSERT_NE(end, std::string::npos);
  const std::size_t start = plot.rfind("d='M", end) + 4;
  const std::vector<std::string> runs = pieces("M" + plot.substr(start, end - start), "M", "z");
  EXPECT_EQ(runs.size(), 50);
  for (const std::string& run : runs) {
    std::istringstream corners(run);
    Range x;
    Range y;
    for (Point at; corners >> at.x >> at.y;) {
      x.include(at.x / width * 360 - 180 - 40);
      y.include(180 - at.y / height * 180 - 100);
    }
    // The centres of the cells at its ends are within the circle, and the next ones are not.
    EXPECT_NEAR(x.middle(), 0, 0.1);
    EXPECT_NEAR(y.span(), 2, 0.1);
    const double across = std::round(y.middle());
    EXPECT_LT(std::hypot(std::round(x.high) - 1, across), 50);
    EXPECT_GT(std::hypot(std::round(x.high) + 1, across), 50);
  }
}

TEST(Plot, HasRoundTicks) {
  const Plot plot("", {490, 270}, {"", {-0.013, 0.052}},
                  {.range = {-2.1, -0.9}, .logarithmic = true});
  const std::vector<std::string> groups = pieces(plot.svg().source, "<g class='", "</g>");
  const auto names = [&](std::size_t axis) {
    std::vector<std::string> all;
    for (const std::string& text : pieces(groups.at(axis), "<text", "</text>")) {
      if (!text.ends_with('>')) all.push_back(text.substr(text.find('>') + 1));
    }
    return all;
  };
  EXPECT_THAT(names(0), ElementsAre("−0.01", "0.00", "0.01", "0.02", "0.03", "0.04", "0.05"));
  EXPECT_THAT(names(1), ElementsAre("0.01", "0.02", "0.05", "0.1"));
}

TEST(Plot, IsToScaleAndKeepsWhatItWasToShow) {
  Plot plot("", {1000, 300}, {"x", {-1, 4}}, {"y", {10, 30}});
  plot.make_to_scale();
  const Point origin = plot.pixel({0, 0});
  const Point corner = plot.pixel({1, 1});
  EXPECT_NEAR(corner.x - origin.x, origin.y - corner.y, 1e-9);
  EXPECT_TRUE(plot.x_range().holds(-1) && plot.x_range().holds(4));
  EXPECT_NEAR(plot.y_range().span(), 20, 1e-9);
}

TEST(Plot, ThinningKeepsASpike) {
  std::vector<Point> points;
  points.reserve(100000);
  for (int i = 0; i < 100000; ++i) points.push_back({1.0 * i, i == 54321 ? 1.0 : 0.5});
  Plot plot("", {1000, 300}, {"x", {0, 1e5}}, {"y", {0, 1}});
  plot.series(points, "ink");
  const std::string path = piece(plot.svg().source, "<path class='line ink' d='", "'");
  EXPECT_LT(path.size(), 15000);
  std::istringstream corners(path.substr(1));
  double top = 300;
  for (double x = 0, y = 0; corners >> x >> y;) top = std::min(top, y);
  EXPECT_EQ(top, 0);
}

}  // namespace
}  // namespace radarcal::testing
