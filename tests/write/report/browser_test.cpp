// The report as Chromium understands it. Starting it is slow, so one page holds every case.
#include <gmock/gmock.h>

#include <unistd.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include "write/output/scratch_folder.hpp"
#include "write/report/pages.hpp"

namespace radarcal::testing {
namespace {

using nlohmann::json;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Empty if there is none on the PATH.
std::string find_chromium() {
  for (const char* name : {"chromium", "chromium-browser", "google-chrome"}) {
    if (std::system((std::string("command -v ") + name + " >/dev/null").c_str()) == 0) return name;
  }
  return {};
}

struct Visit {
  std::string dom;
  std::vector<std::string> console;
};

Visit open_in(const std::string& chromium, const std::string& page) {
  const ScratchFolder folder;
  folder.write("page.html", page);
  const std::string command =
      "cd '" + folder.path() + "' && HOME=$PWD timeout 120 " + chromium +
      " --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
      " --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND'"
      " --user-data-dir=\"$PWD/profile\" --enable-logging=stderr" +
      (::geteuid() == 0 ? " --no-sandbox" : "") +
      " --dump-dom \"file://$PWD/page.html\" >dom 2>log";
  EXPECT_EQ(std::system(command.c_str()), 0) << folder.read("log");
  return {folder.read("dom"), pieces(folder.read("log"), ":CONSOLE", "\n")};
}

/// The cell shows the value to its last digit, and an interval that is rounded outwards.
void expect_cell(const std::string& cell, const json& quantity, double last_digit) {
  SCOPED_TRACE(cell);
  if (quantity.is_null()) {
    EXPECT_THAT(cell, HasSubstr("absent"));
    return;
  }
  EXPECT_NEAR(std::stod(piece(cell, "<b>", "</b>")), quantity["value"], 0.5001 * last_digit);
  const std::string low = piece(cell, "<small>", " to ");
  const std::string high = piece(cell, " to ", "</small>");
  ASSERT_EQ(high.empty(), quantity["low"] == quantity["high"]);
  if (high.empty()) return;
  EXPECT_NEAR(quantity["low"].get<double>() - std::stod(low), last_digit / 2, 0.5001 * last_digit);
  EXPECT_NEAR(std::stod(high) - quantity["high"].get<double>(), last_digit / 2,
              0.5001 * last_digit);
}

/// `keys` name the table's last columns. The rows of `others` sensors follow those of the radars.
void expect_table(const std::string& table, const json& radars,
                  const std::vector<std::string>& keys, std::size_t others = 0) {
  const std::vector<std::string> rows =
      pieces(piece(table, "<tbody>", "</tbody>"), "<tr>", "</tr>");
  ASSERT_EQ(rows.size(), radars.size() + others);
  for (std::size_t i = 0; i < radars.size(); ++i) {
    const std::vector<std::string> cells = pieces(rows[i], "<td", "</td>");
    ASSERT_GE(cells.size(), keys.size());
    for (std::size_t k = 0; k < keys.size(); ++k) {
      expect_cell(cells[cells.size() - keys.size() + k], radars[i].at(keys[k]),
                  keys[k].ends_with("_deg") ? 0.01 : 0.001);
    }
  }
}

TEST(ReportInChromium, LoadsNothingLogsNothingAndShowsTheResult) {
  const std::string chromium = find_chromium();
  if (chromium.empty()) GTEST_SKIP() << "Chromium is not on the PATH";

  SimulateOptions drive = town_drive(30);
  drive.radars[0].mount.name = "<script>";
  drive.radars[1].mount.name = "'\"></title></svg><script>console.log(1)</script>";
  const io::Result result = diagnosed(drive, rough_mounts(drive));
  drive.radars[1].knock = 0.03;
  const Check checked = check(result.calibration, simulate_recording(drive), {.diagnostics = true});
  drive.trajectory = Trajectory::straight;
  drive.detections = false;
  const io::Result open = diagnosed(drive);
  ASSERT_EQ(open.calibration.status, Status::undetermined);

  // The page's policy refuses and logs any request. The image shows that this test would see it.
  const Visit visit = open_in(
      chromium,
      io::to_html(result, "radarcal <script>") + piece(io::to_html(open), "<main>", "</main>") +
          piece(io::to_html(checked, result), "<main>", "</main>") + "<img src='control.png'>");
  EXPECT_THAT(visit.console, ElementsAre(HasSubstr("control.png")));

  // Older versions leave angle brackets unescaped within attributes.
  std::string dom = visit.dom;
  for (const std::string& label : pieces(visit.dom, "aria-label=\"", "\"")) {
    if (label.find('<') != std::string::npos) dom.erase(dom.find('"' + label), label.size() + 1);
  }
  EXPECT_THAT(pieces(dom, "<script", ">"), IsEmpty());
  const std::vector<std::string> tables = pieces(dom, "<table class=\"mounts\">", "</table>");
  ASSERT_EQ(tables.size(), 3);
  EXPECT_THAT(tables[0], HasSubstr("</svg>&lt;script&gt;</span>"));

  const std::vector<std::string> keys = {"yaw_deg", "x_m", "y_m", "time_offset_s"};
  const json written = json::parse(io::to_json(result));
  expect_table(tables[0], written["radars"], keys, 1);
  expect_cell(pieces(piece(tables[0], "(gyro)", "</tr>"), "<td", "</td>").back(),
              written["drives"][0]["gyro_time_offset_s"], 0.001);
  expect_table(tables[1], json::parse(io::to_json(open))["radars"], keys);
  expect_table(piece(dom, "<table class=\"changes\">", "</table>"),
               json::parse(io::to_json(checked))["radars"],
               {"yaw_change_deg", "x_change_m", "y_change_m"});
}

}  // namespace
}  // namespace radarcal::testing
