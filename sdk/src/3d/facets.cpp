#include "facets.hpp"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "facets.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// With M for the cubic's weights on faces, and V(j) for their sum beyond the cell j, the weight of
/// u at (i, j, k) is the mean of M(i) over the corners, times the area of the triangle that they
/// make in the plane of V(j) and V(k). Those of v and w follow in turn.
template <class Real>
class FacetsIn final : public Facets {
public:
  FacetsIn(const Grid& grid, Team& team, int count)
      : grid_(grid), team_(count >= 64 ? team : alone_), footprints_(count) {}

  void place(std::span<const Matrix> triangles) override {
    team_.split(static_cast<int>(footprints_.size()), [&](Range share) HWY_ATTR {
      for (int n = share.begin; n < share.end; ++n) {
        footprints_[n].inside = true;
        for (const int axis : axes) {
          weigh(triangles[n].row(axis), axis, footprints_[n]);
        }
      }
    });
  }

  /// Each thread writes its own planes alone, so the sums are the same for any number of them.
  void spread(std::span<const double> pressures, VectorField& density) override {
    team_.run([&](int member) HWY_ATTR {
      Range own = team_.share(grid_.x.cells, member);
      own.begin -= member == 0 ? Grid::ghosts : 0;
      own.end += member + 1 == team_.size() ? Grid::ghosts : 0;
      for (std::size_t n = 0; n < footprints_.size(); ++n) {
        spread<0>(footprints_[n], pressures[n], own, density[0].view<Real>());
        spread<1>(footprints_[n], pressures[n], own, density[1].view<Real>());
        spread<2>(footprints_[n], pressures[n], own, density[2].view<Real>());
      }
    });
  }

  void find_fluxes(const VectorField& velocity, std::span<double> fluxes) override {
    team_.split(static_cast<int>(footprints_.size()), [&](Range share) HWY_ATTR {
      for (int n = share.begin; n < share.end; ++n) {
        fluxes[n] = flux<0>(footprints_[n], velocity[0].view<Real>()) +
                    flux<1>(footprints_[n], velocity[1].view<Real>()) +
                    flux<2>(footprints_[n], velocity[2].view<Real>());
      }
    });
  }

private:
  static constexpr int most = 16;  ///< Faces along an axis.
  static constexpr int chunk = 8;  ///< Values of a line along z, in one operation.

  using Chunk [[gnu::vector_size(chunk * sizeof(Real))]] = Real;
  using Row = std::array<Real, most>;

  struct Weights {
    Row mean;                  ///< Of M.
    std::array<Row, 2> sides;  ///< V at the second and the third corner, less that at the first.
  };

  struct alignas(64) Footprint {
    std::array<Weights, 3> along;
    Index first;
    Index faces;
    bool inside;  ///< Whether it stays within the ghosts.
  };

  static HWY_INLINE Chunk load(const Real* from) {
    Chunk values;
    std::memcpy(&values, from, sizeof values);
    return values;
  }

  void weigh(Vector at, int direction, Footprint& footprint) const {
    const Axis& axis = grid_.axis(direction);
    at = (at.array() - axis.origin) / axis.spacing;
    at.array() -= axis.periodic() ? axis.cells * std::floor(at[0] / axis.cells) : 0;
    const auto room = [&](int end) {
      return axis.periodic() || axis.edges[end] == Edge::mirror ? widest : 0;
    };
    for (double& cells : at) {
      cells = cells > -room(0) ? std::min(cells, axis.cells + room(1)) : -room(0);  // NaN too
    }
    at = at.cwiseMin(at.minCoeff() + widest);
    int first = static_cast<int>(std::floor(at.minCoeff())) - 1;
    int faces = static_cast<int>(std::floor(at.maxCoeff())) + 3 - first;
    const int end = axis.cells + Grid::ghosts;
    footprint.inside = footprint.inside && first >= -Grid::ghosts && first + faces <= end;
    if (direction == 2 && first + faces <= end) {  // whole chunks, which stay within the line
      faces = (faces + chunk - 1) / chunk * chunk;
      first = std::min(first, end - faces);
    }
    footprint.first[direction] = first;
    footprint.faces[direction] = faces;

    std::array<double, most> mean{};
    std::array<std::array<double, most>, 3> beyond{};
    for (const int corner : {0, 1, 2}) {
      const double cell = std::floor(at[corner]);
      const double r = at[corner] - cell;
      const double s = 1 - r;
      const std::array cubic{s * s * s / 6, 2.0 / 3 - r * r * (1 - r / 2),
                             2.0 / 3 - s * s * (1 - s / 2), r * r * r / 6};
      const int lowest = static_cast<int>(cell) - 1 - first;
      CHYLE_UNROLL for (int n = 0; n < most; ++n) { beyond[corner][n] = n < lowest ? 1 : 0; }
      CHYLE_UNROLL for (int n = 0; n < 4; ++n) { mean[lowest + n] += cubic[n] / 3; }
      beyond[corner][lowest] = 1 - cubic[0];
      beyond[corner][lowest + 1] = cubic[2] + cubic[3];
      beyond[corner][lowest + 2] = cubic[3];
    }
    Weights& weights = footprint.along[direction];
    for (int n = 0; n < most; ++n) {
      weights.mean[n] = static_cast<Real>(mean[n]);
      weights.sides[0][n] = static_cast<Real>(beyond[1][n] - beyond[0][n]);
      weights.sides[1][n] = static_cast<Real>(beyond[2][n] - beyond[0][n]);
    }
  }

