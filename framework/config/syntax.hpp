#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// An expression as a tree. muParser computes values, but shows no tree, and dimensions and
/// chained comparisons need one.
struct Syntax {
  enum class Form : std::uint8_t {
    number,    ///< `text` is its digits, or "pi".
    variable,  ///< `index` is its place among Vocabulary::variables.
    call,      ///< `text` is the function's name.
    look_up,   ///< `index` is the table's place among Vocabulary::tables.
    brackets,
    sign,  ///< `text` is "+" or "-".
    power,
    product,
    sum,
    comparison,
    all,    ///< a && b
    any,    ///< a || b
    choice  ///< a ? b : c
  };

  Form form = Form::number;
  std::string text;
  std::vector<Syntax> parts;
  std::vector<std::string> operators;  ///< Those between the parts.
  std::size_t index = 0;
  double number = 0;
  std::string unit;  ///< Of a number, if it has one.
};

/// What an expression may name, beside the functions and pi.
struct Vocabulary {
  std::vector<std::string> variables;
  std::vector<std::string> tables;
  bool units = false;  ///< Whether a number may have a unit, and si() may be called.
};

/// An InputError says what is wrong, in a sentence of its own.
[[nodiscard]] Syntax parse_expression(std::string_view text, const Vocabulary& vocabulary);

/// The tree as text. Where `special` gives text for a node, that stands for the node.
[[nodiscard]] std::string spelling(const Syntax& syntax,
                                   const std::function<std::string(const Syntax&)>& special = {});

/// Calls `visit` on each node, parents first.
void for_each_node(const Syntax& syntax, const std::function<void(const Syntax&)>& visit);

/// Whether a name belongs to a function or a constant.
[[nodiscard]] bool is_reserved(const std::string& name);

}  // namespace chyle
