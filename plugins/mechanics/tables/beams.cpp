#include <chyle/table_formats.hpp>

#include "active_rows.hpp"
#include "table_settings.hpp"
#include "types.hpp"
#include "weighted.hpp"

namespace tables {
namespace {

chyle::Corner corner_of(const chyle::Table& table, int row, const chyle::Setup& setup) {
  return {nearest_segment(setup, table.index(row, 0), table.index(row, 1)),
          nearest_segment(setup, table.index(row, 1), table.index(row, 2))};
}

std::vector<chyle::Activation::Element> middles_of(const chyle::Table& table,
                                                   const chyle::Setup& setup) {
  std::vector<chyle::Activation::Element> middles;
  for (int row = 0; row < table.size() && setup.has("active_curvature"); ++row) {
    middles.push_back({table.index(row, 1), setup.points().start(table.index(row, 1))});
  }
  return middles;
}

/// The energy is k |D|^2 / 2, with D = X_p - 2 X_q + X_r - C. C does not turn with the beam.
class BeamTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    chyle::VectorFormula active_curvature{chyle::Formula::constant(0), chyle::Formula::constant(0)};
    ActiveRows active;

    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "p, q, r, stiffness and, if need be, curvature_x, curvature_y");
      schema
          .add("active_curvature", active_curvature, "m",
               "Adds to both curvatures of the beam whose q started at (x, y).")
          .optional();
      active.declare(schema);
    }
  };

  BeamTable(const Settings& settings, chyle::Setup& setup)
      : first_active_(settings.active.first()) {
    const chyle::Table table = settings.read(setup, chyle::formats::beams());
    beams_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      const auto [in, out] = corner_of(table, row, setup);
      beams_.push_back({{in.from, in.to, out.to},
                        settings.scale * table(row, 3),
                        Vector(table(row, 4), table(row, 5)) + in.shift - out.shift});
    }
    active_ = {setup,
               "active_curvature",
               settings.active_curvature,
               settings.active.timing,
               settings.on,
               settings.active.among(middles_of(table, setup), setup, "active_curvature")};
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    activate(now.time);
    for (const Beam& beam : beams_) {
      const Vector push = beam.stiffness * beam.bend(now.position);
      for (int n = 0; n < 3; ++n) {
        forces.col(beam.points[n]) -= weights[n] * push;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    activate(now.time);
    double sum = 0;
    for (const Beam& beam : beams_) {
      sum += beam.stiffness / 2 * beam.bend(now.position).squaredNorm();
    }
    return sum;
  }

  bool add_stiffness(const chyle::Configuration& /*now*/,
                     std::vector<chyle::Stiffness>& matrix) const override {
    for (const Beam& beam : beams_) {
      for (int m = 0; m < 3; ++m) {
        for (int n = 0; n < 3; ++n) {
          matrix.push_back(
              {beam.points[m], beam.points[n],
               beam.stiffness * weights[m] * weights[n] * Eigen::Matrix2d::Identity()});
        }
      }
    }
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return true; }

private:
  static constexpr std::array<double, 3> weights{1, -2, 1};

  struct Beam {
    std::array<int, 3> points;
    double stiffness;
    Vector rest;                    ///< C, less what periodic edges add to D.
    Vector added = Vector::Zero();  ///< To C, by activity.

    [[nodiscard]] Vector bend(const chyle::Vectors& position) const {
      return position.col(points[0]) - 2 * position.col(points[1]) + position.col(points[2]) -
             rest - added;
    }
  };

  void activate(double time) const {
    active_.at(
        time, [&](std::size_t n, const Vector& added) { beams_[first_active_ + n].added = added; });
  }

  mutable std::vector<Beam> beams_;
  std::size_t first_active_;
  chyle::VectorActivation active_;
};

/// IB2d's "torsional" beams, as it computes them. All three points are pushed the same way, so
/// the forces do not sum to zero, and have no energy and no symmetric stiffness.
class TorsionTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    chyle::Formula active_curvature = chyle::Formula::constant(0);
    ActiveRows active;

    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "p, q, r, stiffness, curvature");
      schema
          .add("active_curvature", active_curvature, "m^2",
               "Adds to the curvature of the beam whose q started at (x, y).")
          .optional();
      active.declare(schema);
    }
  };

  TorsionTable(const Settings& settings, chyle::Setup& setup)
      : first_active_(settings.active.first()) {
    const chyle::Table table = settings.read(setup, chyle::formats::torsion_beams());
    beams_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      beams_.push_back(
          {corner_of(table, row, setup), settings.scale * table(row, 3), table(row, 4)});
    }
    active_ = {setup,
               "active_curvature",
               settings.active_curvature,
               0,
               settings.active.timing,
               settings.on,
               settings.active.among(middles_of(table, setup), setup, "active_curvature")};
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    for (std::size_t row = first_active_; const double added : active_.at(now.time)) {
      beams_[row++].added = added;
    }
    for (const auto& [corner, stiffness, curvature, added] : beams_) {
      const Vector in = corner.in.span(now.position);
      const Vector out = corner.out.span(now.position);
      const double moment = stiffness * (out.x() * in.y() - out.y() * in.x() - curvature - added);
      forces.col(corner.in.from) += moment * clockwise(out);
      forces.col(corner.in.to) += moment * clockwise(in + out);
      forces.col(corner.out.to) += moment * clockwise(in);
    }
  }

private:
  static Vector clockwise(const Vector& a) { return {a.y(), -a.x()}; }

  struct Beam {
    chyle::Corner corner;
    double stiffness;
    double curvature;
    double added = 0;  ///< To it, by activity.
  };

  mutable std::vector<Beam> beams_;
  std::size_t first_active_;
  chyle::Activation active_;
};

}  // namespace

void add_beams(chyle::Registry& registry) {
  registry
      .add<Weighted<BeamTable>>("beam_table", "IBAMR's beams, which are IB2d's non-invariant ones.")
      .instead = "Use linear_bending.";
  registry
      .add<Weighted<TorsionTable>>(
          "torsion_table", "IB2d's torsional beams, for compatibility: they exert a net force.")
      .instead = "Use angle_bending.";
}

}  // namespace tables
