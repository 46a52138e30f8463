// A packrat parser driven by a table of rules. See packrat.setl.
#include <algorithm>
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

enum Rule { Sum, Product, Factor, List, Name, Number, Rules };
struct Symbol {
    Rule rule = Rules; // Rules for a choice of characters
    std::string_view characters;
    Symbol(Rule r) : rule(r)
    {
    }
    Symbol(const char *s) : characters(s)
    {
    }
};
using Alternative = std::vector<Symbol>;
static const std::vector<Alternative> grammar[Rules] = {
    {{Product, "+-", Sum}, {Product}},
    {{Factor, "*/", Product}, {Factor}},
    {{Name, "(", List, ")"}, {Name}, {Number}, {"(", Sum, ")"}, {"-", Factor}},
    {{Sum, ",", List}, {Sum}},
    {{"abcdef", Name}, {"abcdef"}},
    {{"0123456789", Number}, {"0123456789"}}};
static std::string text;
static std::vector<int> memo; // at place * Rules + rule, and -1 until known
static int64_t remembered = 0;

static int parse(const Symbol &symbol, int place)
{
    if (symbol.rule == Rules) {
        if (place > int(text.size()))
            return 0;
        return std::ranges::find(symbol.characters, text[place - 1]) != symbol.characters.end()
                   ? place + 1
                   : 0;
    }
    int &known = memo[place * Rules + symbol.rule];
    if (known < 0) {
        int next = 0;
        for (const Alternative &alternative : grammar[symbol.rule]) {
            next = place;
            for (const Symbol &item : alternative)
                if (!(next = parse(item, next)))
                    break;
            if (next)
                break;
        }
        known = next, remembered++;
    }
    return known;
}

static void name()
{
    for (int i = rnd(3); i >= 0; i--)
        text += "abcdef"[rnd(6)];
}

static void formula(int depth)
{
    switch (depth == 0 ? rnd(2) : 1 + rnd(7)) {
    case 0:
        text += std::to_string(rnd(1000));
        break;
    case 1:
        name();
        break;
    case 2:
        text += '(', formula(depth - 1), text += ')';
        break;
    case 3:
        name(), text += '(', formula(depth - 1), text += ',', formula(depth - 1), text += ')';
        break;
    default:
        formula(depth - 1), text += "+-*/"[rnd(4)], formula(depth - 1);
    }
}

int main(int, char **argv)
{
    int64_t formulas = atoll(argv[1]), accepted = 0, consumed = 0;
    for (int64_t f = 0; f < formulas; f++) {
        text.clear();
        formula(5);
        if (rnd(3) == 0) {
            int slip = rnd(text.size());
            text[slip] = "(),+a7"[rnd(6)];
        }
        memo.assign((text.size() + 2) * Rules, -1);
        int reached = parse(Sum, 1);
        accepted += reached == int(text.size()) + 1;
        consumed += reached;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", accepted, consumed, remembered);
}
