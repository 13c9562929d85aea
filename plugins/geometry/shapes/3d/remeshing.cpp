// Isotropic remeshing, after Botsch and Kobbelt (2004).

#include <Eigen/Geometry>
#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "mending.hpp"

namespace chyle {
namespace {

class Remesher {
public:
  Remesher(Mesh& mesh, double side) : mesh_(mesh), side_(side), stars_(mesh.nodes.size()) {
    for (int n = 0; n < std::ssize(mesh.triangles); ++n) {
      attach(n);
    }
  }

  /// Longest first, so that each is the longest side of its triangles.
  void split_long_edges() {
    for (bool any = true; any;) {
      const std::vector<Edge> found = edges(4 * side_ / 3, INFINITY);
      any = !found.empty();
      for (auto edge = found.rbegin();
           edge != found.rend() && edge->length > 0.7 * found.back().length; ++edge) {
        split(edge->from, edge->to);
      }
    }
  }

  /// Creases keep their places, unless they are to be `smoothed`.
  void collapse_edges(double shortest, bool smoothed) {
    crease_ = smoothed ? -1 : sharp;
    for (bool any = true; any;) {
      any = false;
      for (const auto& [length, from, to] : edges(0, shortest * side_)) {
        const bool grown = (at(from) - at(to)).norm() > 1.2 * length;  // it waits for its turn
        any = (!grown && collapse(from, to)) || any;
      }
    }
    crease_ = sharp;
  }

  void flip_edges() {
    for (const auto& [length, from, to] : edges(0, INFINITY)) {
      flip(from, to);
    }
  }

  /// Moves each free node towards the middle of its neighbours, without changing the volume.
  void even_out() {
    for (int k = 0; k < std::ssize(stars_); ++k) {
      if (stars_[k].empty() || features_at(k) > 0) {
        continue;
      }
      const Few ring = ring_of(k);
      Vector way = Vector::Zero();
      for (const int other : ring) {
        way += (at(other) - at(k)) / (2.0 * static_cast<double>(ring.size()));
      }
      const Vector normal = area_round(k).normalized();
      if (const Vector place = at(k) + way - way.dot(normal) * normal; keeps_facing(k, -1, place)) {
        mesh_.nodes[k] = place;
      }
    }
  }

  /// Blows a closed surface up, along its normals, to a volume.
  void restore(double volume) {
    Places slopes;
    double squares = 0;
    double now = 0;
    for (int k = 0; k < std::ssize(stars_); ++k) {
      const Vector slope = area_round(k) / 3;
      now += slope.dot(at(k) - mesh_.nodes[0]) / 3;
      slopes.push_back(features_at(k) == 0 ? slope.normalized() : Vector::Zero());
      squares += slopes.back().dot(slope);
    }
    const double way =
        squares > 0 ? std::clamp((volume - now) / squares, -side_ / 10, side_ / 10) : 0;
    for (std::size_t k = 0; k < slopes.size(); ++k) {
      mesh_.nodes[k] += way * slopes[k];
    }
  }

  [[nodiscard]] bool closed() const {
    return std::ranges::all_of(
        edges(0, INFINITY), [&](const Edge& one) { return sharers(one.from, one.to).size() == 2; });
  }

  [[nodiscard]] Mesh result() const {
    Mesh tidy{.names = mesh_.names};
    std::vector<int> numbers(stars_.size());
    for (int k = 0; k < std::ssize(stars_); ++k) {
      numbers[k] = static_cast<int>(tidy.nodes.size());
      if (std::ranges::any_of(ring_of(k),
                              [&](int other) { return sharers(k, other).size() == 1; })) {
        tidy.rims["rim"].push_back(numbers[k]);
      }
      if (!stars_[k].empty()) {
        tidy.nodes.push_back(at(k));
      }
    }
    for (std::size_t n = 0; const auto& [a, b, c] : mesh_.triangles) {
      if (a >= 0) {
        tidy.triangles.push_back({numbers[a], numbers[b], numbers[c]});
        tidy.labels.push_back(mesh_.labels[n]);
      }
      ++n;
    }
    return tidy;
  }

private:
  static constexpr double sharp = 0.75;  ///< The cosine of a crease: about 40 degrees.

  using Few = boost::container::small_vector<int, 12>;

  struct Edge {
    double length;
    int from;
    int to;
  };

