#include "mesh_files.hpp"

#include <Eigen/Geometry>
#include <numeric>
#include <span>
#include <utility>

#include "gmsh_file.hpp"

namespace chyle {
namespace {

constexpr std::size_t most_triangles = 2'000'000;

/// Collects a file's faces, under the names of the groups that they are in.
class Faces {
public:
  explicit Faces(std::string name) : name_(std::move(name)) { enter({}); }

  Mesh mesh;
  std::size_t line = 0;

  [[noreturn]] void fail(const std::string& complaint) const {
    throw InputError(name_ + (line > 0 ? ":" + std::to_string(line) : "") + ": " + complaint);
  }

  void enter(const std::set<std::string>& groups) {
    const auto [found, is_new] = labels_.emplace(groups, mesh.names.size());
    if (is_new) {
      mesh.names.emplace_back(groups.begin(), groups.end());
    }
    label_ = found->second;
  }

  void add_node(const Vector& at) {
    if (!(at.cwiseAbs().array() < 1e30).all()) {
      fail("a vertex is not finite.");
    }
    mesh.nodes.push_back(at);
  }

  /// Cuts ears off a polygon, which may be concave.
  void add(std::vector<int> corners) {
    if (corners.size() < 3 || corners.size() > 1000) {
      fail(fmt::format("a face has {} corners, but needs 3 to 1000.", corners.size()));
    }
    const auto at = [&](std::size_t n) { return mesh.nodes[corners[n % corners.size()]]; };
    Vector normal = Vector::Zero();
    for (std::size_t n = 2; n < corners.size() && corners.size() > 3; ++n) {
      normal += (at(n - 1) - at(0)).cross(at(n) - at(0));
    }
    const auto left = [&](std::size_t a, std::size_t b, std::size_t c) {
      return (at(b) - at(a)).cross(at(c) - at(a)).dot(normal);
    };
    const auto is_ear = [&](std::size_t n) {
      bool empty = left(n, n + 1, n + 2) > 0;
      for (std::size_t k = n + 3; empty && k < n + corners.size(); ++k) {
        empty = std::min({left(n, n + 1, k), left(n + 1, n + 2, k), left(n + 2, n, k)}) < 0;
      }
      return empty;
    };
    while (corners.size() > 2) {
      std::size_t n = 0;
      while (corners.size() > 3 && n < corners.size() && !is_ear(n)) {
        ++n;
      }
      const std::size_t count = corners.size();
      mesh.triangles.push_back(
          {corners[n % count], corners[(n + 1) % count], corners[(n + 2) % count]});
      mesh.labels.push_back(label_);
      corners.erase(corners.begin() + static_cast<int>((n + 1) % count));
    }
    if (mesh.triangles.size() > most_triangles) {
      fail(fmt::format("the mesh is past the limit of {} triangles.", most_triangles));
    }
  }

  /// The last `count` nodes.
  void add_last(int count) {
    std::vector<int> corners(count);
    std::iota(corners.begin(), corners.end(), std::ssize(mesh.nodes) - count);
    add(corners);
  }

private:
  std::string name_;
  std::map<std::set<std::string>, int> labels_;
  int label_ = 0;
};

using Words = std::vector<std::string_view>;

/// Calls `visit(words)` for each line that has any. The first is in lower case.
template <class Visit>
void for_each_line(std::string text, Faces& faces, const Visit& visit) {
  for (std::size_t at = text.find("\\\n"); at != std::string::npos; at = text.find("\\\n", at)) {
    text.replace(at, 2, "  ");
  }
  Words words;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    ++faces.line;
    end = std::min(text.find('\n', start), text.size());
    std::string_view rest(&text[start], end - start);
    rest = trimmed(rest.substr(0, rest.find('#')));
    for (words.clear(); !rest.empty(); rest = trimmed(rest.substr(words.back().size()))) {
      words.push_back(rest.substr(0, rest.find_first_of(" \t")));
    }
    if (!words.empty()) {
      char* first = &text[words[0].data() - text.data()];
      std::transform(first, first + words[0].size(), first,
                     [](unsigned char c) { return std::tolower(c); });
      visit(words);
    }
  }
}

Vector vertex_of(const Words& words, const Faces& faces) {
  Vector at;
  for (const int axis : axes) {
    std::string word(axis + 1 < std::ssize(words) ? words[axis + 1] : "");
    std::ranges::replace(word, ',', '.');
    const char* end = word.data() + word.size();
    const auto [stop, error] =
        std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, at[axis]);
    if (error != std::errc{} || stop != end) {
      faces.fail(fmt::format("a vertex needs three numbers, but has '{}'.", excerpt(word)));
    }
  }
  return at;
}

std::set<std::string> group_of(const Words& words) {
  return words.size() > 1 ? std::set{region_name(std::string(words[1]))} : std::set<std::string>{};
}

