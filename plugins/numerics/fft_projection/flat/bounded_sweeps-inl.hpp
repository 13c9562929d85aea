#if defined(CHYLE_BOUNDED_SWEEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CHYLE_BOUNDED_SWEEPS_INL
#undef CHYLE_BOUNDED_SWEEPS_INL
#else
#define CHYLE_BOUNDED_SWEEPS_INL
#endif

#include <hwy/cache_control.h>

#include <chyle/lanes-inl.hpp>

#include "column_transform.hpp"
#include "lines.hpp"
#include "pivots.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// ModeSolver's equations along a box that has ends or walls. It eliminates one factor after the
/// other, on a strip of modes that stays in the cache meanwhile.
///
/// Lines are read and written on the nodes beside each side: the first that are unknown. At the
/// left and the right, they are left out unless the flow across is prescribed.
template <class Real>
class BoundedSweeps {
public:
  /// `rows` is a tile that may be used at any time.
  BoundedSweeps(const Basis& along, const Basis& across, const ColumnTransform<Real>& transform,
                View<Real> rows, Team& team)
      : along_(along),
        across_(across),
        transform_(transform),
        rows_(rows),
        team_(team),
        slots_(static_cast<int>(transform.eigenvalues.size())),
        nodes_(along.axis.cells + (along.on_faces && !along.axis.periodic() ? 1 : 0)),
        ends_(std::size_t{8} * slots_),
        shapes_(ends_.size()),
        sources_{Aligned<Real>(nodes_), Aligned<Real>(nodes_)},
        work_(team.size(), Aligned<Real>(static_cast<std::size_t>(nodes_) * 4 * width)),
        sums_(team.size(), Aligned<Real>(static_cast<std::size_t>(nodes_) * 2 * width)) {
    std::vector<double> constants = transform.eigenvalues;
    for (double& constant : constants) {
      constant *= along.axis.spacing * along.axis.spacing;
    }
    for (int slot = 0; slot < slots_;) {
      const int vectors = slot + 4 * width <= slots_ ? 4 : 2;
      const Pivots<Real> pivots(along, std::span(constants).subspan(slot, vectors * width));
      strips_.push_back({slot, vectors, pivots, pivots});
      slot += vectors * width;
    }
    if (!across.axis.periodic()) {
      for (const int end : {0, 1}) {
        std::fill_n(rows.column(end), across.axis.cells + 1, Real{0});
        rows(end, row_beside(end)) = 1;
      }
      transform.forward(rows, {shapes_.data(), slots_}, 2);
    }
  }

  void set_shift(double shift) {
    for (Strip& strip : strips_) {
      strip.shifted.compute(shift);
    }
  }

  /// In place. For a stream function, `between` adds to -L x, and `beside` gets x.
  void solve(View<Real> modes, double scale, const Lines* between, Lines* beside) {
    scale /= transform_.round_trip;
    if (!along_.on_faces) {
      run({.in = modes, .scale = static_cast<Real>(scale), .out = modes}, nullptr);
      remove_mean(modes);
      return;
    }
    if (between != nullptr) {
      take_lines(*between, 1 / transform_.round_trip);
    }
    const Pass first{.in = modes, .scale = static_cast<Real>(scale)};
    run({.lines = between != nullptr, .out = modes, .reads = beside != nullptr}, &first);
    give_lines(modes, beside);
  }

  /// Adds the x of an f that is `sources` alone. Asked for `beside`, it drops the old modes.
  void add(View<Real> modes, const Lines& sources, double scale, Lines* beside) {
    take_lines(sources, scale / transform_.round_trip);
    const Pass first{.scale = 0, .lines = true};
    run({.out = modes, .adds = beside == nullptr, .reads = beside != nullptr}, &first);
    give_lines(modes, beside);
  }

private:
  static constexpr int width = lanes<Real>;
  using Vec = hn::Vec<Wide<Real>>;

  struct Strip {
    int slot;
    int vectors;
    Pivots<Real> shifted;
    Pivots<Real> plain;
  };

  /// One factor's solve. A view that is left out stands for the strip's own work.
  struct Pass {
    View<Real> in{};
    Real scale = 1;      ///< Of `in`, which 0 leaves unread.
    bool lines = false;  ///< Whether the lines that were taken add to it.
    View<Real> out{};
    bool adds = false;
    bool reads = false;  ///< Whether x is summed on the rows beside the bottom and the top.
  };

