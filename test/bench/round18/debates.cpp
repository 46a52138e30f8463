// Grounded and stable positions in a debate, with masks. See debates.setl.
#include <bit>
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

constexpr int n = 36;
using Claims = uint64_t;
static Claims attacks[n + 1], attackers[n + 1];

static Claims bit(int a)
{
    return Claims{1} << a;
}

static void stable(Claims held, Claims free, Claims owed, std::vector<Claims> &found)
{
    for (Claims rest = owed; rest; rest &= rest - 1)
        if (!(attackers[std::countr_zero(rest)] & free))
            return;
    if (!free)
        return found.push_back(held);
    int a = std::countr_zero(free);
    free &= free - 1;
    stable(held | bit(a), free & ~attacks[a] & ~attackers[a],
           (owed | (attackers[a] & free)) & ~attacks[a], found);
    stable(held, free, owed | bit(a), found);
}

int main(int, char **argv)
{
    int64_t debates = atoll(argv[1]), certain = 0, positions = 0, undecidable = 0, check = 0;
    const Claims claims = bit(n + 1) - 2;
    std::vector<Claims> found;
    for (int64_t debate = 0; debate < debates; debate++) {
        for (int a = 1; a <= n; a++)
            attacks[a] = attackers[a] = 0;
        auto attack = [](int a, int b) { attacks[a] |= bit(b), attackers[b] |= bit(a); };
        for (int k = 0; k < 2 * n; k++) {
            int a = 1 + rnd(n), b = 1 + rnd(n);
            if (a == b)
                continue;
            attack(a, b);
            if (rnd(3) > 0)
                attack(b, a);
        }
        Claims grounded = 0, before, beaten;
        do {
            before = grounded;
            beaten = grounded = 0;
            for (Claims rest = before; rest; rest &= rest - 1)
                beaten |= attacks[std::countr_zero(rest)];
            for (int a = 1; a <= n; a++)
                if (!(attackers[a] & ~beaten))
                    grounded |= bit(a);
        } while (grounded != before);
        certain += std::popcount(grounded);
        found.clear();
        stable(grounded, claims & ~grounded & ~beaten, 0, found);
        positions += found.size();
        if (found.empty()) {
            undecidable++;
            continue;
        }
        Claims sceptical = claims, credulous = 0;
        for (Claims position : found)
            sceptical &= position, credulous |= position;
        check = check * 31 + 100 * std::popcount(credulous);
        for (; sceptical; sceptical &= sceptical - 1)
            check += std::countr_zero(sceptical);
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", certain, positions, undecidable,
           check);
}
