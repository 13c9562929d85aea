#include "block_cholesky.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <tuple>

namespace chyle {

BlockCholesky::BlockCholesky(std::vector<std::set<int>> neighbours, std::vector<int> members,
                             Team& team)
    : team_(&team), firsts_(team.size() + 2), rank_(neighbours.size()) {
  const int joints = team.size();
  for (std::size_t k = 0; k < members.size(); ++k) {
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
    const bool narrow = starts_[column + 1] == first + 3 && stops_[column] == first + 3;
    banded_.push_back(narrow && rank_[rows_[first + 2]] == column + 2 ? 1 : 0);
  }
  banded_.push_back(0);
  definite_.resize(team.size());
  blocks_.resize(rows_.size());
}

/// Minimum degree, thread by thread. Ties go to the point that was touched last, so that the order
/// runs along a curve.
void BlockCholesky::eliminate(std::vector<std::set<int>>& neighbours,
                              const std::vector<int>& members) {
  using Turn = std::tuple<int, std::size_t, long, int>;
  long clock = 0;
  const auto turn_of = [&](int k) { return Turn{members[k], neighbours[k].size(), clock--, k}; };
  std::vector<Turn> turns(neighbours.size());
  for (int k = 0; k < std::ssize(neighbours); ++k) {
    turns[k] = turn_of(k);
  }
  std::set<Turn> queue(turns.begin(), turns.end());
  while (!queue.empty()) {
    const int k = std::get<3>(queue.extract(queue.begin()).value());
    rank_[k] = static_cast<int>(starts_.size());
    starts_.push_back(static_cast<int>(rows_.size()));
    rows_.push_back(k);
    for (const int other : neighbours[k]) {
      rows_.push_back(other);
      neighbours[other].insert(neighbours[k].begin(), neighbours[k].end());
      neighbours[other].erase(other);
      neighbours[other].erase(k);
      queue.erase(turns[other]);
      queue.insert(turns[other] = turn_of(other));
    }
    neighbours[k].clear();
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

bool BlockCholesky::factorise(int member) {
  bool definite = true;
  for (int column = firsts_[member]; column < firsts_[member + 1]; ++column) {
    Block& pivot = blocks_[starts_[column]];
    // Rounding leaves the block a little asymmetric, and that grows from point to point.
    pivot(0, 1) = pivot(1, 0);
    definite = definite && pivot(0, 0) > 0 && pivot.determinant() > 0;
    pivot = pivot.inverse().eval();
    update(column, {starts_[column] + 1, stops_[column]});
  }
  return definite;
}

bool BlockCholesky::factorise(double a, const std::vector<Block>& first, double b,
                              const std::vector<Block>& second) {
  const auto fill = [&](int member) {
    for (int s = starts_[firsts_[member]], end = starts_[firsts_[member + 1]]; s < end; ++s) {
      blocks_[s] = a * first[s] + b * second[s];
    }
  };
  team_->run([&](int member) {
    fill(member);
    definite_[member] = factorise(member) ? 1 : 0;
  });
  fill(team_->size());
  for (const int column : crossing_) {
    update(column, {stops_[column], starts_[column + 1]});
  }
  return factorise(team_->size()) && std::ranges::count(definite_, 0) == 0;
}

// These use plain pointers: a vector store may alias anything, and would have members loaded anew.
// Along a band each value waits for the last, so the last two stay in registers.

void BlockCholesky::sweep_forward(Vector* x, int member) const {
  const Block* block = blocks_.data();
  const int* rows = rows_.data();
  const char* banded = banded_.data();
  for (int column = firsts_[member], last = firsts_[member + 1]; column < last; ++column) {
    int s = starts_[column];
    Vector own = x[rows[s]];
    if (banded[column] != 0) {
      Vector next = x[rows[s + 1]];
      for (; banded[column] != 0; ++column, s += 3) {
        const Vector after = x[rows[s + 2]] - block[s + 2] * own;
        own = next - block[s + 1] * own;
        x[rows[s + 1]] = own;
        next = after;
      }
      x[rows[s - 1]] = next;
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
    Vector after = x[rows[s + 2]];
    for (; column >= first && banded[column] != 0; --column, s -= 3) {
      const Vector known = block[s] * x[rows[s]] - block[s + 2].transpose() * after;
      after = next;
      next = known - block[s + 1].transpose() * after;
      x[rows[s]] = next;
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
