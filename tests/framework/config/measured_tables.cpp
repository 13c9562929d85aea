#include "scratch.hpp"

namespace {

using Words = std::vector<std::string>;

const std::string pulse = "time (ms),pressure (kPa)\n0,1\n250,3\n1000,1.5\n";

/// The formula `text`, in a config whose table p is the file `csv`.
chyle::Formula formula(const std::string& csv, const std::string& text = "p(t)",
                       const Words& overrides = {}, const std::string& unit = "Pa") {
  const Scratch scratch;
  scratch.write("p.csv", csv);
  const auto config =
      scratch.load("time.end = '1 s'\ntable.p.file = 'p.csv'\na = '" + text + "'", overrides);
  return chyle::notation().formula(at(config, "a"), unit, {"x", "y", "t"});
}

}  // namespace

TEST_CASE("a table is linear between its rows, in the unit of the formula that reads it") {
  const auto [text, expected] = GENERATE(table<std::string, double>({
      {"p(t)", 2500},
      {"(p(t)) Pa", 2500},
      {"(p(t)) mmHg", 2500},
      {"(1 + 2 * p(t)) kPa", 6000},
      {"2 * p(t / 4)", 4000},
      {"p(1) + p(0.25)", 4500},
      {"(t < 0.75 ? p(t + 0.25) : 0) Pa", 2000},
  }));
  INFO(text);
  CHECK(formula(pulse, text)(0, 0, 0.5) == Approx(expected).epsilon(1e-14));
}

TEST_CASE("a table of another dimension, or against a place, gives SI") {
  const std::string profile = "y (mm),u (mm/s)\n0,0\n2,4\n";
  CHECK(formula(profile, "p(y)", {}, "m/s")(0, 1e-3) == Approx(2e-3));
  CHECK(formula(profile, "(500 * p(y)) kPa")(0, 1e-3) == Approx(1000));
  CHECK(formula(profile, "p(y)", {}, "m/s").used == Words{"y"});
  check_refused([&] { return formula(profile, "p(y)", {}, "m/s")(0, 3e-3); },
                {"top.toml:3", "at 3 mm", "ends at 2 mm", "p.csv:3"});
}

TEST_CASE("a table repeats with the span of its rows, or closes over a longer period") {
  const auto spanned = formula(pulse, "p(t)", {"table.p.repeat=true", "time.end=1 hr"});
  CHECK(spanned(0, 0, 100.5) == Approx(2500));
  CHECK(spanned(0, 0, -0.75) == Approx(3000));
  const auto closed = formula(pulse, "p(t)", {"table.p.period=2 s", "time.end=1 hr"});
  CHECK(closed(0, 0, 101.5) == Approx(1250));
  CHECK(closed(0, 0, 102.25) == Approx(3000));
}

TEST_CASE("a table reads the same however it was saved") {
  const std::string csv = GENERATE(
      as<std::string>{}, "\xEF\xBB\xBFtime [s],pressure [Pa]\r\n0,1000\r\n0.25,3000\r\n1,1500",
      "sep=;\nZeit (ms);Druck (kPa)\n0;1\n250;3\n1000;1,5\n;\n",
      "Run 7, 12 May\n\n\"Time, s\",\"P, "
      "kPa\",\n\"0\",\"1\",\n\"0,25\",\"3\",\n\"1\",\"1,5\",\n,,\n",
      "time\tpressure\ns\tkPa\n0\t1\n2.5E-1\t+3\n# a note\n1\t1.5\n",
      "# time (s)  pressure (kPa)\n  0   1\n  0.25   3\n  1   1.5\n",
      ",time_ms,pressure_kPa,note\n0,0,1,start\n1,250,3,\"a, b\"\n2,250,3\n3,1000,1.5,\n",
      "p / kPa,t / \xB5s\n1,0\n3,250000\n1.5,1e6\n");
  INFO(csv);
  const auto pressure = formula(csv);
  CHECK(pressure(0, 0, 0) == 1000);
  CHECK(pressure(0, 0, 0.5) == 2500);
  CHECK(pressure(0, 0, 1) == 1500);
}

TEST_CASE("settings pick the columns, and give units that a header lacks") {
  const std::string wide = "frame,t (s),Inlet (Pa),Outlet (Pa)\n1,0,1,5\n2,1,2,7\n";
  CHECK(formula(wide, "p(t)", {"table.p.column=outlet"})(0, 0, 0.5) == 6);
  check_refused([&] { return formula(wide); }, {"table.p.column must say", "Inlet, Outlet"});
  check_refused([&] { return formula(wide, "p(t)", {"table.p.column=outlt"}); }, {"'Outlet'?"});
  CHECK(formula("t,p\n0,1\n1,2\n", "p(t)", {"table.p.units=['s', 'kPa']"})(0, 0, 0.5) == 1500);
  const Words chosen{"table.p.units=['s', 'Pa']", "table.p.column=p"};
  check_refused([&] { return formula("sample,t,p\n0,0,1\n1,2,2\n", "p(t)", chosen); },
                {"table.p.against must say"});
}

