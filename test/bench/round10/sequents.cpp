// Wang's method, with the sides of a sequent as lists that share their tails. See sequents.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <memory_resource>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

enum Kind { And, Or, Implies, Not, Letter };
using Letters = unsigned;
struct Formula {
  Kind kind;
  Letters letter;
  const Formula *a, *b;
};
struct List {
  const Formula *top;
  const List *rest;
};
static std::pmr::monotonic_buffer_resource arena(1 << 13);
static int64_t steps = 0;

static const Formula *formula(int depth) {
  auto *f = new (arena.allocate(sizeof(Formula), alignof(Formula))) Formula{Letter};
  if (depth == 0) {
    f->letter = 1u << rnd(5);
    return f;
  }
  f->kind = Kind(rnd(4));
  f->a = formula(depth - 1);
  if (f->kind != Not) f->b = formula(depth - 1);
  return f;
}

static bool provable(const List *left, const List *right, Letters assumed, Letters wanted) {
  steps++;
  auto prove = [&](const List *l, const List *r) { return provable(l, r, assumed, wanted); };
  if (right) {
    const Formula &f = *right->top;
    right = right->rest;
    List left_a{f.a, left}, right_a{f.a, right}, right_b{f.b, right}, right_both{f.b, &right_a};
    switch (f.kind) {
    case Letter: return (f.letter & assumed) || provable(left, right, assumed, wanted | f.letter);
    case Not: return prove(&left_a, right);
    case Or: return prove(left, &right_both);
    case Implies: return prove(&left_a, &right_b);
    case And: return prove(left, &right_a) && prove(left, &right_b);
    }
  } else if (left) {
    const Formula &f = *left->top;
    left = left->rest;
    List only_a{f.a, nullptr}, left_a{f.a, left}, left_b{f.b, left}, left_both{f.b, &left_a};
    switch (f.kind) {
    case Letter: return (f.letter & wanted) || provable(left, right, assumed | f.letter, wanted);
    case Not: return prove(left, &only_a);
    case And: return prove(&left_both, nullptr);
    case Implies: return prove(left, &only_a) && prove(&left_b, nullptr);
    case Or: return prove(&left_a, nullptr) && prove(&left_b, nullptr);
    }
  }
  return false;
}

int main(int, char **argv) {
  int64_t conjectures = atoll(argv[1]), theorems = 0;
  for (int64_t c = 0; c < conjectures; c++) {
    List premises[4];
    for (int i = 0; i < 4; i++) premises[i] = {formula(3), i ? &premises[i - 1] : nullptr};
    List goal{formula(4), nullptr};
    theorems += provable(&premises[3], &goal, 0, 0);
    arena.release();
  }
  printf("%" PRId64 " %" PRId64 "\n", theorems, steps);
}
