#pragma once

#include <chyle/sensors.hpp>

#include "placed.hpp"
#include "tracing.hpp"

namespace chyle {

/// A traced curve, with points of its own at equal steps along it. A closed one runs anticlockwise.
class TracedOutline final : public Placed {
public:
  struct Settings {
    std::filesystem::path file;
    std::string unit;
    std::vector<std::string> columns;
    bool closed = true;
    double smoothing = 0;
    double spacing = 0;
    Placement placement;

    void declare(Schema& schema) {
      schema.add("file", file, "A table with a row for each place, in order along the outline.");
      schema
          .add("unit", unit,
               R"(The length of 1 in it, unless its header says: "mm", or "0.65 um".)")
          .optional();
      schema
          .add("columns", columns, "The names of x and y, if they are not plain; or their numbers.")
          .optional();
      schema.add("closed", closed, "Whether its last place is joined to its first.").optional();
      schema.add("smoothing", smoothing, "m", "Rounds off pixels and corners: a Gaussian's width.")
          .at_least(0)
          .optional();
      schema.add("spacing", spacing, "m", "The most between points. By default half a cell.")
          .positive()
          .optional();
      placement.declare_for_file(schema);
    }
  };

  TracedOutline(const Settings& settings, Setup& setup)
      : Placed(figure_of(settings, setup), settings.placement, setup) {}

private:
  static Figure figure_of(const Settings& settings, const Setup& setup) {
    if (setup.has("columns") && settings.columns.size() != 2) {
      setup.reject("columns", "needs two names: that of x, and that of y.");
    }
    const double unit = setup.has("unit") ? given_unit(settings.unit, setup) : 0;
    Figure figure{
        read_tracing(settings.file, settings.columns, unit, setup.notation(), settings.closed)};
    settings.placement.apply(figure, setup);
    require_near_size_of_box(figure, setup);
    Places& places = figure.nodes;
    if (setup.grid().mirrored && settings.closed) {
      close_along_midline(places, setup);
    }
    const bool on_axis = setup.grid().mirrored && snap_to_midline(places, setup);
    const bool closed = settings.closed && !on_axis;
    if (closed) {
      close(places, setup);
    }
    const double spacing = settings.spacing > 0 ? settings.spacing : cell_of(setup) / 2;
    if (settings.smoothing > 0) {
      places = smoothed(resampled(places, std::min(spacing, settings.smoothing / 3), setup),
                        settings.smoothing, closed, setup);
    }
    places = resampled(places, spacing, setup);
    if (closed) {
      places.pop_back();
    }
    const int count = static_cast<int>(places.size());
    for (int n = 0; n < count - (closed ? 0 : 1); ++n) {
      figure.whole.lines.push_back({n, (n + 1) % count});
    }
    figure.groups["start"].nodes = {0};
    figure.groups["end"].nodes = {count - 1};
    if (setup.grid().mirrored) {
      add_image(figure, setup.grid().midline());
    }
    return figure;
  }

  static bool on_midline(const Vector& place, const Setup& setup) {
    return std::abs(place.y() - setup.grid().midline()) < cell_of(setup) / 2;
  }

  /// Positive if the places run anticlockwise.
  static double twice_area_of(const Places& places) {
    double sum = 0;
    for (std::size_t n = 1; n < places.size(); ++n) {
      sum += left_of(places[n - 1] - places[0]).dot(places[n] - places[0]);
    }
    return sum;
  }

  /// For a half that runs from pole to pole, which its image closes.
  static void close_along_midline(Places& places, const Setup& setup) {
    if (!on_midline(places.front(), setup) || !on_midline(places.back(), setup)) {
      return;
    }
    if (twice_area_of(places) < 0) {
      std::ranges::reverse(places);
    }
    // A step back to the first place would be a wall along the midline. It is the last or the
    // first.
    if (places.size() > 3 && places.front() == places.back()) {
      const auto stride = [&](const Vector& next) {
        return on_midline(next, setup) ? (next - places.front()).norm() : 0;
      };
      const double first = stride(places[1]);
      const double last = stride(places.end()[-2]);
      if (first + last > 0) {
        places.erase(first > last ? places.begin() : places.end() - 1);
      }
    }
  }

