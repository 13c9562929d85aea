#include "sheet_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>
#include <cmath>
#include <map>
#include <span>

namespace chyle::sheets {
namespace {

bool has_any(std::string_view text, std::string_view characters) {
  return text.find_first_of(characters) != std::string_view::npos;
}

bool is_value(std::string_view cell) { return value_in_cell(cell).has_value(); }

bool is_whole(std::string_view cell) {
  const auto number = number_in_cell(cell);
  return number && *number >= 0 && *number == std::floor(*number) && std::isfinite(*number);
}

/// "NACA 0012" holds a name, and no number.
bool is_serial(std::string_view cell) {
  return cell.size() > 2 && cell[0] == '0' && std::ranges::all_of(cell, is_digit) &&
         has_any(cell, "123456789");
}

/// A number, one with a slip in it, or what stands for a missing one. Not a date, and not a name
/// such as "S1020" or "64-212".
bool is_number_like(std::string_view cell) {
  const std::string lower = lower_case(std::string(cell));
  if (is_value(cell) ||
      std::ranges::count(std::array{"o", "l", "na", "n/a", "null", "none"}, lower) > 0 ||
      (cell.starts_with('#') && cell.size() > 1)) {
    return !is_serial(cell);
  }
  const bool date = std::ranges::count(cell, '/') > 1 ||
                    (std::ranges::count(cell, '-') > 1 && !has_any(cell, ".,"));
  const bool name =
      !cell.empty() && !has_any(cell, ".,;") &&
      (has_any(cell.substr(1), "-") || (is_letter(cell[0]) && !has_any(lower.substr(0, 1), "ol")));
  const auto letters =
      std::ranges::count_if(lower, [](char c) { return is_letter(c) && c != 'e' && c != 'o'; });
  return std::ranges::any_of(cell, is_digit) && letters <= 1 && !date && !name;
}

/// The number with which a cell such as "0.5s" starts.
std::optional<double> leading_number(std::string_view cell) {
  if (const auto value = value_in_cell(cell)) {
    return is_serial(cell) ? std::nullopt : value;
  }
  double number = NAN;
  const bool read = std::from_chars(cell.begin(), cell.end(), number).ec == std::errc{};
  return read && std::ranges::count(cell, '/') < 2 ? std::optional(number) : std::nullopt;
}

/// What the numbers of a column are like.
struct Spread {
  double low = INFINITY;
  double high = -INFINITY;
  double step = 0;  ///< The largest, from row to row.
  double last = NAN;

  void add(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
    step = std::fmax(step, std::abs(value - last));
    last = value;
  }

  [[nodiscard]] bool is_near(double value) const {
    const double margin = std::max({high - low, std::abs(low), std::abs(high)});
    return low <= high && value >= low - margin && value <= high + margin;
  }
};

/// The form of most of the first rows.
std::optional<RowForm> usual_form(const std::vector<Line>& lines) {
  constexpr int sample = 1000;
  std::map<RowForm, int> votes;
  std::optional<RowForm> usual;
  for (int seen = 0; const Line& line : lines) {
    auto form = form_of(line.text);
    if (!form || cells_of(line.text, form->separator)[0].ends_with('=')) {
      continue;
    }
    if (form->separator == ' ' && form->label > 1) {
      form = {' ', 1, form->width - form->label + 1};
    }
    // A count or a title comes first, so a tie goes to the later form.
    const int count = ++votes[*form];
    usual = !usual || count >= votes[*usual] ? form : usual;
    if (++seen == sample) {
      break;
    }
  }
  return usual;
}

/// Finds the first and the last sure row, and then judges the lines beside them.
class RowFinder {
public:
  RowFinder(std::vector<Line> lines, RowForm form, std::string file)
      : lines_(std::move(lines)), rows_{form}, file_(std::move(file)) {}