  /// Twice a component's weights, times `factor`: calls `visit(i, j, k, weights)` for each chunk.
  template <int component, class Visit>
  static HWY_INLINE void for_each_chunk(const Footprint& at, Real factor, Range planes,
                                        const Visit& visit) {
    const auto& [x, y, z] = at.along;
    const int lines = at.faces[1] - (component == 1 ? 0 : 1);
    const int last = std::min(at.faces[0] - (component == 0 ? 0 : 1), planes.end);
    for (int k = 0; k < at.faces[2]; k += chunk) {
      const Chunk first = factor * load(component == 2 ? &z.mean[k] : &z.sides[0][k]);
      const Chunk second = factor * load(&z.sides[1][k]);
      for (int i = std::max(planes.begin, 0); i < last; ++i) {
        const Chunk one = component == 0   ? second * x.mean[i]
                          : component == 1 ? first * x.sides[1][i] - second * x.sides[0][i]
                                           : first * -x.sides[1][i];
        const Chunk other = first * (component == 0 ? -x.mean[i] : x.sides[0][i]);
        for (int j = 0; j < lines; ++j) {
          visit(i, j, k,
                component == 1 ? one * y.mean[j] : one * y.sides[0][j] + other * y.sides[1][j]);
        }
      }
    }
  }

  /// The plain way, for a footprint that reaches past the ghosts: calls `visit(index, weight)` with
  /// the value in the box that stands for each.
  template <int component, class Visit>
  void for_each_value(const Footprint& at, const Visit& visit) const {
    for_each_chunk<component>(at, 1, {0, most}, [&](int i, int j, int k, Chunk weights) HWY_ATTR {
      for (int n = 0; n < chunk; ++n) {
        Index index{at.first[0] + i, at.first[1] + j, at.first[2] + k + n};
        Real weight = weights[n];
        for (const int axis : axes) {
          const int cells = grid_.axis(axis).cells;
          int& own = index[axis];
          if (grid_.axis(axis).periodic()) {
            own = (own % cells + cells) % cells;
          }
          while (own < -Grid::ghosts || own >= cells + Grid::ghosts) {
            own = (own < 0 ? 0 : 2 * cells) - own - (axis == component ? 0 : 1);
            weight = axis == component ? -weight : weight;
          }
        }
        if (weight != 0) {
          visit(index, weight);
        }
      }
    });
  }

  template <int component>
  HWY_INLINE void spread(const Footprint& at, double pressure, Range planes,
                         View<Real> field) const {
    const auto amount = static_cast<Real>(pressure / (2 * grid_.axis(component).spacing));
    if (!at.inside) {
      for_each_value<component>(at, [&](const Index& index, Real weight) {
        if (index[0] >= planes.begin && index[0] < planes.end) {
          field[index] += amount * weight;
        }
      });
      return;
    }
    Real* corner = &field[at.first];
    for_each_chunk<component>(at, amount, {planes.begin - at.first[0], planes.end - at.first[0]},
                              [=](int i, int j, int k, Chunk weights) HWY_ATTR {
                                Real* values =
                                    corner + i * field.stride + j * field.line_stride + k;
                                const Chunk sum = load(values) + weights;
                                std::memcpy(values, &sum, sizeof sum);
                              });
  }

  template <int component>
  HWY_INLINE double flux(const Footprint& at, View<const Real> field) const {
    Chunk sum{};
    if (at.inside) {
      const Real* corner = &field[at.first];
      for_each_chunk<component>(at, 1, {0, most}, [&](int i, int j, int k, Chunk weights) HWY_ATTR {
        sum += weights * load(corner + i * field.stride + j * field.line_stride + k);
      });
    } else {
      for_each_value<component>(
          at, [&](const Index& index, Real weight) HWY_ATTR { sum[0] += weight * field[index]; });
    }
    const Real total =
        ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
    return total * half_faces_[component];
  }

  Grid grid_;
  Vector half_faces_ = grid_.cell_size() / 2 * grid_.spacings().cwiseInverse();  ///< m^2
  Team alone_;
  Team& team_;
  std::vector<Footprint> footprints_;
};

std::unique_ptr<Facets> facets_for(const Grid& grid, Team& team, int count) {
  if (grid.precision == Precision::single) {
    return std::make_unique<FacetsIn<float>>(grid, team, count);
  }
  return std::make_unique<FacetsIn<double>>(grid, team, count);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace CHYLE_SPACE {

HWY_EXPORT(facets_for);

std::unique_ptr<Facets> make_facets(const Grid& grid, Team& team, int count) {
  return HWY_DYNAMIC_DISPATCH(facets_for)(grid, team, count);
}

}  // namespace CHYLE_SPACE
#endif
