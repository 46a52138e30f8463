// The tree of numerical semigroups, with bitsets. See semigroups.setl.
#include <bitset>
#include <cassert>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

using Gaps = std::bitset<128>; // no generator is above three times the genus
static int genus;
static std::vector<int64_t> census;
static int64_t symmetric = 0, tight = 0, slack = 0;

static bool is_sum(int x, int least, const Gaps &gaps)
{
    for (int y = least; y <= x / 2; y++)
        if (!gaps[y] && !gaps[x - y])
            return true;
    return false;
}

static void explore(const Gaps &gaps, int frobenius)
{
    int size = gaps.count(), least = 1, generators[64], count = 0;
    census[size]++;
    while (gaps[least])
        least++;
    for (int x = least; x <= frobenius + least; x++)
        if (!gaps[x] && !is_sum(x, least, gaps))
            generators[count++] = x;
    bool mirrored = true;
    for (int x = 1; x <= frobenius && mirrored; x++)
        mirrored = !gaps[x] || !gaps[frobenius - x];
    symmetric += mirrored;
    int conductor = frobenius + 1, wilf = count * (conductor - size) - conductor;
    assert(wilf >= 0);
    slack += wilf;
    tight += wilf == 0;
    if (size == genus)
        return;
    for (int i = 0; i < count; i++)
        if (int x = generators[i]; x > frobenius)
            explore(Gaps(gaps).set(x), x);
}

int main(int, char **argv)
{
    genus = atoi(argv[1]);
    census.assign(genus + 1, 0);
    explore(Gaps().set(1), 1);
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n",
           std::accumulate(census.begin(), census.end(), int64_t{0}), census[genus], symmetric,
           tight, slack);
}
