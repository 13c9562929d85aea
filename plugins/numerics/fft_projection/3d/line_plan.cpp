#include "line_plan.hpp"

#include <algorithm>
#include <map>
#include <numbers>

namespace chyle {
namespace {

using Exact = std::complex<long double>;
using Sparse = std::vector<std::map<int, Exact>>;  ///< For each output, its inputs' factors.

/// exp(-2 pi i turns)
Exact root(long double turns) {
  return std::polar(1.0L, -2 * std::numbers::pi_v<long double> * turns);
}

/// The values of an axis, continued by their symmetry to a whole period of all its modes. Cells go
/// in Makhoul's order, the even ones up and the odd ones back, and faces go up and back whole.
struct Continuation {
  const Axis& axis;
  bool on_faces;
  int length = on_faces && !axis.periodic() ? 2 * axis.cells : axis.cells;
  /// Whether the modes have an odd number of quarter waves, so that the period is twice as long.
  bool twisted = !axis.periodic() && axis.prescribed(0) != axis.prescribed(1);

  /// Which value is the n-th, and its factor. That is 0 for a face that is not free.
  [[nodiscard]] std::pair<int, Exact> sample(int n) const {
    const int place = on_faces || axis.periodic() ? n : 2 * n;
    const bool back = !axis.periodic() && place >= axis.cells + (on_faces ? 1 : 0);
    const int index = back ? 2 * axis.cells - (on_faces ? 0 : 1) - place : place;
    if (on_faces && (index < axis.first_free_face() || index >= axis.end_of_free_faces())) {
      return {1, 0};
    }
    const long double sign = back && axis.prescribed(1) == on_faces ? -1 : 1;
    return {index, sign * (twisted ? root(0.5L * n / length) : Exact(1))};
  }

