// Guard a gallery by clipping ears and colouring the corners. See gallery.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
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

constexpr int bays = 40, sides = 2 * bays + 2;

struct Corner {
    int x, y, number;
};
using Triangle = std::array<Corner, 3>;

static int turn(Corner a, Corner b, Corner c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static std::vector<Triangle> ears(std::vector<Corner> corners)
{
    std::vector<Triangle> triangles;
    for (size_t i = 0; corners.size() > 3; i = (i + 1) % corners.size()) {
        size_t n = corners.size();
        Corner a = corners[(i + n - 1) % n], b = corners[i], c = corners[(i + 1) % n];
        auto intrudes = [&](Corner p) {
            return p.number != a.number && p.number != b.number && p.number != c.number &&
                   turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0;
        };
        if (turn(a, b, c) > 0 && std::ranges::none_of(corners, intrudes)) {
            triangles.push_back({a, b, c});
            corners.erase(corners.begin() + i);
        }
    }
    triangles.push_back({corners[0], corners[1], corners[2]});
    return triangles;
}

int main(int, char **argv)
{
    int64_t galleries = atoll(argv[1]), guards = 0, area = 0;
    int largest = 0;
    for (int64_t gallery = 0; gallery < galleries; gallery++) {
        std::vector<Corner> corners(sides);
        for (int i = 1; i <= bays; i++)
            corners[i] = {20 * i + int(rnd(15)), -1 - int(rnd(100)), i};
        corners[bays + 1] = {20 * bays + 20, 0, bays + 1};
        for (int i = 1; i <= bays; i++)
            corners[sides - i] = {20 * i + int(rnd(15)), 1 + int(rnd(100)), sides - i};
        std::vector<Triangle> triangles = ears(std::move(corners));
        int colour[sides], count[4] = {};
        colour[triangles.back()[0].number] = 1, colour[triangles.back()[2].number] = 2;
        for (size_t t = triangles.size(); t--;) {
            auto [a, b, c] = triangles[t];
            area += turn(a, b, c);
            largest = std::max(largest, turn(a, b, c));
            colour[b.number] = 6 - colour[a.number] - colour[c.number];
        }
        for (int k : colour)
            count[k]++;
        guards += std::min({count[1], count[2], count[3]});
    }
    printf("%" PRId64 " %" PRId64 " %d\n", guards, area / 2, largest);
}
