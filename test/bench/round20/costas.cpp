// Costas arrays by backtracking, with masks. See costas.setl.
#include <array>
#include <bit>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>

constexpr int n = 12;
using Dots = std::array<int, n + 1>;
using Vectors = std::array<uint32_t, n>; // for each run, a mask of the rises
static std::vector<Dots> found;
static size_t wanted;
static int64_t tried = 0;

static void extend(Dots &dots, int column, unsigned free, const Vectors &vectors)
{
    if (!free)
        return found.push_back(dots);
    for (unsigned rest = free; rest; rest &= rest - 1) {
        int row = std::countr_zero(rest), c = 1;
        tried++;
        while (c < column && !(vectors[column - c] >> (row - dots[c] + n) & 1))
            c++;
        if (c < column)
            continue;
        Vectors more = vectors;
        for (c = 1; c < column; c++)
            more[column - c] |= 1u << (row - dots[c] + n);
        dots[column] = row;
        extend(dots, column + 1, free & ~(1u << row), more);
        if (found.size() == wanted)
            return;
    }
}

int main(int, char **argv)
{
    wanted = atoll(argv[1]);
    Dots partial{};
    extend(partial, 1, (2u << n) - 2, {});
    int64_t check = 0, symmetric = 0, cornered = 0;
    for (const Dots &dots : found) {
        bool mirrored = true;
        for (int column = 1; column <= n; column++) {
            check = (check * 31 + dots[column]) % 1000000007;
            mirrored = mirrored && dots[dots[column]] == column;
        }
        symmetric += mirrored;
        cornered += dots[1] == 1 || dots[1] == n || dots[n] == 1 || dots[n] == n;
    }
    printf("%zu %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", found.size(), tried, symmetric,
           cornered, check);
}
