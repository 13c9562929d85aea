#include <chyle/sensors.hpp>
#include <chyle/table_formats.hpp>

#include "table_settings.hpp"
#include "types.hpp"

namespace tables {
namespace {

/// Rows that follow each other are neighbours on a wall. A stencil of -2 starts one, and 2 ends it.
class PorousTable final : public chyle::PorousLaw {
public:
  struct Settings : TableSettings {
    void declare(chyle::Schema& schema) {
      TableSettings::declare(schema, "i, permeability, stencil");
    }
  };

  PorousTable(const Settings& settings, chyle::Setup& setup) {
    const chyle::Table table = settings.read(setup, chyle::formats::porous());
    for (int row = 0; row < table.size(); ++row) {
      const int before = row > 0 && table(row, 2) != -2 && table(row - 1, 2) != 2 ? row - 1 : row;
      const bool goes_on = row + 1 < table.size() && table(row, 2) != 2 && table(row + 1, 2) != -2;
      const int after = goes_on ? row + 1 : row;
      if (before == after) {
        throw chyle::InputError(table.origin(row),
                                "this point has no neighbour, so it has no normal.");
      }
      chyle::Segment chord = nearest_segment(setup, table.index(before, 0), table.index(after, 0));
      // A wall that drains to a point would grow ever stiffer, long after the grid has lost it.
      chord.spacing = std::min(chord.spacing / 4, (after - before) * setup.grid().x.spacing / 8);
      pores_.push_back(
          {table.index(row, 0), chord, table(row, 1) * (after - before) / setup.grid().depth});
    }
  }

  void add_mobilities(const chyle::Vectors& position,
                      std::span<Eigen::Matrix2d> mobilities) const override {
    for (const auto& [point, chord, ease] : pores_) {
      const Vector span = chord.span(position);
      const Vector normal = chyle::left_of(span).normalized();
      mobilities[point] +=
          ease / std::max({span.norm(), chord.spacing, 1e-150}) * normal * normal.transpose();
    }
  }

private:
  struct Pore {
    int point;
    chyle::Segment chord;  ///< Its `spacing` is the least length that counts.
    double ease;           ///< The mobility times the chord's length.
  };

  std::vector<Pore> pores_;
};

/// A point slips in any direction, at its force over scale, viscosity and resistance.
class PoroelasticTable final : public chyle::PorousLaw {
public:
  struct Settings : TableSettings {
    double scale = 1;

    void declare(chyle::Schema& schema) {
      TableSettings::declare(schema, "i, resistance");
      schema.add("scale", scale, "That of the other tables, by which their forces are divided.")
          .positive()
          .optional();
    }
  };

  PoroelasticTable(const Settings& settings, chyle::Setup& setup)
      : table_(settings.read(setup, chyle::formats::poroelastic())),
        drag_(settings.scale * setup.fluid().viscosity) {}

  void add_mobilities(const chyle::Vectors& /*position*/,
                      std::span<Eigen::Matrix2d> mobilities) const override {
    for (int row = 0; row < table_.size(); ++row) {
      mobilities[table_.index(row, 0)].diagonal().array() += 1 / (drag_ * table_(row, 1));
    }
  }

private:
  chyle::Table table_;
  double drag_;
};

}  // namespace

void add_pores(chyle::Registry& registry) {
  registry.add<PorousTable>("porous_table", "IB2d's porous walls, which slip along their normals.")
      .instead = "Use brinkman.";
  registry.add<PoroelasticTable>("poroelastic_table", "IB2d's points that slip through the fluid.")
      .instead = "Use brinkman.";
}

}  // namespace tables