  /// In a mirrored box the file has one half. Returns whether an end lies on the midline.
  static bool snap_to_midline(Places& places, const Setup& setup) {
    const double midline = setup.grid().midline();
    bool snapped = false;
    for (Vector* end : {&places.front(), &places.back()}) {
      if (on_midline(*end, setup)) {
        end->y() = midline;
        snapped = true;
      }
    }
    const auto [low, high] =
        std::ranges::minmax(places, {}, [](const Vector& at) { return at.y(); });
    if (low.y() < midline && high.y() > midline) {
      setup.reject("file",
                   "lies on both sides of the midline. In a mirrored or round box, give one "
                   "half of the outline, and its image is added.");
    }
    return snapped;
  }

  static void add_image(Figure& figure, double midline) {
    const std::size_t count = figure.nodes.size();
    std::vector<int> images;
    for (std::size_t n = 0; n < count; ++n) {
      const Vector at = figure.nodes[n];
      images.push_back(static_cast<int>(at.y() == midline ? n : figure.nodes.size()));
      if (at.y() != midline) {
        figure.nodes.emplace_back(at.x(), 2 * midline - at.y());
      }
    }
    for (const auto& [from, to] : std::vector(figure.whole.lines)) {
      figure.whole.lines.push_back({images[to], images[from]});
    }
    for (auto& [name, group] : figure.groups) {
      group.nodes.push_back(images[group.nodes[0]]);
    }
  }

  /// Ends the list with its first place.
  static void close(Places& places, const Setup& setup) {
    const double twice_area = twice_area_of(places);
    double longest = 0;
    for (std::size_t n = 1; n < places.size(); ++n) {
      longest = std::max(longest, (places[n] - places[n - 1]).norm());
    }
    const double gap = (places.back() - places.front()).norm();
    if (std::abs(twice_area) < 1e-9 * longest * longest) {
      setup.reject("closed", "is true, but the outline encloses nothing. Set it to false.");
    }
    if (gap > 3 * longest && !setup.has("closed")) {
      setup.warn({"open_outline", "",
                  "The ends of this outline are " + setup.grid().in_words(gap) +
                      " apart, far more than its other steps, and a straight line now joins them.",
                  "Say which you mean: closed = true, or closed = false."});
    }
    if (gap > 0) {
      places.push_back(places.front());
    }
    if (twice_area < 0) {
      std::ranges::reverse(places);
    }
  }

  /// At equal steps along the lines between the places, with both ends.
  static Places resampled(const Places& places, double most, const Setup& setup) {
    std::vector<double> lengths{0};
    for (std::size_t n = 1; n < places.size(); ++n) {
      lengths.push_back(lengths.back() + (places[n] - places[n - 1]).norm());
    }
    const double steps = 4 * std::max(std::ceil(lengths.back() / most / 4 - 1e-6), 1.0);
    if (!(steps < Points::limit)) {
      setup.reject("file",
                   "needs more than the limit of " + std::to_string(Points::limit) + " points.");
    }
    Places even;
    for (int step = 0; step < steps; ++step) {
      const double along = lengths.back() * step / steps;
      const auto next =
          std::upper_bound(lengths.begin() + 1, lengths.end() - 1, along) - lengths.begin();
      const double share = (along - lengths[next - 1]) / (lengths[next] - lengths[next - 1]);
      even.emplace_back(places[next - 1] + share * (places[next] - places[next - 1]));
    }
    even.push_back(places.back());
    return even;
  }

  /// Past an end, an open curve goes on as its own half turn about that end, which keeps it.
  static Places smoothed(const Places& places, double width, bool closed, const Setup& setup) {
    const int last = static_cast<int>(places.size()) - 1;
    const double steps = width / (places[1] - places[0]).norm();
    if (!(8 * steps < last)) {
      setup.reject("smoothing",
                   "is over an eighth of the outline's length, and would leave no shape.");
    }
    const auto at = [&](int n) -> Vector {
      const int end = std::clamp(n, 0, last);
      return closed     ? places[(n + last) % last]
             : n == end ? places[n]
                        : Vector(2 * places[end] - places[2 * end - n]);
    };
    Places smooth = places;
    const int reach = static_cast<int>(4 * steps);
    for (int n = closed ? 0 : 1; n < last; ++n) {
      Vector sum = Vector::Zero();
      double total = 0;
      for (int offset = -reach; offset <= reach; ++offset) {
        const double weight = std::exp(-0.5 * std::pow(offset / steps, 2));
        sum += weight * at(n + offset);
        total += weight;
      }
      smooth[n] = sum / total;
    }
    smooth.back() = closed ? smooth.front() : smooth.back();
    return smooth;
  }
};

}  // namespace chyle
