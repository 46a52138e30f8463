// The transform of Burrows and Wheeler, with rotations as views of the doubled block. See
// blocksort.setl.
#include <algorithm>
#include <array>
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

constexpr std::string_view alphabet = " .abcdefghijklmnopqrstuvwxyz";

static void to_front(std::string &recent, int i)
{
    char c = recent[i];
    std::copy_backward(recent.begin(), recent.begin() + i, recent.begin() + i + 1);
    recent[0] = c;
}

static std::vector<int> encode(const std::string &text)
{
    std::string recent(alphabet);
    std::vector<int> codes;
    for (char c : text) {
        codes.push_back(recent.find(c));
        to_front(recent, codes.back());
    }
    return codes;
}

static std::string decode(const std::vector<int> &codes)
{
    std::string recent(alphabet), text;
    for (int k : codes) {
        to_front(recent, k);
        text += recent[0];
    }
    return text;
}

static std::string unsort(const std::string &column)
{
    std::array<std::vector<int>, 128> places;
    for (size_t i = 0; i < column.size(); i++)
        places[column[i]].push_back(i);
    std::vector<int> successor;
    for (char c : alphabet)
        successor.insert(successor.end(), places[c].begin(), places[c].end());
    int row = places['.'][0];
    std::string text;
    while (text.size() < column.size())
        text += column[row = successor[row]];
    return text;
}

int main(int, char **argv)
{
    int64_t blocks = atoll(argv[1]), restored = 0, zeros = 0, total = 0;
    std::vector<std::string> words(40);
    for (std::string &word : words)
        for (int i = 2 + rnd(6); i--;)
            word += alphabet[2 + rnd(26)];
    for (int64_t b = 0; b < blocks; b++) {
        std::string block, column;
        for (int i = 0; i < 60; i++)
            (block += words[rnd(1 + rnd(words.size()))]) += ' ';
        block.back() = '.';
        std::string twice = block + block;
        std::vector<std::string_view> rotations;
        for (size_t i = 0; i < block.size(); i++)
            rotations.emplace_back(&twice[i], block.size());
        std::ranges::sort(rotations);
        for (std::string_view r : rotations)
            column += r.back();
        std::vector<int> codes = encode(column);
        for (int c : codes)
            zeros += c == 0, total += c;
        restored += unsort(decode(codes)) == block;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", restored, zeros, total);
}
