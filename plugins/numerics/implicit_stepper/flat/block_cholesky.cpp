#include "block_cholesky.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <set>
#include <tuple>

namespace chyle {

BlockCholesky::BlockCholesky(std::vector<std::vector<int>> neighbours, std::vector<int> members,
                             Team& team)
    : team_(&team), firsts_(team.size() + 2), rank_(neighbours.size()) {
  const int joints = team.size();
  for (std::size_t k = 0; k < members.size(); ++k) {
    std::ranges::sort(neighbours[k]);
    neighbours[k].erase(std::unique(neighbours[k].begin(), neighbours[k].end()),
                        neighbours[k].end());
    if (std::ranges::any_of(neighbours[k],
                            [&](int other) { return members[other] < members[k]; })) {
      members[k] = joints;
    }
  }
  eliminate(neighbours, members);
  for (int column = 0; column < std::ssize(rank_); ++column) {
    const auto begin = rows_.begin() + starts_[column];
    const auto end = rows_.begin() + starts_[column + 1];
    const int member = members[*begin];
    std::sort(begin, end, [&](int a, int b) { return rank_[a] < rank_[b]; });
    const auto stop = std::find_if(begin, end, [&](int k) { return members[k] != member; });
    stops_.push_back(static_cast<int>(stop - rows_.begin()));
    if (stop != end) {
      crossing_.push_back(column);
    }
    std::fill(firsts_.begin() + member + 1, firsts_.end(), column + 1);
  }
  for (int column = 0; column < std::ssize(rank_); ++column) {
    const int first = starts_[column];
    const bool narrow = starts_[column + 1] == first + band + 1 && stops_[column] > first + band;
    banded_.push_back(narrow && rank_[rows_[first + band]] == column + band ? 1 : 0);
  }
  banded_.push_back(0);
  definite_.resize(team.size());
  blocks_.resize(rows_.size());
}

/// Minimum degree, thread by thread. Ties go to the point that was touched last, so that the order
/// runs along a curve.
void BlockCholesky::eliminate(std::vector<std::vector<int>>& neighbours,
                              const std::vector<int>& members) {
  using Turn = std::tuple<int, std::size_t, long, int>;
  long clock = 0;
  const auto turn_of = [&](int k) { return Turn{members[k], neighbours[k].size(), clock--, k}; };
  std::vector<Turn> turns(neighbours.size());
  for (int k = 0; k < std::ssize(neighbours); ++k) {
    turns[k] = turn_of(k);
  }
  std::set<Turn> queue(turns.begin(), turns.end());
  std::vector<int> clique;  // the last point's neighbours, which are now all coupled
  std::vector<int> merged;
  while (!queue.empty()) {
    const int k = std::get<3>(queue.extract(queue.begin()).value());
    rank_[k] = static_cast<int>(starts_.size());
    starts_.push_back(static_cast<int>(rows_.size()));
    rows_.push_back(k);
    // Within a solid, most points with many neighbours couple none of them anew.
    const bool fills = !std::ranges::includes(clique, neighbours[k]);
    clique = std::move(neighbours[k]);
    for (const int other : clique) {
      rows_.push_back(other);
      std::vector<int>& near = neighbours[other];
      if (fills) {
        merged.clear();
        std::ranges::set_union(near, clique, std::back_inserter(merged));
        merged.erase(std::ranges::lower_bound(merged, other));
        near.swap(merged);
      }
      near.erase(std::ranges::lower_bound(near, k));
      queue.erase(turns[other]);
      queue.insert(turns[other] = turn_of(other));
    }
  }
  starts_.push_back(static_cast<int>(rows_.size()));
}

int BlockCholesky::slot(int row, int column) const {
  const auto end = rows_.begin() + starts_[rank_[column] + 1];
  const auto found = std::find(rows_.begin() + starts_[rank_[column]], end, row);
  return found == end ? -1 : static_cast<int>(found - rows_.begin());
}

/// Turns these slots of a column into L's, and takes their part from the later columns.
void BlockCholesky::update(int column, Range slots) {
  const int end = starts_[column + 1];
  for (int b = slots.begin; b < slots.end; ++b) {
    const Block factor = blocks_[b] * blocks_[starts_[column]];
    for (int a = b, target = starts_[rank_[rows_[b]]]; a < end; ++a) {
      while (rows_[target] != rows_[a]) {
        ++target;
      }
      blocks_[target].noalias() -= blocks_[a] * factor.transpose();
    }
    blocks_[b] = factor;
  }
}

void BlockCholesky::update_band(int column) {
  Block* blocks = blocks_.data();
  Block* own = blocks + starts_[column];
  std::array<Block, band> entries;
  std::copy_n(own + 1, band, entries.begin());
  const Block pivot = own[0];
#pragma GCC unroll 4
  for (int b = 0; b < band; ++b) {
    const Block factor = entries[b] * pivot;
    Block* target = blocks + starts_[column + 1 + b];
#pragma GCC unroll 4
    for (int a = b; a < band; ++a) {
      target[a - b].noalias() -= entries[a] * factor.transpose();
    }
    own[1 + b] = factor;
  }
}

bool BlockCholesky::factorise_columns(int member) {
  bool definite = true;
  for (int column = firsts_[member]; column < firsts_[member + 1]; ++column) {
    Block& pivot = blocks_[starts_[column]];
    // Rounding leaves the block a little asymmetric, and that grows from point to point.
    const double a = pivot(0, 0);
    const double b = pivot(1, 0);
    const double c = pivot(1, 1);
    const double determinant = a * c - b * b;
    definite = definite && a > 0 && determinant > 0;
    pivot.col(0) = Vector(c, -b) / determinant;
    pivot.col(1) = Vector(-b, a) / determinant;
    if (banded_[column] != 0) {
      update_band(column);
    } else {
      update(column, {starts_[column] + 1, stops_[column]});
    }
  }
  return definite;
}

bool BlockCholesky::factorise_joints() {
  for (const int column : crossing_) {
    update(column, {stops_[column], starts_[column + 1]});
  }
  return factorise_columns(team_->size()) && std::ranges::count(definite_, 0) == 0;
}

// These use plain pointers: a vector store may alias anything, and would have members loaded anew.
// Along a band each value waits for the last, so the last four stay in registers.
static_assert(BlockCholesky::band == 4);

void BlockCholesky::sweep_forward(Vector* x, int member) const {
  const Block* block = blocks_.data();
  const int* rows = rows_.data();
  const char* banded = banded_.data();
  for (int column = firsts_[member], last = firsts_[member + 1]; column < last; ++column) {
    int s = starts_[column];
    Vector own = x[rows[s]];
    if (banded[column] != 0) {
      Vector first = x[rows[s + 1]];
      Vector second = x[rows[s + 2]];
      Vector third = x[rows[s + 3]];
      for (; banded[column] != 0; ++column, s += band + 1) {
        const Vector next = first - block[s + 1] * own;
        first = second - block[s + 2] * own;
        second = third - block[s + 3] * own;
        third = x[rows[s + 4]] - block[s + 4] * own;
        x[rows[s + 1]] = own = next;
      }
      x[rows[s - 3]] = first;
      x[rows[s - 2]] = second;
      x[rows[s - 1]] = third;
    }
    for (const int stop = stops_[column]; ++s < stop;) {
      x[rows[s]].noalias() -= block[s] * own;
    }
  }
}

void BlockCholesky::sweep_back(Vector* x, int member) const {
  const Block* block = blocks_.data();
  const int* rows = rows_.data();
  const char* banded = banded_.data();
  // The sums across each block's columns are put off, and done once.
  const auto product = [&](int s, const Vector& by) -> Block { return by.asDiagonal() * block[s]; };
  for (int column = firsts_[member + 1] - 1, first = firsts_[member]; column >= first;) {
    int s = starts_[column];
    if (banded[column] == 0) {
      Vector own = block[s] * x[rows[s]];
      for (int row = starts_[column + 1] - 1; row > s; --row) {
        own.noalias() -= block[row].transpose() * x[rows[row]];
      }
      x[rows[s]] = own;
      --column;
      continue;
    }
    Vector next = x[rows[s + 1]];
    Vector second = x[rows[s + 2]];
    Vector third = x[rows[s + 3]];
    Vector fourth = x[rows[s + 4]];
    for (; column >= first && banded[column] != 0; --column, s -= band + 1) {
      const Block sum = product(s, x[rows[s]]) - product(s + 4, fourth) - product(s + 3, third) -
                        product(s + 2, second) - product(s + 1, next);
      fourth = third;
      third = second;
      second = next;
      x[rows[s]] = next = sum.row(0) + sum.row(1);
    }
  }
}

void BlockCholesky::solve(Vector* x) const {
  team_->run([&](int member) { sweep_forward(x, member); });
  for (const int column : crossing_) {
    for (int s = stops_[column]; s < starts_[column + 1]; ++s) {
      x[rows_[s]].noalias() -= blocks_[s] * x[rows_[starts_[column]]];
    }
  }
  sweep_forward(x, team_->size());
  sweep_back(x, team_->size());
  team_->run([&](int member) { sweep_back(x, member); });
}

}  // namespace chyle
