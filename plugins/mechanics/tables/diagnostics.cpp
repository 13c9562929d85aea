#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>
#include <chyle/table_formats.hpp>

#include "table_settings.hpp"
#include "types.hpp"

namespace tables {
namespace {

class TracerTable final : public chyle::Diagnostic {
public:
  struct Settings {
    std::filesystem::path file;

    void declare(chyle::Schema& schema) {
      schema.add("file", file, "A table of where they start, in metres, whose columns are x, y.");
    }
  };

  TracerTable(const Settings& settings, chyle::Setup& setup)
      : start_(read_starts(settings.file, setup.grid())),
        count_(static_cast<int>(start_.cols())),
        sensors_(setup, count_),
        position_(setup.keep("position", start_)),
        velocity_(setup.keep("velocity", sensors_.velocities(start_, count_))) {
    setup.model().swarms.push_back({setup.name(), &position_});
    setup.output().columns = {{"mean_dx", "m"}, {"mean_dy", "m"}, {"farthest", "m"}};
    setup.output().plots = {
        {"Tracers' displacement", "Displacement", {"mean_dx", "mean_dy", "farthest"}}};
  }

  /// Heun's scheme, with the velocity at the predicted place kept for the next step.
  void evolve(double length) override {
    position_ += length * velocity_;
    const chyle::Vectors& ahead = sensors_.velocities(position_, count_);
    position_ += length / 2 * (ahead - velocity_);
    velocity_ = ahead;
  }

  void sample(chyle::Sample& sample) override {
    std::ranges::copy(displacement(), sample.row.begin());
  }

  void conclude(chyle::Results& results) const override {
    const auto [dx, dy, farthest] = displacement();
    results.add("mean_dx", dx, "m", "Tracers' mean displacement along x");
    results.add("mean_dy", dy, "m", "Tracers' mean displacement along y");
    results.add("farthest", farthest, "m", "Largest displacement of a tracer");
  }

private:
  static chyle::Vectors read_starts(const std::filesystem::path& file, const chyle::Grid& grid) {
    const chyle::Table table = read_table(file, chyle::formats::points());
    if (table.size() == 0) {
      throw chyle::InputError({file.string()}, "the table has no tracers.");
    }
    chyle::Vectors starts(2, table.size());
    for (int row = 0; row < table.size(); ++row) {
      starts.col(row) = Vector(table(row, 0), table(row, 1));
      if (!grid.contains(starts.col(row))) {
        throw chyle::InputError(table.origin(row), "this tracer is outside the domain.");
      }
    }
    return starts;
  }

  [[nodiscard]] std::array<double, 3> displacement() const {
    const auto moved = position_ - start_;
    return {moved.row(0).mean(), moved.row(1).mean(), moved.colwise().norm().maxCoeff()};
  }

  chyle::Vectors start_;
  int count_;
  chyle::Sensors sensors_;
  chyle::Vectors& position_;
  chyle::Vectors& velocity_;
};

}  // namespace

void add_diagnostics(chyle::Registry& registry) {
  registry.job = "Imported from IB2d and IBAMR";
  chyle::Type& type = registry.add<TracerTable>(
      "tracer_table", "Markers from a table, which drift with the fluid.");
  type.supports.axisymmetric = true;
  type.instead = "Use tracers.";
}

}  // namespace tables
