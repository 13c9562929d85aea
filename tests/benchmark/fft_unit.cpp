// Prints the seconds that four real-to-complex and four complex-to-real 2D transforms of a grid
// take, in double precision with FFTW_MEASURE. It tries both memory orders and gives the faster,
// so that the unit is not flattered. Usage: fft_unit COLUMNS ROWS

#include <fftw3.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace {

double eight_transforms(int slow, int fast) {
  const std::size_t size = static_cast<std::size_t>(slow) * fast;
  double* field = fftw_alloc_real(size);
  double* back = fftw_alloc_real(size);
  fftw_complex* modes = fftw_alloc_complex(static_cast<std::size_t>(slow) * (fast / 2 + 1));
  fftw_plan forward = fftw_plan_dft_r2c_2d(slow, fast, field, modes, FFTW_MEASURE);
  fftw_plan inverse = fftw_plan_dft_c2r_2d(slow, fast, modes, back, FFTW_MEASURE);
  for (std::size_t k = 0; k < size; ++k) {
    field[k] = std::sin(static_cast<double>(k));
  }
  double best = INFINITY;
  for (int round = 0; round < 300; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (int pair = 0; pair < 4; ++pair) {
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
  const int columns = argc == 3 ? std::atoi(argv[1]) : 0;
  const int rows = argc == 3 ? std::atoi(argv[2]) : 0;
  if (columns < 2 || rows < 2) {
    std::fputs("Usage: fft_unit COLUMNS ROWS\n", stderr);
    return 2;
  }
  std::printf("%.9g\n", std::min(eight_transforms(columns, rows), eight_transforms(rows, columns)));
  return 0;
}
