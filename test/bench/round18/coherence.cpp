// Snooping caches under the MESI protocol. See coherence.setl.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int processors = 6, slots = 64;
enum State : char { Modified, Exclusive, Shared };

int main(int, char **argv)
{
    int64_t accesses = atoll(argv[1]), hits = 0, misses = 0, transfers = 0, invalidations = 0,
            write_backs = 0;
    boost::unordered_flat_map<int, State> state[processors];
    int resident[processors][slots], cursor[processors];
    for (int p = 0; p < processors; p++) {
        cursor[p] = 1000 * (p + 1);
        for (int &block : resident[p])
            block = -1;
    }
    for (int64_t access = 0; access < accesses; access++) {
        int p = rnd(processors), block;
        if (rnd(4) == 0) {
            block = rnd(40);
        } else {
            cursor[p] += rnd(16) == 0;
            block = cursor[p] + rnd(12);
        }
        bool writing = rnd(10) < 3;
        auto mine = state[p].find(block);
        if (mine != state[p].end()) {
            hits++;
        } else {
            misses++;
            if (auto victim = state[p].find(resident[p][block % slots]); victim != state[p].end()) {
                write_backs += victim->second == Modified;
                state[p].erase(victim);
            }
            resident[p][block % slots] = block;
            bool held = false, dirty = false;
            for (auto &cache : state)
                if (auto at = cache.find(block); at != cache.end())
                    held = true, dirty |= at->second == Modified, at->second = Shared;
            transfers += dirty;
            mine = state[p].emplace(block, held ? Shared : Exclusive).first;
        }
        if (!writing)
            continue;
        if (mine->second == Shared)
            for (int q = 0; q < processors; q++)
                if (q != p)
                    invalidations += state[q].erase(block);
        mine->second = Modified;
    }
    size_t held = 0;
    for (const auto &cache : state)
        held += cache.size();
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %zu\n", hits, misses,
           transfers, invalidations, write_backs, held);
}
