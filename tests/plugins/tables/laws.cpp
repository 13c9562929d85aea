#include "framework/config/scratch.hpp"
#include "import/import.hpp"
#include "kernel/experiment.hpp"

using chyle::Vector;
using chyle::Vectors;

namespace {

/// Three points, with spans of (3, 4) and (4, 0), in a box of 32 m.
const std::string vertices = "3\n1 1\n4 5\n8 5\n";

/// One force law, wired from a config.
class Wired {
public:
  explicit Wired(const std::filesystem::path& config)
      : experiment_(chyle::load_config(config).tree, catalog(), chyle::notation()) {}

  [[nodiscard]] chyle::State& state() const { return experiment_.model->state; }
  [[nodiscard]] const chyle::Points& points() const { return experiment_.model->points; }
  [[nodiscard]] chyle::ForceLaw& law() const {
    return experiment_.model->only(chyle::Kind::force).as<chyle::ForceLaw>();
  }
  [[nodiscard]] chyle::Configuration now() const {
    return {state().position, state().point_velocity, state().time};
  }

  [[nodiscard]] Vectors forces() const {
    Vectors forces = Vectors::Zero(2, state().position.cols());
    law().add_forces(now(), forces);
    return forces;
  }

  void check_forces(const std::vector<Vector>& expected) const {
    const Vectors found = forces();
    INFO(found);
    for (int k = 0; k < found.cols(); ++k) {
      CHECK((found.col(k) - expected.at(k)).norm() < 1e-9);
    }
  }

private:
  static const chyle::Catalog& catalog() {
    static const chyle::Catalog plugins({CHYLE_PLUGIN_DIR});
    return plugins;
  }

  chyle::Experiment experiment_;
};

/// The cells are 4 m by 8 m, so IB2d multiplies every force by 2.
Wired from_ib2d(const std::string& flags, const std::string& suffix, const std::string& row,
                int first) {
  const Scratch scratch;
  scratch.write("input2d",
                "mu=1\nrho=1\nTfinal=1\ndt=0.1\nNx=8\nNy=8\nLx=32\nLy=64\n"
                "string_name=a\n" +
                    flags);
  scratch.write("a.vertex", vertices);
  std::string counted = "1\n";
  for (const char c : row) {  // p, q and r stand for the three points
    counted += c >= 'p' && c <= 'r' ? static_cast<char>('0' + first + c - 'p') : c;
  }
  scratch.write("a." + suffix, counted);
  chyle::import_case({scratch.folder(), scratch.folder() / "a.toml", first});
  return Wired(scratch.folder() / "a.toml");
}

Wired from_ibamr(const std::string& suffix, const std::string& row) {
  const Scratch scratch;
  scratch.write("a.vertex", vertices);
  scratch.write("a." + suffix, "1\n" + row);
  chyle::import_case({scratch.folder(),
                      scratch.folder() / "a.toml",
                      {},
                      false,
                      "1",
                      "1",
                      "0.1",
                      "1",
                      {"32", "32"},
                      {},
                      {"8", "8"}});
  return Wired(scratch.folder() / "a.toml");
}

Wired by_hand(const std::string& type, const std::string& table, const std::string& more = "",
              const std::string& points = vertices) {
  const Scratch scratch;
  scratch.write("points.csv", points);
  scratch.write("law.csv", table);
  return Wired(scratch.write("a.toml", R"(units = "SI"
domain.size = [32, 32]
domain.cells = [8, 8]
fluid = { density = 1, viscosity = 1 }
time = { step = 0.1, end = 1 }
structure.a.type = "point_table"
structure.a.file = "points.csv"
force.a.on = "a"
force.a.file = "law.csv"
force.a.type = ")" + type + "\"\n" + more));
}

}  // namespace

