#include "mending.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>
#include <boost/container_hash/hash.hpp>
#include <chyle/errors.hpp>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

namespace chyle {
namespace {

[[noreturn]] void fail_at(const Vector& at, const char* complaint) {
  throw InputError(fmt::format("near ({:g}, {:g}, {:g}) in its own units, {}", at.x(), at.y(),
                               at.z(), complaint));
}

void weld(Mesh& mesh) {
  const Eigen::AlignedBox3d box = mesh.box();
  const double tolerance = 2e-7 * box.diagonal().norm();  // a little over the rounding of a float
  std::unordered_map<Index, int, boost::hash<Index>> bins;
  std::vector<int> numbers(mesh.nodes.size(), -1);
  Mesh welded{.names = mesh.names};
  const auto number_of = [&](int node) {
    const Vector at = (mesh.nodes[node] - box.min()) / (2 * tolerance);
    const auto bin = [&](int corner) {  // its own, and then those beyond its nearest walls
      Index index{};
      for (const int axis : axes) {
        const double beyond = at[axis] - std::floor(at[axis]) < 0.5 ? -1 : 1;
        index[axis] = static_cast<int>(std::floor(at[axis]) + (corner >> axis & 1) * beyond);
      }
      return index;
    };
    for (int corner = 0; corner < 8; ++corner) {
      if (const auto found = bins.find(bin(corner)); found != bins.end()) {
        return found->second;
      }
    }
    welded.nodes.push_back(mesh.nodes[node]);
    return bins[bin(0)] = static_cast<int>(welded.nodes.size()) - 1;
  };
  std::unordered_set<Triangle, boost::hash<Triangle>> seen;
  for (std::size_t n = 0; n < mesh.triangles.size() && tolerance > 0; ++n) {
    Triangle corners = mesh.triangles[n];
    for (int& k : corners) {
      k = numbers[k] = numbers[k] < 0 ? number_of(k) : numbers[k];
    }
    Triangle key = corners;
    std::ranges::sort(key);
    if (key[0] != key[1] && key[1] != key[2] && seen.insert(key).second) {
      welded.triangles.push_back(corners);
      welded.labels.push_back(mesh.labels[n]);
    }
  }
  if (welded.triangles.empty()) {
    fail_at(box.min(), "all of its triangles lie at one place or on one line.");
  }
  mesh = std::move(welded);
}

using Edge = std::pair<int, int>;  // the lower node first
using Sharers = std::unordered_map<Edge, std::vector<int>, boost::hash<Edge>>;

bool runs(const Triangle& corners, int from, int to) {
  return corners[(std::ranges::find(corners, from) - corners.begin() + 1) % 3] == to;
}

/// An open piece keeps the way that most of its triangles face.
void orient(Mesh& mesh, const Sharers& sharers) {
  std::vector<bool> reached(mesh.triangles.size());
  const auto turn_over = [&](int n) { std::swap(mesh.triangles[n][1], mesh.triangles[n][2]); };
  for (int first = 0; first < std::ssize(reached); ++first) {
    if (reached[first]) {
      continue;
    }
    reached[first] = true;
    const Vector apex = mesh.nodes[mesh.triangles[first][0]];
    std::vector<int> piece{first};
    std::size_t turned = 0;
    double volume = 0;
    bool closed = true;
    for (std::size_t next = 0; next < piece.size(); ++next) {
      const Triangle own = mesh.triangles[piece[next]];
      volume += (mesh.nodes[own[0]] - apex)
                    .dot((mesh.nodes[own[1]] - apex).cross(mesh.nodes[own[2]] - apex));
      for (int from = own[2]; const int to : own) {
        const std::vector<int>& all = sharers.at(std::minmax({from, to}));
        const int other = all[0] == piece[next] ? all.back() : all[0];
        closed = closed && all.size() > 1;
        if (all.size() == 2 && runs(mesh.triangles[other], from, to)) {
          if (reached[other]) {
            fail_at(mesh.nodes[from], "the surface is twisted, so that it has only one side.");
          }
          turn_over(other);
          ++turned;
        }
        if (all.size() == 2 && !reached[other]) {
          reached[other] = true;
          piece.push_back(other);
        }
        from = to;
      }
    }
    if (closed ? volume < 0 : 2 * turned > piece.size()) {
      std::ranges::for_each(piece, turn_over);
    }
  }
}

/// A rim that is meant goes round some area, or ends at a junction.
void require_no_hole(const Mesh& mesh, const Sharers& sharers, double least) {
  std::multimap<int, int> next;
  for (const Triangle& corners : mesh.triangles) {
    for (int from = corners[2]; const int to : corners) {
      if (sharers.at(std::minmax({from, to})).size() == 1) {
        next.emplace(from, to);
      }
      from = to;
    }
  }
  while (!next.empty()) {
    const int first = next.begin()->first;
    int last = first;
    int edges = 0;
    Vector area = Vector::Zero();
    for (auto edge = next.begin(); edge != next.end() && (edges == 0 || last != first);
         edge = next.find(last)) {
      area += (mesh.nodes[last] - mesh.nodes[first])
                  .cross(mesh.nodes[edge->second] - mesh.nodes[first]) /
              2;
      last = edge->second;
      next.erase(edge);
      ++edges;
    }
    const bool one_triangle = edges == 3 && mesh.triangles.size() > 10;
    if (last == first && (area.norm() < least || one_triangle)) {
      fail_at(mesh.nodes[first],
              "the surface has a crack, a loose scrap or a small hole. Mend it in a mesh editor.");
    }
  }
}

}  // namespace

void mend(Mesh& mesh, double least_hole) {
  weld(mesh);
  Sharers sharers;
  for (int n = 0; const Triangle& corners : mesh.triangles) {
    for (int from = corners[2]; const int to : corners) {
      sharers[std::minmax({from, to})].push_back(n);
      from = to;
    }
    ++n;
  }
  orient(mesh, sharers);
  require_no_hole(mesh, sharers, least_hole);
}

}  // namespace chyle
