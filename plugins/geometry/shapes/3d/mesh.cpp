#include "mesh.hpp"

#include <Eigen/Geometry>
#include <chyle/3d/closest_point.hpp>
#include <numbers>
#include <numeric>
#include <set>

namespace chyle {

Eigen::AlignedBox3d Mesh::box() const {
  Eigen::AlignedBox3d all;
  for (const auto& [a, b, c] : triangles) {
    all.extend(nodes[a]).extend(nodes[b]).extend(nodes[c]);
  }
  return all;
}

double Mesh::area() const {
  double sum = 0;
  for (const auto& [a, b, c] : triangles) {
    sum += (nodes[b] - nodes[a]).cross(nodes[c] - nodes[a]).norm() / 2;
  }
  return sum;
}

double Mesh::volume() const {
  double sum = 0;
  for (const auto& [a, b, c] : triangles) {
    sum += (nodes[a] - nodes[0]).dot((nodes[b] - nodes[0]).cross(nodes[c] - nodes[0])) / 6;
  }
  return sum;
}

Mesh unit_sphere(int parts) {
  Places tips;
  for (int n = 0; n < 12; ++n) {
    Vector tip = Vector::Zero();
    tip[n % 3] = n / 3 % 2 == 0 ? 1 : -1;
    tip[(n + 1) % 3] = n < 6 ? std::numbers::phi : -std::numbers::phi;
    tips.push_back(tip);
  }
  Mesh mesh;
  std::map<std::array<int, 12>, int> numbers;  // by the share that each tip has in a node
  const auto add_face = [&](int a, int b, int c) {
    const auto node = [&](int i, int j) {
      std::array<int, 12> shares{};
      std::tie(shares[a], shares[b], shares[c]) = std::tuple(parts - i - j, i, j);
      const auto [found, is_new] = numbers.emplace(shares, mesh.nodes.size());
      if (is_new) {  // sines spread the nodes evenly along the arcs
        const auto pull = [&](int tip) -> Vector {
          return std::sin(std::atan(2.0) * shares[tip] / parts) * tips[tip];
        };
        mesh.nodes.push_back((pull(a) + pull(b) + pull(c)).normalized());
      }
      return found->second;
    };
    for (int i = 0; i < parts; ++i) {
      for (int j = 0; i + j < parts; ++j) {
        mesh.triangles.push_back({node(i, j), node(i + 1, j), node(i, j + 1)});
        if (i + j + 1 < parts) {
          mesh.triangles.push_back({node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
        }
      }
    }
  };
  const auto joined = [&](int a, int b) { return std::abs((tips[a] - tips[b]).norm() - 2) < 1e-9; };
  for (int a = 0; a < 12; ++a) {
    for (int b = a + 1; b < 12; ++b) {
      for (int c = a + 1; c < 12; ++c) {
        if (joined(a, b) && joined(b, c) && joined(c, a) &&
            tips[a].dot(tips[b].cross(tips[c])) > 0) {
          add_face(a, b, c);
        }
      }
    }
  }
  return mesh;
}

Mesh Rows::mesh(const std::function<Vector(double, double)>& place) const {
  using Row = std::vector<std::pair<int, int>>;  // nodes, after their u in half steps
  Mesh mesh;
  std::vector<Row> rows;
  const int last = 2 * steps[0];
  for (int j = 0; j < steps[1] + (closed[1] ? 0 : 1); ++j) {
    Row& row = rows.emplace_back();
    for (int half = 0; half <= last; ++half) {
      if (closed[0] ? half < last && half % 2 == j % 2 : half % last == 0 || half % 2 == j % 2) {
        row.emplace_back(half, mesh.nodes.size());
        mesh.nodes.push_back(place(1.0 * half / last, 1.0 * j / steps[1]));
        if (!closed[1] && j % steps[1] == 0) {
          mesh.rims[j == 0 ? "first_row" : "last_row"].push_back(row.back().second);
        }
      }
    }
    if (closed[0]) {
      row.emplace_back(row.front().first + last, row.front().second);
    } else {
      mesh.rims["start"].push_back(row.front().second);
      mesh.rims["end"].push_back(row.back().second);
    }
  }
  std::set<int> all;
  for (const auto& [name, nodes] : mesh.rims) {
    all.insert(nodes.begin(), nodes.end());
  }
  if (!all.empty()) {
    mesh.rims["rim"].assign(all.begin(), all.end());
  }
  for (int j = 0; j < steps[1]; ++j) {
    const Row& low = rows[j];
    const Row& high = rows[(j + 1) % rows.size()];
    for (std::size_t a = 0, b = 0; a + 1 < low.size() || b + 1 < high.size();) {
      const bool below = b + 1 == high.size() ||
                         (a + 1 < low.size() &&
                          low[a].first + low[a + 1].first < high[b].first + high[b + 1].first);
      mesh.triangles.push_back(
          {low[a].second, (below ? low[a + 1] : high[b + 1]).second, high[b].second});
      ++(below ? a : b);
    }
  }
  return mesh;
}

void Fineness::declare(Schema& schema) {
  schema.add("spacing", spacing, "m", "The side of a triangle. By default, two cells.")
      .positive()
      .optional();
}

double Fineness::side(const Setup& setup) const {
  const double cell = setup.grid().spacings().minCoeff();
  if (spacing > 0 && spacing < cell / 2) {
    setup.reject("spacing", "is under half a cell, which the fluid cannot feel.");
  }
  return spacing > 0 ? spacing : 2 * cell;
}

int Fineness::parts(double length, const Setup& setup) const {
  const double count = std::ceil(length / side(setup) - 1e-9);
  if (!(count <= 1000)) {
    setup.reject("spacing", "would need over a thousand triangles along " +
                                setup.grid().in_words(length) + ". Check the surface's units.");
  }
  return static_cast<int>(count);
}

void SheetSettings::declare(Schema& schema) {
  Fineness::declare(schema);
  schema
      .add("attach", attach,
           "An earlier surface. Where this one's rim lies on it, the two share their points.")
      .optional();
}

void Meshed::share_points(const Region& attach, const Setup& setup) {
  if (offsets_.size() > 1) {
    setup.reject("attach", "is for one copy. Give each a structure of its own.");
  }
  const Points& points = setup.points();
  std::vector<int> merged(mesh_.nodes.size());
  std::iota(merged.begin(), merged.end(), 0);
  std::map<int, int> taken;  // by a node
  for (const int node : mesh_.rims["rim"]) {
    const Vector at = mesh_.nodes[node] + offsets_.front();
    const auto distance = [&](int k) { return (points.start(k) - at).norm(); };
    for (const auto& [a, b, c] : attach.triangles) {
      Triangulation::Sides sides;
      sides << points.start(b) - points.start(a), points.start(c) - points.start(a);
      const int nearest = std::ranges::min({a, b, c}, {}, distance);
      if (ClosestPoint(sides, at - points.start(a)).away.norm() <
              setup.grid().spacings().minCoeff() / 2 &&
          (shared_[node] < 0 || distance(nearest) < distance(shared_[node]))) {
        shared_[node] = nearest;
      }
    }
    if (shared_[node] >= 0) {
      merged[node] = taken.emplace(shared_[node], node).first->second;
      mesh_.nodes[node] = points.start(shared_[node]) - offsets_.front();
    }
  }
  if (taken.size() < 2) {
    setup.reject("attach",
                 "needs a surface that lies within half a cell of some of this one's rim.");
  }
  for (std::size_t n = mesh_.triangles.size(); n-- > 0;) {
    auto& [a, b, c] = mesh_.triangles[n];
    std::tie(a, b, c) = std::tuple(merged[a], merged[b], merged[c]);
    // One that has come to lie within the other surface is of no use.
    if (a == b || b == c || c == a || std::min({shared_[a], shared_[b], shared_[c]}) >= 0) {
      mesh_.triangles.erase(mesh_.triangles.begin() + static_cast<long>(n));
      if (!mesh_.labels.empty()) {
        mesh_.labels.erase(mesh_.labels.begin() + static_cast<long>(n));
      }
    }
  }
}

Meshed::Meshed(Mesh mesh, Places offsets, const Setup& setup, const Region& attach)
    : mesh_(std::move(mesh)),
      offsets_(std::move(offsets)),
      shared_(mesh_.nodes.size(), -1),
      areas_(mesh_.nodes.size()) {
  const Grid& grid = setup.grid();
  if (!attach.name.empty()) {
    share_points(attach, setup);
  }
  for (const auto& [a, b, c] : mesh_.triangles) {
    const Vector first = nearest_image(mesh_.nodes[b] - mesh_.nodes[a], grid.periods());
    const Vector second = nearest_image(mesh_.nodes[c] - mesh_.nodes[a], grid.periods());
    const double area = first.cross(second).norm() / 2;
    if (!(area > 1e-6 * first.norm() * second.norm())) {
      setup.reject("type", "gives a triangle with no area, near " +
                               grid.in_words(Vector(mesh_.nodes[a] + offsets_.front())) + ".");
    }
    for (const int k : {a, b, c}) {
      areas_[k] += area / 3;
    }
  }
}

void Meshed::lay_out(Layout& layout) const {
  std::map<std::string, std::vector<std::vector<int>>> rims;
  std::map<std::string, Region> groups;
  const std::vector<std::string> none;
  for (const Vector& offset : offsets_) {
    std::vector<int> points;
    for (std::size_t k = 0; k < areas_.size(); ++k) {
      points.push_back(shared_[k] >= 0 ? shared_[k]
                                       : layout.add_point(mesh_.nodes[k] + offset, areas_[k]));
    }
    for (std::size_t n = 0; n < mesh_.triangles.size(); ++n) {
      const auto& [a, b, c] = mesh_.triangles[n];
      const Triangle corners{points[a], points[b], points[c]};
      layout.add_triangle(corners);
      for (const std::string& name : mesh_.labels.empty() ? none : mesh_.names[mesh_.labels[n]]) {
        groups[name].triangles.push_back(corners);
        groups[name].points.insert(groups[name].points.end(), corners.begin(), corners.end());
      }
    }
    for (const auto& [name, nodes] : mesh_.rims) {
      for (int& k : rims[name].emplace_back(nodes)) {
        k = points[k];
      }
    }
    if (offsets_.size() > 1) {
      layout.add_part(points);
    }
  }
  for (const auto& [name, parts] : rims) {
    layout.name_region(name, parts);
  }
  for (auto& [name, region] : groups) {
    region.name = name;
    std::ranges::sort(region.points);
    region.points.erase(std::unique(region.points.begin(), region.points.end()),
                        region.points.end());
    layout.add_region(region);
  }
  if (mesh_.rims.empty()) {
    layout.name_landmarks("centre", offsets_);
  }
}

}  // namespace chyle
