// A small network trained by back-propagation. See backprop.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <cmath>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int dimensions = 4, hidden = 16;
constexpr double rate = 0.3;
template <size_t N> using Vector = std::array<double, N>;

static double uniform() { return rnd(2001) / 1000.0 - 1; }
static double sigmoid(double x) { return 1 / (1 + std::exp(-x)); }

template <size_t N> static double dot(const Vector<N> &u, const Vector<N> &v) {
  double sum = 0;
  for (size_t i = 0; i < N; i++) sum += u[i] * v[i];
  return sum;
}

int main(int, char **argv) {
  int64_t examples = atoll(argv[1]), right = 0;
  std::array<Vector<dimensions + 1>, hidden> inner;
  Vector<hidden + 1> outer, layer;
  for (auto &weights : inner)
    for (double &w : weights) w = uniform();
  for (double &w : outer) w = uniform();
  double loss = 0;
  for (int64_t e = 0; e < examples; e++) {
    Vector<dimensions + 1> inputs{};
    for (int i = 0; i < dimensions; i++) inputs[i] = uniform();
    double target = dot(inputs, inputs) < 1.3;
    inputs.back() = layer.back() = 1;
    for (int h = 0; h < hidden; h++) layer[h] = sigmoid(dot(inner[h], inputs));
    double answer = sigmoid(dot(outer, layer)), error = answer - target;
    loss += error * error;
    right += std::abs(error) < 0.5;

    double delta = error * answer * (1 - answer);
    for (int h = 0; h < hidden; h++) {
      double blame = delta * outer[h] * layer[h] * (1 - layer[h]);
      for (int i = 0; i <= dimensions; i++) inner[h][i] -= rate * blame * inputs[i];
    }
    for (int h = 0; h <= hidden; h++) outer[h] -= rate * delta * layer[h];
  }
  printf("%" PRId64 " %.5f\n", right, loss / examples);
}
