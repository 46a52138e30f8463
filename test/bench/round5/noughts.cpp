// The twin of noughts.setl.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

using Board = std::array<char, 9>;
constexpr int lines[8][3] = {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}, {0, 3, 6},
                             {1, 4, 7}, {2, 5, 8}, {0, 4, 8}, {2, 4, 6}};
static long positions;

static int worth(const Board &board, char player)
{
    positions++;
    char other = player == 'X' ? 'O' : 'X';
    for (auto &line : lines)
        if (board[line[0]] == other && board[line[1]] == other && board[line[2]] == other)
            return -1;
    int best = -2;
    for (int i = 0; i < 9; i++)
        if (board[i] == '.') {
            Board next = board;
            next[i] = player;
            best = std::max(best, -worth(next, other));
        }
    return best == -2 ? 0 : best;
}

int main(int, char **argv)
{
    long score = 0;
    for (long game = 0; game < atol(argv[1]); game++) {
        Board board;
        board.fill('.');
        board[rnd(4)] = 'X';
        board[4 + rnd(5)] = 'O';
        score += worth(board, 'X');
    }
    printf("%ld %ld\n", score, positions);
}
