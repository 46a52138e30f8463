// The best choice of courses, by dynamic programming up a tree. See syllabus.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int courses = 150, allowance = 80, none = -1;
using Table = std::vector<int>; // by the number of hours

struct Course {
    int hours, worth;
    std::vector<int> sequels;
};
static std::array<Course, courses> catalogue;

static Table combine(const Table &needed, const Table &optional)
{
    Table best = needed;
    best.resize(std::min<size_t>(needed.size() + optional.size() - 1, allowance + 1), none);
    for (size_t h1 = 0; h1 < needed.size(); h1++) {
        if (needed[h1] == none)
            continue;
        for (size_t h2 = 0; h2 < optional.size() && h1 + h2 <= allowance; h2++)
            if (optional[h2] != none)
                best[h1 + h2] = std::max(best[h1 + h2], needed[h1] + optional[h2]);
    }
    return best;
}

static Table table(const Course &course)
{
    Table best(course.hours + 1, none);
    best.back() = course.worth;
    for (int sequel : course.sequels)
        best = combine(best, table(catalogue[sequel]));
    return best;
}

int main(int, char **argv)
{
    int64_t catalogues = atoll(argv[1]), full_time = 0, part_time = 0;
    for (int64_t k = 0; k < catalogues; k++) {
        for (Course &c : catalogue)
            c.hours = 1 + rnd(5), c.sequels.clear();
        for (Course &c : catalogue)
            c.worth = rnd(100);
        for (int c = 1; c < courses; c++)
            catalogue[rnd(c)].sequels.push_back(c);
        Table best = table(catalogue[0]);
        full_time += std::ranges::max(best);
        part_time += *std::max_element(best.begin(), best.begin() + allowance / 2 + 1);
    }
    printf("%" PRId64 " %" PRId64 "\n", full_time, part_time);
}
