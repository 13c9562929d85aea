#include <cstring>

#include "shapes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tuned_markers.cpp"
#include <hwy/foreach_target.h>

#include "weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Points are handled in blocks, whose weights are computed side by side. Transfers then take one
/// point at a time, and four nodes of a line along z in each operation.
template <class Real, int span>
class TunedMarkers final : public Markers {
public:
  TunedMarkers(Model& model, Shape along, Shape across, int capacity)
      : grid_(model.grid),
        team_(capacity >= 256 ? model.team : alone_),
        shapes_{along, across},
        widths_{kernel_of(along).width, kernel_of(across).width},
        blocks_((capacity + size - 1) / size) {}

  void place(const Vectors& positions, int count) override {
    count_ = count;
    team_.split((count + size - 1) / size, [&](Range share) HWY_ATTR {
      for (int b = share.begin; b < share.end; ++b) {
        for (const int axis : axes) {
          weigh(&positions(axis, b * size), std::min(size, count - b * size), axis, blocks_[b]);
        }
      }
    });
  }

  /// Each thread writes its own planes alone, so the sums are the same for any number of them.
  void spread(const Vectors& forces, VectorField& density) override {
    const double per_volume = 1 / grid_.cell_size();
    team_.run([&](int member) HWY_ATTR {
      Range own = team_.share(grid_.x.cells, member);
      own.begin -= member == 0 ? Grid::ghosts : 0;
      own.end += member + 1 == team_.size() ? Grid::ghosts : 0;
      for (int k = 0; k < count_; ++k) {
        CHYLE_UNROLL for (int c = 0; c < 3; ++c) {
          spread(footprint(k, c), static_cast<Real>(forces(c, k) * per_volume), own,
                 density[c].view<Real>());
        }
      }
    });
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    team_.split(count_, [&](Range share) HWY_ATTR {
      for (int k = share.begin; k < share.end; ++k) {
        CHYLE_UNROLL for (int c = 0; c < 3; ++c) {
          velocities(c, k) = average(footprint(k, c), velocity[c].view<Real>());
        }
      }
    });
  }

private:
  static constexpr int size = 16;
  static constexpr int quads = (span + 3) / 4;

  using Quad [[gnu::vector_size(4 * sizeof(Real))]] = Real;

  /// One kernel along one axis, for a block of points.
  struct alignas(64) Reach {
    std::array<std::array<Real, 4 * size>, quads> weights;  ///< [quad][4 point + node]
    std::array<int, size> first;
  };
  using Block = std::array<std::array<Reach, 2>, 3>;  ///< By axis: for faces, and for centres.

  /// Of one component at one point.
  struct Footprint {
    Index first;
    Index widths;
    std::array<const Real*, 3> weights;

    [[nodiscard]] HWY_INLINE Real weight(int axis, int n) const {
      return weights[axis][n / 4 * 4 * size + n % 4];
    }
    [[nodiscard]] HWY_INLINE Quad along_z(int quad) const {
      return load(weights[2] + quad * 4 * size);
    }
  };

  static HWY_INLINE Quad load(const Real* from) {
    Quad quad;
    std::memcpy(&quad, from, sizeof quad);
    return quad;
  }

  [[nodiscard]] HWY_INLINE Footprint footprint(int k, int component) const {
    Footprint found{};
    CHYLE_UNROLL for (int axis = 0; axis < 3; ++axis) {
      const int kernel = axis == component ? 0 : 1;
      const Reach& reach = blocks_[k / size][axis][kernel];
      found.first[axis] = reach.first[k % size];
      found.widths[axis] = widths_[kernel];
      found.weights[axis] = &reach.weights[0][4 * (k % size)];
    }
    return found;
  }

