#include "point_markers.hpp"

#include <chyle/folding.hpp>
#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>
#include <numeric>

#include "facets.hpp"
#include "mass_factor.hpp"

namespace CHYLE_SPACE {
namespace {

/// The small triangles that sides in so many parts make. Each column is a corner, as shares of the
/// three large ones.
std::vector<Matrix> divided(int parts) {
  std::vector<Matrix> all;
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; i + j < parts; ++j) {
      const Vector corner(parts - i - j - 1, i, j);
      all.emplace_back((Matrix::Identity().colwise() + corner) / parts);
      if (i + j + 1 < parts) {
        all.emplace_back(((-Matrix::Identity()).colwise() + (corner + Vector(0, 1, 1))) / parts);
      }
    }
  }
  return all;
}

/// 1 for a place that the grid covers, 0 beyond a mirror, and a half for each mirror that it is on.
double share_before_mirrors(const Grid& grid, const Vector& at) {
  const Vector beyond = grid.in_cells(at - grid.middle());
  double share = 1;
  for (const int axis : axes) {
    share *= !grid.mirrors(axis) || beyond[axis] < -1e-6 ? 1 : beyond[axis] < 1e-6 ? 0.5 : 0;
  }
  return share;
}

/// Whether each point has one fan of triangles round it. Where sheets meet, it has several.
std::vector<bool> within_one_sheet(const Triangulation& surface, int points) {
  std::vector<int> triangles(points);
  std::vector<int> hinges(points);
  std::vector<std::vector<int>> sheets(points);
  const std::vector<int> sheet_of = surface.sheets();
  for (std::size_t n = 0; const Triangle& corners : surface.triangles()) {
    for (const int k : corners) {
      ++triangles[k];
      sheets[k].push_back(sheet_of[n]);
    }
    ++n;
  }
  for (const Triangulation::Hinge& hinge : surface.hinges()) {
    ++hinges[hinge[0]];
    ++hinges[hinge[1]];
  }
  std::vector<bool> found(points);
  for (int k = 0; k < points; ++k) {
    found[k] = triangles[k] > 0 && hinges[k] + 1 >= triangles[k] &&
               std::ranges::count(sheets[k], sheets[k][0]) == triangles[k];
  }
  return found;
}

/// The points whose forces show the pressure on a triangle: its corners; or if they are all where
/// sheets meet, those beyond its hinges.
Triangle pressure_points(const Triangulation& surface, int triangle,
                         const std::vector<bool>& plain) {
  const Triangle& corners = surface.triangles()[triangle];
  Triangle found = corners;
  for (int side = 0; side < 3 && !(plain[corners[0]] || plain[corners[1]] || plain[corners[2]]);
       ++side) {
    if (const int hinge = surface.hinges_of(triangle)[side]; hinge >= 0) {
      found[side] = surface.hinges()[hinge][2] + surface.hinges()[hinge][3] - corners[side];
    }
  }
  return found;
}

