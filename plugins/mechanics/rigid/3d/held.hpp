#pragma once

#include <chyle/3d/skins.hpp>
#include <chyle/folding.hpp>
#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// Holds a surface's fit to the flow, which slips as a sharp wall would through the kernel. So the
/// wall has no thickness. Markers as close as a flat curve's would lock it to the grid, and thicken
/// it.
template <class Interface>
class Held : public Interface {
public:
  using Marker = Constraint::Marker;

  Held(const Region& on, Setup& setup)
      : grid_(setup.grid()), folding_(setup.points()), held_(on.points) {
    const Points& points = setup.points();
    require_both_halves(setup, "on", on);
    const std::vector<bool> taken = held_points(setup.model());
    if (std::ranges::any_of(held_, [&](int k) { return taken[k]; })) {
      setup.reject("on", "has points that another law holds already.");
    }
    const Triangulation surface(triangles_among(points, held_), setup.model());
    Places normals;
    surface.point_areas(setup.state().position, normals);
    const Vector slips = skins_of(setup.model()) / setup.fluid().viscosity;
    std::ranges::copy_if(held_, std::back_inserter(active_),
                         [&](int k) { return k < points.active(); });
    for (const int k : active_) {
      const Vector normal = normals[k].normalized();
      // On a mirror, a marker has half of the force, and its image the rest.
      const double give = folding_[k].copies * slips.cwiseProduct(normal).norm() / points.length(k);
      markers_.push_back(
          {points.start(k), give * (Matrix::Identity() - normal * normal.transpose())});
    }
    warn_if_tiny(on, setup);
    to_fluid_.setOnes(3, points.size());
    if constexpr (!std::is_base_of_v<MovingConstraint, Interface>) {
      release_markers_on_edges(setup);
    }
    reactions_ = &setup.keep("reactions", Vectors(Vectors::Zero(3, std::ssize(markers_))));
  }

  [[nodiscard]] const std::vector<int>& held() const override { return held_; }
  [[nodiscard]] const std::vector<Marker>& markers() const override { return markers_; }
  [[nodiscard]] Vectors& reactions() const override { return *reactions_; }

  /// An edge takes a part of the force of a marker beside it, which is left out.
  void add_forces(const Configuration& /*now*/, Vectors& forces) const override {
    for (int m = 0; const int k : active_) {
      forces.col(k) += folding_[k].copies * reactions_->col(m++).cwiseProduct(to_fluid_.col(k));
    }
  }

private:
  void warn_if_tiny(const Region& on, const Setup& setup) const {
    for (const std::vector<int>& part : on.units()) {
      Eigen::AlignedBox3d box;
      for (const int k : part) {
        box.extend(setup.points().start(k));
      }
      if (!on.triangles.empty() && !part.empty() && grid_.in_cells(box.sizes()).maxCoeff() < 4) {
        setup.warn(
            Warning{"small_body", setup.points().owner(part[0]),
                    "This rigid body is " + grid_.in_words(box.sizes().maxCoeff()) +
                        " across, which is under four cells, so the grid cannot show its shape.",
                    "Use a finer grid."});
      }
    }
  }

  /// Whether a kernel may reach from the point to a wall or a mirror.
  [[nodiscard]] bool is_near_edge(const Vector& at) const {
    const Vector cell = grid_.in_cells(at - grid_.corner());
    return std::ranges::any_of(box_sides, [&](BoxSide side) {
      const double inside =
          side.end == 0 ? cell[side.axis] : grid_.axis(side.axis).cells - cell[side.axis];
      return (grid_.no_slip(side) || grid_.edge(side) == Edge::mirror) && inside < Grid::ghosts + 2;
    });
  }

  /// The fluid's share of a force is what the marker reads of a flow of 1 that stops at the walls.
  /// A marker with none would push against an inflow without bound.
  void release_markers_on_edges(Setup& setup) {
    if (std::ranges::none_of(held_, [&](int k) { return is_near_edge(setup.points().start(k)); })) {
      return;  // a whole field for each of many bodies would cost their number squared
    }
    VectorField ones(grid_);
    for (const int component : axes) {
      all_cells(grid_).grown(Grid::ghosts).for_each([&](const Index& at) {
        double value = 1;
        for (const BoxSide side : box_sides) {
          const bool across = side.axis == component;
          const bool mirror =
              grid_.edge(side) == Edge::mirror && !(grid_.mirrors(side.axis) && side.end == 1);
          const double place = at[side.axis] + (across ? 0 : 0.5);
          const double inside = side.end == 0 ? place : grid_.axis(side.axis).cells - place;
          value *=
              grid_.no_slip(side) || (mirror && across) ? std::clamp(2 * inside, -1.0, 1.0) : 1;
        }
        ones[component].set(at, value);
      });
    }
    to_fluid_ = setup.state().position;
    const auto reader =
        surface_markers(setup.model(), held_, triangles_among(setup.points(), held_));
    reader->place(to_fluid_, setup.points().active());
    reader->interpolate(ones, to_fluid_);
    const double slack = 10 / (setup.fluid().viscosity * grid_.spacings().minCoeff());
    for (int m = 0; const int k : active_) {
      markers_[m++].give.diagonal() +=
          slack * (to_fluid_.col(k).array() < 0.02).cast<double>().matrix();
    }
  }

  const Grid& grid_;
  Folding folding_;
  std::vector<int> held_;
  std::vector<Marker> markers_;
  std::vector<int> active_;  ///< Of those, for the markers.
  Vectors to_fluid_;
  Vectors* reactions_ = nullptr;
};

class Rigid final : public Held<Constraint> {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) {
      schema.add("on", on, "The surfaces, curves or points to hold.");
    }
  };

  Rigid(const Settings& settings, Setup& setup) : Held(settings.on, setup) {}
};

}  // namespace chyle