  Rows find() {
    const auto is_sure = [&](const Line& line) { return is_sure_row(line); };
    first_ = std::ranges::find_if(lines_, is_sure) - lines_.begin();
    end_ = lines_.rend() - std::find_if(lines_.rbegin(), lines_.rend(), is_sure);
    if (first_ >= end_) {
      throw InputError({file_}, "no row starts with a number, and the labels differ in length.");
    }
    settle_blanks();
    doubt_labelled_ends();
    for (std::size_t n = end_; n < lines_.size() && !is_note(n, end_ - 1); ++n) {
      end_ = is_comment(n) ? end_ : n + 1;
    }
    pass_first_numbers();
    for (std::size_t n = first_; n-- > 0;) {
      if (is_count(n)) {
        lines_[n].text = {};
      } else if (is_note(n, first_)) {
        break;
      } else if (!is_comment(n)) {
        first_ = n;
      }
    }
    for (std::size_t n = 0; n < end_; ++n) {
      if (n < first_ ? !lines_[n].text.empty() : is_kept(n)) {
        (n < first_ ? rows_.above : rows_.lines).push_back(n < first_ ? lines_[n] : unlabelled(n));
      }
    }
    return std::move(rows_);
  }

private:
  [[nodiscard]] const RowForm& form() const { return rows_.form; }
  [[nodiscard]] bool is_spaced() const { return form().separator == ' '; }
  [[nodiscard]] Cells cells(std::size_t n) const { return rows_.cells(lines_[n], form().width); }
  [[nodiscard]] Cells words(std::size_t n) const {
    return cells_of(before_comment(lines_[n].text, ' ', 1), ' ');
  }
  [[nodiscard]] bool is_comment(std::size_t n) const { return comment_mark(lines_[n].text) > 0; }

  /// An airfoil's two sides may each have a heading.
  [[nodiscard]] bool is_kept(std::size_t n) const {
    const std::string_view text = trimmed(lines_[n].text);
    const std::string start = lower_case(std::string(text.substr(0, 5)));
    const bool side =
        (start == "upper" || start == "lower") && std::ranges::none_of(text, is_digit);
    return !text.empty() && !side && !is_comment(n);
  }

  [[nodiscard]] std::size_t row_count(std::size_t from) const {
    std::size_t count = 0;
    for (std::size_t n = from; n < end_; ++n) {
      count += is_kept(n) ? 1 : 0;
    }
    return count;
  }

  [[nodiscard]] bool is_sure_row(const Line& line) const {
    const auto own = form_of(line.text);
    if (!own) {
      return false;
    }
    const Cells all = cells_of(line.text, own->separator);
    if (std::ranges::all_of(std::span(all).first(own->label), &std::string_view::empty)) {
      return true;
    }
    const Cells row = rows_.cells(line, form().width);
    return form().label > 0 && row.size() > form().label && is_value(row[form().label]) &&
           !row[0].ends_with('=') && (!is_spaced() || row.size() == form().width);
  }

  /// Tabs that only line the numbers up, or that take turns with spaces, are blanks.
  void settle_blanks() {
    if (form().separator != '\t') {
      return;
    }
    const std::size_t width = words(end_ - 1).size();
    bool uneven = false;
    for (std::size_t n = first_; n < end_; ++n) {
      const Cells row = words(n);
      if (is_kept(n) && (row.size() != width || !std::ranges::all_of(row, is_value))) {
        return;
      }
      uneven |= is_kept(n) && cells(n).size() != form().width;
    }
    if (uneven && (first_ == 0 || cells(first_ - 1).size() <= width)) {
      rows_.form = {' ', 0, width};
    }
  }

  /// Of the sure rows, less a first one of whole numbers, which may be a count.
  const Spread& spread(std::size_t column) {
    if (spreads_.empty()) {
      spreads_.resize(form().width + 1);
      const bool counts = end_ - first_ > 3 && std::ranges::all_of(cells(first_), is_whole);
      for (std::size_t n = first_ + (counts ? 1 : 0); n < end_; ++n) {
        const Cells row = is_kept(n) ? cells(n) : Cells{};
        for (std::size_t k = 0; k < row.size() && row.size() <= form().width; ++k) {
          if (const auto value = value_in_cell(row[k]); value && std::isfinite(*value)) {
            spreads_[k].add(*value);
          }
        }
      }
    }
    return spreads_[std::min(column, form().width)];
  }

  /// The cells after the label of a line that has one, and then as many numbers as a row.
  [[nodiscard]] Cells after_label(std::size_t n) const {
    Cells row = cells(n);
    const auto numbers = std::ranges::find_if(row, is_value);
    const bool labelled = numbers != row.begin() && std::ranges::any_of(row[0], is_letter);
    row.erase(row.begin(), numbers);
    return labelled && row.size() == form().width - form().label &&
                   std::ranges::all_of(row, is_value)
               ? row
               : Cells{};
  }