  /// A mode's wave, as two terms of the Fourier transform.
  [[nodiscard]] std::map<int, Exact> terms(const Mode& mode) const {
    const auto& [amplitude, angle, phase] = mode.wave(on_faces);
    if (amplitude == 0) {
      return {};
    }
    const Exact factor = std::polar(amplitude / 2, phase - (on_faces ? 0 : angle / 2));
    std::map<int, Exact> both;
    both[mode.number % length] += factor;
    both[(2 * length - mode.number - (twisted ? 1 : 0)) % length] += std::conj(factor);
    return both;
  }
};

std::vector<int> radices_of(int length) {
  std::vector<int> radices;
  for (const int radix : {8, 4, 2}) {
    // 16 goes as 4 times 4, and not as 8 times 2.
    while (length % radix == 0 && (radix != 8 || length % 32 != 16)) {
      radices.push_back(radix);
      length /= radix;
    }
  }
  for (int radix = 3; length > 1; radix += 2) {
    for (; length % radix == 0; length /= radix) {
      radices.push_back(radix);
    }
  }
  return radices;
}

/// Where the passes leave the k-th term.
int place_of(int k, int length, const std::vector<int>& radices) {
  int place = 0;
  for (const int radix : radices) {
    length /= radix;
    place += k % radix * length;
    k /= radix;
  }
  return place;
}

/// exp(-2 pi i q k / radix) for q and k from 1 to half the radix. They go by fours of k, then by q.
template <class Complex>
std::vector<Complex> odd_roots(int radix) {
  std::vector<Complex> roots;
  for (int first = 1; 2 * first < radix; first += 4) {
    for (int q = 1; 2 * q < radix; ++q) {
      for (int k = first; k < first + 4; ++k) {
        roots.emplace_back(root(static_cast<long double>(q * k % radix) / radix));
      }
    }
  }
  return roots;
}

template <class Plan>
typename Plan::Stage stage_of(const Sparse& sparse, int first) {
  using Form = typename Plan::Stage::Form;
  typename Plan::Stage stage{.first = first};
  for (const auto& inputs : sparse) {
    auto& terms = stage.outputs.emplace_back();
    terms.inputs.fill(inputs.empty() ? 1 : inputs.begin()->first);  // row 1 always has a value
    for (int n = 0; const auto& [input, factor] : inputs) {
      terms.inputs.at(n) = input;
      terms.factors.at(n++) = static_cast<typename Plan::Complex>(factor);
    }
    const bool copies = terms.factors[0] == typename Plan::Complex(1);
    stage.form = std::max(stage.form, inputs.size() > 1 ? Form::pair
                                      : copies          ? Form::copy
                                                        : Form::single);
  }
  return stage;
}

/// Bluestein: with c(n) = exp(-pi i n^2 / length), the k-th term is c(k) times the convolution of
/// c(n) x(n) with 1 / c(n). That takes two transforms of any greater length, which this returns.
int turn_into_convolution(int length, Sparse& enter, Sparse& convolve, Sparse& leave) {
  int longer = 2 * length - 1;
  while (std::ranges::max(radices_of(longer)) > 8 || longer % 16 != 0 || longer % 7 == 0) {
    ++longer;
  }
  const auto chirp = [&](std::int64_t n) {
    return root(static_cast<long double>(n * n % (2L * length)) / (2 * length));
  };
  for (int n = 0; n < length; ++n) {
    std::ranges::for_each(enter[n], [&](auto& term) { term.second *= chirp(n); });
  }
  enter.resize(longer);
  std::vector<Exact> chirps(length);
  std::vector<long double> cosines(longer);
  for (int n = 0; n < longer; ++n) {
    chirps[n % length] = std::conj(chirp(n % length));
    cosines[n] = root(static_cast<long double>(n) / longer).real();
  }
  for (int k = 0; k < longer; ++k) {
    Exact sum = 1;
    for (std::int64_t n = 1; n < length; ++n) {
      sum += 2 * cosines[n * k % longer] * chirps[n];
    }
    convolve.push_back({{k, sum / static_cast<long double>(longer)}});
  }
  for (auto& inputs : leave) {  // a second forward transform reverses the order
    std::map<int, Exact> moved;
    for (const auto& [k, factor] : inputs) {
      moved[(longer - k) % longer] = factor * chirp(k);
    }
    inputs = moved;
  }
  return longer;
}

}  // namespace

template <class Real>
LinePlan<Real>::LinePlan(const Axis& axis, const std::vector<Mode>& slots, bool on_faces,
                         bool to_modes) {
  const Continuation values{axis, on_faces};
  const int first = on_faces && !to_modes ? axis.first_free_face() : 0;
  const int end = on_faces ? axis.end_of_free_faces() : axis.cells;
  length = values.length;
  Sparse entering(length);
  Sparse between;
  Sparse leaving(to_modes ? slots.size() : end - first);
  for (int n = 0; n < length; ++n) {
    const auto [index, factor] = values.sample(n);
    if (to_modes) {
      entering[n][index] = factor;
    } else if (factor != Exact() && leaving[index - first].empty()) {
      leaving[index - first][n] = factor;
    }
  }
  for (int slot = 0; slot < std::ssize(slots); ++slot) {
    for (const auto& [k, factor] : values.terms(slots[slot])) {
      if (to_modes) {
        leaving[slot][k] = factor * (static_cast<long double>(axis.cells) / length);
      } else {
        entering[k][slot] = factor;
      }
    }
  }
  if (std::ranges::max(radices_of(length)) > most_radix) {
    length = turn_into_convolution(length, entering, between, leaving);
  }

  const std::vector<int> radices = radices_of(length);
  for (Sparse* stage : {&between, &leaving}) {
    for (auto& inputs : *stage) {
      std::map<int, Exact> placed;
      for (const auto& [k, factor] : inputs) {
        placed[place_of(k, length, radices)] = factor;
      }
      inputs = placed;
    }
  }
  enter = stage_of<LinePlan>(entering, 0);
  convolve = stage_of<LinePlan>(between, 0);
  leave = stage_of<LinePlan>(leaving, first);
  for (int span = length; const int radix : radices) {
    Pass& pass = passes.emplace_back(Pass{radix, span /= radix});
    for (int n = 0; n < span * (radix - 1); ++n) {
      const int turns = n / (radix - 1) * (n % (radix - 1) + 1);
      pass.twiddles.emplace_back(root(static_cast<long double>(turns) / (span * radix)));
    }
    pass.roots = odd_roots<Complex>(radix);
  }
}

template struct LinePlan<float>;
template struct LinePlan<double>;

}  // namespace chyle
