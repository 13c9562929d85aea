#include <algorithm>
#include <chyle/copy_state.hpp>
#include <chyle/split_points.hpp>
#include <tuple>

namespace CHYLE_SPACE {
namespace {

void copy(const Field& from, Field& to, Model& model) {
  const auto layout = [](const Field& field) {
    const Grid& grid = field.grid();
    return std::tuple(grid.shape(), grid.precision, field.location());
  };
  if (layout(from) != layout(to) || from.grid().empty()) {
    to = from;
    return;
  }
  in_precision(from.grid().precision, [&]<class Real>(Real) {
    const auto values = from.memory<Real>();
    model.team.split(static_cast<int>(values.size()), [&](Range share) {
      std::copy(values.begin() + share.begin, values.begin() + share.end,
                to.memory<Real>().begin() + share.begin);
    });
  });
}

void copy(const VectorField& from, VectorField& to, Model& model) {
  for (const int axis : axes) {
    copy(from[axis], to[axis], model);
  }
}

template <class Number>
void copy(const std::vector<Number>& from, std::vector<Number>& to, Model& model) {
  if (from.size() != to.size() || from.size() < 4096) {
    to = from;
    return;
  }
  model.team.split(static_cast<int>(from.size()), [&](Range share) {
    std::copy(from.begin() + share.begin, from.begin() + share.end, to.begin() + share.begin);
  });
}

void copy(const Vectors& from, Vectors& to, Model& model) {
  if (from.cols() != to.cols() || from.cols() != model.points.size()) {
    to = from;
    return;
  }
  split_points(model, [&](Range share) { part(to, share) = part(from, share); });
}

void copy(double from, double& to, Model& /*model*/) { to = from; }

void copy(const std::vector<Warning>& from, std::vector<Warning>& to, Model& /*model*/) {
  to = from;
}

void copy(const std::map<std::string, State::Array>& from, std::map<std::string, State::Array>& to,
          Model& model) {
  for (const auto& [name, array] : from) {
    State::Array& target = to.try_emplace(name, array).first->second;
    std::visit([&]<class T>(const T& values) { copy(values, std::get<T>(target), model); }, array);
  }
}

}  // namespace

void copy_state(Model& model, State& to) {
  State::for_each_member(
      [&](const char*, const auto& from, auto& target) { copy(from, target, model); }, model.state,
      to);
}

}  // namespace CHYLE_SPACE
