#include "mask.hpp"

#include <algorithm>

namespace chyle {
namespace {

/// std::ceil is a call on the baseline processor.
int ceiling(double value) {
  const int whole = static_cast<int>(value);
  return whole + (whole < value ? 1 : 0);
}

void flip_from(int row, std::uint64_t* line, int words) {
  for (int word = row / 64; word < words; ++word) {
    line[word] ^= ~std::uint64_t{0} << std::max(row - 64 * word, 0);
  }
}

/// Marks these lines of the mask alone.
void mark_lines(Range share, Side side, const Grid& grid, const std::vector<Segment>& wall,
                const Vectors& position, Mask& mask) {
  const int words = words_in_line(grid);
  const int lines = 2 * grid.x.cells;
  const int rows = grid.y.cells;
  const Vector origin(grid.x.origin, grid.y.origin);
  const Vector scale(2 / grid.x.spacing, 1 / grid.y.spacing);
  std::fill(mask.begin() + std::ptrdiff_t{share.begin} * words,
            mask.begin() + std::ptrdiff_t{share.end} * words,
            side == Side::outside ? ~std::uint64_t{0} : 0);

  // Going up a line, each crossing of the wall swaps outside and inside.
  for (const Segment& segment : wall) {
    Vector a = (position.col(segment.from) - origin).cwiseProduct(scale);
    Vector b = (position.col(segment.to) + segment.shift - origin).cwiseProduct(scale);
    if (a.x() > b.x()) {
      std::swap(a, b);
    }
    if (!(b.x() - a.x() < lines && a.cwiseAbs().sum() + b.cwiseAbs().sum() < 1e9)) {
      continue;  // the run has blown up, which the kernel is about to find
    }
    for (int line = ceiling(a.x()); line < b.x(); ++line) {
      const int wrapped = line >= 0 && line < lines ? line : (line % lines + lines) % lines;
      if (wrapped < share.begin || wrapped >= share.end) {
        continue;
      }
      const double y = a.y() + (line - a.x()) / (b.x() - a.x()) * (b.y() - a.y());
      const int row = ceiling(line % 2 == 0 ? y - 0.5 : y);
      std::uint64_t* bits = &mask[static_cast<std::size_t>(wrapped) * words];
      if (!grid.y.periodic() || (row >= 0 && row < rows)) {
        flip_from(std::max(row, 0), bits, words);
        continue;
      }
      const int within = (row % rows + rows) % rows;
      flip_from(within, bits, words);
      if ((row - within) / rows % 2 != 0) {
        flip_from(0, bits, words);
      }
    }
  }
  for (int line = share.begin; line < share.end; ++line) {
    mask[(line + 1L) * words - 1] &= ~std::uint64_t{0} >> (64 * words - rows);
  }
}

}  // namespace

void mark(Side side, const Grid& grid, const std::vector<Segment>& wall, const Vectors& position,
          Mask& mask, Team& team) {
  mask.resize(std::size_t{2} * grid.x.cells * words_in_line(grid));
  team.split(grid.x.cells, [&](Range columns) {
    mark_lines({2 * columns.begin, 2 * columns.end}, side, grid, wall, position, mask);
  });
}

void add_masked_plain(const Mask& mask, double factor, const VectorField& field, VectorField& force,
                      Range columns) {
  const long words = words_in_line(force.grid());
  const auto bit = [&](int line, int j) {
    return static_cast<double>(mask[line * words + j / 64] >> j % 64 & 1);
  };
  for (int i = columns.begin; i < columns.end; ++i) {
    for (int j = 0; j < force.grid().y.cells; ++j) {
      force.x.add(i, j, factor * bit(2 * i, j) * field.x(i, j));
      force.y.add(i, j, factor * bit(2 * i + 1, j) * field.y(i, j));
    }
  }
}

void add_on_far_edges(const Mask& mask, double factor, const VectorField& field,
                      VectorField& force) {
  const Grid& grid = force.grid();
  const long words = words_in_line(grid);
  for (const BoxSide side : {BoxSide{0, 1}, BoxSide{1, 1}}) {
    if (grid.edge(side) != Edge::pressure) {
      continue;
    }
    for (int k = 0; k < grid.axis(side.along()).cells; ++k) {
      const int line = side.axis == 0 ? 2 * (grid.x.cells - 1) : 2 * k + 1;
      const int j = side.axis == 0 ? k : grid.y.cells - 1;
      if ((mask[line * words + j / 64] >> j % 64 & 1) != 0) {
        force[side.axis].add(side, 0, k, factor * field[side.axis](side, 0, k));
      }
    }
  }
}

}  // namespace chyle
