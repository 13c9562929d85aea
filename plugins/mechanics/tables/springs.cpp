#include <chyle/table_formats.hpp>

#include "active_rows.hpp"
#include "table_settings.hpp"
#include "types.hpp"
#include "weighted.hpp"

namespace tables {
namespace {

/// The tension is (a + 1) k s^a / 2, for a stretch s = L - L0 and an exponent a.
struct Spring {
  chyle::Segment ends;  ///< Its `spacing` is the rest length.
  double stiffness;
  double exponent = 1;
  double damping = 0;

  /// s^(a + extra). A fractional power of a compression is not real, so then the tension is odd
  /// in s, and the spring pushes.
  [[nodiscard]] double power(double stretch, int extra) const {
    if (stretch >= 0 || exponent == std::floor(exponent)) {
      return std::pow(stretch, exponent + extra);
    }
    return (extra == 0 ? -1 : 1) * std::pow(-stretch, exponent + extra);
  }

  /// Tension over length, N/m. Points that coincide have no direction to push in.
  [[nodiscard]] double pull(double length) const {
    if (length == 0) {
      return exponent == 1 && ends.spacing == 0 ? stiffness : 0;
    }
    const double stretch = length - ends.spacing;
    return stiffness * (exponent == 1 ? stretch : (exponent + 1) / 2 * power(stretch, 0)) / length;
  }
};

struct ActiveLength : ActiveRows {
  chyle::Formula factor = chyle::Formula::constant(1);

  void declare(chyle::Schema& schema) {
    schema
        .add("active_length", factor,
             "Multiplies the rest length of the spring whose middle started at (x, y).")
        .at_least(0)
        .optional();
    ActiveRows::declare(schema);
  }
};

class Springs : public chyle::ForceLaw {
public:
  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    activate(now.time);
    for (const Spring& spring : springs_) {
      const Vector span = spring.ends.span(now.position);
      const Vector force =
          spring.pull(span.norm()) * span - spring.damping * now.velocity.col(spring.ends.from);
      forces.col(spring.ends.from) += force;
      forces.col(spring.ends.to) -= force;
    }
  }

  /// Damping stores none.
  [[nodiscard]] std::optional<double> energy(const chyle::Configuration& now) const override {
    activate(now.time);
    double sum = 0;
    for (const Spring& spring : springs_) {
      const double stretch = spring.ends.span(now.position).norm() - spring.ends.spacing;
      sum += spring.stiffness / 2 * spring.power(stretch, 1);
    }
    return sum;
  }

  bool add_stiffness(const chyle::Configuration& now,
                     std::vector<chyle::Stiffness>& matrix) const override {
    activate(now.time);
    for (const Spring& spring : springs_) {
      const Vector span = spring.ends.span(now.position);
      const double a = spring.exponent;
      const double slope =
          spring.stiffness * a * (a + 1) / 2 * spring.power(span.norm() - spring.ends.spacing, -1);
      // Compression would give negative eigenvalues, which are left out.
      const double along = std::isfinite(slope) ? std::max(slope, 0.0) : 0;
      const double across = std::max(spring.pull(span.norm()), 0.0);
      add_spring(matrix, spring.ends.from, spring.ends.to,
                 chyle::spring_block(span.normalized(), along, across));
    }
    return true;
  }

  void add_tensions(const chyle::Configuration& now, std::span<double> tensions) const override {
    activate(now.time);
    for (const Spring& spring : springs_) {
      const double length = spring.ends.span(now.position).norm();
      tensions[spring.ends.from] += spring.pull(length) * length;
      tensions[spring.ends.to] += spring.pull(length) * length;
    }
  }

protected:
  /// Takes the four columns that all tables of springs start with.
  Springs(const chyle::Table& table, const LawSettings& settings, const ActiveLength& active,
          const chyle::Setup& setup)
      : first_active_(active.first()) {
    std::vector<chyle::Activation::Element> middles;
    springs_.reserve(table.size());
    for (int row = 0; row < table.size(); ++row) {
      chyle::Segment ends = nearest_segment(setup, table.index(row, 0), table.index(row, 1));
      const double rest = table(row, 3);
      // A spring longer than half the box shows by its rest length that it crosses no edge.
      const double direct =
          (setup.points().start(ends.to) - setup.points().start(ends.from)).norm();
      if (std::abs(direct - rest) < std::abs(ends.spacing - rest)) {
        ends.shift.setZero();
      }
      ends.spacing = rest;
      springs_.push_back({ends, settings.scale * table(row, 2)});
      if (setup.has("active_length")) {
        const chyle::Vectors& start = setup.state().position;
        middles.push_back({ends.to, start.col(ends.from) + ends.span(start) / 2});
        passive_.push_back(rest);
      }
    }
    active_ = {setup,
               "active_length",
               active.factor,
               1,
               active.timing,
               settings.on,
               active.among(middles, setup, "active_length")};
  }

  mutable std::vector<Spring> springs_;

private:
  void activate(double time) const {
    for (std::size_t row = first_active_; const double factor : active_.at(time)) {
      springs_[row].ends.spacing = passive_[row] * std::max(factor, 0.0);
      ++row;
    }
  }

  std::size_t first_active_;
  std::vector<double> passive_;  ///< m: the table's rest lengths.
  chyle::Activation active_;
};

class SpringTable : public Springs {
public:
  struct Settings : DialectSettings {
    ActiveLength active;

    void declare(chyle::Schema& schema) {
      DialectSettings::declare(schema, "i, j, stiffness, rest_length and, if need be, exponent");
      active.declare(schema);
    }
  };

  SpringTable(const Settings& settings, chyle::Setup& setup)
      : SpringTable(
            settings.read(setup, settings.format == "ibamr" ? chyle::formats::ibamr_springs()
                                                            : chyle::formats::springs()),
            settings, setup) {}

private:
  SpringTable(const chyle::Table& table, const Settings& settings, const chyle::Setup& setup)
      : Springs(table, settings, settings.active, setup) {
    for (int row = 0; row < table.size(); ++row) {
      if (settings.format != "ibamr") {
        springs_[row].exponent = table(row, 4);
      } else if (table(row, 4) != 0) {
        throw chyle::InputError(table.origin(row),
                                "this spring calls a force function of the user's own C++. Only "
                                "function 0, the linear spring, is known here.");
      }
    }
  }
};

class DampedSpringTable : public Springs {
public:
  struct Settings : LawSettings {
    ActiveLength active;

    void declare(chyle::Schema& schema) {
      LawSettings::declare(schema, "i, j, stiffness, rest_length, damping");
      active.declare(schema);
    }
  };

  DampedSpringTable(const Settings& settings, chyle::Setup& setup)
      : DampedSpringTable(settings.read(setup, chyle::formats::damped_springs()), settings, setup) {
  }

private:
  DampedSpringTable(const chyle::Table& table, const Settings& settings, const chyle::Setup& setup)
      : Springs(table, settings, settings.active, setup) {
    for (int row = 0; row < table.size(); ++row) {
      springs_[row].damping = settings.scale * table(row, 4);
    }
  }
};

}  // namespace

void add_springs(chyle::Registry& registry) {
  registry.add<Weighted<SpringTable>>("spring_table", "Linear or nonlinear springs, from a table.")
      .instead = "Use tension.";
  registry
      .add<Weighted<DampedSpringTable>>(
          "damped_spring_table",
          "IB2d's damped springs, which resist their first point's velocity.")
      .instead = "Use tension.";
}

}  // namespace tables
