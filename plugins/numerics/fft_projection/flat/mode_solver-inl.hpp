#if defined(CHYLE_MODE_SOLVER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_MODE_SOLVER_INL
#undef CHYLE_MODE_SOLVER_INL
#else
#define CHYLE_MODE_SOLVER_INL
#endif

#include "bounded_sweeps-inl.hpp"
#include "factors.hpp"
#include "matrix_columns-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Solves -L x = f, or (shift - L)(-L) x = f, with lengths in cells of x: a transform across the
/// box, and recurrences along it that work on many modes at once.
template <class Real>
class ModeSolver {
public:
  /// The stream function lies on faces along both axes, and the pressure along neither.
  ModeSolver(const Grid& grid, bool on_faces, Team& team)
      : along_(grid.x),
        across_(Basis::of(grid, 1, on_faces)),
        team_(team),
        transform_(transform_for(across_)),
        slots_(static_cast<int>(transform_->eigenvalues.size())),
        factors_(slots_),
        row_stride_(round_up(transform_->room, 16) + 32),
        modes_(static_cast<std::size_t>(along_.cells + 8 * team.size()) * slots_),
        tiles_(team.size(),
               Aligned<Real>(static_cast<std::size_t>(tile_columns + 2) * row_stride_)),
        line_(along_.cells) {
    if (!along_.periodic() || (on_faces && needs_rim(grid))) {
      bounded_.emplace(Basis{along_, on_faces}, across_, *transform_, tile(0), team);
      swept_.resize(static_cast<std::size_t>(8 * team.size()) * slots_);
    } else {
      swept_.resize(modes_.size());
      factors_.compute(*transform_, along_, std::nullopt);
    }
  }

  void set_shift(double shift) {
    if (std::exchange(shift_, shift) == shift) {
      return;
    }
    bounded_ ? bounded_->set_shift(shift) : factors_.compute(*transform_, along_, shift);
  }

  /// Takes f, from calls of `fill(member, columns, rows)`; rows(0, j) is the first of the columns.
  /// Nodes on the right edge come last, in a column of their own.
  template <class Fill>
  void load(const Fill& fill) {
    const auto load_tile = [&](int member, Range columns) HWY_ATTR {
      fill(member, columns, tile(member));
      transform_->forward(tile(member), {modes().column(columns.begin), slots_},
                          columns.end - columns.begin);
    };
    team_.run([&](int member) HWY_ATTR {
      const Range share = team_.share(along_.cells, member);
      for (int first = share.begin; first < share.end; first += tile_columns) {
        load_tile(member, {first, std::min(first + tile_columns, share.end)});
      }
    });
    if (across_.on_faces && !along_.periodic()) {
      load_tile(0, {along_.cells, along_.cells + 1});
    }
  }

  /// Solves, and multiplies x by `scale`. See BoundedSweeps for `between` and `beside`.
  void solve(double scale, const Lines* between = nullptr, Lines* beside = nullptr) {
    if (bounded_) {
      bounded_->solve(modes(), scale, between, beside);
      return;
    }
    team_.split(along_.cells, [&](Range share) HWY_ATTR { sweep<+1>(modes(), swept(), share, 1); });
    team_.split(along_.cells,
                [&](Range share) HWY_ATTR { sweep<-1>(swept(), modes(), share, scale); });
    if (transform_->eigenvalues[0] == 0) {
      integrate_twice(modes(), line_);
    }
  }

  /// Adds the x of an f that lies beside the sides alone, which needs no transform of the box.
  void add(const Lines& sources, double scale, Lines* beside = nullptr) {
    bounded_->add(modes(), sources, scale, beside);
  }

