// Running medians of house prices by district, with two heaps. See medians.setl.
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <charconv>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <queue>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static const std::array<std::string, 8> towns{"AB", "BS", "CF", "EH", "LS", "NE", "OX", "YO"};

struct District {
    std::priority_queue<int> cheaper;
    std::priority_queue<int, std::vector<int>, std::greater<>> dearer;
};

int main(int, char **argv)
{
    int64_t sales = atoll(argv[1]), drift = 0, medians = 0;
    boost::unordered_flat_map<std::string, District> districts;
    boost::unordered_flat_map<std::string, int> flagged;
    std::string line;
    for (int64_t sale = 0; sale < sales; sale++) {
        line = towns[rnd(towns.size())];
        (line += std::to_string(1 + rnd(12))) += ' ';
        (line += std::to_string(rnd(10))) += "XY;";
        int64_t size = rnd(500);
        line += std::to_string(90000 + size * rnd(900));
        std::string district = line.substr(0, line.find(' '));
        int price = 0;
        std::from_chars(line.data() + line.rfind(';') + 1, line.data() + line.size(), price);
        auto &[cheaper, dearer] = districts[district];
        if (cheaper.empty() || price <= cheaper.top())
            cheaper.push(price);
        else
            dearer.push(price);
        if (cheaper.size() > dearer.size() + 1)
            dearer.push(cheaper.top()), cheaper.pop();
        else if (dearer.size() > cheaper.size())
            cheaper.push(dearer.top()), dearer.pop();
        int median = cheaper.top();
        drift += abs(price - median);
        if (price > 2 * median)
            flagged[district.substr(0, 2)]++;
    }
    for (const auto &[name, district] : districts)
        medians += district.cheaper.top();
    printf("%" PRId64 " %" PRId64 " ", drift / sales, medians);
    for (size_t i = 0; i < towns.size(); i++)
        printf("%c%d", i ? ' ' : '[', flagged[towns[i]]);
    puts("]");
}