  /// "TE 1.0 0.0" is a row, and "NACA 63 412" is a title. Only their numbers tell them apart.
  bool is_labelled_row(std::size_t n, std::size_t neighbour) {
    const Cells own = after_label(n);
    Cells next = cells(neighbour);
    next.erase(next.begin(), std::ranges::find_if(next, is_value));
    std::vector<bool> follows;
    bool near = true;
    for (std::size_t k = 0; k < own.size(); ++k) {
      const double value = value_in_cell(own[k]).value_or(NAN);
      const double other = k < next.size() ? value_in_cell(next[k]).value_or(NAN) : NAN;
      const Spread& column = spread(form().label + k);
      follows.push_back(std::abs(value - other) <= 2 * column.step);
      near = near && column.is_near(value);
    }
    const bool within = n >= first_ && n < end_;
    const bool numbered =
        std::ranges::all_of(own, [](auto cell) { return std::ranges::all_of(cell, is_digit); });
    if (std::ranges::count(follows, false) == 0 && (within || !numbered || form().label > 0)) {
      return true;
    }
    if (within || near || follows[0]) {
      throw InputError({file_, lines_[n].number},
                       fmt::format("'{}' could be a note, or a row with a label. Put # before a "
                                   "note, and write a row as the others are.",
                                   excerpt(trimmed(lines_[n].text))));
    }
    return false;
  }

  /// Where all rows have labels, an end that is unlike its neighbour is no sure row.
  void doubt_labelled_ends() {
    if (!is_spaced() || form().label == 0 || end_ - first_ < 4) {
      return;
    }
    const auto look = [&](std::size_t n) {
      const Cells row = cells(n);
      return std::pair(std::ranges::any_of(row[0], is_digit), has_any(lines_[n].text, ".,"));
    };
    const auto is_odd = [&](std::size_t n, std::size_t neighbour) {
      return !after_label(n).empty() && !after_label(neighbour).empty() &&
             look(n) != look(neighbour);
    };
    first_ += is_odd(first_, first_ + 1) ? 1 : 0;
    end_ -= is_odd(end_ - 1, end_ - 2) ? 1 : 0;
  }

  /// Whether line `n`, which lies beside the rows, ends them. A comment does not.
  bool is_note(std::size_t n, std::size_t neighbour) {
    if (is_comment(n)) {
      return false;
    }
    Cells row = cells(n);
    if (row.empty() || row[0].ends_with('=')) {
      return true;
    }
    if (!after_label(n).empty() && (form().label == 0 || is_spaced())) {
      return !is_labelled_row(n, neighbour);
    }
    if (row[0].ends_with(':') && form().label == 0) {
      return true;
    }
    const bool parted = !is_spaced() && row.size() > 1;
    const auto values = std::ranges::count_if(row, is_value);
    const bool under_header = n < first_ && n > 0 && cells(n - 1).size() >= row.size();
    if (parted && row.size() <= form().width + 1 && values > (under_header ? 0 : 1)) {
      return false;
    }
    return !looks_like_row(parted || is_spaced() ? row : words(n), n == 0 && is_spaced());
  }

  /// A file's `title` may end in a whole number, as "Run 7" does.
  bool looks_like_row(const Cells& row, bool title) {
    const std::size_t label = std::min(form().label, row.size());
    const auto rest = std::span(row).subspan(label);
    const auto is_gap = [](std::string_view cell) {
      return std::ranges::none_of(cell, is_name_character);
    };
    if (std::ranges::any_of(rest, is_number_like) && std::ranges::all_of(rest, [&](auto cell) {
          return is_number_like(cell) || is_gap(cell);
        })) {
      return true;
    }
    const auto fits = [&](std::size_t k) {
      const auto value = leading_number(row[k]);
      return value && spread(k).is_near(*value);
    };
    const auto is_named = [&](std::size_t k) {
      return title && k > 0 && row[k] != "0" && std::ranges::all_of(row[k], is_digit);
    };
    if (!rest.empty() && !is_named(label) &&
        (is_number_like(rest[0]) || row.size() == form().width) && fits(label)) {
      return row.size() <= form().width + 1 || is_value(rest[1]);
    }
    for (std::size_t k = label + 1; k < row.size() && row.size() == form().width; ++k) {
      if (is_value(row[k]) && !is_named(k) && fits(k)) {
        return true;
      }
    }
    return false;
  }

