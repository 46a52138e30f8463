// Notes in noisy recordings, by the recursive fast Fourier transform. See fourier.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Complex = std::complex<double>;
using std::numbers::pi;
constexpr int n = 1024;
static Complex roots[n / 2];

// Writes to out the transform of x[0], x[stride], ..., which are size in number.
static void fft(const Complex *x, int size, int stride, Complex *out) {
  if (size == 1) {
    *out = *x;
    return;
  }
  int half = size / 2;
  fft(x, half, 2 * stride, out);
  fft(x + stride, half, 2 * stride, out + half);
  for (int k = 0; k < half; k++) {
    Complex even = out[k], turned = roots[k * stride] * out[half + k];
    out[k] = even + turned;
    out[half + k] = even - turned;
  }
}

int main(int, char **argv) {
  int64_t recordings = atoll(argv[1]), heard = 0;
  double loudness = 0;
  for (int k = 0; k < n / 2; k++) roots[k] = {std::cos(2 * pi * k / n), -std::sin(2 * pi * k / n)};
  std::vector<Complex> samples(n), spectrum(n);
  std::vector<double> power(n / 2 - 1);
  for (int64_t recording = 0; recording < recordings; recording++) {
    int note = 1 + rnd(n / 2 - 1);
    for (int t = 0; t < n; t++) samples[t] = std::sin(2 * pi * note * t / n) + (rnd(2001) - 1000) / 100.0;
    fft(samples.data(), n, 1, spectrum.data());
    for (int k = 1; k < n / 2; k++) power[k - 1] = std::norm(spectrum[k]);
    double peak = std::ranges::max(power);
    heard += power[note - 1] == peak;
    loudness += std::sqrt(peak);
  }
  printf("%" PRId64 " %.3f\n", heard, loudness);
}
