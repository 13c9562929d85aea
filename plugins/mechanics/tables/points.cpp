#include <chyle/structure.hpp>
#include <chyle/table_formats.hpp>
#include <utility>

#include "table_settings.hpp"
#include "types.hpp"

namespace tables {
namespace {

/// Points from one table, and the curves that the links of another trace through them.
class PointTable final : public chyle::Structure {
public:
  struct Settings {
    std::filesystem::path file;
    std::filesystem::path links;
    int first_index = 0;

    void declare(chyle::Schema& schema) {
      schema.add("file", file, "A table in metres, whose columns are x, y.");
      schema.add("links", links, "A table, such as one of springs, whose i, j join into curves.")
          .optional();
      declare_first_index(schema, first_index);
    }
  };

  PointTable(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)), grid_(setup.grid()) {}

  void lay_out(chyle::Layout& layout) const override {
    const chyle::Table points = read_table(settings_.file, chyle::formats::points());
    if (points.size() == 0) {
      throw chyle::InputError({settings_.file.string()}, "the table has no points.");
    }
    // The law that reads the same springs gives any warning.
    chyle::Table links = settings_.links.empty()
                             ? chyle::Table(chyle::formats::links(), "")
                             : chyle::Table(settings_.links, chyle::formats::links());
    links.count_from_zero(settings_.first_index, points.size());
    const auto at = [&](int k) { return Vector(points(k, 0), points(k, 1)); };

    std::vector<double> reach(points.size());
    std::vector<int> count(points.size());
    for (int row = 0; row < links.size(); ++row) {
      const Vector span = at(links.index(row, 1)) - at(links.index(row, 0));
      for (const int end : {0, 1}) {
        reach[links.index(row, end)] += chyle::nearest_image(span, grid_.periods()).norm();
        ++count[links.index(row, end)];
      }
    }
    // A point stands for the mean length of its links, or else for half a cell.
    const int first = layout.points().size();
    for (int k = 0; k < points.size(); ++k) {
      layout.add_point(at(k), reach[k] > 0 ? reach[k] / count[k]
                                           : std::min(grid_.x.spacing, grid_.y.spacing) / 2);
    }
    trace_curves(layout, links, first);
  }

private:
  /// Follows links head to tail. A curve may close through a periodic edge, but else ends at one.
  void trace_curves(chyle::Layout& layout, const chyle::Table& links, int first) const {
    const chyle::Points& points = layout.points();
    std::vector<int> leaving(points.size(), -1);  // each point's first link not yet followed
    std::vector<int> next(links.size());          // and the one after a link, from the same point
    for (int row = links.size() - 1; row >= 0; --row) {
      next[row] = std::exchange(leaving[first + links.index(row, 0)], row);
    }
    for (int row = 0; row < links.size(); ++row) {
      const int start = first + links.index(row, 0);
      if (leaving[start] != row) {
        continue;
      }
      chyle::Curve curve{{start}};
      double length = 0;
      for (int from = start; leaving[from] >= 0; from = curve.points.back()) {
        const int link = std::exchange(leaving[from], next[leaving[from]]);
        const int to = first + links.index(link, 1);
        const Vector span = points.start(to) - points.start(from);
        const Vector shift = -chyle::laps_in(span, grid_.periods());
        if (to == start && curve.points.size() > 2) {
          curve.closed = true;
          curve.period = shift;
          length += (span + shift).norm();
        }
        if (to == start || !shift.isZero(0)) {
          break;
        }
        curve.points.push_back(to);
        length += span.norm();
      }
      if (length > 0) {
        curve.spacing = length / static_cast<double>(curve.points.size() - (curve.closed ? 0 : 1));
        layout.add_curve(std::move(curve));
      }
    }
  }

  Settings settings_;
  chyle::Grid grid_;
};

}  // namespace

void add_points(chyle::Registry& registry) {
  registry.add<PointTable>("point_table", "Points from a .vertex or CSV file.");
}

}  // namespace tables
