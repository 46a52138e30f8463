// Fold constants, translate for a stack machine, and run. See stackcode.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <memory_resource>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int modulus = 10007;
enum Kind { Number, Name, Operator };
struct Instruction {
  Kind kind;
  int operand;  // the number, the index of the name, or the operator's character
};
struct Node : Instruction {
  const Node *left, *right;
  bool is(int n) const { return kind == Number && operand == n; }
};
using Formula = const Node *;
static std::pmr::monotonic_buffer_resource arena(1 << 14);

static Formula make(Kind kind, int operand, Formula left = nullptr, Formula right = nullptr) {
  return new (arena.allocate(sizeof(Node), alignof(Node))) Node{{kind, operand}, left, right};
}

static int calculate(int o, int a, int b) { return (o == '+' ? a + b : o == '-' ? a - b + modulus : a * b) % modulus; }

static Formula formula(int depth) {
  if (depth > 0 && rnd(6) > 0) {
    int o = "+-*"[rnd(3)];
    Formula left = formula(depth - 1);
    return make(Operator, o, left, formula(depth - 1));
  }
  return rnd(2) == 0 ? make(Number, rnd(5)) : make(Name, rnd(3));
}

static Formula simplify(Formula e) {
  if (e->kind != Operator) return e;
  int o = e->operand, neutral = o == '*';
  Formula a = simplify(e->left), b = simplify(e->right);
  if (a->kind == Number && b->kind == Number) return make(Number, calculate(o, a->operand, b->operand));
  if (o == '*' && (a->is(0) || b->is(0))) return make(Number, 0);
  return b->is(neutral) ? a : a->is(neutral) && o != '-' ? b : make(Operator, o, a, b);
}

static void translate(Formula e, std::vector<Instruction> &code) {
  if (e->kind == Operator) translate(e->left, code), translate(e->right, code);
  code.push_back(*e);
}

static int run(const std::vector<Instruction> &code, const std::array<int, 3> &memory) {
  static std::vector<int> stack;
  stack.clear();
  for (auto [kind, operand] : code) switch (kind) {
    case Number: stack.push_back(operand); break;
    case Name: stack.push_back(memory[operand]); break;
    case Operator:
      int b = stack.back();
      stack.pop_back();
      stack.back() = calculate(operand, stack.back(), b);
    }
  return stack[0];
}

int main(int, char **argv) {
  int64_t formulas = atoll(argv[1]), instructions = 0, total = 0;
  std::vector<Instruction> code;
  for (int64_t f = 0; f < formulas; f++) {
    code.clear();
    translate(simplify(formula(6)), code);
    arena.release();
    instructions += code.size();
    for (int trial = 0; trial < 4; trial++) total += run(code, {int(rnd(100)), int(rnd(100)), int(rnd(100))});
  }
  printf("%" PRId64 " %" PRId64 "\n", instructions, total);
}