  [[nodiscard]] Vector at(int node) const { return mesh_.nodes[node]; }
  [[nodiscard]] Vector area_of(const Triangle& own) const {
    return (at(own[1]) - at(own[0])).cross(at(own[2]) - at(own[0])) / 2;
  }
  [[nodiscard]] Vector area_round(int node) const {
    Vector sum = Vector::Zero();
    for (const int n : stars_[node]) {
      sum += area_of(mesh_.triangles[n]);
    }
    return sum;
  }
  [[nodiscard]] bool has(int triangle, int node) const {
    return std::ranges::count(mesh_.triangles[triangle], node) > 0;
  }
  [[nodiscard]] int third(int triangle, int a, int b) const {
    const Triangle& own = mesh_.triangles[triangle];
    return own[0] + own[1] + own[2] - a - b;
  }

  [[nodiscard]] Few sharers(int a, int b) const {
    Few found;
    std::ranges::copy_if(stars_[a], std::back_inserter(found), [&](int n) { return has(n, b); });
    return found;
  }

  [[nodiscard]] Few ring_of(int node) const {
    Few ring;
    for (const int n : stars_[node]) {
      std::ranges::copy_if(mesh_.triangles[n], std::back_inserter(ring),
                           [&](int k) { return k != node; });
    }
    std::sort(ring.begin(), ring.end());
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    return ring;
  }

  /// From the shortest to the longest.
  [[nodiscard]] std::vector<Edge> edges(double least, double most) const {
    std::vector<Edge> found;
    for (int k = 0; k < std::ssize(stars_); ++k) {
      for (const int other : ring_of(k)) {
        if (const double length = (at(other) - at(k)).norm();
            k < other && length >= least && length < most) {
          found.push_back({length, k, other});
        }
      }
    }
    std::ranges::stable_sort(found, {}, &Edge::length);
    return found;
  }

  [[nodiscard]] bool is_feature(int a, int b) const {
    const Few both = sharers(a, b);
    if (both.size() != 2 || mesh_.labels[both[0]] != mesh_.labels[both[1]]) {
      return true;
    }
    const Vector first = area_of(mesh_.triangles[both[0]]);
    const Vector second = area_of(mesh_.triangles[both[1]]);
    const bool needle =
        std::min(first.norm(), second.norm()) < 1e-7 * (at(a) - at(b)).squaredNorm();
    return !needle && first.dot(second) < crease_ * first.norm() * second.norm();
  }

  /// 0 for a free node, 2 for one on a straight enough line, and more for a corner.
  [[nodiscard]] int features_at(int node) const {
    int count = 0;
    Vector sum = Vector::Zero();
    for (const int other : ring_of(node)) {
      if (is_feature(node, other)) {
        ++count;
        sum += (at(other) - at(node)).normalized();
      }
    }
    return count == 0 ? 0 : count == 2 && sum.norm() < 0.7 ? 2 : 3;
  }

  /// Whether a node can go to a place without turning a triangle over. Those with `gone` vanish.
  [[nodiscard]] bool keeps_facing(int node, int gone, const Vector& place) const {
    return std::ranges::all_of(stars_[node], [&](int n) {
      const auto moved = [&](int corner) {
        const int k = mesh_.triangles[n][corner];
        return k == node ? place : at(k);
      };
      const Vector before = area_of(mesh_.triangles[n]);
      const Vector first = moved(1) - moved(0);
      const Vector second = moved(2) - moved(0);
      const Vector after = first.cross(second);
      const bool needle = before.norm() < 1e-7 * (first.squaredNorm() + second.squaredNorm());
      return has(n, gone) || needle ||
             after.dot(before) > 0.5 * after.norm() * before.norm() + 1e-6 * before.squaredNorm();
    });
  }

  void attach(int triangle) {
    for (const int k : mesh_.triangles[triangle]) {
      stars_[k].push_back(triangle);
    }
  }

  /// With no corners, it is gone.
  void replace(int triangle, const Triangle& corners) {
    for (const int k : mesh_.triangles[triangle]) {
      stars_[k].erase(std::find(stars_[k].begin(), stars_[k].end(), triangle));
    }
    mesh_.triangles[triangle] = corners;
    if (corners[0] >= 0) {
      attach(triangle);
    }
  }

  [[nodiscard]] Triangle with(int triangle, int old, int node) const {
    Triangle corners = mesh_.triangles[triangle];
    std::ranges::replace(corners, old, node);
    return corners;
  }

