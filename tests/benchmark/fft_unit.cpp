// Prints the seconds that FFTW takes for a grid, in double precision with FFTW_MEASURE.
//
//     fft_unit COLUMNS ROWS    four real-to-complex and four complex-to-real 2D transforms
//     fft_unit X Y Z           one of each in 3D
//
// It gives the fastest of many tries, in either memory order, so that the unit is not flattered.

#include <fftw3.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace {

double seconds_for(const std::vector<int>& shape) {
  const int rank = static_cast<int>(shape.size());
  std::size_t size = 1;
  for (const int cells : shape) {
    size *= cells;
  }
  double* field = fftw_alloc_real(size);
  double* back = fftw_alloc_real(size);
  fftw_complex* modes = fftw_alloc_complex(size / shape.back() * (shape.back() / 2 + 1));
  fftw_plan forward = fftw_plan_dft_r2c(rank, shape.data(), field, modes, FFTW_MEASURE);
  fftw_plan inverse = fftw_plan_dft_c2r(rank, shape.data(), modes, back, FFTW_MEASURE);
  for (std::size_t k = 0; k < size; ++k) {
    field[k] = std::sin(static_cast<double>(k));
  }
  double best = INFINITY;
  for (std::size_t round = 0; round < std::clamp<std::size_t>(100'000'000 / size, 5, 300);
       ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int pair = 0; pair < (rank == 2 ? 4 : 1); ++pair) {
      fftw_execute(forward);
      fftw_execute(inverse);
    }
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  fftw_destroy_plan(forward);
  fftw_destroy_plan(inverse);
  fftw_free(modes);
  fftw_free(back);
  fftw_free(field);
  return best;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<int> shape(argc - 1);
  std::transform(argv + 1, argv + argc, shape.begin(), std::atoi);
  if (shape.size() < 2 || shape.size() > 3 || std::ranges::min(shape) < 2) {
    std::fputs("Usage: fft_unit COLUMNS ROWS, or fft_unit X Y Z\n", stderr);
    return 2;
  }
  const std::vector<int> reversed(shape.rbegin(), shape.rend());
  const double seconds = seconds_for(shape);
  std::printf("%.9g\n", reversed == shape ? seconds : std::min(seconds, seconds_for(reversed)));
  return 0;
}
