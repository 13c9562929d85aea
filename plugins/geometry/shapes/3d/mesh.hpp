#pragma once

#include <Eigen/Geometry>
#include <chyle/setup.hpp>
#include <chyle/structure.hpp>

namespace chyle {

/// A surface that is yet to be laid out.
struct Mesh {
  Places nodes = {};
  std::vector<Triangle> triangles = {};
  std::map<std::string, std::vector<int>> rims = {};  ///< They become regions,
  std::vector<std::vector<std::string>> names =
      {};                        ///< as do the groups that each label stands for.
  std::vector<int> labels = {};  ///< For each triangle, if there are names.

  /// Round its triangles.
  [[nodiscard]] Eigen::AlignedBox3d box() const;
  [[nodiscard]] double area() const;
  /// m^3, if it is closed. It is negative if its normals point inwards.
  [[nodiscard]] double volume() const;
};

/// The unit sphere, from an icosahedron whose edges are each divided into `parts`. It is symmetric
/// in the three planes of the axes.
[[nodiscard]] Mesh unit_sphere(int parts);

/// Rows of nodes along u, at equal steps of v, with every other row shifted by half a step.
struct Rows {
  std::array<int, 2> steps;  ///< Along u and v. The second is even.
  std::array<bool, 2> closed;

  /// Its normals are along du x dv. Its open sides are the rims start, end, first_row and last_row.
  [[nodiscard]] Mesh mesh(const std::function<Vector(double, double)>& place) const;
};

/// The key that every surface has.
struct Fineness {
  double spacing = 0;

  void declare(Schema& schema);
  /// m: how long a triangle's sides should be.
  [[nodiscard]] double side(const Setup& setup) const;
  /// A count of parts along `length`, which is refused if it is absurd.
  [[nodiscard]] int parts(double length, const Setup& setup) const;
};

/// The keys of a surface that may have a rim.
struct SheetSettings : Fineness {
  Region attach;

  void declare(Schema& schema);
};

/// A structure that lays out copies of a mesh. With several, each is a part.
class Meshed : public Structure {
public:
  void lay_out(Layout& layout) const final;

protected:
  /// Nodes of its rim that lie on the surface `attach` become the nearest points of that.
  Meshed(Mesh mesh, Places offsets, const Setup& setup, const Region& attach = {});

private:
  void share_points(const Region& attach, const Setup& setup);

  Mesh mesh_;
  Places offsets_;
  std::vector<int> shared_;    ///< For each node, the point of another structure that it is, or -1.
  std::vector<double> areas_;  ///< m^2, that each node stands for.
};

}  // namespace chyle
