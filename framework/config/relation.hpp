#pragma once

#include <chyle/value.hpp>

#include "config/time_formula.hpp"
#include "config/units.hpp"

namespace chyle {

/// Whether a text is a relation: "= -k * a; k = 2 1/s". The constants after it are optional.
[[nodiscard]] bool is_relation(std::string_view text);

/// The relation in a value's text, which must have the dimension of `due`. An InputError says what
/// is wrong, in a sentence of its own. It also sets `parsed`, whether or not it reads the time.
[[nodiscard]] Relation compile_relation(const Value& value, const Unit& due,
                                        const std::vector<Variable>& variables,
                                        TimeFormula& parsed);

}  // namespace chyle