TEST_CASE("IB2d's laws give the forces worked out by hand, in both dialects") {
  const int first = GENERATE(0, 1);
  SECTION("a spring: 2 * 10 * (5 - 3) = 40 along (0.6, 0.8)") {
    from_ib2d("springs=1", "spring", "p q 10 3", first)
        .check_forces({{24, 32}, {-24, -32}, {0, 0}});
  }
  SECTION("a cubic spring: 2 * (3 + 1) / 2 * 10 * (4 - 2)^3 = 320") {
    from_ib2d("springs=1", "spring", "q r 10 2 3", first)
        .check_forces({{0, 0}, {320, 0}, {-320, 0}});
  }
  SECTION("a damped spring: the same 40, less 2 * 3 times its first point's velocity") {
    const Wired wired = from_ib2d("damped_springs=1", "d_spring", "p q 10 3 3", first);
    wired.state().point_velocity.col(0) = Vector(1, -2);
    wired.state().point_velocity.col(1) = Vector(7, 7);
    wired.check_forces({{18, 44}, {-18, -44}, {0, 0}});
  }
  SECTION("a torsional beam: m = 2 * 5 * (4 * 4 - 0 * 3 - 6) = 100") {
    from_ib2d("beams=1", "beam", "p q r 5 6", first)
        .check_forces({{0, -400}, {400, -700}, {400, -300}});
  }
  SECTION("a non-invariant beam: D = (1, -4) - (0.5, 1), and k = 2 * 3") {
    from_ib2d("nonInvariant_beams=1", "nonInv_beam", "p q r 3 0.5 1", first)
        .check_forces({{-3, 30}, {6, -60}, {-3, 30}});
  }
  SECTION("a target: 2 * 7 times the way back") {
    const Wired wired = from_ib2d("target_pts=1", "target", "q 7", first);
    wired.state().position.col(1) += Vector(1, -2);
    wired.check_forces({{0, 0}, {-14, 28}, {0, 0}});
  }
  SECTION("a mass falls g t^2 / 2 = 4.903325 m in a second, along (0.6, -0.8); k = 2 * 10") {
    const Wired wired =
        from_ib2d("mass_pts=1\ngravity=1\nx_gravity_vec_comp=3\ny_gravity_vec_comp=-4", "mass",
                  "r 10 5", first);
    wired.law().evolve(1);
    wired.check_forces({{0, 0}, {0, 0}, {58.8399, -78.4532}});
  }
}

TEST_CASE("IBAMR's laws give the forces worked out by hand") {
  from_ibamr("spring", "0 1 10 3 0 ! linear").check_forces({{12, 16}, {-12, -16}, {0, 0}});
  from_ibamr("spring", "0 1 10").check_forces({{30, 40}, {-30, -40}, {0, 0}});
  from_ibamr("beam", "0 1 2 3").check_forces({{-3, 12}, {6, -24}, {-3, 12}});
  from_ibamr("beam", "0 1 2 3 1 1").check_forces({{0, 15}, {0, -30}, {0, 15}});

  const Wired target = from_ibamr("target", "1 7 3");
  target.state().position.col(1) += Vector(1, -2);
  target.state().point_velocity.col(1) = Vector(2, 0);
  target.check_forces({{0, 0}, {-13, 14}, {0, 0}});
}

TEST_CASE("a mass on a held point swings with a period of 2 pi sqrt(M / k)") {
  const auto check_swing = [](const Wired& wired, double stiffness) {
    wired.state().position(0, 2) += 1;
    for (int step = 0; step < 1000; ++step) {
      wired.law().evolve(1e-3);
    }
    CHECK(wired.forces()(0, 2) == Approx(-stiffness * std::cos(2.0)).epsilon(1e-5));
  };
  check_swing(from_ib2d("mass_pts=1", "mass", "r 12 3", 1), 24);
  check_swing(from_ibamr("mass", "2 3 12"), 12);
  check_swing(by_hand("mass_table", "2 3 12", "force.a.format = 'ibamr'"), 12);
}

TEST_CASE("the longest step that a mass allows still follows its swing") {
  const Wired wired = from_ibamr("mass", "2 3 12");
  wired.state().position(0, 2) += 1;
  const double step = wired.law().step_limit();
  for (int n = 0; n < 5; ++n) {
    wired.law().evolve(step);
  }
  CHECK(step > 0.1);
  CHECK(wired.forces()(0, 2) == Approx(-12 * std::cos(2 * 5 * step)).epsilon(0.02));
}

TEST_CASE("a force is minus its energy's gradient, and its stiffness minus its own") {
  const auto [type, rows] = GENERATE(table<std::string, std::string>({
      {"spring_table", "0 1 10 3\n1 2 2 1 2.5\n2 0 1 0"},
      {"damped_spring_table", "0 1 10 3 1"},
      {"beam_table", "0 1 2 3 0.5 1"},
      {"target_table", "1 7"},
      {"mass_table", "1 7 2"},
  }));
  const Wired wired = by_hand(type, rows);
  wired.state().position.col(1) += Vector(0.3, -0.2);
  std::vector<chyle::Stiffness> blocks;
  REQUIRE(wired.law().add_stiffness(wired.now(), blocks));
  constexpr double nudge = 1e-5;
  for (int n = 0; n < 6; ++n) {
    double& coordinate = wired.state().position(n % 2, n / 2);
    coordinate += nudge;
    double slope = wired.law().energy(wired.now()).value() / (2 * nudge);
    Vectors change = wired.forces() / (2 * nudge);
    coordinate -= 2 * nudge;
    slope -= wired.law().energy(wired.now()).value() / (2 * nudge);
    change -= wired.forces() / (2 * nudge);
    coordinate += nudge;
    CHECK(wired.forces()(n % 2, n / 2) == Approx(-slope).margin(1e-6));
    for (const auto& [on, by, block] : blocks) {
      change.col(on) += by == n / 2 ? Vector(block.col(n % 2)) : Vector::Zero();
    }
    CHECK(change.norm() < 1e-6);
  }
}