/// A surface's velocity is the best fit, linear on each triangle, to the fluid's at quadrature
/// points. With P for the linear interpolation to those, and W for their areas:
///
///     U = M^-1 P^T W u,     f = W P M^-1 F,     M = P^T W P
///
/// So the two are adjoint, and any linear flow is followed exactly, however coarse the mesh.
///
/// That fit alone would leak under a pressure, most of all at a crease. So a `sealed` surface takes
/// the pressure out of each point's force, and spreads it by Facets. The adjoint moves each point
/// along its normal by what the fit missed of their fluxes. What surfaces enclose then keeps its
/// volume, and the fit needs fewer points.
class SurfaceMarkers final : public Markers {
public:
  SurfaceMarkers(Model& model, const std::vector<int>& points, std::vector<Triangle> triangles,
                 bool sealed)
      : surface_(std::move(triangles), model) {
    const Folding folding(model.points);
    Vectors starts(3, model.points.size());
    for (int k = 0; k < model.points.size(); ++k) {
      starts.col(k) = model.points.start(k);
    }
    require_symmetry(model, starts, folding);
    const std::vector<int> rows = number_nodes(model.points);
    std::ranges::copy_if(points, std::back_inserter(loose_),
                         [&](int k) { return rows[k] < 0 && k < model.points.active(); });

    const std::vector<bool> plain = within_one_sheet(surface_, model.points.size());
    std::vector<MassFactor::Entry> mass;
    for (int triangle = 0; const Triangle& corners : surface_.triangles()) {
      const Triangle gauges = pressure_points(surface_, triangle++, plain);
      Patch patch{corners};
      const Matrix own = add_samples(model.grid, starts, sealed, patch);
      if (patch.samples.begin == patch.samples.end) {
        continue;
      }
      for (const int corner : {0, 1, 2}) {
        const Folding::Fold fold = folding[corners[corner]];
        patch.rows[corner] = rows[fold.original];
        patch.signs.col(corner) = fold.signs;
        patch.gauges[corner] = rows[folding[gauges[corner]].original];
        patch.of_pressures[corner] = plain[gauges[corner]] ? 1 : 0;
      }
      patch.of_pressures /= std::max(patch.of_pressures.sum(), 1.0);
      for (int n = 0; n < 9; ++n) {
        mass.push_back({patch.rows[n / 3], patch.rows[n % 3],
                        own(n) * patch.signs.col(n / 3).cwiseProduct(patch.signs.col(n % 3))});
      }
      patches_.push_back(patch);
    }
    for (const int k : nodes_) {  // what would cross a mirror stays zero
      mass.push_back({rows[k], rows[k], Vector::Ones() - folding[k].signs});
    }
    if (!nodes_.empty()) {
      mass_ = MassFactor(static_cast<int>(nodes_.size()), mass);
    }
    if (sealed) {
      add_facets(model, starts);
    }
    const auto count = static_cast<int>(loose_.size() + samples_.size());
    places_ = values_ = Vectors::Zero(3, count);
    inner_ = model.only(Kind::coupling).as<Coupling>().make_markers(count);
  }

  void place(const Vectors& positions, int /*count*/) override {
    int n = 0;
    for (const int k : loose_) {
      places_.col(n++) = positions.col(k);
    }
    for (const Patch& patch : patches_) {
      const Vector first = positions.col(patch.corners[0]);
      const Triangulation::Sides sides = surface_.sides(positions, patch.corners);
      for (const Sample& sample : samples_of(patch)) {
        places_.col(n++) = first + sides * sample.shares.tail<2>();
      }
    }
    inner_->place(places_, n);
    if (facets_) {
      place_facets(positions);
    }
  }

  void spread(const Vectors& forces, VectorField& density) override {
    for (std::size_t row = 0; row < nodes_.size(); ++row) {
      nodal_[row] = forces.col(nodes_[row]);
    }
    if (facets_) {
      spread_pressures(density);
    }
    mass_.solve(nodal_);
    int n = 0;
    for (const int k : loose_) {
      values_.col(n++) = forces.col(k);
    }
    for (const Patch& patch : patches_) {
      const Matrix loads = at_corners(patch);
      for (const Sample& sample : samples_of(patch)) {
        values_.col(n++) = loads * (sample.area * sample.shares);
      }
    }
    inner_->spread(values_, density);
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    inner_->interpolate(velocity, values_);
    int n = 0;
    for (const int k : loose_) {
      velocities.col(k) = values_.col(n++);
    }
    std::ranges::fill(nodal_, Vector::Zero().eval());
    for (const Patch& patch : patches_) {
      Matrix sums = Matrix::Zero();
      for (const Sample& sample : samples_of(patch)) {
        sums += Vector(values_.col(n++)) * (sample.area * sample.shares).transpose();
      }
      for (const int corner : {0, 1, 2}) {
        nodal_[patch.rows[corner]] += patch.signs.col(corner).cwiseProduct(sums.col(corner));
      }
    }
    mass_.solve(nodal_);
    if (facets_) {
      match_fluxes(velocity);
    }
    for (std::size_t row = 0; row < nodes_.size(); ++row) {
      velocities.col(nodes_[row]) = nodal_[row];
    }
  }

private:
  struct Sample {
    Vector shares;  ///< Of the triangle's corners.
    double area;    ///< m^2, at the start.
  };

  /// The part of a triangle that is not beyond a mirror.
  struct Patch {
    Triangle corners;
    Range samples = {};
    std::array<int, 3> rows = {};          ///< Of its corners' originals,
    Matrix signs = Matrix::Zero();         ///< and the signs of their components here.
    std::array<int, 3> gauges = {};        ///< The rows that give its pressure,
    Vector of_pressures = Vector::Zero();  ///< and the share of each.
    double share = 0;                      ///< Of its facets that count: a half across a mirror.
    Vector third = Vector::Zero();         ///< m^2: of that share of its area, along its normal.

