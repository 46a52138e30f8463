// Contour lines by marching squares, with a table of gates. See contours.setl.
#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int n = 40, dx[] = {1, 0, -1, 0}, dy[] = {0, 1, 0, -1};
static int height[n + 1][n + 1];
struct Point {
    double x, y;
};

// A gate is numbered by its high end and the direction to its low end.
static int gate_at(int x, int y, int direction)
{
    return (x * (n + 1) + y) * 4 + direction;
}

static Point crossing(int gate, double level)
{
    int x = gate / 4 / (n + 1), y = gate / 4 % (n + 1), d = gate % 4;
    double t = (height[x][y] - level) / (height[x][y] - height[x + dx[d]][y + dy[d]]);
    return {x + t * dx[d], y + t * dy[d]};
}

int main(int, char **argv)
{
    int64_t islands = atoll(argv[1]), summits = 0, hollows = 0;
    double length = 0, enclosed = 0;
    std::vector<int> next(gate_at(n + 1, 0, 0)), gates;
    std::vector<Point> curve;
    for (int64_t island = 0; island < islands; island++) {
        memset(height, 0, sizeof height);
        for (int hill = 0; hill < 25; hill++) {
            int a = 1 + rnd(n), b = 1 + rnd(n), r = 3 + rnd(7);
            for (int x = std::max(a - r, 2); x <= std::min(a + r, n - 1); x++)
                for (int y = std::max(b - r, 2); y <= std::min(b + r, n - 1); y++)
                    height[x][y] += std::max(r * r - (x - a) * (x - a) - (y - b) * (y - b), 0);
        }
        for (int level = 5; level <= 110; level += 15) {
            gates.clear();
            for (int x = 1; x < n; x++)
                for (int y = 1; y < n; y++) {
                    const int cx[] = {x, x + 1, x + 1, x}, cy[] = {y, y, y + 1, y + 1};
                    const bool high[] = {height[x][y] > level, height[x + 1][y] > level,
                                         height[x + 1][y + 1] > level, height[x][y + 1] > level};
                    for (int k = 0; k < 4; k++) {
                        if (!high[k] || high[(k + 1) & 3])
                            continue;
                        int m = (k + 1) & 3;
                        while (!high[(m + 1) & 3])
                            m = (m + 1) & 3;
                        gates.push_back(gate_at(cx[k], cy[k], k));
                        next[gates.back()] = gate_at(cx[(m + 1) & 3], cy[(m + 1) & 3], (m + 2) & 3);
                    }
                }
            for (int gate : gates) {
                if (!next[gate])
                    continue;
                curve.clear();
                for (; next[gate]; gate = std::exchange(next[gate], 0))
                    curve.push_back(crossing(gate, level + 0.5));
                double area = 0;
                for (size_t k = 0; k < curve.size(); k++) {
                    Point p = curve[k], q = curve[k + 1 < curve.size() ? k + 1 : 0];
                    area += (p.x * q.y - q.x * p.y) / 2;
                    length += std::sqrt((q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y));
                }
                enclosed += area;
                (area > 0 ? summits : hollows)++;
            }
        }
    }
    printf("%" PRId64 " %" PRId64 " %.5f %.5f\n", summits, hollows, length / islands,
           enclosed / islands);
}
