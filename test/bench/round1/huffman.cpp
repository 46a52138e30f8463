// Huffman's codes with a binary heap. See huffman.setl.
#include <algorithm>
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

constexpr int symbols = 500;
struct Item {
    int weight, tree;
}; // a symbol, or symbols plus an index of forks
using Heap = std::vector<Item>; // slot 0 is unused
static std::vector<std::pair<int, int>> forks;

static void measure(int tree, int depth, std::vector<int> &lengths)
{
    if (tree < symbols) {
        lengths[tree] = depth;
        return;
    }
    measure(forks[tree - symbols].first, depth + 1, lengths);
    measure(forks[tree - symbols].second, depth + 1, lengths);
}

static void insert(Heap &heap, Item item)
{
    size_t i = heap.size();
    heap.push_back(item);
    for (; i > 1 && heap[i / 2].weight > item.weight; i /= 2)
        heap[i] = heap[i / 2];
    heap[i] = item;
}

static Item remove_least(Heap &heap)
{
    Item least = heap[1], item = heap.back();
    heap.pop_back();
    size_t size = heap.size() - 1, i = 1;
    if (!size)
        return least;
    while (2 * i <= size) {
        size_t child = 2 * i;
        child += child < size && heap[child + 1].weight < heap[child].weight;
        if (item.weight <= heap[child].weight)
            break;
        heap[i] = heap[child];
        i = child;
    }
    heap[i] = item;
    return least;
}

int main(int, char **argv)
{
    long alphabets = atol(argv[1]), bits = 0, longest = 0;
    for (long alphabet = 0; alphabet < alphabets; alphabet++) {
        std::vector<int> frequency(symbols), lengths(symbols);
        for (int &f : frequency)
            f = 1 + rnd(100) * rnd(100);
        Heap heap(1);
        forks.clear();
        for (int s = 0; s < symbols; s++)
            insert(heap, {frequency[s], s});
        while (heap.size() > 2) {
            Item a = remove_least(heap), b = remove_least(heap);
            insert(heap, {a.weight + b.weight, symbols + int(forks.size())});
            forks.emplace_back(a.tree, b.tree);
        }
        measure(heap[1].tree, 0, lengths);
        int most = 0;
        for (int s = 0; s < symbols; s++)
            bits += frequency[s] * lengths[s], most = std::max(most, lengths[s]);
        longest += most;
    }
    printf("%ld %ld\n", bits, longest);
}