    [[nodiscard]] Vector area_at(int corner) const { return signs.col(corner).cwiseProduct(third); }
  };

  [[nodiscard]] std::span<const Sample> samples_of(const Patch& patch) const {
    return {samples_.begin() + patch.samples.begin, samples_.begin() + patch.samples.end};
  }

  [[nodiscard]] Matrix at_corners(const Patch& patch) const {
    Matrix values;
    for (const int corner : {0, 1, 2}) {
      values.col(corner) = patch.signs.col(corner).cwiseProduct(nodal_[patch.rows[corner]]);
    }
    return values;
  }

  /// All triangles are divided alike, since facets must meet corner to corner.
  void add_facets(Model& model, const Vectors& starts) {
    double longest = 0;
    for (Patch& patch : patches_) {
      const Triangulation::Sides sides = surface_.sides(starts, patch.corners);
      longest = std::max(longest, Triangulation::longest_side(sides, model.grid));
      patch.share = share_before_mirrors(model.grid,
                                         starts.col(patch.corners[0]) + sides.rowwise().sum() / 3);
    }
    pieces_ = divided(static_cast<int>(std::ceil(3 * longest / Facets::widest)));
    corners_.resize(patches_.size() * pieces_.size());
    on_facets_.resize(corners_.size());
    facets_ = make_facets(model.grid, model.team, static_cast<int>(corners_.size()));
  }

  void place_facets(const Vectors& positions) {
    std::ranges::fill(to_pressure_, Vector::Zero().eval());
    std::ranges::fill(pressures_, 0.0);  // for now, each node's area
    auto next = corners_.begin();
    for (Patch& patch : patches_) {
      const Triangulation::Sides sides = surface_.sides(positions, patch.corners);
      for (const Matrix& piece : pieces_) {
        *next++ =
            (sides * piece.bottomRows<2>()).colwise() + Vector(positions.col(patch.corners[0]));
      }
      patch.third = patch.share / 3 * Triangulation::area_of(sides);
      for (const int corner : {0, 1, 2}) {
        to_pressure_[patch.rows[corner]] += patch.area_at(corner);
        pressures_[patch.rows[corner]] += patch.third.norm();
      }
    }
    for (std::size_t row = 0; row < nodes_.size(); ++row) {
      // At a sharp fold the triangles' normals cancel, and a force says little of the pressure.
      to_pressure_[row] /=
          std::max({to_pressure_[row].squaredNorm(), std::pow(0.3 * pressures_[row], 2), 1e-300});
    }
    facets_->place(corners_);
  }

  /// Takes them out of the nodes' forces.
  void spread_pressures(VectorField& density) {
    for (std::size_t row = 0; row < nodes_.size(); ++row) {
      pressures_[row] = to_pressure_[row].dot(nodal_[row]);
    }
    auto next = on_facets_.begin();
    for (const Patch& patch : patches_) {
      const auto [a, b, c] = patch.gauges;
      const double own =
          patch.of_pressures.dot(Vector(pressures_[a], pressures_[b], pressures_[c]));
      for (const int corner : {0, 1, 2}) {
        nodal_[patch.rows[corner]] -= own * patch.area_at(corner);
      }
      next = std::fill_n(next, pieces_.size(), patch.share * own);
    }
    facets_->spread(on_facets_, density);
  }

