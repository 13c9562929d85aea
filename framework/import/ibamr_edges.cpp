// On each side, IBAMR has a u + b (traction) = g for each component of the velocity.
#include <fmt/format.h>

#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>

#include "config/expression.hpp"
#include "import/readers.hpp"

namespace chyle {
namespace {

using Entry = InputFile::Entry;

/// One of IBAMR's formulas, in our spelling.
struct Coefficient {
  std::string text = "0";
  std::optional<double> constant = 0;
  bool varies_along = false;  ///< Whether it depends on the place along the side.
};

std::string bracketed(double number) {
  return number < 0 ? fmt::format("({})", number) : fmt::format("{}", number);
}

/// Rewrites the formulas of one side.
class Translator {
public:
  Translator(const Case& model, const InputFile& input, int side, double start)
      : model_(model), input_(input), side_(side), start_(start) {}

  /// Throws an InputError for a formula that cannot be read.
  [[nodiscard]] Coefficient read(const Entry& entry) const {
    const std::string text = input_.words(entry).front();
    Vocabulary vocabulary;
    std::vector<std::string> meanings;
    for (const std::string& token : split_tokens(text)) {
      if (std::string meaning = meaning_of(token, entry); !meaning.empty()) {
        vocabulary.variables.push_back(token);
        meanings.push_back(std::move(meaning));
      }
    }
    const std::function<std::string(const Syntax&)> respell = [&](const Syntax& node) {
      if (node.form != Syntax::Form::comparison) {
        return node.form == Syntax::Form::variable ? meanings[node.index] : "";
      }
      // In IBAMR, a < b < c is (a < b) < c.
      std::string chain =
          std::string(node.parts.size() - 2, '(') + spelling(node.parts[0], respell);
      for (std::size_t i = 1; i < node.parts.size(); ++i) {
        chain +=
            (i > 1 ? ") " : " ") + node.operators[i - 1] + " " + spelling(node.parts[i], respell);
      }
      return chain;
    };
    Coefficient result{spelling(parse_expression(text, vocabulary), respell), std::nullopt};
    Expression expression(parse_expression(result.text, {{"x", "y", "t"}}));
    result.varies_along = std::ranges::count(expression.used(), 1 - side_ / 2) > 0;
    if (expression.used().empty()) {
      result.constant = expression({});
      if (!std::isfinite(*result.constant)) {
        throw InputError("It is not finite.");
      }
    }
    return result;
  }

private:
  /// Empty for anything but a variable or a constant.
  [[nodiscard]] std::string meaning_of(const std::string& token, const Entry& entry) const {
    if (!is_letter(token[0]) || is_reserved(token)) {
      return "";
    }
    std::string name = lower_case(token);
    std::erase(name, '_');
    const Entry* named = input_.visible_from(entry, token);
    if (named != nullptr && named->block == entry.block) {
      return bracketed(input_.number(*named));
    }
    if (name == "t") {
      return start_ == 0 ? "t" : "(t + " + bracketed(start_) + ")";
    }
    for (const int axis : {0, 1}) {
      const std::string letter = axis == 0 ? "x" : "y";
      const std::array ends{model_.origin[axis], model_.origin[axis] + model_.size[axis]};
      if (name == letter || name == fmt::format("x{}", axis)) {
        return axis == side_ / 2 ? bracketed(ends[side_ % 2]) : letter;
      }
      if (name == fmt::format("xlower{}", axis) || name == fmt::format("xupper{}", axis)) {
        return bracketed(ends[name.starts_with("xlower") ? 0 : 1]);
      }
    }
    return name == "pi" ? "pi" : named != nullptr ? bracketed(input_.number(*named)) : "";
  }

