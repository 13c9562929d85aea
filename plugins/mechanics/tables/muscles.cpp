#include <chyle/table_formats.hpp>

#include "active_rows.hpp"
#include "table_settings.hpp"
#include "types.hpp"
#include "weighted.hpp"

namespace tables {
namespace {

/// IB2d's muscle, whose tension for the length L and the speed v = |dL/dt| is
///
///     activation exp(-((L / optimal_length - 1) / width)^2) (b strength - a v) / (v + b)
class MuscleTable : public chyle::ForceLaw {
public:
  struct Settings : LawSettings {
    chyle::Formula activation;
    chyle::Activation::Timing timing;

    void declare(chyle::Schema& schema, const std::string& more = "") {
      LawSettings::declare(schema, "i, j, optimal_length, width, a, b, strength" + more);
      schema.add("activation", activation, "Of the muscle whose point i started at (x, y).");
      timing.declare(schema);
    }
  };

  MuscleTable(const Settings& settings, chyle::Setup& setup,
              chyle::TableFormat format = chyle::formats::muscles())
      : table_(settings.read(setup, std::move(format))), scale_(settings.scale) {
    for (int row = 0; row < table_.size(); ++row) {
      const int first = table_.index(row, 0);
      ends_.push_back(nearest_segment(setup, first, table_.index(row, 1)));
      firsts_.push_back({first, setup.points().start(first)});
    }
    active_ = {setup, "activation", settings.activation, 0, settings.timing, settings.on, firsts_};
  }

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    const std::vector<double>& activations = active_.at(now.time);
    for (int row = 0; row < table_.size(); ++row) {
      const chyle::Segment& ends = ends_[row];
      const Vector span = ends.span(now.position);
      const double v =
          std::abs(span.normalized().dot(now.velocity.col(ends.to) - now.velocity.col(ends.from)));
      const double strain = span.norm() / table_(row, 2) - 1;
      const double b = table_(row, 5);
      const double tension = activations[row] * std::exp(-std::pow(strain / table_(row, 3), 2)) *
                             (b * table_(row, 6) - table_(row, 4) * v) / (v + b);
      add_pair(row, tension * span.normalized(), forces);
    }
  }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(
      const chyle::Schedule& schedule) const override {
    return active_.driven_by(schedule);
  }

protected:
  void add_pair(int row, const Vector& force, chyle::Vectors& forces) const {
    forces.col(ends_[row].from) += scale_ * force;
    forces.col(ends_[row].to) -= scale_ * force;
  }

  chyle::Table table_;
  std::vector<chyle::Segment> ends_;
  std::vector<chyle::Activation::Element> firsts_;
  chyle::Activation active_;

private:
  double scale_;
};

/// IB2d adds three terms: a tension of -activation stiffness L for the series element; a spring
/// about the optimal length, times `parallel`; and on point i its own velocity, times 1 N s/m.
class ThreeElementTable : public MuscleTable {
public:
  struct Settings : MuscleTable::Settings {
    chyle::Formula parallel = chyle::Formula::constant(0);

    void declare(chyle::Schema& schema) {
      MuscleTable::Settings::declare(schema, ", stiffness, exponent");
      schema.add("parallel", parallel, "Multiplies the parallel spring. By default 0.").optional();
    }
  };

  ThreeElementTable(const Settings& settings, chyle::Setup& setup)
      : MuscleTable(settings, setup, chyle::formats::three_element_muscles()),
        parallel_(setup, "parallel", settings.parallel, 0, {}, settings.on, firsts_) {}

  void add_forces(const chyle::Configuration& now, chyle::Vectors& forces) const override {
    MuscleTable::add_forces(now, forces);
    const std::vector<double>& activations = active_.at(now.time);
    const std::vector<double>& parallels = parallel_.at(now.time);
    for (int row = 0; row < table_.size(); ++row) {
      const Vector span = ends_[row].span(now.position);
      const double stretch = span.norm() - table_(row, 2);
      const double a = table_(row, 8);
      const double power = a == std::floor(a)
                               ? std::pow(stretch, a)
                               : std::copysign(std::pow(std::abs(stretch), a), stretch);
      const double strain = (parallel_.idle() ? 0 : parallels[row] * (a + 1) / 2 * power) -
                            activations[row] * span.norm();
      add_pair(row, table_(row, 7) * strain * span.normalized() + now.velocity.col(ends_[row].from),
               forces);
    }
  }

private:
  chyle::Activation parallel_;
};

}  // namespace

void add_muscles(chyle::Registry& registry) {
  registry
      .add<Weighted<MuscleTable>>("muscle_table",
                                  "IB2d's muscles, with its laws of length and of speed.")
      .instead = "Use hill_muscle.";
  registry.add<Weighted<ThreeElementTable>>("three_element_table", "IB2d's three-element muscles.")
      .instead = "Use hill_muscle.";
}

}  // namespace tables
