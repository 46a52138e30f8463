// Digest a web server's log. See weblog.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <charconv>
#include <string>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Text = std::string_view;
constexpr Text sections[] = {"news", "shop", "help", "blog"};
constexpr int patience = 1800;
struct Page {
  int64_t entries = 0;
  boost::unordered_flat_set<Text> readers;
};

static std::array<Text, 5> split(Text line) {
  std::array<Text, 5> fields;
  for (Text &field : fields) {
    field = line.substr(0, line.find(' '));
    line.remove_prefix(std::min(line.size(), field.size() + 1));
  }
  return fields;
}

static int64_t number(Text digits) {
  int64_t value = 0;
  std::from_chars(digits.begin(), digits.end(), value);
  return value;
}

int main(int, char **argv) {
  std::vector<std::string> lines(atoll(argv[1]));
  std::string draft;
  int64_t now = 0, failures = 0;
  for (std::string &line : lines) {
    draft = std::to_string(now += rnd(3));
    draft += " 10.0.", draft += std::to_string(rnd(8)), draft += '.', draft += std::to_string(rnd(250));
    draft += " /", draft += sections[rnd(4)], draft += '/', draft += std::to_string(rnd(1 + rnd(100)));
    draft += rnd(20) == 0 ? " 404 " : " 200 ";
    draft += std::to_string(rnd(50000));
    line = draft;
  }

  boost::unordered_flat_map<Text, int64_t> last_seen, bytes;
  boost::unordered_flat_map<Text, Page> pages;
  for (const std::string &line : lines) {
    auto [stamp, address, name, code, size] = split(line);
    if (code != "200") {
      failures++;
      continue;
    }
    int64_t moment = number(stamp);
    Page &page = pages[name];
    auto [seen, fresh] = last_seen.try_emplace(address);
    page.entries += fresh || moment - seen->second > patience;
    seen->second = moment;
    page.readers.insert(address);
    bytes[name.substr(1, 4)] += number(size);
  }

  int64_t visits = 0;
  size_t widest = 0, readers = 0;
  Text favourite;
  for (const auto &[name, page] : pages) {
    size_t reach = page.readers.size();
    visits += page.entries, readers += reach;
    if (reach > widest || (reach == widest && name < favourite)) widest = reach, favourite = name;
  }
  printf("%" PRId64 " %" PRId64 " %s %zu %zu %" PRId64 "\n", failures, visits, std::string(favourite).c_str(), widest,
         readers, bytes["shop"]);
}
