// Turn plain notes into HTML. See markup.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Text = std::string_view;
constexpr Text pieces[] = {"the", "set", "of", "all", "maps", "*never*", "is", "`x < y`", "R&D", "finite",
                           "_very small_", "and", "a -> b", "therefore", "*not _quite_ so*", "empty."};
constexpr Text openings[] = {"", "", "", "# ", "## ", "- ", "- ", "- "};

static void add_inline(std::string &html, Text text);

static void add_enclosed(std::string &html, Text tag, Text contents) {
  html += '<', html += tag, html += '>';
  add_inline(html, contents);
  html += "</", html += tag, html += '>';
}

static void add_inline(std::string &html, Text text) {
  for (size_t i = 0; i < text.size();) {
    char c = text[i++];
    auto enclose = [&](Text tag) {
      size_t end = std::min(text.find(c, i), text.size());
      add_enclosed(html, tag, text.substr(i, end - i));
      i = end + 1;
    };
    switch (c) {
    case '*': enclose("b"); break;
    case '_': enclose("i"); break;
    case '`': enclose("code"); break;
    case '<': html += "&lt;"; break;
    case '>': html += "&gt;"; break;
    case '&': html += "&amp;"; break;
    default: html += c;
    }
  }
}

static std::string rendered(const std::vector<std::string> &notes) {
  std::string html;
  bool listing = false;
  for (Text line : notes) {
    bool item = line.starts_with("- ");
    if (item) line.remove_prefix(2);
    if (item != listing) html += item ? "<ul>\n" : "</ul>\n", listing = item;
    size_t hashes = line.find_first_not_of('#');
    line.remove_prefix(line.find_first_not_of(' ', hashes));
    add_enclosed(html, item ? "li" : hashes ? 'h' + std::to_string(hashes) : "p", line);
    html += '\n';
  }
  if (listing) html += "</ul>\n";
  return html;
}

int main(int, char **argv) {
  int64_t pages = atoll(argv[1]), bytes = 0, check = 0;
  std::vector<std::string> notes(40);
  for (int64_t page = 0; page < pages; page++) {
    for (std::string &line : notes) {
      line = openings[rnd(8)];
      for (int w = 3 + rnd(10); w--;) {
        line += pieces[rnd(16)];
        if (w) line += ' ';
      }
    }
    std::string html = rendered(notes);
    bytes += html.size();
    check *= 31;
    for (size_t i = 0; i < html.size(); i += 50) check += html[i];
    check %= 1000000007;
  }
  printf("%" PRId64 " %" PRId64 "\n", bytes, check);
}
