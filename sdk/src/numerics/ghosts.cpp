#include <algorithm>
#include <chyle/field.hpp>

namespace chyle {
namespace {

constexpr int ghosts = Grid::ghosts;

/// How a field goes on past the ends of one axis: ghost = offset + sign * image.
template <class Real>
struct Rule {
  int cells;
  bool periodic;
  bool on_faces;  ///< The component that crosses these edges: odd, and zero on them.
  std::array<Real, 2> sign{1, 1};
  std::array<Real, 2> offset{};

  Rule(const Axis& axis, Location location, Location crossing, bool sliding)
      : cells(axis.cells), periodic(axis.periodic()), on_faces(location == crossing) {
    for (const int side : {0, 1}) {
      if (axis.edges[side] == Edge::wall && location != Location::centre) {
        sign[side] = -1;
        offset[side] = sliding ? static_cast<Real>(2 * axis.sliding[side]) : 0;
      }
    }
  }
};

/// The four layers of ghosts, which along a column move as one vector.
template <class Real>
using Layers = Eigen::Array<Real, ghosts, 1>;

template <class Real>
[[gnu::always_inline]] inline Layers<Real> read(const Real* from, std::ptrdiff_t step) {
  using Map = Eigen::Map<const Layers<Real>>;
  if (step == 1) {
    return Map(from);
  }
  if (step == -1) {
    return Map(from - (ghosts - 1)).reverse();
  }
  return {from[0], from[step], from[2 * step], from[3 * step]};
}

template <class Real>
[[gnu::always_inline]] inline void write(Real* to, std::ptrdiff_t step, Real offset, Real sign,
                                         const Layers<Real>& values) {
  if (step == 1) {
    Eigen::Map<Layers<Real>>{to} = offset + sign * values;
    return;
  }
  for (int g = 0; g < ghosts; ++g) {
    to[g * step] = offset + sign * values[g];
  }
}

template <class Real>
[[gnu::always_inline]] inline void add(Real* to, std::ptrdiff_t step, Real sign,
                                       const Layers<Real>& values) {
  write<Real>(to, step, 0, 1, read(to, step) + sign * values);
}

/// Each line starts `apart` after the last, and its values lie `step` apart.
template <class Real>
[[gnu::always_inline]] inline void fill(const Rule<Real> rule, Real* first, Range lines,
                                        std::ptrdiff_t apart, std::ptrdiff_t step) {
  for (int line = lines.begin; line < lines.end; ++line) {
    Real* low = first + line * apart;
    Real* high = low + rule.cells * step;
    if (rule.periodic) {
      write<Real>(low - ghosts * step, step, 0, 1, read(high - ghosts * step, step));
      write<Real>(high, step, 0, 1, read(low, step));
    } else if (rule.on_faces) {
      write<Real>(high, step, 0, -1, read(high, -step));
      *high = 0;
      write<Real>(low - ghosts * step, step, 0, -1, read(low + ghosts * step, -step));
      *low = 0;
    } else {
      write(low - ghosts * step, step, rule.offset[0], rule.sign[0],
            read(low + (ghosts - 1) * step, -step));
      write(high, step, rule.offset[1], rule.sign[1], read(high - step, -step));
    }
  }
}

template <class Real>
[[gnu::always_inline]] inline void fold(const Rule<Real> rule, Real* first, Range lines,
                                        std::ptrdiff_t apart, std::ptrdiff_t step) {
  for (int line = lines.begin; line < lines.end; ++line) {
    Real* low = first + line * apart;
    Real* high = low + rule.cells * step;
    if (rule.periodic) {
      add<Real>(high - ghosts * step, step, 1, read(low - ghosts * step, step));
      add<Real>(low, step, 1, read(high, step));
    } else if (rule.on_faces) {
      add<Real>(high - 3 * step, step, -1, read(high + 3 * step, -step));
      add<Real>(low + step, step, -1, read(low - step, -step));
      *low = 0;
      *high = 0;
    } else {
      add(low, step, rule.sign[0], read(low - step, -step));
      add(high - ghosts * step, step, rule.sign[1], read(high + (ghosts - 1) * step, -step));
    }
  }
}

enum class Transfer : std::uint8_t { fill, fill_at_rest, fold };

void at_column_ends(Field& field, Transfer transfer, Range columns) {
  in_precision(field.grid().precision, [&]<class Real>(Real) {
    const Rule<Real> rule(field.grid().y, field.location(), Location::y_face,
                          transfer == Transfer::fill);
    const auto view = field.view<Real>();
    if (transfer == Transfer::fold) {
      fold(rule, view.origin, columns, view.stride, 1);
    } else {
      fill(rule, view.origin, columns, view.stride, 1);
    }
  });
}

/// The rows of ghosts are included, which sees to the corners.
void at_row_ends(Field& field, Transfer transfer) {
  in_precision(field.grid().precision, [&]<class Real>(Real) {
    const Rule<Real> rule(field.grid().x, field.location(), Location::x_face,
                          transfer == Transfer::fill);
    const auto view = field.view<Real>();
    const Range rows{-ghosts, field.grid().y.cells + ghosts};
    if (rule.periodic && transfer != Transfer::fold) {
      const std::ptrdiff_t count = ghosts * view.stride;
      std::copy_n(&view(rule.cells - ghosts, -ghosts), count, &view(-ghosts, -ghosts));
      std::copy_n(&view(0, -ghosts), count, &view(rule.cells, -ghosts));
    } else if (transfer == Transfer::fold) {
      fold(rule, view.origin, rows, 1, view.stride);
    } else {
      fill(rule, view.origin, rows, 1, view.stride);
    }
  });
}

}  // namespace

void Field::fill_ghosts() {
  at_column_ends(*this, Transfer::fill, {0, grid_.x.cells});
  at_row_ends(*this, Transfer::fill);
}

void Field::fold_ghosts() {
  at_row_ends(*this, Transfer::fold);
  at_column_ends(*this, Transfer::fold, {0, grid_.x.cells});
}

void VectorField::fill_ghosts(Team& team, bool sliding) {
  const Transfer transfer = sliding ? Transfer::fill : Transfer::fill_at_rest;
  team.split(grid().x.cells, [&](Range columns) {
    at_column_ends(x, transfer, columns);
    at_column_ends(y, transfer, columns);
  });
  at_row_ends(x, transfer);
  at_row_ends(y, transfer);
}

void VectorField::fold_ghosts(Team& team) {
  at_row_ends(x, Transfer::fold);
  at_row_ends(y, Transfer::fold);
  team.split(grid().x.cells, [&](Range columns) {
    at_column_ends(x, Transfer::fold, columns);
    at_column_ends(y, Transfer::fold, columns);
  });
}

}  // namespace chyle
