// Sliding cars by breadth-first search, with masks and packed states. See gridlock.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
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

constexpr int side = 6, fleet = 12;
struct Car {
    bool across;
    int lane, length;
};
using Squares = uint64_t;
using State = uint64_t; // four bits for the place of each car

static int place_of(State state, int i)
{
    return state >> 4 * i & 15;
}

static Squares square(const Car &car, int k)
{
    return Squares{1} << (car.across ? car.lane * 8 + k : k * 8 + car.lane);
}

static Squares squares(const Car &car, int place)
{
    Squares result = 0;
    for (int k = place; k < place + car.length; k++)
        result |= square(car, k);
    return result;
}

int main(int, char **argv)
{
    int64_t parks = atoll(argv[1]), solved = 0, moves = 0, longest = 0, visited = 0;
    std::vector<State> frontier, fresh;
    for (int64_t park = 0; park < parks; park++) {
        std::vector<Car> cars{{true, 3, 2}};
        State start = 1;
        Squares parked = squares(cars[0], 1);
        for (int attempt = 0; attempt < 200 && cars.size() < fleet; attempt++) {
            Car car{rnd(2) == 0, int(1 + rnd(side)), rnd(4) == 0 ? 3 : 2};
            int place = 1 + rnd(side + 1 - car.length);
            if ((car.across && car.lane == 3) || squares(car, place) & parked)
                continue;
            start |= State(place) << 4 * cars.size();
            cars.push_back(car);
            parked |= squares(car, place);
        }
        boost::unordered_flat_set<State> seen{start};
        frontier.assign(1, start);
        int64_t depth = 0;
        int n = cars.size();
        while (!frontier.empty() &&
               std::ranges::none_of(frontier, [](State s) { return place_of(s, 0) == side - 1; })) {
            fresh.clear();
            auto reach = [&](State next) {
                if (seen.insert(next).second)
                    fresh.push_back(next);
            };
            for (State state : frontier) {
                Squares taken = 0;
                for (int i = 0; i < n; i++)
                    taken |= squares(cars[i], place_of(state, i));
                for (int i = 0; i < n; i++) {
                    int behind = place_of(state, i) - 1,
                        ahead = place_of(state, i) + cars[i].length;
                    if (behind >= 1 && !(square(cars[i], behind) & taken))
                        reach(state - (State{1} << 4 * i));
                    if (ahead <= side && !(square(cars[i], ahead) & taken))
                        reach(state + (State{1} << 4 * i));
                }
            }
            frontier.swap(fresh);
            depth++;
        }
        visited += seen.size();
        if (!frontier.empty())
            solved++, moves += depth, longest = std::max(longest, depth);
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", solved, moves, longest, visited);
}