  /// Corrects the nodes' velocities.
  void match_fluxes(const VectorField& velocity) {
    facets_->find_fluxes(velocity, on_facets_);
    std::ranges::fill(pressures_, 0.0);  // for now, the flux that the fit missed round each node
    auto next = on_facets_.begin();
    for (const Patch& patch : patches_) {
      double missed = -patch.third.dot(at_corners(patch).rowwise().sum());
      for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
        missed += patch.share * *next++;
      }
      for (const int corner : {0, 1, 2}) {
        pressures_[patch.gauges[corner]] += patch.of_pressures[corner] * missed;
      }
    }
    for (std::size_t row = 0; row < nodes_.size(); ++row) {
      nodal_[row] += pressures_[row] * to_pressure_[row];
    }
  }

  /// Returns each point's row, or -1.
  std::vector<int> number_nodes(const Points& points) {
    std::vector<int> rows(points.size(), -1);
    for (const Triangle& corners : surface_.triangles()) {
      for (const int k : corners) {
        if (k < points.active() && rows[k] < 0) {
          rows[k] = static_cast<int>(nodes_.size());
          nodes_.push_back(k);
        }
      }
    }
    nodal_.resize(nodes_.size());
    to_pressure_.resize(nodes_.size());
    pressures_.resize(nodes_.size());
    return rows;
  }

  /// Keeps those that are not beyond a mirror. Returns their part of M.
  Matrix add_samples(const Grid& grid, const Vectors& starts, bool sealed, Patch& patch) {
    const Triangulation::Sides sides = surface_.sides(starts, patch.corners);
    constexpr double widest_sealed = 1.5;  // cells, of a small triangle's side
    const int parts =
        sealed ? std::max(static_cast<int>(
                              std::ceil(Triangulation::longest_side(sides, grid) / widest_sealed)),
                          2)
               : Triangulation::divisions(sides, grid);
    const double area = Triangulation::area_of(sides).norm() / (parts * parts);
    patch.samples.begin = static_cast<int>(samples_.size());
    Matrix mass = Matrix::Zero();
    for (const Matrix& small : divided(parts)) {
      const Vector shares = small.rowwise().mean();
      const Vector at = starts.col(patch.corners[0]) + sides * shares.tail<2>();
      const double kept = area * share_before_mirrors(grid, at);
      if (kept > 0) {
        samples_.push_back({shares, kept});
        mass += kept * shares * shares.transpose();
      }
    }
    patch.samples.end = static_cast<int>(samples_.size());
    return mass;
  }

  /// Points may mirror each other though their triangles do not.
  void require_symmetry(const Model& model, const Vectors& starts, const Folding& folding) const {
    std::vector<double> areas(model.points.size());
    for (const Triangle& corners : surface_.triangles()) {
      for (const int k : corners) {
        areas[k] += Triangulation::area_of(surface_.sides(starts, corners)).norm();
      }
    }
    for (int k = 0; k < model.points.size(); ++k) {
      if (std::abs(areas[folding[k].original] - areas[k]) > 1e-5 * areas[k]) {
        throw InputError("The triangles of " + model.points.owner(k) + " are not symmetric, near " +
                         model.grid.in_words(model.points.start(k)) + ". " +
                         model.grid.symmetry_advice());
      }
    }
  }

  Triangulation surface_;
  std::vector<int> nodes_;  ///< The active points of surfaces, by their rows in M.
  std::vector<int> loose_;  ///< The other active points, which come first among the markers.
  std::vector<Sample> samples_;
  std::vector<Patch> patches_;
  MassFactor mass_;
  std::unique_ptr<Facets> facets_;  ///< Null unless it is sealed.
  std::vector<Matrix> pieces_;      ///< Of every triangle: its facets, from divided().
  std::vector<Matrix> corners_;     ///< Of each facet.
  std::vector<double> on_facets_;   ///< Their pressures, or their fluxes.
  std::vector<Vector> nodal_;
  std::vector<Vector> to_pressure_;  ///< 1/m^2: from each node's force.
  std::vector<double> pressures_;
  Vectors places_;
  Vectors values_;
  std::unique_ptr<Markers> inner_;
};

}  // namespace

std::unique_ptr<Markers> surface_markers(Model& model, const std::vector<int>& points,
                                         std::vector<Triangle> triangles) {
  return std::make_unique<SurfaceMarkers>(model, points, std::move(triangles), false);
}

std::unique_ptr<Markers> point_markers(Model& model) {
  std::vector<Triangle> triangles = all_triangles(model.points);
  const std::vector<bool> held = held_points(model);
  std::erase_if(triangles,
                [&](const Triangle& one) { return held[one[0]] && held[one[1]] && held[one[2]]; });
  if (!triangles.empty()) {
    std::vector<int> points(model.points.active());
    std::iota(points.begin(), points.end(), 0);
    return std::make_unique<SurfaceMarkers>(model, points, std::move(triangles), true);
  }
  return model.only(Kind::coupling).as<Coupling>().make_markers(model.points.active());
}

}  // namespace CHYLE_SPACE
