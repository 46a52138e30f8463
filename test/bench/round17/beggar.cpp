// Games of beggar-my-neighbour. See beggar.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <deque>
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

constexpr int patience = 10000;

struct Card {
    char rank, suit;
};

struct Outcome {
    int winner, laid, taken;
};

static int penalty(char rank)
{
    switch (rank) {
    case 'J':
        return 1;
    case 'Q':
        return 2;
    case 'K':
        return 3;
    case 'A':
        return 4;
    default:
        return 0;
    }
}

static Outcome play(const std::vector<Card> &pack)
{
    std::deque<Card> hands[2] = {{pack.begin(), pack.begin() + 26},
                                 {pack.begin() + 26, pack.end()}};
    std::vector<Card> pile;
    pile.reserve(pack.size());
    int player = 0, owed = 0, laid = 0, taken = 0;
    while (!hands[player].empty() && laid < patience) {
        Card card = hands[player].front();
        hands[player].pop_front();
        pile.push_back(card);
        laid++;
        int other = 1 - player;
        if (int due = penalty(card.rank)) {
            owed = due;
            player = other;
        } else if (owed == 0) {
            player = other;
        } else if (--owed == 0) {
            for (Card c : pile)
                hands[other].push_back(c);
            pile.clear();
            taken++;
            player = other;
        }
    }
    return {1 - player, laid, taken};
}

int main(int, char **argv)
{
    int64_t deals = atoll(argv[1]), wins[2] = {}, total = 0, piles = 0;
    int longest = 0;
    std::vector<Card> pack;
    for (char suit : std::string_view("CDHS"))
        for (char rank : std::string_view("23456789TJQKA"))
            pack.push_back({rank, suit});
    for (int64_t deal = 0; deal < deals; deal++) {
        for (int i = pack.size(); i > 1; i--)
            std::swap(pack[i - 1], pack[rnd(i)]);
        auto [winner, laid, taken] = play(pack);
        wins[winner]++;
        total += laid;
        piles += taken;
        longest = std::max(longest, laid);
    }
    printf("[%" PRId64 " %" PRId64 "] %" PRId64 " %" PRId64 " %d\n", wins[0], wins[1], total, piles,
           longest);
}
