#include "import/called_code.hpp"

#include <algorithm>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <iterator>
#include <map>
#include <set>
#include <sstream>

namespace chyle {
namespace {

using CodeLines = std::vector<std::string>;

/// The names in a line, in order.
std::vector<std::string> names_in_code(std::string line) {
  std::ranges::replace_if(
      line, [](char c) { return !is_name_character(c); }, ' ');
  std::istringstream words(line);
  return {std::istream_iterator<std::string>(words), {}};
}

/// Without comments to the end of a line, MATLAB's %{ %} and Python's text in three quotes.
CodeLines uncommented_lines(const std::string& text, bool matlab) {
  CodeLines lines;
  std::istringstream stream(text);
  bool in_block = false;
  for (std::string line; std::getline(stream, line);) {
    const bool was_in_block = in_block;
    if (matlab) {
      in_block = trimmed(line) == "%{" || (in_block && trimmed(line) != "%}");
    }
    std::size_t end = line.find_first_of(matlab ? "%#" : "#");
    for (std::size_t at = 0;
         !matlab && at < (in_block || was_in_block ? line.size() : std::min(end, line.size()));
         ++at) {
      if (line.compare(at, 3, "'''") == 0 || line.compare(at, 3, R"(""")") == 0) {
        in_block = !in_block;
        end = std::min(end, at);
        at += 2;
      }
    }
    line.resize(was_in_block ? 0 : std::min(end, line.size()));
    if (!trimmed(line).empty()) {
      lines.push_back(line);
    }
  }
  return lines;
}

std::size_t indent_of(const std::string& line) { return line.find_first_not_of(" \t"); }

/// The line after the block that `if 0` starts, or the one with its `else`.
std::size_t past_block(const CodeLines& lines, std::size_t start, bool matlab) {
  std::size_t n = start + 1;
  for (int depth = 1; n < lines.size(); ++n) {
    if (!matlab) {
      if (indent_of(lines[n]) <= indent_of(lines[start])) {
        break;
      }
      continue;
    }
    const auto names = names_in_code(lines[n]);
    const std::string first = names.empty() ? "" : names[0];
    depth += static_cast<int>(
        std::ranges::count(std::array{"if", "for", "while", "switch", "try"}, first));
    depth -= !names.empty() && names.back() == "end" && !trimmed(lines[n]).ends_with(");") ? 1 : 0;
    if (depth == 0 || (depth == 1 && first.starts_with("else"))) {
      break;
    }
  }
  return n;
}

/// Each function's lines. Those outside any function have an empty name.
std::map<std::string, CodeLines> functions_of(const CodeLines& lines, const std::string& first_name,
                                              bool matlab) {
  std::map<std::string, CodeLines> functions;
  std::string current;
  std::size_t indent = 0;
  for (std::size_t n = 0; n < lines.size();) {
    const std::string& line = lines[n];
    const auto names = names_in_code(line.substr(0, line.find('(')));
    const auto all = names_in_code(line);
    if (all.size() == 2 && all[0] == "if" && (all[1] == "0" || lower_case(all[1]) == "false") &&
        line.find_first_of("~!") == std::string::npos) {
      n = past_block(lines, n, matlab);
      continue;
    }
    if (names.size() > 1 && names[0] == (matlab ? "function" : "def")) {
      current = matlab && current.empty() ? first_name : names.back();
      indent = indent_of(line);
      functions[current].clear();
    } else {
      const bool outside = !matlab && indent_of(line) <= indent;
      // A line that is less deep than an inner function goes on with the outer one.
      current = !outside ? current : indent_of(line) == 0 ? "" : first_name;
      functions[current].push_back(line);
    }
    ++n;
  }
  return functions;
}

}  // namespace

std::vector<std::string> called_code(const std::string& text, const std::string& function,
                                     bool matlab) {
  const auto functions = functions_of(uncommented_lines(text, matlab), function, matlab);
  CodeLines code;
  std::vector<std::string> due{function, ""};
  std::set<std::string> seen(due.begin(), due.end());
  while (!due.empty()) {
    const auto found = functions.find(due.back());
    due.pop_back();
    if (found == functions.end()) {
      continue;
    }
    for (const std::string& line : found->second) {
      code.push_back(line);
      std::ranges::copy_if(names_in_code(line), std::back_inserter(due),
                           [&](const std::string& name) {
                             return functions.contains(name) && seen.insert(name).second;
                           });
    }
  }
  return code;
}

}  // namespace chyle
