// A table-driven predictive parser for arithmetic. See predictive.setl.
#include <cstdint>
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

struct Rule {
    char left;
    std::string_view right, tokens;
};
constexpr Rule rules[] = {{'E', "TA", "n(-"}, {'A', "+TA", "+"}, {'A', "", ")$"},
                          {'T', "FM", "n(-"}, {'M', "*FM", "*"}, {'M', "", "+)$"},
                          {'F', "n", "n"},    {'F', "(E)", "("}, {'F', "-F", "-"}};
static const Rule *table[128][128];
static long expansions;

static size_t parse(const std::string &text)
{
    std::vector<char> stack{'$', 'E'};
    size_t i = 0;
    while (!stack.empty()) {
        int top = stack.back(), token = text[i];
        stack.pop_back();
        if (top == token) {
            i++;
            continue;
        }
        const Rule *rule = table[top][token];
        if (!rule)
            break;
        expansions++;
        for (size_t k = rule->right.size(); k--;)
            stack.push_back(rule->right[k]);
    }
    return i;
}

static void sentence(int depth, std::string &text)
{
    if (!depth)
        return text.push_back('n');
    int kind = rnd(8);
    if (kind == 0)
        text += '-', sentence(depth - 1, text);
    else if (kind < 3)
        text += '(', sentence(depth - 1, text), text += ')';
    else
        sentence(depth - 1, text), text += kind < 5 ? '*' : '+', sentence(depth - 1, text);
}

int main(int, char **argv)
{
    long sentences = atol(argv[1]), accepted = 0, consumed = 0;
    for (const Rule &rule : rules)
        for (int token : rule.tokens)
            table[int(rule.left)][token] = &rule;
    std::string text;
    for (long trial = 1; trial <= sentences; trial++) {
        text.clear();
        sentence(8, text);
        if (trial % 3 == 0) {
            size_t place = rnd(text.size());
            text[place] = "n+*-()"[rnd(6)];
        }
        text += '$';
        size_t reached = parse(text);
        accepted += reached == text.size();
        consumed += reached;
    }
    printf("%ld %ld %ld\n", accepted, consumed, expansions);
}
