#include "gmsh.hpp"

#include <chyle/characters.hpp>
#include <chyle/sensors.hpp>
#include <climits>
#include <set>
#include <unordered_map>

#include "gmsh_stream.hpp"

namespace chyle {
namespace {

constexpr std::size_t most_entries = 2'000'000;  // nodes, and elements

using Tag = std::uint64_t;
using Entity = std::pair<int, int>;  // its dimension and its number

struct Element {
  Tag tag;
  Entity entity;
  std::vector<int> physicals;  ///< Negative for a group in which it runs the other way.
  std::vector<int> corners;
  std::size_t place;  ///< In the file.
};

struct ElementType {
  int dimension;
  int corners;
  int nodes;
};

class GmshReader {
public:
  explicit GmshReader(const std::filesystem::path& file) : in_(file) {
    read_format();
    while (!(in_.section = in_.word()).empty()) {
      in_.rest_of_line();
      read_section();
    }
  }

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
  void read_format() {
    in_.section = "$MeshFormat";
    if (in_.word() != in_.section) {
      in_.fail("this is no mesh of Gmsh's, which starts with $MeshFormat. Make one with gmsh -2.");
    }
    const std::string version(in_.word());
    old_ = version.starts_with('2');
    if (!old_ && version != "4.1") {
      in_.fail(
          fmt::format("the format is {}. Save it with -format msh41 or msh22.", excerpt(version)));
    }
    const bool binary = in_.text<int>() == 1;
    const int width = in_.text<int>();
    in_.rest_of_line();
    in_.binary = binary;
    if (binary && (width != 8 || in_.next<int>() != 1)) {
      in_.fail("the bytes are in another machine's order or width. Save the mesh as text.");
    }
    in_.end_section();
  }

  void read_section() {
    bool skips = false;
    if (in_.section == "$PhysicalNames") {
      for (Tag left = in_.text<Tag>(); left > 0; --left) {
        const int dimension = in_.text<int>();
        const int number = in_.text<int>();
        names_[{dimension, number}] = in_.rest_of_line();
      }
    } else if (in_.section == "$Entities") {
      read_entities();
    } else if (in_.section == "$Nodes") {
      old_ ? read_old_nodes(false) : read_nodes();
    } else if (in_.section == "$ParametricNodes" && old_) {
      read_old_nodes(true);
    } else if (in_.section == "$Elements") {
      old_ ? read_old_elements() : read_elements();
    } else if (in_.section == "$PartitionedEntities") {
      in_.fail("the mesh is partitioned. Save it whole.");
    } else if (!in_.section.starts_with('$')) {
      in_.fail("a section such as $Nodes should start here.");
    } else {
      skips = true;
    }
    in_.end_section(skips);
  }

  template <class Number>
  std::vector<Number> list(Tag count) {
    std::vector<Number> numbers;
    for (; count > 0; --count) {
      numbers.push_back(in_.next<Number>());
    }
    return numbers;
  }

  void read_entities() {
    for (int dimension = 0; const Tag count : list<Tag>(4)) {
      for (Tag left = count; left > 0; --left) {
        const int number = in_.next<int>();
        list<double>(dimension == 0 ? 3 : 6);
        physicals_[{dimension, number}] = list<int>(in_.next<Tag>());
        list<int>(dimension == 0 ? 0 : in_.next<Tag>());
      }
      ++dimension;
    }
  }

  void read_node(Tag tag) {
    const std::vector<double> at = list<double>(3);
    nodes_.emplace_back(at[0], at[1], at[2]);
    if (!(nodes_.back().cwiseAbs().array() < 1e30).all()) {
      in_.fail(fmt::format("node {} is not finite.", tag));
    }
    if (!indices_.emplace(tag, nodes_.size() - 1).second) {
      in_.fail(fmt::format("node {} is listed twice.", tag));
    }
    require_few(nodes_.size(), "nodes");
  }

  void read_nodes() {
    const std::vector<Tag> counts = list<Tag>(4);
    for (Tag block = 0; block < counts[0]; ++block) {
      const std::vector<int> head = list<int>(3);  // dimension, entity, whether it is parametric
      for (const Tag tag : list<Tag>(in_.next<Tag>())) {
        read_node(tag);
        list<double>(head[2] == 1 ? std::clamp(head[0], 0, 3) : 0);
      }
    }
  }

