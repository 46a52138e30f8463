// Keyword search by Aho and Corasick. See keywords.setl.
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int letters = 6;
static std::vector<std::array<int, letters>> child; // 0, the root, where there is none
static std::vector<int> fallback, ending;

static std::string random_string(int n)
{
    std::string s(n, ' ');
    for (char &c : s)
        c = 'a' + rnd(letters);
    return s;
}

static int advance(int s, int c)
{
    while (s && !child[s][c])
        s = fallback[s];
    return child[s][c];
}

static void build(const std::vector<std::string> &keywords)
{
    child.assign(1, {}), ending.assign(1, 0);
    for (auto &word : keywords) {
        int s = 0;
        for (char c : word) {
            if (!child[s][c - 'a']) {
                child[s][c - 'a'] = ending.size();
                child.emplace_back(), ending.push_back(0);
            }
            s = child[s][c - 'a'];
        }
        ending[s]++;
    }
    fallback.assign(ending.size(), 0);
    std::vector<int> queue{0};
    for (size_t head = 0; head < queue.size(); head++)
        for (int s = queue[head], c = 0; c < letters; c++)
            if (int t = child[s][c]) {
                fallback[t] = s ? advance(fallback[s], c) : 0;
                ending[t] += ending[fallback[t]];
                queue.push_back(t);
            }
}

int main(int, char **argv)
{
    long texts = atol(argv[1]), states = 0, hits = 0, check = 0;
    for (long t = 0; t < texts; t++) {
        std::vector<std::string> keywords;
        for (int i = 1; i <= 300; i++)
            keywords.push_back(random_string(4 + i % 5));
        build(keywords);
        states += ending.size();
        long state = 0, i = 0;
        for (char c : random_string(30000)) {
            state = advance(state, c - 'a');
            hits += ending[state];
            check += ++i * ending[state];
        }
    }
    printf("%ld %ld %ld\n", states, hits, check);
}
