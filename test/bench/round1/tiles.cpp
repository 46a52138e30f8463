// Eight-puzzles by a breadth-first search from both ends. See tiles.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

using Board = uint64_t; // four bits a tile
using Boards = boost::unordered_flat_set<Board>;
constexpr Board goal = 0x087654321;
static const std::vector<int> beside[9] = {{1, 3},    {0, 2, 4}, {1, 5},    {0, 4, 6}, {1, 3, 5, 7},
                                           {2, 4, 8}, {3, 7},    {4, 6, 8}, {5, 7}};
static long boards;

static int slides(Board board, Board (&result)[4])
{
    int gap = 0, count = 0;
    while (board >> 4 * gap & 15)
        gap++;
    for (int place : beside[gap]) {
        Board tile = board >> 4 * place & 15;
        result[count++] = board ^ tile << 4 * place ^ tile << 4 * gap;
    }
    return count;
}

static bool meet(const Boards &a, const Boards &b)
{
    for (Board board : a)
        if (b.contains(board))
            return true;
    return false;
}

static long distance(Board start)
{
    Boards front{start}, seen{start}, far_front{goal}, far_seen{goal};
    long moves = 0;
    for (; !meet(front, far_front); moves++) {
        Boards layer;
        layer.reserve(2 * front.size());
        for (Board b : front) {
            Board next[4];
            for (int i = 0, count = slides(b, next); i < count; i++)
                if (seen.insert(next[i]).second)
                    layer.insert(next[i]);
        }
        front = std::move(far_front);
        far_front = std::move(layer);
        seen.swap(far_seen);
    }
    boards += seen.size() + far_seen.size();
    return moves;
}

int main(int, char **argv)
{
    long puzzles = atol(argv[1]), total = 0, hardest = 0;
    for (long puzzle = 1; puzzle <= puzzles; puzzle++) {
        Board board = goal, choices[4];
        for (int i = 0; i < 200 + puzzle % 2; i++)
            board = choices[rnd(slides(board, choices))];
        long moves = distance(board);
        total += moves;
        hardest = std::max(hardest, moves);
    }
    printf("%ld %ld %ld\n", total, hardest, boards);
}
