#include "gmsh.hpp"

#include <chyle/sensors.hpp>
#include <climits>
#include <set>

#include "gmsh_file.hpp"

namespace chyle {
namespace {

class GmshReader : GmshFile {
public:
  explicit GmshReader(const std::filesystem::path& file) : GmshFile(file) {}

  Figure figure() {
    if (std::ranges::none_of(elements_, [](const Element& one) { return one.entity.first > 0; })) {
      in_.fail(
          "the mesh has no line and no triangle. Mesh it with gmsh -2, and note that once "
          "there is a physical group, Gmsh saves only what is in one.");
    }
    require_flat();
    orient();
    Figure figure;
    std::vector<int> numbers(nodes_.size(), -1);
    std::set<std::vector<int>> seen;  // version 2 lists an element once for each of its groups
    for (Element& element : elements_) {
      if (element.entity.first == 0 && element.physicals.empty()) {
        continue;  // such as the centre of an arc
      }
      for (int& node : element.corners) {
        if (numbers[node] < 0) {
          numbers[node] = static_cast<int>(figure.nodes.size());
          figure.nodes.emplace_back(nodes_[node].head<2>());
        }
        node = numbers[node];
      }
      std::vector<int> key = element.corners;
      std::ranges::sort(key);
      if (seen.insert(key).second) {
        add(element, !element.physicals.empty() && element.physicals[0] < 0, figure.nodes,
            figure.whole);
      }
      std::set<std::string> names;
      for (const int physical : element.physicals) {
        const std::string name =
            name_of({element.entity.first, std::abs(std::max(physical, -INT_MAX))});
        if (names.insert(name).second) {
          add(element, physical < 0, figure.nodes, figure.groups[name]);
        }
      }
    }
    require_no_hole(figure);
    return figure;
  }

private:
  [[noreturn]] void fail_at(const Element& element, const std::string& complaint) const {
    const Eigen::Vector3d& at = nodes_[element.corners[0]];
    in_.fail(
        fmt::format("element {}, near ({:g}, {:g}), {}", element.tag, at.x(), at.y(), complaint),
        element.place);
  }

  void require_flat() const {
    const Eigen::Vector3d& first = nodes_[elements_[0].corners[0]];
    double size = 0;
    for (const Eigen::Vector3d& node : nodes_) {
      size = std::max(size, (node - first).norm());
    }
    for (const Element& element : elements_) {
      for (int last = element.corners.back(); const int node : element.corners) {
        if (std::abs(nodes_[node].z() - first.z()) > 1e-6 * size) {
          fail_at(element, "leaves the plane of x and y. This box has two dimensions.");
        }
        if (element.corners.size() > 1 &&
            (nodes_[node] - nodes_[last]).head<2>().norm() <= 1e-12 * size) {
          fail_at(element, "has two corners at one place.");
        }
        last = node;
      }
    }
  }

  /// Twice the signed area of the triangle at each corner.
  [[nodiscard]] std::vector<double> turns_of(const Element& element) const {
    const std::size_t count = element.corners.size();
    const auto at = [&](std::size_t n) {
      return Vector(nodes_[element.corners[n % count]].head<2>());
    };
    std::vector<double> turns;
    for (std::size_t n = 0; n < count && count > 2; ++n) {
      turns.push_back(left_of(at(n + 1) - at(n)).dot(at(n + 2) - at(n + 1)));
    }
    return turns;
  }

  /// Makes each element run anticlockwise. Neighbours then pass their common side in opposite
  /// directions, unless they lie on the same side of it, which is a fold.
  void orient() {
    std::set<std::vector<int>> seen;
    std::map<std::pair<Entity, Figure::Line>, Tag> sides;
    for (Element& element : elements_) {
      const std::vector<double> turns = turns_of(element);
      if (turns.empty()) {
        continue;
      }
      const double sign = turns[0] < 0 ? -1 : 1;
      if (std::ranges::any_of(turns, [&](double turn) { return sign * turn <= 0; })) {
        fail_at(element, turns.size() == 3
                             ? "is flat: its corners lie on one line."
                             : "is twisted or flat: its corners do not all turn the same way.");
      }
      if (sign < 0) {
        std::ranges::reverse(element.corners);
      }
      std::vector<int> key = element.corners;
      std::ranges::sort(key);
      if (!seen.insert(key).second) {
        continue;
      }
      for (int last = element.corners.back(); const int node : element.corners) {
        const auto [side, is_new] =
            sides.emplace(std::pair(element.entity, Figure::Line{last, node}), element.tag);
        if (!is_new) {
          fail_at(element,
                  fmt::format("lies over element {}: the mesh is folded there.", side->second));
        }
        last = node;
      }
    }
  }

  static void add(const Element& element, bool reversed, const Places& nodes,
                  Figure::Group& group) {
    std::vector<int> at = element.corners;
    if (reversed && at.size() == 2) {
      std::swap(at[0], at[1]);
    }
    if (at.size() == 4 &&
        (nodes[at[0]] - nodes[at[2]]).norm() > (nodes[at[1]] - nodes[at[3]]).norm()) {
      std::ranges::rotate(at, at.begin() + 1);
    }
    if (at.size() == 1) {
      group.nodes.push_back(at[0]);
    } else if (at.size() == 2) {
      group.lines.push_back({at[0], at[1]});
    }
    for (std::size_t n = 2; n < at.size(); ++n) {
      group.triangles.push_back({at[0], at[n - 1], at[n]});
    }
  }

  /// A hole that is meant has lines round it, or more sides than one element.
  void require_no_hole(const Figure& figure) const {
    const std::set<Figure::Line> lines(figure.whole.lines.begin(), figure.whole.lines.end());
    const bool quadrangles =
        std::ranges::any_of(elements_, [](auto& one) { return one.corners.size() == 4; });
    for (const Curve& loop : figure.curves_of({.triangles = figure.whole.triangles})) {
      const std::vector<int>& at = loop.points;
      if (loop.closed && at.size() <= (quadrangles ? 4U : 3U) && !lines.contains({at[0], at[1]}) &&
          !lines.contains({at[1], at[0]}) &&
          left_of(figure.nodes[at[1]] - figure.nodes[at[0]])
                  .dot(figure.nodes[at[2]] - figure.nodes[at[0]]) < 0) {
        in_.fail(
            fmt::format("an element is missing: the mesh has a hole of its size near ({:g}, {:g}).",
                        figure.nodes[at[0]].x(), figure.nodes[at[0]].y()));
      }
    }
  }
};

}  // namespace

Figure read_gmsh(const std::filesystem::path& file) { return GmshReader(file).figure(); }

}  // namespace chyle
