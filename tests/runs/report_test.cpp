#include "support/program.hpp"

#include <attensim/io/text.hpp>
#include <attensim/report/page.hpp>

#include <unistd.h>

using namespace attensim;
using namespace attensim::test;

namespace {

/// The page's DOM in headless Chromium, after a script of ours has run on it.
std::string in_browser(const fs::path& page, const std::string& script) {
  const std::string watched =
      replaced(slurp(page), "<body>",
               "<body><script>onerror = (message) => (document.title = 'script error: ' + message)</script>");
  const fs::path copy =
      scratch_file("page.html", replaced(watched, "</body>", "<script>" + script + "</script></body>"));
  Words command{"chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--window-size=1200,900",
                "--virtual-time-budget=2000",
                "--user-data-dir=" + scratch("profile").string(),
                "--dump-dom",
                "file://" + copy.string()};
  if (::geteuid() == 0) command.emplace_back("--no-sandbox");
  std::string dom = execute(command).out;
  BOOST_TEST(dom.find("<title>script error") == std::string::npos, dom.substr(0, 400));
  return dom;
}

/// Counts the charts that have something in colour on them.
constexpr const char* count_drawn = R"(
  const hasColour = (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((v, i, all) => i % 4 == 0 && Math.abs(v - all[i + 2]) > 100);
  document.body.dataset.drawn = [...document.querySelectorAll("canvas")].filter(hasColour).length;)";

Json chart_with_id(const fs::path& page, const std::string& id) {
  for (const Json& chart : Page::charts_in(slurp(page))) {
    if (chart["id"] == id) return chart;
  }
  BOOST_FAIL("no chart " << id);
  return {};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(reports)

BOOST_AUTO_TEST_CASE(every_chart_is_drawn_and_a_failure_links_to_its_moment) {
  const Run run(example("reactor-mac-can"), {"cpus.ecu.tasks.hog={period: 1 h, offset: 7 s, wcet: 6 ms, priority: 0}"},
                "report");
  const std::string dom = in_browser(run.folder / "report.html",
                                     std::string(count_drawn) + "document.querySelector('li.failure a').click();");
  BOOST_TEST(mentions(dom, "data-drawn=\"7\""));
  BOOST_TEST(dom.find(">FAIL</span>") < dom.find("<table>"));
  BOOST_TEST(mentions(dom.substr(dom.find("id=\"range\""), 60), "\">6.95"));  // the miss is at 7.005 s
  BOOST_TEST(dom.find("http") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(dragging_across_a_plot_zooms) {
  const Run run(example("reactor-mac-ideal"), {}, "report");
  const std::string dom = in_browser(run.folder / "report.html", R"(
    const canvas = document.querySelector("canvas");
    const at = (share) => ({ offsetX: 150 + share * (canvas.clientWidth - 170) });
    canvas.onpointerdown(at(0.25));
    canvas.onpointerup(at(0.5));)");
  BOOST_TEST(mentions(dom, "id=\"range\">1 s to 2 s."));
}

BOOST_AUTO_TEST_CASE(a_long_run_stays_small_and_keeps_its_peaks) {
  const Run run(example("reactor-aac-can"),
                {"duration=600", of_plant("disturbance={std: 0.001, kicks: [{at: 433.2177 s, dx: [0, -77, 0, 0]}]}"),
                 of_controller("solver=dense")},
                "report");
  BOOST_TEST(fs::file_size(run.folder / "report.html") < 3'000'000U);
  std::vector<double> points;
  for (const Json& chart : Page::charts_in(slurp(run.folder / "report.html"))) {
    for (const Json& series : chart.value("series", Json::array())) {
      if (series["name"] == "x2") points = series["points"].get<std::vector<double>>();
    }
  }
  BOOST_REQUIRE(!points.empty());
  BOOST_CHECK_CLOSE(std::ranges::min(points), -77, 0.01);

  Json crowd{{"duration", 200}};
  for (int i = 0; i < 12; ++i) {
    const std::string name = "n" + std::to_string(i);
    crowd["cpus"][name]["tasks"]["late"] = {
        {"period", "7.000001 ms"}, {"wcet", "3 ms"}, {"deadline", "1 ms"}, {"priority", 2}, {"offset", 13 * i}};
    crowd["loops"][name] = {{"plant",
                             {{"A", "[0 1; 1 0]"},
                              {"B", "[1 0; 0 1]"},
                              {"x0", {1e-20, 0}},
                              {"step", "10 ms"},
                              {"disturbance", {{"std", 1e-20}}}}},
                            {"controller", {{"law", "aac"}, {"alpha", 5}, {"solver", "dense"}}},
                            {"platform", {{"cpu", name}, {"priority", 1}}}};
  }
  BOOST_TEST(fs::file_size(Run(scratch_file("s.json", crowd.dump()), {}, "report").folder / "report.html") <
             3'000'000U);
}

BOOST_AUTO_TEST_CASE(the_timeline_is_exact_at_a_miss_that_shows_only_later) {
  const Run run(example("reactor-mac-can"),
                {"duration=60", "cpus.ecu.tasks.hog={period: 1 h, offset: 50 s, wcet: 700 ms, priority: 0}"}, "report");
  const Json timeline = chart_with_id(run.folder / "report.html", "timeline");
  int lanes_with_the_moment = 0;
  for (const Json& lane : timeline["lanes"])
    lanes_with_the_moment += std::ranges::count(lane["spans"].get<std::vector<double>>(), 50.0) > 0 ? 1 : 0;
  BOOST_TEST(lanes_with_the_moment == 2);  // hog and engine both start at 50 s
}

BOOST_AUTO_TEST_CASE(the_parts_of_a_delay_add_up_to_it) {
  const Run run(example("reactor-mac-can"), {of_controller("latency=6 ms")}, "csv,report");
  const Json bar = chart_with_id(run.folder / "report.html", "reactor.delay")["bars"][0];
  const CsvRow first = run.table("reactor.executions.csv").at(0);
  BOOST_TEST((bar[2] == 1 && bar[3] == 6));  // brake interrupts it once
  BOOST_CHECK_CLOSE(bar[1].get<double>() + 7 + bar[4].get<double>(), first.real("arrive_ns") / 1e6, 0.01);
}

BOOST_AUTO_TEST_CASE(a_file_name_stays_text) {
  const Run run(scratch_file("<img src=x onerror=alert(1)>.yaml", slurp(paper_pendulum())), {}, "report");
  BOOST_TEST(slurp(run.folder / "report.html").find("<img") == std::string::npos);
}

BOOST_AUTO_TEST_CASE(compare_is_fair_to_periodic_control_and_redraws_the_papers_figure) {
  const fs::path folder = scratch("compare");
  BOOST_TEST(program({"compare", example("reactor-mac-ideal"), "-o", folder, "--quick"}).status == 0);
  std::map<std::string, CsvRow> by_law;
  for (const CsvRow& row : read_csv(folder / "compare.csv")) by_law[row["law"]] = row;
  BOOST_TEST(by_law.size() == 6U);
  BOOST_TEST(by_law["sampled"].integer("executions") < by_law["mac"].integer("executions"));
  BOOST_TEST(by_law["periodic"]["mean_interval_ms"] == "288");
  BOOST_TEST(by_law["self_triggered"]["executions"] == "340");
  BOOST_TEST(by_law["mac"].integer("executions") < by_law["periodic"].integer("executions"));
  BOOST_TEST(mentions(in_browser(folder / "compare.html", count_drawn), "data-drawn=\"10\""));
  BOOST_TEST(chart_with_id(folder / "compare.html", "reactor.intervals")["series"][2]["name"] == "self_triggered");
}

BOOST_AUTO_TEST_SUITE_END()
