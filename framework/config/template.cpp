#include "config/template.hpp"

#include "config/relation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/property_tree/ptree.hpp>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>

#include "config/quantity.hpp"
#include "config/units.hpp"

namespace chyle {
namespace {

constexpr auto npos = std::string::npos;

/// A negative number gets brackets beside an operator, or "${a}^2" would lose its sign.
std::string number_between(std::string_view before, double number, std::string_view after) {
  before = trimmed(before);
  const bool bound = trimmed(after).starts_with('^') ||
                     (!before.empty() && std::string_view("+-*/^").find(before.back()) != npos);
  return number < 0 && bound ? fmt::format("({})", number) : fmt::format("{}", number);
}

bool mentions(const Value& value, const std::string& name) {
  if (const auto* list = std::get_if<Value::List>(&value.data)) {
    return std::any_of(list->begin(), list->end(),
                       [&](auto& item) { return mentions(item, name); });
  }
  const auto* text = std::get_if<std::string>(&value.data);
  if (text == nullptr || text->find(name) == npos) {
    return false;
  }
  if (is_relation(*text)) {
    return holds_word(*text, name);
  }
  return std::ranges::any_of(Template(*text, value.origin).expressions,
                             [&](const std::string& one) { return holds_word(one, name); });
}

}  // namespace

Template::Template(std::string_view text, const Origin& origin) {
  std::string_view rest = text;
  for (auto open = rest.find("${"); open != npos; open = rest.find("${")) {
    texts.back() += rest.substr(0, open);
    const bool literal = open > 0 && rest[open - 1] == '$';
    rest.remove_prefix(open + 2);
    if (literal) {
      texts.back() += '{';
      continue;
    }
    const auto close = rest.find('}');
    if (close == npos) {
      throw InputError(origin, "a ${ is not closed by }. For the text itself, write $${.");
    }
    expressions.emplace_back(rest.substr(0, close));
    texts.emplace_back();
    rest.remove_prefix(close + 1);
  }
  texts.back() += rest;
}

bool Template::is_lone() const {
  return expressions.size() == 1 && trimmed(texts[0]).empty() && trimmed(texts[1]).empty();
}

std::optional<Term> Template::as_term() const {
  if (expressions.size() != 1) {
    return std::nullopt;
  }
  const std::string sign = ascii_notation(texts[0]);
  const auto one = sign.empty() || sign == "-" ? split_quantity("1 " + texts[1]) : std::nullopt;
  if (!one || one->number != 1) {
    return std::nullopt;
  }
  return Term{sign.empty() ? expressions[0] : "-(" + expressions[0] + ")", one->unit};
}

std::string Template::filled(const std::vector<std::string>& fillings) const {
  std::string text = texts[0];
  for (std::size_t i = 0; i < fillings.size(); ++i) {
    text += fillings[i] + texts[i + 1];
  }
  return text;
}

std::string Template::filled(const std::vector<double>& numbers) const {
  std::string text = texts[0];
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    text += number_between(text, numbers[i], texts[i + 1]) + texts[i + 1];
  }
  return text;
}

bool holds_word(const std::string& text, const std::string& name) {
  for (auto at = text.find(name); at != npos; at = text.find(name, at + 1)) {
    if ((at == 0 || !is_name_character(text[at - 1])) &&
        !is_name_character(text[at + name.size()])) {
      return true;
    }
  }
  return false;
}

bool mentions(const SettingsTree& tree, const std::string& name) {
  return mentions(tree.data(), name) ||
         std::any_of(tree.begin(), tree.end(),
                     [&](const auto& entry) { return mentions(entry.second, name); });
}

Value escaped(Value value) {
  if (auto* list = std::get_if<Value::List>(&value.data)) {
    for (Value& item : *list) {
      item = escaped(std::move(item));
    }
  } else if (auto* text = std::get_if<std::string>(&value.data)) {
    for (auto at = text->find("${"); at != npos; at = text->find("${", at + 3)) {
      text->insert(at, 1, '$');
    }
  }
  return value;
}

}  // namespace chyle