TEST_CASE("a table in percent is scaled once") {
  const std::string text = GENERATE("p(t)", "(p(t)) %");
  CHECK(formula("t (s),p (%)\n0,50\n1,50\n", text, {}, "")(0, 0, 0.5) == Approx(0.5));
}

TEST_CASE("a doubtful table is refused with its line") {
  const std::string head = "time (s),p (Pa)\n";
  const auto [csv, words] = GENERATE_COPY(table<std::string, Words>({
      {head + "0,1\n2,1\n\n1.5,1\n", {"p.csv:5", "time runs backwards", "2 s on line 3"}},
      {head + "0,1\n1,1\n1,2\n", {"p.csv:4", "stands still"}},
      {head + "0,1\n0.5,1\n", {"at 1 s", "ends at 0.5 s", "p.csv:3", "repeat = true"}},
      {head + "0.5,1\n1,1\n", {"starts at 0.5 s", "p.csv:2"}},
      {head + "0,\n0.5,1\n1,1\n", {"p.csv:2", "is empty"}},
      {head + "0,1\n0.5,#N/A\n1,1\n", {"p.csv:3", "'#N/A'"}},
      {head + "0,1\n#DIV/0!,1\n1,1\n", {"p.csv:3", "'#DIV/0!'"}},
      {head + "s,kPa\n0,1\n1,1\n", {"p.csv:1", "another unit"}},
      {head + "0,1\n0.5,NaN\n1,1\n", {"p.csv:3", "finite"}},
      {head + "0,1\n1,1\nmean,1\n", {"p.csv:4", "'mean'"}},
      {head + "0,1\n0,5,1\n1,1\n", {"p.csv:3", "decimal comma"}},
      {head + "0,1\n1,\"1,250\"\n", {"p.csv:3", "decimals or thousands"}},
      {"t (s);p (Pa)\n0;1\n1,5;1.250\n", {"p.csv:3", "decimals or thousands"}},
      {"t (s)\tp (Pa)\n0\t1\n1,5\t1.250\n", {"p.csv:3", "decimals or thousands"}},
      {head + "0,1\n", {"two rows"}},
      {head, {"no row"}},
      {"0,1\n1,1\n", {"p.csv:1", "need a header"}},
      {"time (s),p\n0,1\n1,1\n", {"p.csv:1", "'p' has no unit"}},
      {"time (s),v_mm_s\n0,1\n1,1\n", {"has no unit"}},
      {"time (s),v mm/min\n0,1\n1,1\n", {"has no unit"}},
      {"time (s),v_mm_per_min\n0,1\n1,1\n", {"has no unit"}},
      {"time (s),p (kpa)\n0,1\n1,1\n", {"p.csv:1", "'kPa'"}},
      {"time (s),d (mm)\n0,1\n1,1\n", {"needs a pressure", "is a length"}},
      {"x (m),p (Pa)\n0,1\n1,1\n", {"is read at a length", "t is a time"}},
  }));
  INFO(csv);
  check_refused([&, &csv = csv] { return formula(csv); }, words);
}

TEST_CASE("a doubtful use of a table is refused") {
  const auto [setting, word] = GENERATE(table<std::string, std::string>({
      {"a=p(t) + 5", "has no unit"},
      {"a=(p(t + 0.1)) Pa", "at 1100 ms"},
      {"a=(p) Pa", "as in p(t)"},
      {"a=(p(t)) m", "is a length"},
      {"table.p.period=0.5 s", "the rows span 1000 ms"},
      {"table.p.period=2 m", "needs a time"},
      {"table.p.units=['s', 'kPa']", "units says s"},
      {"table.p.repaet=true", "'repeat'?"},
      {"table.sin.file=p.csv", "cannot name a table"},
      {"table.p.file=absent.csv", "no such file"},
  }));
  check_refused([&, &setting = setting] { return formula(pulse, "p(t)", {setting}); }, {word});
}

TEST_CASE("a table that no formula reads gets a warning") {
  const Scratch scratch;
  scratch.write("p.csv", pulse);
  const std::string config = "table.p.file = 'p.csv'\na = '(p(t)) Pa'";
  CHECK(scratch.load(config).warnings.empty());
  CHECK(scratch.load(config, {"a=(exp(t)) Pa"}).warnings.at(0).code == "unread_table");
}
