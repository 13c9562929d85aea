#pragma once

#include <chyle/table.hpp>

/// The tables of IB2d and IBAMR, which the table plugins and `chyle import` both read.
namespace chyle::formats {

[[nodiscard]] TableFormat points();          ///< x y
[[nodiscard]] TableFormat links();           ///< i j, and any more
[[nodiscard]] TableFormat springs();         ///< i j stiffness rest_length [exponent]
[[nodiscard]] TableFormat ibamr_springs();   ///< i j stiffness [rest_length function], and more
[[nodiscard]] TableFormat damped_springs();  ///< i j stiffness rest_length damping
[[nodiscard]] TableFormat beams();           ///< p q r stiffness [curvature_x curvature_y]
[[nodiscard]] TableFormat torsion_beams();   ///< p q r stiffness curvature
[[nodiscard]] TableFormat targets();         ///< i stiffness [damping]
[[nodiscard]] TableFormat masses();          ///< i stiffness mass
[[nodiscard]] TableFormat ibamr_masses();    ///< i mass stiffness
[[nodiscard]] TableFormat porous();          ///< i permeability stencil
[[nodiscard]] TableFormat poroelastic();     ///< i resistance
[[nodiscard]] TableFormat muscles();         ///< i j optimal_length width a b strength
[[nodiscard]] TableFormat three_element_muscles();  ///< The same, and stiffness exponent
[[nodiscard]] TableFormat lattice();                ///< x y value
[[nodiscard]] TableFormat lattice_3d();             ///< x y z value

/// The same columns, in a file that is read as IBAMR would read it.
[[nodiscard]] TableFormat as_ibamr(TableFormat format);

}  // namespace chyle::formats