TEST_CASE("a compressed spring with a fractional exponent pushes") {
  by_hand("spring_table", "1 2 4 8 1.5").check_forces({{0, 0}, {-40, 0}, {40, 0}});
}

TEST_CASE("a spring goes the short way round the box, unless its rest length says otherwise") {
  const std::string far_apart = "31 1\n1 1\n1 1";
  by_hand("spring_table", "0 1 10 0", "", far_apart).check_forces({{20, 0}, {-20, 0}, {0, 0}});
  by_hand("spring_table", "0 1 10 29", "", far_apart).check_forces({{-10, 0}, {10, 0}, {0, 0}});
  by_hand("spring_table", "1 2 10 1", "", far_apart).check_forces({{0, 0}, {0, 0}, {0, 0}});
}

TEST_CASE("links join into a curve, which may close through a periodic edge") {
  const Wired wired = by_hand("spring_table", "0 1 1 0\n2 3 1 0\n1 2 1 0\n3 0 1 0",
                              "structure.a.links = 'law.csv'", "4 1\n12 1\n20 1\n28 1");
  const auto curves = wired.points().region("a").curves;
  REQUIRE(curves.size() == 1);
  CHECK(curves[0].points == std::vector{0, 1, 2, 3});
  CHECK(curves[0].closed);
  CHECK(curves[0].period == Vector(32, 0));
  CHECK(curves[0].spacing == 8);
}

TEST_CASE("a CSV header may name the columns in any order") {
  for (const char* text : {"Rest length (m),stiffness,i,j\r\n3,10,1,2\r\n", "1, 2, 10, 3,,\n,,,\n",
                           "i\tj\tstiffness\trest length (m)\n1\t2\t10\t3",
                           "sep=;\n\"i\";\"j\";\"stiffness\";\"rest_length\"\n1;2;\"10\";3"}) {
    by_hand("spring_table", text, "force.a.first_index = 1")
        .check_forces({{12, 16}, {-12, -16}, {0, 0}});
  }
}

TEST_CASE("a doubtful table is refused with its line and the cause") {
  const auto [text, words] = GENERATE(table<std::string, std::vector<std::string>>({
      {"i,j,stiffness,rest_length (mm)\n0,1,2,3", {"law.csv:1", "must be in m"}},
      {"i,j,k,rest_length\n0,1,2,3", {"law.csv:1", "'k' is no column"}},
      {"i,j,stiffness\n0,1,2", {"law.csv:1", "no column 'rest_length'"}},
      {"i,j,stiffness,rest_length\n0,1,2,0,5", {"law.csv:2", "decimal comma"}},
      {"0;1;2,5;0", {"law.csv:1", "decimal comma"}},
      {"0,1,2,3,#N/A", {"law.csv:1", "exponent must be a number"}},
      {"0,1,2,3%", {"law.csv:1", "rest_length must be a number"}},
      {"i\tj\tstiffness\trest_length\texponent\n0\t1\t\t3\t1", {"law.csv:2", "no stiffness"}},
      {"i,j,stiffness,rest_length\n1,\n0,1,2,3", {"law.csv:2", "no j"}},
      {"0,1,2,3,#NV", {"law.csv:1", "exponent must be a number"}},
      {"0,1,2,3\n#SPILL!,1,2,3", {"law.csv:2", "#SPILL!"}},
      {"0,1,,3", {"law.csv:1", "no stiffness"}},
      {"0 1 -2 3", {"law.csv:1", "at least 0"}},
      {"1\n\n0 3 2 3", {"law.csv:3", "counted from 0 to 2"}},
      {"", {"law.csv", "empty"}},
  }));
  check_refused([&, &text = text] { return by_hand("spring_table", text); }, words);
  check_refused([] { return by_hand("spring_table", "0 1 2 3 1", "force.a.format = 'ibamr'"); },
                {"law.csv:1", "force function"});
  const std::string misspelt = "i,j,stiffness,rest_lenght\n0,1,2,3";
  check_refused([&] { return by_hand("spring_table", misspelt, "force.a.format = 'ibamr'"); },
                {"law.csv:1", "'rest_lenght' is no column"});
}

TEST_CASE("neighbours weigh each force by half its point's present distances to them") {
  const Scratch scratch;
  const auto neighbours = scratch.write("neighbours.csv", "i,j\n0,1\n1,0\n1,2\n");
  const Wired wired = by_hand("spring_table", "i,j,stiffness,rest_length\n0,1,10,3\n1,2,1,0\n",
                              "force.a.neighbours = '" + neighbours.string() + "'");
  // The springs give (12, 16), (-8, -16) and (-4, 0), and the weights are 2.5, 4.5 and 0.
  wired.check_forces({{30, 40}, {-36, -72}, {0, 0}});
  wired.state().position.col(2) = Vector(10, 5);
  wired.check_forces({{30, 40}, {-33, -88}, {0, 0}});
  CHECK_FALSE(wired.law().energy(wired.now()));
}
