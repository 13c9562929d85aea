#pragma once

#include <chyle/characters.hpp>
#include <chyle/vectors.hpp>
#include <climits>
#include <map>
#include <set>
#include <unordered_map>

#include "gmsh_stream.hpp"

namespace chyle {

/// A group's name in a file, as a region's must be.
[[nodiscard]] inline std::string region_name(std::string name) {
  std::erase(name, '"');
  name = std::string(trimmed(std::string_view(name).substr(0, name.find_first_of("\r\n"))));
  std::ranges::replace_if(
      name, [](char c) { return !is_name_character(c) && c != '-'; }, '_');
  return name;
}

/// The nodes, elements and names of a .msh file.
class GmshFile {
protected:
  static constexpr std::size_t most_entries = 2'000'000;  // nodes, and elements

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

  explicit GmshFile(const std::filesystem::path& file) : in_(file) {
    read_format();
    while (!(in_.section = in_.word()).empty()) {
      in_.rest_of_line();
      read_section();
    }
  }

  [[nodiscard]] std::string name_of(const Entity& physical) const {
    const auto found = names_.find(physical);
    const std::string name = found != names_.end() ? region_name(found->second) : "";
    return !name.empty()
               ? name
               : fmt::format("{}_{}", std::array{"point", "curve", "surface"}[physical.first],
                             physical.second);
  }

  GmshStream in_;
  std::vector<Eigen::Vector3d> nodes_;
  std::vector<Element> elements_;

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
    static const std::map<int, int> solids{{4, 4},   {5, 8},   {6, 6},   {7, 5},
                                           {11, 10}, {12, 27}, {13, 18}, {14, 14},
                                           {17, 20}, {18, 15}, {19, 13}};  // their nodes
    if (const auto found = solids.find(number); dimensions == 3 && found != solids.end()) {
      return {3, 0, found->second};
    }
    const bool solid = solids.contains(number);
    in_.fail(
        solid ? "the mesh has elements of three dimensions, and this box has two."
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

  bool old_ = false;  ///< Whether it is of version 2.
  std::map<Entity, std::string> names_;
  std::map<Entity, std::vector<int>> physicals_;
  std::unordered_map<Tag, int> indices_;
};

}  // namespace chyle
