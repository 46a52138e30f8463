// Suffix arrays by prefix doubling, and repeats by Kasai's method. See suffixes.setl.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int n = 5000;

static std::vector<int> sorted_by(const std::vector<int> &items, const std::vector<int> &key)
{
    std::vector<int> place(n + 2), result(items.size());
    for (int i : items)
        place[key[i] + 1]++;
    for (int k = 1; k < n + 2; k++)
        place[k] += place[k - 1];
    for (int i : items)
        result[place[key[i]]++] = i;
    return result;
}

int main(int, char **argv)
{
    long texts = atol(argv[1]), longest = 0, substrings = 0;
    std::vector<int> all(n);
    std::iota(all.begin(), all.end(), 0);
    for (long trial = 0; trial < texts; trial++) {
        std::string text;
        while (text.size() < n)
            if (text.size() > 100 && rnd(20) == 0) {
                size_t start = rnd(text.size() - 50);
                text.append(text, start, 1 + rnd(40));
            } else
                text += "acgt"[rnd(4)];
        text.resize(n);
        std::vector<int> rank(text.begin(), text.end()), second(n), finer(n), order;
        for (int width = 1, classes = 0; classes < n; width *= 2) {
            for (int i = 0; i < n; i++)
                second[i] = i + width < n ? rank[i + width] : 0;
            order = sorted_by(sorted_by(all, second), rank);
            classes = 0;
            for (int k = 0; k < n; k++) {
                int s = order[k];
                classes +=
                    k == 0 || rank[s] != rank[order[k - 1]] || second[s] != second[order[k - 1]];
                finer[s] = classes;
            }
            rank.swap(finer);
        }
        for (long i = 0, common = 0; i < n; i++) {
            if (rank[i] > 1)
                for (long j = order[rank[i] - 2];
                     std::max(i, j) + common < n && text[i + common] == text[j + common];)
                    common++;
            longest = std::max(longest, common);
            substrings += n - i - common;
            common = std::max(0L, common - 1);
        }
    }
    printf("%ld %ld\n", longest, substrings);
}