  void weigh(const double* coordinates, int count, int direction, Block& block) const {
    const Axis& axis = grid_.axis(direction);
    const double per_metre = 1 / axis.spacing;
    const double per_lap = axis.periodic() ? 1.0 / axis.cells : 0;
    alignas(64) std::array<std::array<Real, size>, 2> fractions{};
    for (int p = 0; p < count; ++p) {
      double cells = (coordinates[p] - axis.origin) * per_metre;
      cells -= axis.cells * std::floor(cells * per_lap);
      cells = cells > 0 ? std::min<double>(cells, axis.cells) : 0;  // NaN too
      for (const int kernel : {0, 1}) {
        const double node = cells + (kernel == 0 ? 1 : 0.5) - widths_[kernel] / 2.0;
        block[direction][kernel].first[p] = static_cast<int>(std::floor(node));
        fractions[kernel][p] = static_cast<Real>(node - std::floor(node));
      }
    }
    const Wide<Real> d;
    for (const int kernel : {0, 1}) {
      auto& out = block[direction][kernel].weights;
      for (int p = 0; p < size; p += lanes<Real>) {
        Weights<Real>::of(shapes_[kernel], hn::Load(d, &fractions[kernel][p]),
                          [&](const typename Weights<Real>::Set& w) HWY_ATTR {
                            hn::StoreInterleaved4(w[0], w[1], w[2], w[3], d, &out[0][4 * p]);
                            if constexpr (quads > 1) {
                              hn::StoreInterleaved4(w[4], w[5], hn::Zero(d), hn::Zero(d), d,
                                                    &out[1][4 * p]);
                            }
                          });
      }
    }
  }

  static HWY_INLINE void spread(const Footprint& at, Real amount, Range planes, View<Real> field) {
    const int last = std::min(at.widths[0], planes.end - at.first[0]);
    for (int a = std::max(0, planes.begin - at.first[0]); a < last; ++a) {
      Real* corner = &field[at.first] + a * field.stride;
      CHYLE_UNROLL for (int q = 0; q < quads; ++q) {
        const Quad line = at.along_z(q) * (amount * at.weight(0, a));
        CHYLE_UNROLL for (int b = 0; b < span; ++b) {
          if (b < at.widths[1]) {
            Real* nodes = corner + b * field.line_stride + 4 * q;
            const Quad sum = load(nodes) + line * at.weight(1, b);
            std::memcpy(nodes, &sum, sizeof sum);
          }
        }
      }
    }
  }

  static HWY_INLINE Real average(const Footprint& at, View<const Real> field) {
    Quad total{};
    CHYLE_UNROLL for (int q = 0; q < quads; ++q) {
      Quad sum{};
      for (int a = 0; a < at.widths[0]; ++a) {
        const Real* corner = &field[at.first] + a * field.stride + 4 * q;
        Quad plane = load(corner) * at.weight(1, 0);
        CHYLE_UNROLL for (int b = 1; b < span; ++b) {
          plane += load(corner + b * field.line_stride) * at.weight(1, b);
        }
        sum += plane * at.weight(0, a);
      }
      total += sum * at.along_z(q);
    }
    return (total[0] + total[1]) + (total[2] + total[3]);
  }

  Grid grid_;
  Team alone_;
  Team& team_;
  std::array<Shape, 2> shapes_;
  std::array<int, 2> widths_;
  std::vector<Block> blocks_;
  int count_ = 0;
};

template <class Real>
std::unique_ptr<Markers> make_in(Model& model, Shape along, Shape across, int capacity) {
  if (kernel_of(along).width <= 4) {
    return std::make_unique<TunedMarkers<Real, 4>>(model, along, across, capacity);
  }
  return std::make_unique<TunedMarkers<Real, 6>>(model, along, across, capacity);
}

std::unique_ptr<Markers> make_markers(Model& model, Shape along, Shape across, int capacity) {
  return (model.grid.precision == Precision::single
              ? make_in<float>
              : make_in<double>)(model, along, across, capacity);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(make_markers);

std::unique_ptr<Markers> tuned_markers(Model& model, Shape along, Shape across, int capacity) {
  return HWY_DYNAMIC_DISPATCH(make_markers)(model, along, across, capacity);
}

}  // namespace chyle
#endif