  /// Gives x to calls of `use(columns, rows)`, with the column after them and the row above too.
  template <class Use>
  void unload(const Use& use) {
    // Each share needs the next one's first column, which the transform may destroy.
    for (int member = 0; member < team_.size(); ++member) {
      const int end = team_.share(along_.cells, member).end;
      std::copy_n(modes().column(along_.periodic() ? end % along_.cells : end), slots_,
                  swept().column(8 * member));
    }
    team_.run([&](int member) HWY_ATTR {
      const Range share = team_.share(along_.cells, member);
      const View<Real> rows = tile(member);
      const int length = across_.axis.cells + 1;
      Real* carried = rows.column(tile_columns + 1);
      to_rows({swept().column(8 * member), slots_}, rows, 1);
      for (int end = share.end; end > share.begin;) {
        const int first = share.begin + (end - share.begin - 1) / tile_columns * tile_columns;
        std::copy_n(rows.column(0), length, carried);
        to_rows({modes().column(first), slots_}, rows, end - first);
        std::copy_n(carried, length, rows.column(end - first));
        use(Range{first, end}, rows);
        end = first;
      }
    });
  }

private:
  static std::unique_ptr<ColumnTransform<Real>> transform_for(const Basis& basis) {
    if (basis.radial) {
      return std::make_unique<RadialColumns<Real>>(basis);
    }
    return FoldedColumns<Real>::suits(basis) ? std::make_unique<FoldedColumns<Real>>(basis)
                                             : fftw_columns<Real>(basis);
  }

  View<Real> modes() { return {modes_.data(), slots_}; }
  View<Real> swept() { return {swept_.data(), slots_}; }
  View<Real> tile(int member) { return {tiles_[member].data() + 16, row_stride_}; }

  void to_rows(View<Real> modes, View<Real> rows, int count) const {
    transform_->inverse(modes, rows, count);
    for (int i = 0; i < count; ++i) {
      if (across_.first() > 0) {
        rows(i, 0) = 0;
      }
      if (across_.end() == across_.axis.cells) {
        rows(i, across_.end()) = across_.axis.periodic() ? rows(i, 0) : 0;
      }
    }
  }

  template <int direction>
  void sweep(View<Real> in, View<Real> out, Range share, double scale) const {
    for (int slot = 0; slot < slots_;) {
      slot += slot + 4 * lanes<Real> <= slots_ ? sweep<direction, 4>(in, out, share, slot, scale)
                                               : sweep<direction, 2>(in, out, share, slot, scale);
    }
  }

  /// Both recurrences, in one direction, for some vectors of modes side by side. They first run in
  /// from upstream of the share, until they have forgotten that they started from rest.
  template <int direction, int vectors>
  int sweep(View<Real> in, View<Real> out, Range share, int slot, double scale) const {
    constexpr int width = lanes<Real>;
    const Wide<Real> d;
    const auto of = [&](const Aligned<Real>& values, int n)
                        HWY_ATTR { return hn::Load(d, &values[slot + n * width]); };
    std::array<hn::Vec<Wide<Real>>, vectors> first{}, second{}, gain{}, a{}, b{};
    CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
      first[n] = of(factors_.first, n);
      second[n] = of(factors_.second, n);
      gain[n] = of(factors_.gain, n) * hn::Set(d, static_cast<Real>(scale));
      a[n] = b[n] = hn::Zero(d);
    }
    const auto take = [&](int i, int n) HWY_ATTR {
      a[n] = hn::MulAdd(first[n], a[n], hn::Load(d, &in(i, slot + n * width)));
      b[n] = hn::MulAdd(second[n], b[n], a[n]);
    };

    const int columns = along_.cells;
    const int start = direction > 0 ? share.begin : share.end - 1;
    const auto memory = factors_.memory.begin() + slot;
    const int run_in = *std::max_element(memory, memory + vectors * width);
    for (int left = run_in, i = (start - direction * run_in + columns) % columns; left > 0;
         --left) {
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) { take(i, n); }
      i += direction;
      i = i == columns ? 0 : i < 0 ? columns - 1 : i;
    }
    if (run_in == columns) {
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        b[n] = hn::MulAdd(of(factors_.closure[1], n), a[n], of(factors_.closure[2], n) * b[n]);
        a[n] *= of(factors_.closure[0], n);
      }
    }
    for (int left = share.end - share.begin, i = start; left > 0; --left, i += direction) {
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        take(i, n);
        hn::Store(direction > 0 ? b[n] : b[n] * gain[n], d, &out(i, slot + n * width));
      }
    }
    return vectors * width;
  }

  Axis along_;
  Basis across_;
  Team& team_;
  std::unique_ptr<ColumnTransform<Real>> transform_;
  int slots_;
  Factors<Real> factors_;
  double shift_ = 0;
  int row_stride_;
  Aligned<Real> modes_;
  Aligned<Real> swept_;
  std::vector<Aligned<Real>> tiles_;
  std::vector<double> line_;
  std::optional<BoundedSweeps<Real>> bounded_;  ///< In place of the factors, which go round a loop.
};

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
