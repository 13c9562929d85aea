#include <chyle/table_formats.hpp>

#include "table_settings.hpp"
#include "types.hpp"
#include "weighted.hpp"

namespace tables {
namespace {

chyle::Corner corner_of(const chyle::Table& table, int row, const chyle::Setup& setup) {
  return {nearest_segment(setup, table.index(row, 0), table.index(row, 1)),
          nearest_segment(setup, table.index(row, 1), table.index(row, 2))};
}

/// The energy is k |D|^2 / 2, with D = X_p - 2 X_q + X_r - C. C does not turn with the beam.
class BeamTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "p, q, r, stiffness and, if need be, curvature_x, curvature_y");
    }
  };

  BeamTable(const Settings& settings, chyle::Setup& setup) {
    const chyle::Table table = settings.read(setup, chyle::formats::beams());
    beams_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      const auto [in, out] = corner_of(table, row, setup);
      beams_.push_back({{in.from, in.to, out.to},
                        settings.scale * table(row, 3),
                        Vector(table(row, 4), table(row, 5)) + in.shift - out.shift});
    }
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    for (const Beam& beam : beams_) {
      const Vector push = beam.stiffness * beam.bend(now.position);
      for (int n = 0; n < 3; ++n) {
        forces.col(beam.points[n]) -= weights[n] * push;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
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
    Vector rest;  ///< C, less what periodic edges add to D.

    [[nodiscard]] Vector bend(const chyle::Vectors& position) const {
      return position.col(points[0]) - 2 * position.col(points[1]) + position.col(points[2]) - rest;
    }
  };

  std::vector<Beam> beams_;
};

/// IB2d's "torsional" beams, as it computes them. All three points are pushed the same way, so
/// the forces do not sum to zero, and have no energy and no symmetric stiffness.
class TorsionTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "p, q, r, stiffness, curvature");
    }
  };

  TorsionTable(const Settings& settings, chyle::Setup& setup) {
    const chyle::Table table = settings.read(setup, chyle::formats::torsion_beams());
    beams_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      beams_.push_back(
          {corner_of(table, row, setup), settings.scale * table(row, 3), table(row, 4)});
    }
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    for (const auto& [corner, stiffness, curvature] : beams_) {
      const Vector in = corner.in.span(now.position);
      const Vector out = corner.out.span(now.position);
      const double moment = stiffness * (out.x() * in.y() - out.y() * in.x() - curvature);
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
  };

  std::vector<Beam> beams_;
};

}  // namespace

void add_beams(chyle::Registry& registry) {
  registry.add<Weighted<BeamTable>>("beam_table",
                                    "IBAMR's beams, which are IB2d's non-invariant ones.");
  registry.add<Weighted<TorsionTable>>(
      "torsion_table", "IB2d's torsional beams, for compatibility: they exert a net force.");
}

}  // namespace tables
