// Count spanning trees by Bareiss's elimination. See bareiss.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>
#include <gmpxx.h>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 40;
using Matrix = std::vector<std::vector<mpz_class>>;

static const mpz_class &determinant(Matrix &a) {
  mpz_class previous = 1, cross;
  size_t size = a.size();
  for (size_t k = 0; k + 1 < size; k++) {
    for (size_t i = k + 1; i < size; i++)
      for (size_t j = k + 1; j < size; j++) {
        cross = a[i][j] * a[k][k];
        mpz_submul(cross.get_mpz_t(), a[i][k].get_mpz_t(), a[k][j].get_mpz_t());
        a[i][j] = cross / previous;
      }
    previous = a[k][k];
  }
  return a.back().back();
}

int main(int, char **argv) {
  mpz_class total, richest;
  Matrix minor(n - 1, std::vector<mpz_class>(n - 1));
  for (int64_t g = atoll(argv[1]); g--;) {
    int laplacian[n][n] = {};
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++)
        if (j == i + 1 || rnd(2) == 0) laplacian[i][j] = laplacian[j][i] = -1, laplacian[i][i]++, laplacian[j][j]++;
    for (int i = 1; i < n; i++)
      for (int j = 1; j < n; j++) minor[i - 1][j - 1] = laplacian[i][j];
    const mpz_class &trees = determinant(minor);
    total += trees;
    if (trees > richest) richest = trees;
  }
  printf("%s %zu\n", total.get_str().c_str(), richest.get_str().size());
}
