// Convex hulls by Quickhull. See hull.setl.
#include <algorithm>
#include <cmath>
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

constexpr int n = 4000;
using Point = std::pair<double, double>;

static double coordinate()
{
    return rnd(2000001) / 1000000.0 - 1.0;
}

static double turn(Point a, Point b, Point c)
{
    return (b.first - a.first) * (c.second - a.second) -
           (b.second - a.second) * (c.first - a.first);
}

static void chain(Point a, Point b, const std::vector<Point> &points, std::vector<Point> &hull)
{
    std::vector<Point> outside;
    outside.reserve(points.size());
    for (Point p : points)
        if (turn(a, b, p) > 0)
            outside.push_back(p);
    if (outside.empty())
        return hull.push_back(a);
    Point apex;
    double height = 0;
    for (Point p : outside)
        if (double h = turn(a, b, p); h > height)
            apex = p, height = h;
    chain(a, apex, outside, hull);
    chain(apex, b, outside, hull);
}

int main(int, char **argv)
{
    long clouds = atol(argv[1]), corners = 0;
    double area = 0, perimeter = 0;
    for (long cloud = 0; cloud < clouds; cloud++) {
        std::vector<Point> points, hull;
        for (int i = 0; i < n; i++) {
            double x = coordinate(), y = coordinate();
            if (x * x + y * y < 1)
                points.emplace_back(x, y);
        }
        Point west = points[0], east = west;
        for (Point p : points)
            west = std::min(west, p), east = std::max(east, p);
        chain(west, east, points, hull);
        chain(east, west, points, hull);
        corners += hull.size();
        for (size_t i = 0; i < hull.size(); i++) {
            auto [x, y] = hull[i];
            auto [u, v] = hull[(i + 1) % hull.size()];
            area += (u * y - x * v) / 2;
            perimeter += std::sqrt((x - u) * (x - u) + (y - v) * (y - v));
        }
    }
    printf("%ld %.5f %.5f\n", corners, area, perimeter);
}
