// The join of test/queries/join.setl, by a hash table.
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

int main(int, char **argv)
{
    long n = std::atol(argv[1]);
    std::vector<std::pair<long, long>> parents;
    boost::unordered_flat_map<long, long> towns;
    for (long i = 1; i <= n; i++)
        parents.emplace_back(i, i * 7 % n);
    for (long i = 0; i < n; i++)
        towns.emplace(i, i % 97);
    boost::unordered_flat_set<std::pair<long, long>> born;
    for (auto [child, parent] : parents)
        if (auto found = towns.find(parent); found != towns.end())
            born.emplace(child, found->second);
    long total = 0;
    for (auto [child, town] : born)
        total += child * town;
    std::printf("%zu %ld\n", born.size(), total);
}
