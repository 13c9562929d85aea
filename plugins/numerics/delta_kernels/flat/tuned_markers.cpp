#include <cstring>

#include "shapes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tuned_markers.cpp"
#include <hwy/foreach_target.h>

#include "weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Points are handled in blocks, whose weights are computed side by side. Transfers then take one
/// point at a time, and four rows of a column in each operation.
template <class Real, int span>
class TunedMarkers final : public Markers {
public:
  TunedMarkers(Model& model, Shape along, Shape across, int capacity)
      : grid_(model.grid),
        team_(capacity >= 512 ? model.team : alone_),
        stride_(model.state.velocity.x.view<Real>().stride),
        shapes_{along, across},
        widths_{kernel_of(along).width, kernel_of(across).width},
        blocks_((capacity + size - 1) / size),
        keepers_(blocks_.size(), -1),
        spreaders_(blocks_.size()) {}

  void place(const Vectors& positions, int count) override {
    count_ = count;
    if (count > 0 && keepers_[(count - 1) / size] < 0) {
      share_out(positions);
    }
    team_.run([&](int member) HWY_ATTR {
      // Apart, so that the fractions have reached the cache before they are loaded again.
      for_blocks(keepers_, member, [&](int b) HWY_ATTR { locate(positions, b); });
      for_blocks(keepers_, member, [&](int b) HWY_ATTR { weigh(blocks_[b]); });
    });
  }

  void spread(const Vectors& forces, VectorField& density) override {
    const std::array<Real*, 2> fields{density.x.view<Real>().origin, density.y.view<Real>().origin};
    const auto spread_all = [&](int member) HWY_ATTR {
      for_blocks(spreaders_, member, [&](int b) HWY_ATTR { spread(forces, b, fields); });
    };
    team_.run(spread_all);
    if (team_.size() > 1) {
      spread_all(between_shares);
    }
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    const std::array<const Real*, 2> fields{velocity.x.view<Real>().origin,
                                            velocity.y.view<Real>().origin};
    team_.run([&](int member) HWY_ATTR {
      for_blocks(keepers_, member, [&](int b) HWY_ATTR { interpolate(fields, b, velocities); });
    });
  }

private:
  static constexpr int size = 16;
  static constexpr int quads = (span + 3) / 4;
  static constexpr int between_shares = -1;

  using Quad [[gnu::vector_size(4 * sizeof(Real))]] = Real;
  template <class T, int count>
  using Row = std::array<T, count>;

  /// The weights of one velocity component.
  struct alignas(64) Footprints {
    Row<std::int32_t, size> corner;     ///< Offset of the first node in a field.
    Row<Row<Real, size>, span> x;       ///< [column][point]; at first, [0] holds the fractions.
    Row<Row<Real, 4 * size>, quads> y;  ///< [quad][4 point + row]; likewise.
  };
  using Block = std::array<Footprints, 2>;

  static HWY_INLINE Quad load(const Real* from) {
    Quad quad;
    std::memcpy(&quad, from, sizeof quad);
    return quad;
  }

  static HWY_INLINE void store(Quad quad, Real* to) { std::memcpy(to, &quad, sizeof quad); }

  template <class D>
  static HWY_INLINE void store_narrow(D, hn::Vec<D> values, Real* to) {
    if constexpr (std::is_same_v<Real, float>) {
      hn::StoreU(hn::DemoteTo(hn::Rebind<float, D>(), values), hn::Rebind<float, D>(), to);
    } else {
      hn::StoreU(values, D(), to);
    }
  }

  template <class Body>
  HWY_INLINE void for_blocks(const std::vector<int>& members, int member, const Body& body) const {
    for (int b = 0; b * size < count_; ++b) {
      if (members[b] == member) {
        body(b);
      }
    }
  }

  [[nodiscard]] int member_at(double column) const {
    int member = 0;
    while (member + 1 < team_.size() && column >= team_.share(grid_.x.cells, member).end) {
      ++member;
    }
    return member;
  }

  /// Each block stays with the thread whose columns it starts in, which keeps it in that cache.
  void share_out(const Vectors& positions) {
    for (int b = 0; b * size < count_; ++b) {
      keepers_[b] = member_at((positions(0, b * size) - grid_.x.origin) / grid_.x.spacing);
    }
  }