void read_text_stl(const std::string& text, Faces& faces) {
  int corners = 0;
  for_each_line(text, faces, [&](const Words& words) {
    if (words[0] == "solid") {
      faces.enter(group_of(words));
    } else if (words[0] == "vertex") {
      faces.add_node(vertex_of(words, faces));
      ++corners;
    } else if (words[0] == "endloop") {
      faces.add_last(std::exchange(corners, 0));
    }
  });
  if (corners > 0) {
    faces.fail("the file is cut off within a facet.");
  }
}

void read_binary_stl(const std::string& bytes, std::size_t count, Faces& faces) {
  for (std::size_t facet = 0; facet < count; ++facet) {
    Eigen::Matrix3f corners;
    std::memcpy(corners.data(), &bytes[84 + 50 * facet + 12], sizeof corners);
    for (const int corner : {0, 1, 2}) {
      faces.add_node(corners.col(corner).cast<double>());
    }
    faces.add_last(3);
  }
}

void read_obj(const std::string& text, Faces& faces) {
  for_each_line(text, faces, [&](const Words& words) {
    if (words[0] == "v") {
      faces.add_node(vertex_of(words, faces));
    } else if (words[0] == "g" || words[0] == "o") {
      faces.enter(group_of(words));
    } else if (words[0] == "f") {
      const auto count = static_cast<int>(faces.mesh.nodes.size());
      std::vector<int> corners;
      for (const std::string_view word : std::span(words).subspan(1)) {
        int number = 0;  // from 1, or backwards from -1
        std::from_chars(word.data(), word.data() + word.size(), number);
        if (number == 0 || number > count || number < -count) {
          faces.fail(fmt::format("a face has the vertex '{}', but there are {} so far.",
                                 excerpt(word), count));
        }
        corners.push_back(number > 0 ? number - 1 : count + number);
      }
      faces.add(corners);
    }
  });
}

class GmshSurfaces : GmshFile {
public:
  GmshSurfaces(const std::filesystem::path& file, Faces& faces) : GmshFile(file) {
    faces.mesh.nodes.assign(nodes_.begin(), nodes_.end());
    // Version 2 lists an element once for each of its groups.
    std::map<Entity, std::set<std::string>> groups;
    for (const Element& element : elements_) {
      for (const int physical : element.physicals) {
        if (element.entity.first == 2) {
          groups[element.entity].insert(name_of({2, std::abs(std::max(physical, -INT_MAX))}));
        }
      }
    }
    for (const Element& element : elements_) {
      if (element.entity.first == 2) {
        std::set<std::string> own =
            element.entity.second != 0 ? groups[element.entity] : std::set<std::string>{};
        for (const int physical : element.physicals) {
          own.insert(name_of({2, std::abs(std::max(physical, -INT_MAX))}));
        }
        faces.enter(own);
        faces.add(element.corners);
      }
    }
    if (faces.mesh.triangles.empty()) {
      faces.fail(
          "the mesh has no element of a surface. Once there is a physical group, Gmsh saves only "
          "what is in one: add a Physical Surface, and mesh with gmsh -2.");
    }
  }
};

}  // namespace

Mesh read_mesh(const std::filesystem::path& file) {
  Faces faces(file.string());
  const std::string bytes = read_mesh_bytes(file);
  std::uint32_t facets = 0;
  if (bytes.size() >= 84) {
    std::memcpy(&facets, &bytes[80], sizeof facets);
  }
  const std::size_t wanted = 84 + std::size_t{50} * facets;
  const bool has_mark = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff");
  // A binary STL may begin with "solid" too, and have some bytes after its last facet.
  if (bytes.starts_with("$MeshFormat")) {
    const GmshSurfaces surfaces(file, faces);
  } else if (bytes.size() >= wanted && bytes.size() < wanted + 50) {
    read_binary_stl(bytes, facets, faces);
  } else if (!has_mark && bytes.find('\0') != std::string::npos) {
    faces.fail(
        fmt::format("this is no whole STL, OBJ or Gmsh file. As a binary STL of {} facets it "
                    "needs {} bytes, but it has {}.",
                    facets, wanted, bytes.size()));
  } else if (const std::string text = decode_text(bytes, file.string());
             trimmed(text).starts_with('$')) {
    const GmshSurfaces surfaces(file, faces);
  } else if (text.find("endloop") != std::string::npos ||
             text.find("ENDLOOP") != std::string::npos) {
    read_text_stl(text, faces);
  } else {
    read_obj(text, faces);
  }
  faces.line = 0;
  if (faces.mesh.triangles.empty()) {
    faces.fail("it has no face of an STL, OBJ or Gmsh file.");
  }
  return std::move(faces.mesh);
}

}  // namespace chyle