  void split(int a, int b) {
    const auto middle = static_cast<int>(stars_.size());
    mesh_.nodes.emplace_back((at(a) + at(b)) / 2);
    stars_.emplace_back();
    for (const int n : sharers(a, b)) {
      mesh_.triangles.push_back(with(n, a, middle));
      mesh_.labels.push_back(int{mesh_.labels[n]});
      attach(static_cast<int>(mesh_.triangles.size()) - 1);
      replace(n, with(n, b, middle));
    }
  }

  /// Where two nodes become one: at the one with more features, or else between them, where the
  /// volume is kept.
  [[nodiscard]] Vector meeting_place(int a, int b, int own, int other) const {
    Vector middle = own > other ? at(a) : Vector((at(a) + at(b)) / 2);
    if (own > 0) {
      return middle;
    }
    double lost = 0;
    Vector area = Vector::Zero();
    for (const int node : {a, b}) {
      for (const int n : stars_[node]) {
        if (node == a || !has(n, a)) {
          const Vector each = area_of(mesh_.triangles[n]);
          lost += each.dot(at(node) - middle);
          area += each;
        }
      }
    }
    const double rise = area.norm() > 0 ? lost / area.norm() : 0;
    return std::abs(rise) < (at(a) - at(b)).norm() ? Vector(middle + rise * area.normalized())
                                                   : middle;
  }

  bool collapse(int a, int b) {
    const Few both = sharers(a, b);
    if (both.empty()) {
      return false;
    }
    int own = features_at(a);
    int other = features_at(b);
    if (own < other) {
      std::swap(a, b);
      std::swap(own, other);
    }
    const bool tiny = (at(a) - at(b)).norm() < side_ / 20;
    if ((other > 0 && !is_feature(a, b)) || (other > 2 && !tiny)) {
      return false;
    }
    const Vector place = meeting_place(a, b, own, other);
    const Few first = ring_of(a);
    const Few second = ring_of(b);
    Few all;
    std::ranges::set_union(first, second, std::back_inserter(all));
    // Any other neighbour of both would be pinched, and a tetrahedron has nothing to spare.
    if (first.size() + second.size() - all.size() != both.size() || all.size() <= 4 ||
        std::ranges::any_of(all, [&](int k) { return (at(k) - place).norm() > 4 * side_ / 3; }) ||
        !keeps_facing(a, b, place) || !keeps_facing(b, a, place)) {
      return false;
    }
    for (const int n : Few(stars_[b])) {
      replace(n, has(n, a) ? Triangle{-1, -1, -1} : with(n, b, a));
    }
    mesh_.nodes[a] = place;
    return true;
  }

  /// Towards Delaunay's triangles, where the surface is nearly flat.
  void flip(int a, int b) {
    const Few both = sharers(a, b);
    if (both.size() != 2 || is_feature(a, b)) {
      return;
    }
    const int c = third(both[0], a, b);
    const int d = third(both[1], a, b);
    const auto cosine = [&](int apex) {
      return (at(a) - at(apex)).normalized().dot((at(b) - at(apex)).normalized());
    };
    const Triangle first = with(both[0], b, d);
    const Triangle second = with(both[1], a, c);
    if (c != d && cosine(c) + cosine(d) < -1e-6 && sharers(c, d).empty() &&
        area_of(first).normalized().dot(area_of(second).normalized()) > 0.8) {
      replace(both[0], first);
      replace(both[1], second);
    }
  }

  Mesh& mesh_;
  double side_;
  double crease_ = sharp;
  std::vector<Few> stars_;  ///< The triangles round each node.
};

}  // namespace

void remesh(Mesh& mesh, double side) {
  constexpr int rounds = 6;
  const double volume = mesh.volume();
  Remesher remesher(mesh, side);
  const bool closed = remesher.closed();
  for (int round = 0; round < rounds; ++round) {
    remesher.split_long_edges();
    remesher.collapse_edges(0.8, false);
    remesher.collapse_edges(0.15, true);  // the grid cannot feel such creases, as of a rough scan
    remesher.flip_edges();
    remesher.even_out();
  }
  for (int round = 0; round < 2 && closed; ++round) {
    remesher.restore(volume);
  }
  mesh = remesher.result();
}

}  // namespace chyle