  /// "24", or "24 points", above as many rows.
  bool is_count(std::size_t n) {
    Cells row = is_spaced() ? Cells{} : cells(n);
    row = row.size() > 1 ? row : words(n);
    if (is_comment(n) || row.empty() || !is_whole(row[0]) || is_serial(row[0]) ||
        std::any_of(row.begin() + 1, row.end(), is_number_like) || counted_) {
      return false;
    }
    const double count = number_in_cell(row[0]).value_or(0);
    const auto rows = static_cast<double>(row_count(first_));
    counted_ = true;
    if (count == rows || (count == rows - 1 && cells(first_) == cells(end_ - 1))) {
      return true;
    }
    if (row.size() == 1 && count > 1) {
      throw InputError({file_, lines_[n].number},
                       fmt::format("if {} is a count, it is wrong: {} rows follow. If it is a "
                                   "title, put # before it, and if it is a row, complete it.",
                                   excerpt(row[0]), rows));
    }
    return false;
  }

  /// A first line of numbers that is not shaped as the rows are may count them, or be the box round
  /// them, as in the airfoils of MSES.
  void pass_first_numbers() {
    const RowForm own = form_of(lines_[first_].text).value_or(form());
    if (own == form() || own.label > 0 || end_ - first_ < 3 ||
        (first_ > 0 && !is_spaced() && cells(first_ - 1).size() > own.width)) {
      return;
    }
    const Cells row =
        cells_of(before_comment(lines_[first_].text, own.separator, 2), own.separator);
    const bool blanks = is_spaced() || own.separator == form().separator;
    if (!std::ranges::all_of(row, is_value) || (own.width == form().width && blanks) ||
        row.size() < 2) {
      return;
    }
    const auto at = [&](std::size_t k) { return value_in_cell(row[k]).value_or(NAN); };
    ++first_;
    spreads_.clear();
    const auto rows = static_cast<double>(row_count(first_));
    const auto encloses = [&](std::size_t k) {
      return at(2 * k) < spread(k).low && at(2 * k + 1) > spread(k).high;
    };
    if ((std::ranges::all_of(row, is_whole) && (at(0) == rows || at(0) + at(1) == rows)) ||
        (row.size() == 4 && form().width == 2 && encloses(0) && encloses(1))) {
      lines_[first_ - 1].text = {};
      counted_ = true;
    } else {
      --first_;
    }
  }

  /// Row `n`, without a label if the others have none.
  Line unlabelled(std::size_t n) {
    Line line = lines_[n];
    const std::string_view text = trimmed(line.text);
    if (form().label > 0 || is_digit(text[0]) || text[0] == '-' || after_label(n).empty()) {
      return line;
    }
    if (n > first_ && n + 1 < end_ && is_kept(n - 1)) {
      is_labelled_row(n, n - 1);
    }
    const char* numbers = after_label(n)[0].data();
    line.text.remove_prefix(numbers - line.text.data() - (numbers[-1] == '"' ? 1 : 0));
    return line;
  }

  std::vector<Line> lines_;
  Rows rows_;
  std::string file_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  bool counted_ = false;
  std::vector<Spread> spreads_;
};

}  // namespace

Cells Rows::cells(const Line& line, std::size_t columns) const {
  Cells row = cells_of(before_comment(line.text, form.separator, columns), form.separator);
  const auto numbers = std::ranges::find_if(row, is_value);
  if (form.separator == ' ' && form.label > 0 && row.size() != form.width &&
      static_cast<std::size_t>(row.end() - numbers) + 1 == form.width) {
    const std::string_view label = numbers == row.begin() ? "" : row[0];
    row.insert(row.erase(row.begin(), numbers), label);
  }
  return row;
}

std::optional<Rows> find_rows(std::vector<Line> lines, const std::string& file) {
  const auto form = usual_form(lines);
  return form ? std::optional(RowFinder(std::move(lines), *form, file).find()) : std::nullopt;
}

}  // namespace chyle::sheets
