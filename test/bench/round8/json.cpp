// Write and parse JSON documents. See json.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cassert>
#include <charconv>
#include <string>
#include <variant>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr std::string_view words[] = {"id", "name", "price", "parts", "owner", "notes"};
struct Value;
using Items = std::vector<Value>;
using Fields = std::vector<std::pair<std::string, Value>>;
struct Value : std::variant<int64_t, std::string, Items, Fields> {
  using variant::variant;
};
static std::string text;
static size_t at;

static void document(int depth) {
  std::string_view comma;
  switch (depth == 0 ? rnd(2) : rnd(6)) {
  case 0:
    text += std::to_string(rnd(100000));
    break;
  case 1:
    text += '"', text += words[rnd(6)], text += '"';
    break;
  case 2:
    text += '[';
    for (int i = rnd(5); i > 0; i--, comma = ", ") text += comma, document(depth - 1);
    text += ']';
    break;
  default:
    text += '{';
    for (std::string_view w : words)
      if (rnd(2) == 0) {
        text += comma, text += '"', text += w, text += "\": ";
        document(depth - 1);
        comma = ", ";
      }
    text += '}';
  }
}

static bool next_is(char c) {
  while (text[at] == ' ') at++;
  if (text[at] != c) return false;
  at++;
  return true;
}

static Value parse() {
  if (next_is('[')) {
    Items items;
    for (; !next_is(']'); next_is(',')) items.push_back(parse());
    return items;
  }
  if (next_is('{')) {
    Fields fields;
    for (; !next_is('}'); next_is(',')) {
      std::string key = std::get<std::string>(parse());
      [[maybe_unused]] bool colon = next_is(':');
      assert(colon);
      fields.emplace_back(std::move(key), parse());
    }
    return fields;
  }
  if (next_is('"')) {
    size_t first = at;
    while (text[at] != '"') at++;
    return text.substr(first, at++ - first);
  }
  int64_t number = 0;
  at = std::from_chars(text.data() + at, text.data() + text.size(), number).ptr - text.data();
  return number;
}

static int64_t prices(const Value &x) {
  int64_t sum = 0;
  if (auto *items = std::get_if<Items>(&x))
    for (const Value &item : *items) sum += prices(item);
  else if (auto *fields = std::get_if<Fields>(&x))
    for (const auto &[key, y] : *fields)
      sum += key == words[2] && std::holds_alternative<int64_t>(y) ? std::get<int64_t>(y) : prices(y);
  return sum;
}

int main(int, char **argv) {
  int64_t documents = atoll(argv[1]), bytes = 0, total = 0;
  for (int64_t d = 0; d < documents; d++) {
    text.clear();
    document(5);
    at = 0;
    total += prices(parse());
    bytes += text.size();
  }
  printf("%" PRId64 " %" PRId64 "\n", bytes, total);
}