  /// A block's values from a row; the last block is filled up with `padding`.
  HWY_INLINE const double* block_of(const double* row, int b, Row<double, size>& spare,
                                    double padding) const {
    if ((b + 1) * size <= count_) {
      return row + b * size;
    }
    spare.fill(padding);
    std::copy(row + b * size, row + count_, spare.begin());
    return spare.data();
  }

  void locate(const Vectors& positions, int b) {
    const Wide<double> d;
    const hn::Rebind<std::int32_t, Wide<double>> narrow;
    const auto all = [&](double value) HWY_ATTR { return hn::Set(d, value); };
    const auto in_cells = [&](const double* coordinates, const Axis& axis,
                              const Vector& scales) HWY_ATTR {
      auto cells = (hn::LoadU(d, coordinates) - all(axis.origin)) * all(scales[0]);
      cells = hn::NegMulAdd(hn::Floor(cells * all(scales[1])), all(axis.cells), cells);
      return hn::IfThenElseZero(cells > all(0), hn::Min(cells, all(axis.cells)));  // NaN too
    };
    Row<double, size> spare_x;
    Row<double, size> spare_y;
    const double* xs = block_of(positions.row(0).data(), b, spare_x, positions(0, b * size));
    const double* ys = block_of(positions.row(1).data(), b, spare_y, positions(1, b * size));
    // From a position in cells to the first node that a kernel reaches: on faces, and on centres.
    const std::array<double, 2> lead{1 - widths_[0] / 2.0, 0.5 - widths_[1] / 2.0};
    Block& block = blocks_[b];
    for (int p = 0; p < size; p += lanes<double>) {
      const auto x = in_cells(xs + p, grid_.x, scales_x_);
      const auto y = in_cells(ys + p, grid_.y, scales_y_);
      CHYLE_UNROLL for (int c = 0; c < 2; ++c) {
        const auto node_x = x + all(lead[c]);
        const auto node_y = y + all(lead[1 - c]);
        const auto i = hn::Floor(node_x);
        const auto j = hn::Floor(node_y);
        hn::StoreU(hn::DemoteTo(narrow, hn::MulAdd(i, all(static_cast<double>(stride_)), j)),
                   narrow, &block[c].corner[p]);
        store_narrow(d, node_x - i, &block[c].x[0][p]);
        store_narrow(d, node_y - j, &block[c].y[0][p]);
      }
    }
    if (team_.size() > 1) {
      choose_spreader(b);
    }
  }

  /// A thread may spread a block that lies wholly in its columns. The rest wait for all threads.
  void choose_spreader(int b) {
    std::int32_t lowest = std::numeric_limits<std::int32_t>::max();
    std::int32_t highest = std::numeric_limits<std::int32_t>::min();
    for (const Footprints& footprints : blocks_[b]) {
      for (const std::int32_t corner : footprints.corner) {
        lowest = std::min(lowest, corner);
        highest = std::max(highest, corner);
      }
    }
    int spreader = 0;
    for (const std::ptrdiff_t border : borders_) {
      if (lowest >= border) {
        ++spreader;
      } else if (highest + span * stride_ > border) {
        spreader = between_shares;
        break;
      }
    }
    if (spreaders_[b] != spreader) {  // a write would take the line from the other threads
      spreaders_[b] = spreader;
    }
  }

  void weigh(Block& block) const {
    using Set = typename Weights<Real>::Set;
    const Wide<Real> d;
    for (int c = 0; c < 2; ++c) {
      Footprints& out = block[c];
      // Backwards, since the weights of y overwrite its fractions four at a time.
      for (int p = size - lanes<Real>; p >= 0; p -= lanes<Real>) {
        Weights<Real>::of(shapes_[c], hn::Load(d, &out.x[0][p]), [&](const Set& w) HWY_ATTR {
          CHYLE_UNROLL for (int n = 0; n < span; ++n) { hn::Store(w[n], d, &out.x[n][p]); }
        });
        Weights<Real>::of(shapes_[1 - c], hn::Load(d, &out.y[0][p]), [&](const Set& w) HWY_ATTR {
          hn::StoreInterleaved4(w[0], w[1], w[2], w[3], d, &out.y[0][4 * p]);
          if constexpr (quads > 1) {
            hn::StoreInterleaved4(w[4], w[5], hn::Zero(d), hn::Zero(d), d, &out.y[1][4 * p]);
          }
        });
      }
    }
  }

