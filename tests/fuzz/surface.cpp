// Any bytes as an STL, OBJ or Gmsh file, which is then mended and meshed anew.
#include "harness.hpp"
#include "mending.hpp"
#include "mesh_files.hpp"

void fuzz(const std::string& bytes) {
  chyle::Mesh mesh = chyle::read_mesh(write("a.stl", bytes));
  chyle::mend(mesh, 0);
  chyle::remesh(mesh, mesh.box().sizes().maxCoeff() / 3);
  for (const chyle::Triangle& corners : mesh.triangles) {
    for (const int k : corners) {
      require([&] { return k >= 0 && k < std::ssize(mesh.nodes); });
    }
  }
}
