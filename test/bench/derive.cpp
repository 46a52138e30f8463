// Differentiate, simplify and evaluate random formulas, in an arena. See derive.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <memory_resource>
#include <new>

struct Operands;
struct Formula {
  enum Kind { Number, Variable, Sum, Product } kind;
  union {
    int64_t value;  // the number, or the variable's index
    const Operands *operands;
  };
  bool is(int64_t number) const { return kind == Number && value == number; }
};
struct Operands {
  Formula a, b;
};

static char buffer[1 << 20];
static std::pmr::monotonic_buffer_resource arena(buffer, sizeof buffer);
static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

static Formula number(int64_t value) { return {Formula::Number, {value}}; }

static Formula node(Formula::Kind kind, Formula a, Formula b) {
  return {kind, {.operands = new (arena.allocate(sizeof(Operands), 8)) Operands{a, b}}};
}

static Formula formula(int depth) {
  if (depth == 0) {
    int64_t kind = rnd(3);
    return kind < 2 ? Formula{Formula::Variable, {kind}} : number(rnd(5));
  }
  Formula::Kind kind = rnd(2) == 0 ? Formula::Sum : Formula::Product;
  Formula a = formula(depth - 1);
  return node(kind, a, formula(depth - 1));
}

static Formula sum(Formula a, Formula b) {
  if (a.is(0)) return b;
  if (b.is(0)) return a;
  if (a.kind == Formula::Number && b.kind == Formula::Number) return number(a.value + b.value);
  return node(Formula::Sum, a, b);
}

static Formula product(Formula a, Formula b) {
  if (a.is(0) || b.is(0)) return number(0);
  if (a.is(1)) return b;
  if (b.is(1)) return a;
  if (a.kind == Formula::Number && b.kind == Formula::Number) return number(a.value * b.value);
  return node(Formula::Product, a, b);
}

static Formula derivative(Formula e, int64_t x) {
  if (e.kind == Formula::Number) return number(0);
  if (e.kind == Formula::Variable) return number(e.value == x);
  auto [a, b] = *e.operands;
  if (e.kind == Formula::Sum) return sum(derivative(a, x), derivative(b, x));
  return sum(product(derivative(a, x), b), product(a, derivative(b, x)));
}

static int64_t evaluate(Formula e, const int64_t *bindings) {
  if (e.kind == Formula::Number) return e.value;
  if (e.kind == Formula::Variable) return bindings[e.value];
  int64_t a = evaluate(e.operands->a, bindings), b = evaluate(e.operands->b, bindings);
  return (e.kind == Formula::Sum ? a + b : a * b) % 1000003;
}

static int64_t size(Formula e) {
  return e.kind >= Formula::Sum ? 1 + size(e.operands->a) + size(e.operands->b) : 1;
}

int main(int, char **argv) {
  int64_t formulas = atoll(argv[1]), nodes = 0, check = 0;
  for (int64_t i = 1; i <= formulas; i++) {
    Formula slope = derivative(derivative(formula(6), 0), 1);
    int64_t bindings[] = {i, 7};
    nodes += size(slope);
    check = (check * 31 + evaluate(slope, bindings)) % 1000000007;
    arena.release();
  }
  printf("%" PRId64 " %" PRId64 "\n", nodes, check);
}