  /// A parametric node also has its entity, and a place on that curve or surface.
  void read_old_nodes(bool parametric) {
    Tag left = in_.text<Tag>();
    for (in_.rest_of_line(); left > 0; --left) {
      read_node(in_.next<std::uint32_t>());
      if (parametric) {
        const int dimension = list<int>(2)[0];
        list<double>(dimension == 1 || dimension == 2 ? dimension : 0);
      }
    }
  }

  ElementType type_of(int number) {
    static const std::map<int, ElementType> types{{15, {0, 1, 1}}, {1, {1, 2, 2}}, {8, {1, 2, 3}},
                                                  {2, {2, 3, 3}},  {9, {2, 3, 6}}, {3, {2, 4, 4}},
                                                  {10, {2, 4, 9}}, {16, {2, 4, 8}}};
    if (const auto found = types.find(number); found != types.end()) {
      return found->second;
    }
    const bool solid = (number >= 4 && number <= 7) || (number >= 11 && number <= 19);
    in_.fail(
        solid ? "the mesh has elements of three dimensions, and Chyle has two."
              : fmt::format("elements of type {} are not read. Mesh with -order 1 or 2.", number));
  }

  template <class Number>
  void read_element(Element element, const ElementType& type) {
    element.place = in_.place();
    for (const Number tag : list<Number>(type.nodes)) {
      const auto found = indices_.find(tag);
      if (found == indices_.end()) {
        in_.fail(fmt::format("element {} has the node {}, which is missing.", element.tag, tag));
      }
      element.corners.push_back(found->second);
    }
    element.corners.resize(type.corners);
    elements_.push_back(std::move(element));
    require_few(elements_.size(), "elements");
  }

  void read_elements() {
    const std::vector<Tag> counts = list<Tag>(4);
    for (Tag block = 0; block < counts[0]; ++block) {
      const std::vector<int> head = list<int>(3);  // dimension, entity, type
      const ElementType type = type_of(head[2]);
      const Entity entity(type.dimension, head[1]);
      for (Tag left = in_.next<Tag>(); left > 0; --left) {
        read_element<Tag>({in_.next<Tag>(), entity, physicals_[entity]}, type);
      }
    }
    if (elements_.size() != counts[1]) {
      in_.fail(fmt::format("there are {} elements, but the count says {}.", elements_.size(),
                           counts[1]));
    }
  }

  /// In binary, a head of type, count and tags comes before each run of elements.
  void read_old_elements() {
    const Tag count = in_.text<Tag>();
    for (in_.rest_of_line(); elements_.size() < count;) {
      std::vector<int> head = list<int>(3);
      const ElementType type = type_of(head[in_.binary ? 0 : 1]);
      for (int left = in_.binary ? head[1] : 1; left > 0; --left) {
        const Tag tag = in_.binary ? in_.next<int>() : head[0];
        std::vector<int> tags = list<int>(std::max(head[2], 0));  // physical, entity, ...
        tags.resize(2);
        read_element<std::uint32_t>(
            {tag, {type.dimension, tags[1]}, std::vector<int>(tags[0] != 0 ? 1 : 0, tags[0])},
            type);
      }
    }
  }

  void require_few(std::size_t count, const char* noun) const {
    if (count > most_entries) {
      in_.fail(fmt::format("the mesh is past the limit of {} {}.", most_entries, noun));
    }
  }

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
          fail_at(element, "leaves the plane of x and y. Chyle has two dimensions.");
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

  /// As a region's name must be.
  [[nodiscard]] std::string name_of(const Entity& physical) const {
    const auto found = names_.find(physical);
    std::string name;
    if (found != names_.end()) {
      std::ranges::copy_if(found->second, std::back_inserter(name),
                           [](char c) { return c != '"'; });
      name = trimmed(name.substr(0, name.find_first_of("\r\n")));
      std::ranges::replace_if(
          name, [](char c) { return !is_name_character(c) && c != '-'; }, '_');
    }
    return !name.empty()
               ? name
               : fmt::format("{}_{}", std::array{"point", "curve", "surface"}[physical.first],
                             physical.second);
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

  GmshStream in_;
  bool old_ = false;  ///< Whether it is of version 2.
  std::map<Entity, std::string> names_;
  std::map<Entity, std::vector<int>> physicals_;
  std::vector<Eigen::Vector3d> nodes_;
  std::unordered_map<Tag, int> indices_;
  std::vector<Element> elements_;
};

}  // namespace

Figure read_gmsh(const std::filesystem::path& file) { return GmshReader(file).figure(); }

}  // namespace chyle
