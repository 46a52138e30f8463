// Chess ratings from lines of results, ranked by a Fenwick tree. See ratings.setl.
#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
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

constexpr int members = 5000, top = 4096;
static const std::array<std::string, 6> clubs{"york", "bath", "leeds", "derby", "hull", "ely"};
static int counts[top + 1];

struct Player {
    int rating = 1500, best = members;
};

static void enter(int rating, int amount)
{
    for (; rating <= top; rating += rating & -rating)
        counts[rating] += amount;
}

static int at_most(int rating)
{
    int total = 0;
    for (; rating > 0; rating -= rating & -rating)
        total += counts[rating];
    return total;
}

int main(int, char **argv)
{
    int64_t games = atoll(argv[1]), ranks = 0;
    std::vector<std::string> names;
    for (int i = 1; i <= members; i++)
        names.push_back(clubs[rnd(clubs.size())] + '/' + std::to_string(i));
    boost::unordered_flat_map<std::string_view, Player> players;
    for (const std::string &name : names)
        players[name] = {};
    enter(1500, members);
    auto adjust = [](Player &player, int change) {
        enter(player.rating, -1);
        enter(player.rating += change, 1);
    };
    std::string line;
    for (int64_t game = 0; game < games; game++) {
        line = names[rnd(members)];
        line += ' ';
        line += names[rnd(members)];
        line += rnd(9) < 5 ? " 1-0" : " 0-1";
        std::string_view text = line;
        size_t i = text.find(' '), j = text.find(' ', i + 1);
        std::string_view white = text.substr(0, i), black = text.substr(i + 1, j - i - 1);
        if (white == black)
            continue;
        bool won = text.substr(j + 1) == "1-0";
        Player &winner = players.at(won ? white : black), &loser = players.at(won ? black : white);
        int stake = std::clamp(16 + (loser.rating - winner.rating) / 25, 1, 31);
        adjust(winner, stake);
        adjust(loser, -stake);
        int rank = 1 + members - at_most(winner.rating);
        winner.best = std::min(winner.best, rank);
        ranks += rank;
    }

    boost::unordered_flat_map<std::string_view, int> stars;
    int highest = 0;
    for (auto [name, player] : players) {
        if (player.best <= 100)
            stars[name.substr(0, name.find('/'))]++;
        highest = std::max(highest, player.rating);
    }
    printf("%" PRId64 " %d ", ranks, highest);
    for (size_t i = 0; i < clubs.size(); i++)
        printf("%c%d", i ? ' ' : '[', stars[clubs[i]]);
    puts("]");
}