  const Case& model_;
  const InputFile& input_;
  int side_;
  double start_;
};

/// What a side prescribes for one component: its velocity, or else its traction.
struct Condition {
  bool traction = false;
  Coefficient value;
  Origin origin;
};

/// Throws an InputError that says what cannot be matched, with `origin` set to its place.
Condition read_condition(const Translator& translator, const InputFile& input, int side,
                         int component, Origin& origin) {
  const auto coefficient = [&](char letter, double fallback) {
    const Entry* entry = input.find(fmt::format("VelocityBcCoefs_{}", component),
                                    fmt::format("{}coef_function_{}", letter, side));
    if (entry == nullptr) {
      return Coefficient{fmt::format("{}", fallback), fallback};
    }
    origin = entry->origin;
    try {
      return translator.read(*entry);
    } catch (const InputError& error) {
      const std::string reason = error.what();
      throw InputError(fmt::format("has a formula that cannot be read ({})",
                                   reason.substr(0, reason.find(". "))));
    }
  };
  const auto b = coefficient('b', 0).constant;
  const auto a = coefficient('a', b == 1.0 ? 0 : 1).constant;
  if (!(a == 1.0 && b == 0.0) && !(a == 0.0 && b == 1.0)) {
    throw InputError("gives a velocity in some parts or at some times, and a traction in others");
  }
  const Coefficient value = coefficient('g', 0);
  return {b == 1.0, value, origin};
}

void read_side(Case& model, const InputFile& input, int index, double start) {
  Case::Side& side = model.sides[index];
  side.kind = "wall";
  const auto unmatched = [&](const Origin& origin, const std::string& what, const char* instead) {
    model.leave_out(origin, fmt::format("the {} edge {}", Case::side_names[index], what), instead);
  };
  const Translator translator(model, input, index, start);
  const int axis = index / 2;
  Condition across;
  Condition along;
  Origin origin;
  try {
    across = read_condition(translator, input, index, axis, origin);
    along = read_condition(translator, input, index, 1 - axis, origin);
  } catch (const InputError& error) {
    unmatched(origin, error.what(), "It becomes a wall.");
    return;
  }
  const bool closed = !across.traction && across.value.constant == 0.0;
  if (across.traction) {
    // With no flow along the side, the normal traction -p + 2 mu du/dn is -p.
    side.kind = "pressure";
    if (across.value.varies_along) {
      unmatched(across.origin, "has a normal traction that varies along it",
                "It becomes a pressure edge at 0 Pa. A pressure here depends on time alone.");
    } else if (across.value.constant != 0.0) {
      side.pressure = across.value.constant ? fmt::format("{}", -*across.value.constant)
                                            : "-(" + across.value.text + ")";
    }
    if (along.traction || along.value.constant != 0.0) {
      unmatched(along.origin, "is open, and lets the fluid move along it",
                "It becomes a pressure edge, which the fluid crosses at right angles.");
    }
  } else if (closed && along.traction) {
    side.kind = "mirror";
    if (along.value.constant != 0.0) {
      unmatched(along.origin, "has a given shear stress", "It becomes a wall without friction.");
    }
  } else if (closed && along.value.constant) {
    side.speed = *along.value.constant;
  } else {
    side.kind = "velocity";
    side.velocity[axis] = across.value.text;
    side.velocity[1 - axis] = along.traction ? "0" : along.value.text;
    if (along.traction) {
      unmatched(along.origin, "has a given flow across it, and a traction along it",
                "The velocity along it becomes 0.");
    }
  }
}

}  // namespace

void read_ibamr_edges(Case& model, const InputFile& input, double start) {
  const Entry* periodic = input.find("CartesianGeometry", "periodic_dimension");
  if (periodic == nullptr && input.find("CartesianGeometry", "x_up") == nullptr) {
    return;
  }
  const auto flags = periodic != nullptr ? input.numbers(*periodic, 2) : std::vector<double>(2);
  for (int side = 0; side < 4; ++side) {
    if (flags[side / 2] == 0) {
      read_side(model, input, side, start);
    }
  }
}

}  // namespace chyle