  void spread(const Vectors& forces, int b, std::array<Real*, 2> fields) const {
    const Wide<double> d;
    alignas(64) Row<Row<Real, size>, 2> amounts;
    for (int c = 0; c < 2; ++c) {
      Row<double, size> spare;
      const double* values = block_of(forces.row(c).data(), b, spare, 0);
      for (int p = 0; p < size; p += lanes<double>) {
        store_narrow(d, hn::LoadU(d, values + p) * hn::Set(d, per_volume_), &amounts[c][p]);
      }
    }
    const std::ptrdiff_t stride = stride_;
    const Block& block = blocks_[b];
    for (int turn = 0; turn < size; ++turn) {
      // Neighbours write the same nodes, and each would wait for the last. So take every other
      // half.
      const int p = turn / 2 + turn % 2 * (size / 2);
      CHYLE_UNROLL for (int c = 0; c < 2; ++c) {
        Real* corner = fields[c] + block[c].corner[p];
        CHYLE_UNROLL for (int q = 0; q < quads; ++q) {
          const Quad rows = load(&block[c].y[q][4 * p]) * amounts[c][p];
          CHYLE_UNROLL for (int n = 0; n < span; ++n) {
            Real* nodes = corner + n * stride + 4 * q;
            store(load(nodes) + rows * block[c].x[n][p], nodes);
          }
        }
      }
    }
  }

  void interpolate(std::array<const Real*, 2> fields, int b, Vectors& velocities) const {
    const Wide<Real> d;
    const std::ptrdiff_t stride = stride_;
    alignas(64) Row<Row<Real, 4 * size>, 2> rows;
    for (int c = 0; c < 2; ++c) {
      const Footprints& in = blocks_[b][c];
      for (int p = 0; p < size; ++p) {
        const Real* corner = fields[c] + in.corner[p];
        Quad total{};
        CHYLE_UNROLL for (int q = 0; q < quads; ++q) {
          Quad sum = load(corner + 4 * q) * in.x[0][p];
          CHYLE_UNROLL for (int n = 1; n < span; ++n) {
            sum += load(corner + n * stride + 4 * q) * in.x[n][p];
          }
          sum *= load(&in.y[q][4 * p]);
          total = q == 0 ? sum : total + sum;
        }
        store(total, &rows[c][4 * p]);
      }
    }
    for (int c = 0; c < 2; ++c) {
      alignas(64) Row<Real, size> sums;
      for (int p = 0; p < size; p += lanes<Real>) {
        std::array<hn::Vec<Wide<Real>>, 4> row{};
        hn::LoadInterleaved4(d, &rows[c][4 * p], row[0], row[1], row[2], row[3]);
        hn::Store((row[0] + row[1]) + (row[2] + row[3]), d, &sums[p]);
      }
      double* out = &velocities(c, b * size);
      if ((b + 1) * size <= count_) {
        std::copy_n(sums.begin(), size, out);
      } else {
        std::copy_n(sums.begin(), count_ - b * size, out);
      }
    }
  }

  /// Cells for each metre, and laps for each cell.
  static Vector scales_of(const Axis& axis) {
    return {1 / axis.spacing, axis.periodic() ? 1.0 / axis.cells : 0};
  }

  [[nodiscard]] std::vector<std::ptrdiff_t> find_borders() const {
    std::vector<std::ptrdiff_t> borders;
    for (int member = 1; member < team_.size(); ++member) {
      borders.push_back(team_.share(grid_.x.cells, member).begin * stride_ - Grid::ghosts);
    }
    return borders;
  }

  Grid grid_;
  Team alone_;
  Team& team_;
  std::ptrdiff_t stride_;
  std::array<Shape, 2> shapes_;
  std::array<int, 2> widths_;
  std::vector<Block> blocks_;
  std::vector<int> keepers_;    ///< The thread that places and interpolates each block.
  std::vector<int> spreaders_;  ///< The thread that spreads it.
  std::vector<std::ptrdiff_t> borders_ =
      find_borders();  ///< Between threads, as offsets in a field.
  Vector scales_x_ = scales_of(grid_.x);
  Vector scales_y_ = scales_of(grid_.y);
  double per_volume_ = 1 / (grid_.cell_area() * grid_.depth);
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
