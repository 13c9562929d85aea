// Any bytes as a mesh of Gmsh's, which is then refined and laid out.
#include "gmsh.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  chyle::Figure figure = chyle::read_gmsh(write("a.msh", bytes));
  double size = 0;
  for (const chyle::Vector& node : figure.nodes) {
    size = std::max(size, (node - figure.nodes[0]).norm());
  }
  figure.refine(size / 3);
  chyle::Points points;
  chyle::Layout layout(points, "mesh");
  figure.lay_out(layout, {chyle::Vector::Zero()});
  for (const auto& [name, region] : points.regions()) {
    for (const int k : region) {
      require([&] { return k >= 0 && k < points.size(); });
    }
  }
}
