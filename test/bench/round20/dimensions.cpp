// Dimensional analysis of formulas, with an array of powers. See dimensions.setl.
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr std::pair<std::string_view, const char *> definitions[] = {
    {"area", "length^2"},       {"speed", "length/time"},     {"force", "mass*speed/time"},
    {"energy", "force*length"}, {"power", "energy/time"},     {"pressure", "force/area"},
    {"charge", "current*time"}, {"voltage", "power/current"}, {"density", "mass/length^3"}};
using Dimension = std::array<int, 4>;
static std::vector<std::string_view> names{"length", "mass", "time", "current"};
static boost::unordered_flat_map<std::string_view, Dimension> units;
static const char *text;

static Dimension factor();

static Dimension product()
{
    Dimension result = factor();
    while (*text == '*' || *text == '/') {
        int sign = *text++ == '*' ? 1 : -1;
        Dimension next = factor();
        for (int unit = 0; unit < 4; unit++)
            result[unit] += sign * next[unit];
    }
    return result;
}

static Dimension factor()
{
    Dimension result;
    if (*text == '(') {
        text++;
        result = product();
        text++;
    } else {
        const char *start = text;
        while ('a' <= *text && *text <= 'z')
            text++;
        result = units.at({start, text});
    }
    if (*text == '^') {
        int k = 0;
        for (text++; '0' <= *text && *text <= '9'; text++)
            k = 10 * k + *text - '0';
        for (int &e : result)
            e *= k;
    }
    return result;
}

static void invent(int depth, std::string &formula)
{
    for (int k = 0, last = rnd(4); k <= last; k++) {
        if (k > 0)
            formula += rnd(2) == 0 ? '*' : '/';
        if (depth > 0 && rnd(4) == 0)
            formula += '(', invent(depth - 1, formula), formula += ')';
        else
            formula += names[rnd(names.size())];
        if (rnd(6) == 0)
            formula += '^', formula += char('2' + rnd(2));
    }
}

int main(int, char **argv)
{
    int64_t formulas = atoll(argv[1]), pure = 0, named = 0, check = 0;
    for (int unit = 0; unit < 4; unit++)
        units[names[unit]][unit] = 1;
    for (auto [name, definition] : definitions) {
        text = definition;
        units.emplace(name, product());
        names.push_back(name);
    }
    boost::unordered_flat_map<Dimension, std::string_view> known;
    for (const auto &[name, dimension] : units)
        known[dimension] = name;
    boost::unordered_flat_set<Dimension> kinds;
    std::string formula;
    for (int64_t f = 0; f < formulas; f++) {
        formula.clear();
        invent(2, formula);
        text = formula.c_str();
        Dimension dimension = product();
        kinds.insert(dimension);
        if (dimension == Dimension{})
            pure++;
        else if (auto at = known.find(dimension); at != known.end())
            named++, check += at->second.size();
        check *= 31;
        for (int unit = 0; unit < 4; unit++)
            check += dimension[unit] * int(names[unit].size());
        check = (check + 1000000007) % 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %zu %" PRId64 "\n", pure, named, kinds.size(), check);
}