  [[nodiscard]] int row_beside(int end) const {
    return end == 0 ? across_.first() : across_.end() - 1;
  }
  [[nodiscard]] int column_beside(int end) const { return end == 0 ? 1 : nodes_ - 2; }
  [[nodiscard]] bool has_end_lines() const { return along_.odd(0) || along_.odd(1); }

  void take_lines(const Lines& lines, double scale) {
    const int count = across_.axis.cells + 1;
    for (const int end : {0, 1}) {
      Eigen::Map<Eigen::VectorX<Real>>(sources_[end].data(), nodes_) =
          (scale * lines[2 + end].head(nodes_)).template cast<Real>();
      Eigen::Map<Eigen::VectorX<Real>>(rows_.column(end), count) =
          ((along_.odd(end) ? scale : 0) * lines[end]).template cast<Real>();
    }
    if (has_end_lines()) {
      transform_.forward(rows_, {ends_.data(), slots_}, 2);
    }
  }

  void give_lines(View<Real> modes, Lines* lines) {
    if (lines == nullptr) {
      return;
    }
    const Wide<Real> d;
    for (const int end : {0, 1}) {
      Eigen::VectorXd& line = (*lines)[2 + end];
      const double unweighted = 1 / across_.weight(row_beside(end));
      for (int i = 0; i < nodes_; ++i) {
        Vec sum = hn::Zero(d);
        for (Aligned<Real>& sums : sums_) {
          sum += hn::Load(d, &sums[(2 * i + end) * width]);
          hn::Store(hn::Zero(d), d, &sums[(2 * i + end) * width]);
        }
        line[i] = unweighted * hn::GetLane(hn::SumOfLanes(d, sum));
      }
      line[along_.axis.cells] = line[along_.axis.cells % nodes_];
    }
    if (!has_end_lines()) {
      return;
    }
    for (const int end : {0, 1}) {
      std::copy_n(modes.column(column_beside(end)), slots_, &ends_[end * slots_]);
    }
    transform_.inverse({ends_.data(), slots_}, rows_, 2);
    for (const int end : {0, 1}) {
      Eigen::VectorXd& line = (*lines)[end];
      line.setZero();
      std::copy_n(&rows_(end, across_.first()), across_.size(), &line[across_.first()]);
      if (across_.axis.periodic()) {
        line[across_.size()] = line[0];
      }
    }
  }

  /// Of a pressure that no edge sets.
  void remove_mean(View<Real> modes) const {
    if (transform_.eigenvalues[0] == 0 && !along_.odd(0) && !along_.odd(1)) {
      Eigen::Map<Eigen::ArrayX<Real>, 0, Eigen::InnerStride<>> level(modes.origin, nodes_,
                                                                     Eigen::InnerStride<>(slots_));
      level -= static_cast<Real>(level.template cast<double>().mean());
    }
  }

  /// Solves the shifted factor by `first`, if there is one, and then the plain one.
  void run(const Pass& second, const Pass* first) {
    team_.run([&](int member) HWY_ATTR {
      const auto count = static_cast<int>(strips_.size());
      for (int n = count * member / team_.size(); n < count * (member + 1) / team_.size(); ++n) {
        const Strip& strip = strips_[n];
        const auto eliminate =
            strip.vectors == 4 ? &BoundedSweeps::eliminate<4> : &BoundedSweeps::eliminate<2>;
        if (first != nullptr) {
          (this->*eliminate)(strip.shifted, *first, strip.slot, member);
        }
        (this->*eliminate)(strip.plain, second, strip.slot, member);
      }
    });
  }

  template <int vectors>
  HWY_NOINLINE void eliminate(const Pivots<Real>& pivots, const Pass pass, int slot, int member) {
    constexpr int ahead = 12;  // columns: they lie too far apart for the processor to foresee
    const Wide<Real> d;
    const int nodes = nodes_;
    const View<Real> work{work_[member].data(), vectors * width};
    const auto strip_of = [&](View<Real> view) {
      return view.origin == nullptr ? work : View<Real>{view.origin + slot, view.stride};
    };
    const View<Real> in = strip_of(pass.in);
    const View<Real> out = strip_of(pass.out);
    const Real* low = sources_[0].data();
    const Real* high = sources_[1].data();
    Real* sums = sums_[member].data();
    const auto get = [&](const Real* from, int n)
                         HWY_ATTR { return hn::Load(d, from + n * width); };
    std::array<Vec, vectors> low_shape{};
    std::array<Vec, vectors> high_shape{};
    std::array<Vec, vectors> carried{};
    CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
      low_shape[n] = get(&shapes_[slot], n);
      high_shape[n] = get(&shapes_[slots_ + slot], n);
    }

