#pragma once

#include <chyle/diagnostic.hpp>
#include <chyle/triangulation.hpp>
#include <numbers>

namespace chyle {

/// Sections of a vessel that runs along x, each given by the two ends of a line across it. Between
/// points of a wall, it is spanned by the ring of wall that starts level with them, and moves with
/// it. Between places, it is the disc on that line. Its methods are those of the flat Sections.
class VesselSections {
public:
  VesselSections(Setup& setup, const std::string& setting, Sites ends)
      : model_(setup.model()), ends_(checked(setup, setting, std::move(ends))) {
    const Triangulation surface(all_triangles(model_.points), model_);
    std::size_t most = 0;
    for (int section = 0; section < size(); ++section) {
      Ring& ring = rings_.emplace_back(Ring{std::max(
          static_cast<int>(std::ceil(model_.grid.in_cells(span(section)).norm() / 2)), 2)});
      if (joins_points(section)) {
        cut_wall(surface, section, ring);
      }
      most = std::max(most, (ring.arcs.empty() ? disc_arcs : ring.arcs.size()) * ring.steps);
    }
    stations_.resize(3, static_cast<Eigen::Index>(most));
    areas_.resize(most);
    sensors_.emplace(setup, static_cast<int>(most));
  }

  [[nodiscard]] int size() const { return static_cast<int>(ends_.size()) / 2; }
  [[nodiscard]] const Site& end(int section, int which) const { return ends_[2 * section + which]; }
  [[nodiscard]] double width(int section) const { return span(section).norm(); }
  [[nodiscard]] bool joins_points(int section) const {
    return end(section, 0).point >= 0 && end(section, 1).point >= 0;
  }

  void label(Output& output, const std::string& name, bool above) const {
    for (int section = 0; section < size(); ++section) {
      output.labels.push_back({size() > 1 ? name + " " + std::to_string(section + 1) : name,
                               end(section, (span(section).y() > 0) == above ? 1 : 0).place,
                               above});
    }
  }

  /// Pa, at its middle.
  [[nodiscard]] double pressure(int section) const {
    return value_at(model_.state.pressure, middle(section));
  }

  /// m^3/s towards larger x. It is the kernel's, since walls move with that.
  [[nodiscard]] double flow(int section) const {
    const auto& [steps, arcs] = rings_[section];
    const Vector centre = middle(section);
    int count = 0;
    const auto add_fan = [&, steps = steps](const Vector& from, const Vector& to) {
      for (int step = 0; step < steps; ++step) {  // at the centroid of each strip
        const double share = 2.0 / 3 * (3 * step * (step + 1) + 1) / (2 * step + 1) / steps;
        stations_.col(count) = centre + share * (from + to) / 2;
        areas_[count++] = from.cross(to) / 2 * (2 * step + 1) / (steps * steps);
      }
    };
    for (const auto& [from, to] : arcs) {
      add_fan(from.at(model_.state.position) - centre, to.at(model_.state.position) - centre);
    }
    if (arcs.empty()) {
      const double turn = 2 * std::numbers::pi / disc_arcs;
      const Vector first = std::sqrt(turn / std::sin(turn)) * span(section) / 2;
      const auto spoke = [&](std::size_t n) -> Vector {
        const double angle = turn * static_cast<double>(n);
        return std::cos(angle) * first + std::sin(angle) * Vector::UnitX().cross(first);
      };
      for (std::size_t n = 0; n < disc_arcs; ++n) {
        add_fan(spoke(n), spoke(n + 1));
      }
    }
    const Vectors& velocities = sensors_->velocities(stations_, count);
    double sum = 0;
    for (int k = 0; k < count; ++k) {
      sum += areas_[k].dot(velocities.col(k));
    }
    return sum;
  }

private:
  static constexpr std::size_t disc_arcs = 48;

  /// A place on a side of a triangle.
  struct Crossing {
    int from;
    int to;
    double share;

    [[nodiscard]] Vector at(const Vectors& position) const {
      return (1 - share) * position.col(from) + share * position.col(to);
    }
  };

  struct Ring {
    int steps;                                       ///< From its middle to the wall.
    std::vector<std::array<Crossing, 2>> arcs = {};  ///< Anticlockwise round x. None for a disc.
  };

  [[nodiscard]] static std::vector<Site> checked(const Setup& setup, const std::string& setting,
                                                 Sites ends) {
    require_pairs(setup, setting, ends);
    return std::move(ends.all);
  }

  [[nodiscard]] Vector span(int section) const {
    return end(section, 1).at(model_.state.position) - end(section, 0).at(model_.state.position);
  }
  [[nodiscard]] Vector middle(int section) const {
    return end(section, 0).at(model_.state.position) + span(section) / 2;
  }

