// The common parts of convex polygons, by clipping. See clipping.setl.
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

struct Point {
    double x, y;
};
using Polygon = std::vector<Point>;

static Polygon footprint()
{
    double x = rnd(10000) / 100.0, y = rnd(10000) / 100.0, radius = 10 + rnd(2000) / 100.0;
    int k = 4 + rnd(5);
    Polygon polygon;
    for (int i = 1; i <= k; i++) {
        double t = 2 * std::numbers::pi * (i + rnd(800) / 1000.0) / k;
        polygon.push_back({x + radius * std::cos(t), y + radius * std::sin(t)});
    }
    return polygon;
}

static Point after(const Polygon &polygon, size_t i)
{
    return polygon[i + 1 < polygon.size() ? i + 1 : 0];
}
static double height(Point a, Point b, Point p)
{
    return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
}

static void left_part(const Polygon &polygon, Point a, Point b, Polygon &part)
{
    part.clear();
    for (size_t i = 0; i < polygon.size(); i++) {
        Point p = polygon[i], q = after(polygon, i);
        double hp = height(a, b, p), hq = height(a, b, q);
        if (hp >= 0)
            part.push_back(p);
        if ((hp >= 0) != (hq >= 0)) {
            double t = hp / (hp - hq);
            part.push_back({p.x + t * (q.x - p.x), p.y + t * (q.y - p.y)});
        }
    }
}

int main(int, char **argv)
{
    int64_t n = atoll(argv[1]), overlaps = 0, corners = 0;
    double shared = 0;
    std::vector<Polygon> photos(n);
    for (Polygon &photo : photos)
        photo = footprint();
    Polygon common, part;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = i + 1; j < n; j++) {
            common = photos[i];
            for (size_t e = 0; e < photos[j].size() && !common.empty(); e++) {
                left_part(common, photos[j][e], after(photos[j], e), part);
                common.swap(part);
            }
            if (common.empty())
                continue;
            double twice = 0;
            for (size_t e = 0; e < common.size(); e++) {
                Point p = common[e], q = after(common, e);
                twice += p.x * q.y - q.x * p.y;
            }
            overlaps++, corners += common.size(), shared += twice / 2;
        }
    printf("%" PRId64 " %" PRId64 " %.3f\n", overlaps, corners, shared);
}