    // On a loop, each direction first runs in from rest and stores nothing.
    const int run_in = pivots.run_in();
    carried.fill(hn::Zero(d));
    for (int step = -run_in; step < nodes; ++step) {
      const int i = step < 0 ? step + nodes : step;
      std::array<Vec, vectors> f{};
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        f[n] = pass.scale == 0 ? hn::Zero(d) : hn::Set(d, pass.scale) * get(in.column(i), n);
        if (pass.lines) {
          f[n] = hn::MulAdd(hn::Set(d, low[i]), low_shape[n], f[n]);
          f[n] = hn::MulAdd(hn::Set(d, high[i]), high_shape[n], f[n]);
        }
        if (pass.in.origin != nullptr) {
          hwy::Prefetch(in.column(std::min(i + ahead, nodes - 1)) + n * width);
        }
      }
      if (HWY_UNLIKELY(i < 2 || i >= nodes - 2)) {
        const int end = i < 2 ? 0 : 1;
        CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
          if (pass.lines && i == column_beside(end) && along_.odd(end)) {
            f[n] += get(&ends_[end * slots_ + slot], n);
          }
          f[n] *= hn::Set(d, static_cast<Real>(along_.weight(i)));
          if (step == 0) {
            carried[n] *= get(pivots.closure(), n);
          }
        }
      }
      const Real* losses = pivots.at(i);
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        const Vec z = f[n] + carried[n];
        carried[n] = hn::NegMulAdd(get(losses, n), z, z);
        if (step >= 0) {
          hn::Store(z, d, &work(i, n * width));
        }
      }
    }

    const auto substitute = [&](int i) HWY_ATTR __attribute__((always_inline)) {
      const Real* losses = pivots.at(i);
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        const Vec kept = hn::NegMulAdd(get(losses, n), carried[n], carried[n]);
        carried[n] = get(losses, vectors + n) * get(work.column(i), n) + kept;
      }
    };
    carried.fill(hn::Zero(d));
    for (int i = run_in - 1; i >= 0; --i) {
      substitute(i);
    }
    CHYLE_UNROLL for (int n = 0; n < vectors; ++n) { carried[n] *= get(pivots.closure(), n); }
    for (int i = nodes - 1; i >= 0; --i) {
      substitute(i);
      CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
        if (pass.adds) {
          hwy::Prefetch(out.column(std::max(i - ahead, 0)) + n * width);
        }
        hn::Store(pass.adds ? carried[n] + get(out.column(i), n) : carried[n], d,
                  &out(i, n * width));
      }
      if (pass.reads) {
        Real* pair = sums + 2 * i * width;
        Vec at_low = get(pair, 0);
        Vec at_high = get(pair, 1);
        CHYLE_UNROLL for (int n = 0; n < vectors; ++n) {
          at_low = hn::MulAdd(low_shape[n], carried[n], at_low);
          at_high = hn::MulAdd(high_shape[n], carried[n], at_high);
        }
        hn::Store(at_low, d, pair);
        hn::Store(at_high, d, pair + width);
      }
    }
  }

  Basis along_;
  Basis across_;
  const ColumnTransform<Real>& transform_;
  View<Real> rows_;
  Team& team_;
  int slots_;
  int nodes_;
  std::vector<Strip> strips_;
  Aligned<Real> ends_;                    ///< The modes of the left and the right line.
  Aligned<Real> shapes_;                  ///< Those of a 1 beside the bottom, and beside the top.
  std::array<Aligned<Real>, 2> sources_;  ///< The bottom and the top line.
  std::vector<Aligned<Real>> work_;       ///< One strip for each thread.
  std::vector<Aligned<Real>> sums_;       ///< Likewise: a vector for each node of those two lines.
};

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
