// Matching by Brzozowski's derivatives, with nodes in an arena. See regexes.setl.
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

enum Kind { Nothing, Empty, Letter, Star, Then, Or };
struct Node {
  Kind kind;
  int letter;
  const Node *left, *right;
};
using Regex = const Node *;
static const Node nothing{Nothing}, empty{Empty};
static std::pmr::monotonic_buffer_resource arena(1 << 16);

static Regex make(Kind kind, Regex left, Regex right = nullptr, int letter = 0) {
  return new (arena.allocate(sizeof(Node), alignof(Node))) Node{kind, letter, left, right};
}

static bool same(Regex r, Regex s) {
  return r == s || (r->kind == s->kind && r->letter == s->letter && same(r->left, s->left) && same(r->right, s->right));
}

static Regex sequence(Regex r, Regex s) { return r == &nothing ? r : r == &empty ? s : make(Then, r, s); }
static Regex either(Regex r, Regex s) { return r == &nothing || same(r, s) ? s : s == &nothing ? r : make(Or, r, s); }

static Regex expression(int depth) {
  int choice = depth == 0 ? 0 : rnd(7);
  if (choice == 0) return make(Letter, nullptr, nullptr, rnd(3));
  Regex left = expression(depth - 1);
  if (choice == 1) return make(Star, left);
  Regex right = expression(depth - 1);
  return choice <= 3 ? sequence(left, right) : either(left, right);
}

static bool nullable(Regex r) {
  switch (r->kind) {
  case Empty:
  case Star: return true;
  case Then: return nullable(r->left) && nullable(r->right);
  case Or: return nullable(r->left) || nullable(r->right);
  default: return false;
  }
}

static Regex derivative(Regex r, int c) {
  switch (r->kind) {
  case Letter: return r->letter == c ? &empty : &nothing;
  case Star: return sequence(derivative(r->left, c), r);
  case Or: return either(derivative(r->left, c), derivative(r->right, c));
  case Then: {
    Regex first = sequence(derivative(r->left, c), r->right);
    return nullable(r->left) ? either(first, derivative(r->right, c)) : first;
  }
  default: return &nothing;
  }
}

int main(int, char **argv) {
  int64_t expressions = atoll(argv[1]), matched = 0;
  for (int64_t e = 0; e < expressions; e++) {
    Regex pattern = make(Star, expression(4));
    for (int w = 0; w < 20; w++) {
      Regex rest = pattern;
      for (int i = 0; i < 8; i++) rest = derivative(rest, rnd(3));
      matched += nullable(rest);
    }
    arena.release();
  }
  printf("%" PRId64 "\n", matched);
}
