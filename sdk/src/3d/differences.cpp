#include <chyle/field.hpp>

namespace CHYLE_SPACE {

double laplacian_at(const Field& field, const Index& at) {
  double sum = 0;
  for (const int axis : axes) {
    sum += (field[shifted(at, axis, -1)] - 2 * field[at] + field[shifted(at, axis, 1)]) /
           std::pow(field.grid().axis(axis).spacing, 2);
  }
  return sum;
}

}  // namespace CHYLE_SPACE
