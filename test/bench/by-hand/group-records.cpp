// The grouping of test/queries/group-records.setl, by a hash table.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

int main(int, char **argv)
{
    long n = std::atol(argv[1]);
    std::vector<std::pair<std::string, long>> sales;
    for (long i = 1; i <= n; i++)
        sales.emplace_back("c" + std::to_string(i * 13 % (n / 5)), i % 1000);
    boost::unordered_flat_map<std::string, std::vector<long>> amounts;
    for (const auto &[customer, amount] : sales)
        amounts[customer].push_back(amount);
    long total = 0;
    for (const auto &[customer, group] : amounts)
        total += group[0] * static_cast<long>(group.size());
    std::printf("%zu %ld\n", amounts.size(), total);
}
