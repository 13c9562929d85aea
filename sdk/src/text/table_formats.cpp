#include <chyle/table_formats.hpp>

namespace chyle::formats {
namespace {

using Column = TableFormat::Column;

Column point(const char* name) { return {name, TableFormat::Range::index}; }
Column stiffness(const char* unit = "N/m") {
  return {"stiffness", TableFormat::Range::not_negative, unit};
}
Column mass() { return {"mass", TableFormat::Range::positive, "kg"}; }

Column rest_length(std::optional<double> fallback = {}) {
  return {"rest_length", TableFormat::Range::not_negative, "m", fallback};
}

Column damping(std::optional<double> fallback = {}) {
  return {"damping", TableFormat::Range::not_negative, "N s/m", fallback};
}

}  // namespace

TableFormat points() {
  return {{{"x", TableFormat::Range::any, "m"}, {"y", TableFormat::Range::any, "m"}}};
}

TableFormat links() { return {{point("i"), point("j")}, true}; }

TableFormat springs() {
  return {{point("i"),
           point("j"),
           stiffness(),
           rest_length(),
           {"exponent", TableFormat::Range::not_negative, "", 1}}};
}

TableFormat ibamr_springs() {
  return as_ibamr({{point("i"),
                    point("j"),
                    stiffness(),
                    rest_length(0),
                    {"function", TableFormat::Range::any, "", 0}},
                   true});
}

TableFormat damped_springs() {
  return {{point("i"), point("j"), stiffness(), rest_length(), damping()}};
}

TableFormat beams() {
  return {{point("p"),
           point("q"),
           point("r"),
           stiffness(),
           {"curvature_x", TableFormat::Range::any, "m", 0},
           {"curvature_y", TableFormat::Range::any, "m", 0}}};
}

TableFormat torsion_beams() {
  return {{point("p"),
           point("q"),
           point("r"),
           stiffness("N/m^3"),
           {"curvature", TableFormat::Range::any, "m^2"}}};
}

TableFormat targets() { return {{point("i"), stiffness(), damping(0)}}; }

TableFormat masses() { return {{point("i"), stiffness(), mass()}}; }

TableFormat ibamr_masses() { return as_ibamr({{point("i"), mass(), stiffness()}}); }

TableFormat porous() {
  return {{point("i"),
           {"permeability", TableFormat::Range::not_negative, "m/(Pa s)"},
           {"stencil", TableFormat::Range::any, "", 0}}};
}

TableFormat poroelastic() { return {{point("i"), {"resistance", TableFormat::Range::positive}}}; }

TableFormat muscles() {
  return {{point("i"),
           point("j"),
           {"optimal_length", TableFormat::Range::positive, "m"},
           {"width", TableFormat::Range::positive},
           {"a", TableFormat::Range::not_negative, "N"},
           {"b", TableFormat::Range::positive, "m/s"},
           {"strength", TableFormat::Range::not_negative, "N"}}};
}

TableFormat three_element_muscles() {
  TableFormat format = muscles();
  format.columns.push_back(stiffness());
  format.columns.push_back({"exponent", TableFormat::Range::not_negative, "", 1});
  return format;
}

TableFormat lattice() {
  TableFormat format = points();
  format.columns.push_back({"value"});
  return format;
}

TableFormat lattice_3d() {
  TableFormat format = lattice();
  format.columns.insert(format.columns.begin() + 2, {"z", TableFormat::Range::any, "m"});
  return format;
}

TableFormat as_ibamr(TableFormat format) {
  format.skips_as_ibamr = true;
  return format;
}

}  // namespace chyle::formats
