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
  blocks.assign(rows_.size(), Block::Zero());
}

/// Minimum degree, thread by thread. Ties go to the point that has waited longest, so that the ends
/// of all curves take turns, and the processor can work on several of them at once.
void BlockCholesky::eliminate(std::vector<std::set<int>>& neighbours,
                              const std::vector<int>& members) {
  using Turn = std::tuple<int, std::size_t, std::size_t, int>;
  std::size_t clock = 0;
  const auto turn_of = [&](int k) { return Turn{members[k], neighbours[k].size(), clock++, k}; };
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

bool BlockCholesky::factorise() {
  bool definite = true;
  for (std::size_t column = 0; column < rank_.size(); ++column) {
    const int diagonal = starts_[column];
    const int end = starts_[column + 1];
    // Rounding leaves the block a little asymmetric, and that grows from point to point.
    blocks[diagonal](0, 1) = blocks[diagonal](1, 0);
    definite = definite && blocks[diagonal](0, 0) > 0 && blocks[diagonal].determinant() > 0;
    const Block inverse = blocks[diagonal].inverse();
    blocks[diagonal] = inverse;
    for (int b = diagonal + 1; b < end; ++b) {
      const Block factor = blocks[b] * inverse;
      for (int a = b, target = starts_[rank_[rows_[b]]]; a < end; ++a) {
        while (rows_[target] != rows_[a]) {
          ++target;
        }
        blocks[target].noalias() -= blocks[a] * factor.transpose();
      }
      blocks[b] = factor;
    }
  }
  return definite;
}

// These use plain pointers: a vector store may alias anything, and would have members loaded anew.

void BlockCholesky::sweep_forward(Vector* x, int member) const {
  const Block* block = blocks.data();
  const int* rows = rows_.data();
  const int* starts = starts_.data();
  const int* stops = stops_.data();
  for (int column = firsts_[member], last = firsts_[member + 1]; column < last; ++column) {
    const Vector own = x[rows[starts[column]]];
    for (int s = starts[column] + 1, stop = stops[column]; s < stop; ++s) {
      x[rows[s]].noalias() -= block[s] * own;
    }
  }
}

void BlockCholesky::sweep_back(Vector* x, int member) const {
  const Block* block = blocks.data();
  const int* rows = rows_.data();
  const int* starts = starts_.data();
  for (int column = firsts_[member + 1] - 1, first = firsts_[member]; column >= first; --column) {
    const int diagonal = starts[column];
    Vector own = block[diagonal] * x[rows[diagonal]];
    for (int s = starts[column + 1] - 1; s > diagonal; --s) {
      own.noalias() -= block[s].transpose() * x[rows[s]];
    }
    x[rows[diagonal]] = own;
  }
}

void BlockCholesky::solve(Vector* x) const {
  team_->run([&](int member) { sweep_forward(x, member); });
  for (const int column : crossing_) {
    for (int s = stops_[column]; s < starts_[column + 1]; ++s) {
      x[rows_[s]].noalias() -= blocks[s] * x[rows_[starts_[column]]];
    }
  }
  sweep_forward(x, team_->size());
  sweep_back(x, team_->size());
  team_->run([&](int member) { sweep_back(x, member); });
}

}  // namespace chyle
