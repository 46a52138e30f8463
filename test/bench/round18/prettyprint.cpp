// Read bracketed forms and lay them out. See prettyprint.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr std::string_view heads[] = {"if", "let", "cons", "append", "list", "define", "or"};
constexpr std::string_view leaves[] = {"x", "rest", "nil", "count", "0", "42", "result", "tree"};
struct Form {
    std::string_view word; // empty for a list
    std::vector<Form> parts;
};

static void source(int depth, std::string &text)
{
    if (depth == 0 || rnd(depth + 2) == 0) {
        text += leaves[rnd(std::size(leaves))];
        return;
    }
    text += '(';
    text += heads[rnd(std::size(heads))];
    for (int k = rnd(4); k >= 0; k--)
        text += ' ', source(depth - 1, text);
    text += ')';
}

static Form parse(const char *&at)
{
    while (*at == ' ')
        at++;
    Form form;
    if (*at != '(') {
        const char *start = at;
        while (('a' <= *at && *at <= 'z') || ('0' <= *at && *at <= '9'))
            at++;
        form.word = {start, at};
        return form;
    }
    for (at++; *at != ')';)
        form.parts.push_back(parse(at));
    at++;
    return form;
}

static void flat(const Form &form, std::string &line)
{
    if (form.parts.empty()) {
        line += form.word;
        return;
    }
    char before = '(';
    for (const Form &part : form.parts)
        line += before, flat(part, line), before = ' ';
    line += ')';
}

// Appends the lines of a form to the page.
static void layout(const Form &form, int room, std::vector<std::string> &page)
{
    std::string line;
    flat(form, line);
    if (form.parts.empty() || int(line.size()) <= room)
        return page.push_back(std::move(line));
    std::string_view head = form.parts[0].word;
    bool beside = head.size() <= 4;
    int indent = beside ? head.size() + 2 : 2;
    if (!beside)
        page.emplace_back("(").append(head);
    size_t first = page.size();
    for (size_t k = 1; k < form.parts.size(); k++)
        layout(form.parts[k], room - indent, page);
    for (size_t i = first; i < page.size(); i++)
        page[i].insert(0, indent, ' ');
    if (beside)
        page[first][0] = '(', head.copy(&page[first][1], head.size());
    page.back() += ')';
}

int main(int, char **argv)
{
    int64_t forms = atoll(argv[1]), height = 0, overfull = 0, check = 0;
    std::string text;
    std::vector<std::string> page;
    for (int64_t f = 0; f < forms; f++) {
        text.clear();
        source(5, text);
        const char *at = text.c_str();
        Form form = parse(at);
        for (size_t width : {30, 50, 80}) {
            page.clear();
            layout(form, width, page);
            height += page.size();
            check *= 31;
            for (size_t i = 0; i < page.size(); i++) {
                const std::string &line = page[i];
                overfull += line.size() > width;
                check += (i + 1) * line.size() + line[line.size() / 2];
            }
            check %= 1000000007;
        }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", height, overfull, check);
}
