#include <algorithm>
#include <chyle/field.hpp>

namespace chyle {
namespace {

constexpr int ghosts = Grid::ghosts;

struct Transfer {
  bool folds = false;
  bool with_edge_values = false;
  bool inflows = false;  ///< The faces on velocity edges hold their given values.
  const PerSide<double>* pressures = nullptr;
};

/// How a field goes on past the ends of one axis: ghost = offset + sign * image.
template <class Real>
struct Rule {
  int cells;
  bool periodic;
  bool on_faces;  ///< The component that crosses these edges, which has values on them.
  std::array<Real, 2> sign{1, 1};
  std::array<Real, 2> offset{};
  std::array<bool, 2> keeps{};  ///< Whether the value on the edge stands; if not, it is zero.

  Rule(const Axis& axis, Location location, Location crossing, const Transfer& transfer)
      : cells(axis.cells), periodic(axis.periodic()), on_faces(location == crossing) {
    for (const int end : {0, 1}) {
      const Edge edge = axis.edges[end];
      if (on_faces) {
        sign[end] = edge == Edge::pressure ? 1 : -1;
        keeps[end] = edge == Edge::pressure || (edge == Edge::velocity && transfer.inflows);
      } else if (location != Location::centre && edge != Edge::mirror) {
        sign[end] = -1;
        offset[end] = transfer.with_edge_values ? static_cast<Real>(2 * axis.sliding[end]) : 0;
      } else if (edge == Edge::pressure && transfer.pressures != nullptr) {
        const BoxSide side{crossing == Location::x_face ? 0 : 1, end};
        sign[end] = -1;
        offset[end] = static_cast<Real>(2 * (*transfer.pressures)[side.index()]);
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
      const Real at_low = rule.keeps[0] ? *low : 0;
      const Real at_high = rule.keeps[1] ? *high : 0;
      write(high, step, (1 - rule.sign[1]) * at_high, rule.sign[1], read(high, -step));
      *high = at_high;
      write(low - ghosts * step, step, (1 - rule.sign[0]) * at_low, rule.sign[0],
            read(low + ghosts * step, -step));
      *low = at_low;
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
      const Real at_high = *high;
      add(high - 3 * step, step, rule.sign[1], read(high + 3 * step, -step));
      add(low + step, step, rule.sign[0], read(low - step, -step));
      *low = rule.keeps[0] ? 2 * *low : 0;
      *high = rule.keeps[1] ? 2 * at_high : 0;
    } else {
      add(low, step, rule.sign[0], read(low - step, -step));
      add(high - ghosts * step, step, rule.sign[1], read(high + (ghosts - 1) * step, -step));
    }
  }
}

/// The last share includes the faces on an open right side.
void at_column_ends(Field& field, const Transfer& transfer, Range columns) {
  const Grid& grid = field.grid();
  if (field.location() == Location::x_face && grid.open({0, 1}) && columns.end == grid.x.cells &&
      columns.begin < columns.end) {
    ++columns.end;
  }
  in_precision(grid.precision, [&]<class Real>(Real) {
    const Rule<Real> rule(grid.y, field.location(), Location::y_face, transfer);
    const auto view = field.view<Real>();
    if (transfer.folds) {
      fold(rule, view.origin, columns, view.stride, 1);
    } else {
      fill(rule, view.origin, columns, view.stride, 1);
    }
  });
}

/// The rows of ghosts are included, which sees to the corners.
void at_row_ends(Field& field, const Transfer& transfer) {
  in_precision(field.grid().precision, [&]<class Real>(Real) {
    const Rule<Real> rule(field.grid().x, field.location(), Location::x_face, transfer);
    const auto view = field.view<Real>();
    const Range rows{-ghosts, field.grid().y.cells + ghosts};
    if (rule.periodic && !transfer.folds) {
      const std::ptrdiff_t count = ghosts * view.stride;
      std::copy_n(&view(rule.cells - ghosts, -ghosts), count, &view(-ghosts, -ghosts));
      std::copy_n(&view(0, -ghosts), count, &view(rule.cells, -ghosts));
    } else if (transfer.folds) {
      fold(rule, view.origin, rows, 1, view.stride);
    } else {
      fill(rule, view.origin, rows, 1, view.stride);
    }
  });
}

/// Turns the ghosts of a wall at rest into those of an edge that moves along itself. Past the
/// edge's own ends, a mirror reflects it, and otherwise the nearest value serves.
void add_tangential(Field& field, BoxSide side, const std::vector<double>& given) {
  const Axis& along = field.grid().axis(side.along());
  const int margin = side.axis == 0 ? ghosts : 0;  // at_row_ends() follows the other axis
  for (int k = -margin; k < along.cells + std::max(margin, 1); ++k) {
    const int nearest = std::clamp(k, 0, along.cells);
    const bool reflected = k != nearest && along.edges[k < 0 ? 0 : 1] == Edge::mirror;
    const double value = along.periodic() ? given[(k + along.cells) % along.cells]
                         : reflected      ? -given[2 * nearest - k]
                                          : given[nearest];
    for (int depth = -ghosts; depth < 0 && value != 0; ++depth) {
      field.add(side, depth, k, 2 * value);
    }
  }
}

}  // namespace

void Field::fill_ghosts() {
  at_column_ends(*this, {.with_edge_values = true}, {0, grid_.x.cells});
  at_row_ends(*this, {.with_edge_values = true});
}

void Field::fill_ghosts(const PerSide<double>& on_edges) {
  at_column_ends(*this, {.pressures = &on_edges}, {0, grid_.x.cells});
  at_row_ends(*this, {.pressures = &on_edges});
}

void Field::fold_ghosts() {
  at_row_ends(*this, {.folds = true});
  at_column_ends(*this, {.folds = true}, {0, grid_.x.cells});
}

void VectorField::fill_ghosts(Team& team, bool with_edge_values,
                              std::span<const EdgeValues> edges) {
  const Transfer transfer{.with_edge_values = with_edge_values,
                          .inflows = with_edge_values && !edges.empty()};
  const auto moves = [&](BoxSide side) {
    return transfer.inflows && grid().edge(side) == Edge::velocity;
  };
  const auto slide = [&](int axis) {
    for (const BoxSide side : {BoxSide{axis, 0}, BoxSide{axis, 1}}) {
      if (moves(side)) {
        add_tangential((*this)[side.along()], side, edges[side.index()].tangential);
      }
    }
  };
  for (const BoxSide side : box_sides) {
    if (moves(side)) {
      const std::vector<double>& normal = edges[side.index()].normal;
      for (int k = 0; k < std::ssize(normal); ++k) {
        (*this)[side.axis].set(side, 0, k, normal[k]);
      }
    }
  }
  team.split(grid().x.cells, [&](Range columns) {
    at_column_ends(x, transfer, columns);
    at_column_ends(y, transfer, columns);
  });
  slide(1);
  at_row_ends(x, transfer);
  at_row_ends(y, transfer);
  slide(0);
}

void VectorField::fold_ghosts(Team& team) {
  at_row_ends(x, {.folds = true});
  at_row_ends(y, {.folds = true});
  team.split(grid().x.cells, [&](Range columns) {
    at_column_ends(x, {.folds = true}, columns);
    at_column_ends(y, {.folds = true}, columns);
  });
}

}  // namespace chyle
