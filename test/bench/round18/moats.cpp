// Islands of Gaussian primes, on a grid of bits. See moats.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>

struct Point {
    int a, b;
    bool operator==(const Point &) const = default;
    int norm() const
    {
        return a * a + b * b;
    }
};

int main(int, char **argv)
{
    int radius = atoi(argv[1]), limit = radius * radius, width = radius + 11;
    std::vector<bool> is_prime(limit + 1, true);
    is_prime[1] = false;
    for (int p = 2; p <= radius; p++)
        if (is_prime[p])
            for (int multiple = p * p; multiple <= limit; multiple += p)
                is_prime[multiple] = false;

    std::vector<Point> stones, island;
    for (int a = 1; a <= radius; a++) {
        if (a % 4 == 3 && is_prime[a])
            stones.push_back({a, 0});
        for (int b = 1; b <= a; b++)
            if (a * a + b * b <= limit && is_prime[a * a + b * b])
                stones.push_back({a, b});
    }
    auto at = [&](Point p) { return size_t(p.a + 5) * width + p.b + 5; };
    std::vector<bool> unvisited(size_t(width) * width);
    int64_t islands = 0, farthest = 0;
    size_t largest = 0;
    for (int reach : {4, 10, 18, 26}) {
        std::vector<Point> strides;
        for (int x = -5; x <= 5; x++)
            for (int y = -5; y <= 5; y++)
                if ((x + y) % 2 == 0 && (x || y) && x * x + y * y <= reach)
                    strides.push_back({x, y});
        for (Point p : stones)
            unvisited[at(p)] = true;
        for (Point first : stones) {
            if (!unvisited[at(first)])
                continue;
            unvisited[at(first)] = false;
            island.assign(1, first);
            for (size_t walked = 0; walked < island.size(); walked++) {
                auto [a, b] = island[walked];
                for (auto [x, y] : strides)
                    if (Point next{a + x, b + y}; unvisited[at(next)])
                        unvisited[at(next)] = false, island.push_back(next);
            }
            islands++;
            largest = std::max(largest, island.size());
            if (std::ranges::find(island, Point{2, 1}) != island.end())
                farthest += std::ranges::max(island, {}, &Point::norm).norm();
        }
    }
    printf("%zu %" PRId64 " %zu %" PRId64 "\n", stones.size(), islands, largest, farthest);
}