  /// Cuts the structure that has the line's first end. It leaves no arcs unless they close.
  void cut_wall(const Triangulation& surface, int section, Ring& ring) const {
    const Points& points = model_.points;
    const std::string owner = points.owner(end(section, 0).point);
    const Vector centre = middle(section);
    const auto beyond = [&](int k) {
      return points.start(k).x() - centre.x() - 1e-6 * model_.grid.x.spacing;
    };
    Vector gap = Vector::Zero();
    for (const Triangle& corners :
         points.regions().at(owner.substr(0, owner.find('['))).triangles) {
      std::array<Crossing, 2> arc{};
      int found = 0;
      for (const int n : {0, 1, 2}) {
        const int from = corners[n];
        const int to = corners[(n + 1) % 3];
        const double length = surface.span(model_.state.position, from, to).x();
        if ((beyond(from) > 0) != (beyond(to) > 0) && std::abs(beyond(from)) <= std::abs(length)) {
          arc.at(std::min(found++, 1)) = {from, to, -beyond(from) / length};
        }
      }
      const Vector from = arc[0].at(model_.state.position) - centre;
      const Vector to = arc[1].at(model_.state.position) - centre;
      if (found == 2 && from.norm() < width(section) && (to - from).norm() > 1e-4 * from.norm()) {
        const bool anticlockwise = from.cross(to).x() > 0;
        ring.arcs.push_back(anticlockwise ? arc : std::array{arc[1], arc[0]});
        gap += (anticlockwise ? 1 : -1) * (to - from);
      }
    }
    if (gap.norm() > 1e-2 * width(section)) {
      ring.arcs.clear();
    }
  }

  const Model& model_;
  std::vector<Site> ends_;
  std::vector<Ring> rings_;
  mutable Vectors stations_;
  mutable Places areas_;
  mutable std::optional<Sensors> sensors_;
};

/// The gaps of valves, each given by its two tips. A slack flap pleats, so that its tip gapes while
/// its belly seals. So a gap is the least between the flaps' middle lines: the pairs of points that
/// start in the plane of the tips and the axis, and face each other as the tips do.
class ValveGaps {
public:
  ValveGaps(Setup& setup, const std::string& setting, const Sites& tips) : state_(setup.state()) {
    require_pairs(setup, setting, tips);
    const Points& points = setup.points();
    const double tolerance = 1e-3 * setup.grid().spacings().minCoeff();
    for (std::size_t n = 0; n < tips.all.size(); n += 2) {
      const Site& first = tips.all[n];
      const Site& second = tips.all[n + 1];
      auto& pairs = valves_.emplace_back(1, std::array{first, second});
      const std::string valve = first.point < 0 ? "" : points.owner(first.point);
      if (!valve.ends_with(']')) {  // it is no part of a structure of valves
        continue;
      }
      const Vector middle = (first.place + second.place) / 2;
      const Vector across = (second.place - first.place).normalized();
      std::vector<Site> line;
      for (const int k : points.region(valve)) {
        const Vector offset = points.start(k) - middle;
        if (std::abs(offset.dot(across.cross(Vector::UnitX()))) < tolerance && offset.x() < 0) {
          line.push_back({k, points.start(k)});
        }
      }
      for (const Site& one : line) {
        const double height = across.dot(one.place - middle);
        const auto other = std::ranges::find_if(line, [&](const Site& site) {
          return (site.place - one.place + 2 * height * across).norm() < tolerance;
        });
        if (height < -tolerance && other != line.end()) {
          pairs.push_back({one, *other});
        }
      }
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(valves_.size()); }

  [[nodiscard]] double width(int valve) const {
    const auto& pairs = valves_[valve];
    const Vector across = (pairs[0][1].place - pairs[0][0].place).normalized();
    double least = INFINITY;
    for (const auto& [one, other] : pairs) {
      least = std::min(least, across.dot(other.at(state_.position) - one.at(state_.position)));
    }
    return least;
  }

private:
  const State& state_;
  std::vector<std::vector<std::array<Site, 2>>> valves_;
};

/// What a closed wall holds.
class Lumen {
public:
  Lumen(const Setup& setup, const std::string& setting, const Region& wall)
      : state_(setup.state()), wall_(surface_of(setup, setting, wall)) {
    if (!wall_.encloses()) {
      setup.reject(setting, "needs a surface that closes inside the box.");
    }
  }

  [[nodiscard]] double volume() const { return wall_.moments(state_.position).volume; }

private:
  const State& state_;
  Triangulation wall_;
};

}  // namespace chyle
