#include <fmt/ranges.h>

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>

namespace CHYLE_SPACE {
namespace {

/// What fluid of this speed has at a face. At an edge, a held value is only that of what enters.
double value_carried(const Scalar& scalar, const FaceShare& face, double speed) {
  const Field& values = scalar.values();
  const Axis& axis = values.grid().axis(face.axis);
  const Index index = face.index();
  if (!axis.periodic() && index[face.axis] % axis.cells == 0) {
    const BoxSide side{face.axis, index[face.axis] / axis.cells};
    const Index cell = shifted(index, face.axis, -side.end);
    const int k = layer_beside(values.grid(), side).number_of(cell);
    return speed * side.outward() < 0 ? scalar.boundary(side).inflow[k] : values[cell];
  }
  return (values[index] + values[shifted(index, face.axis, -1)]) / 2;
}

}  // namespace

double carried_through(std::span<const FaceShare> faces, const VectorField& velocity,
                       const Scalar* scalar) {
  double sum = 0;
  for (const FaceShare& face : faces) {
    const double speed = velocity[face.axis][face.index()];
    const double load = scalar != nullptr ? value_carried(*scalar, face, speed) : 1;
    sum += face.share * face.area(velocity.grid()) * speed * load;
  }
  return sum;
}

double diffused_through(std::span<const FaceShare> faces, const Scalar& scalar) {
  const Field& values = scalar.values();
  const Grid& grid = values.grid();
  double sum = 0;
  for (const FaceShare& face : faces) {
    const double fall = values[shifted(face.index(), face.axis, -1)] - values[face.index()];
    sum += face.share * face.area(grid) * fall / grid.axis(face.axis).spacing;
  }
  return scalar.diffusivity() * sum;
}

int port_named(const Setup& setup, const std::string& setting, const std::string& source) {
  const auto names = names_of(setup.model().ports, [](auto& port) { return port.source->name; });
  const auto found = std::ranges::find(names, source);
  if (found == names.end()) {
    setup.reject(setting,
                 "names no source of fluid: '" + source + "'." + suggestion(source, names));
  }
  return static_cast<int>(found - names.begin());
}

void require_inside(const Setup& setup, const std::string& setting, const Sites& sites) {
  for (const Site& site : sites.all) {
    if (!setup.grid().contains(site.place)) {
      setup.reject(setting, fmt::format("has the place {}, which is outside the domain.",
                                        setup.grid().in_words(site.place)));
    }
  }
}

void require_pairs(const Setup& setup, const std::string& setting, const Sites& ends) {
  if (setup.has(setting) && (ends.all.empty() || ends.all.size() % 2 != 0)) {
    setup.reject(setting,
                 fmt::format("needs two ends for each line, but has {0}. An end is the name "
                             "of a point, [{1}], or [structure, {1}].",
                             ends.all.size(), fmt::join(place_variables(false), ", ")));
  }
  require_inside(setup, setting, ends);
  for (std::size_t n = 0; n < ends.all.size(); n += 2) {
    const Vector start = ends.all[n].at(setup.state().position);
    if (start == ends.all[n + 1].at(setup.state().position) &&
        ends.all[n].point == ends.all[n + 1].point) {
      setup.reject(setting, fmt::format("has a line whose ends are the same, at {}.",
                                        setup.grid().in_words(start)));
    }
  }
}

}  // namespace CHYLE_SPACE
