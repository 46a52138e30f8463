// Smallest enclosing circles, point by point. See enclosing.setl.
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int shots = 200;
constexpr double slack = 1e-7;

struct Point {
    double x, y;
};

struct Circle {
    Point centre;
    double radius;
};

static double scatter()
{
    return (rnd(100001) + rnd(100001) - 100000) / 1000.0;
}

static double distance(Point p, Point q)
{
    return std::sqrt((p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y));
}

static Circle through(const std::vector<Point> &rim)
{
    if (rim.empty())
        return {{0, 0}, -1};
    Point a = rim[0], centre = a;
    if (rim.size() == 2) {
        centre = {(a.x + rim[1].x) / 2, (a.y + rim[1].y) / 2};
    } else if (rim.size() == 3) {
        double bx = rim[1].x - a.x, by = rim[1].y - a.y, cx = rim[2].x - a.x, cy = rim[2].y - a.y;
        double bb = bx * bx + by * by, cc = cx * cx + cy * cy, d = 2 * (bx * cy - by * cx);
        centre = {a.x + (cy * bb - by * cc) / d, a.y + (bx * cc - cx * bb) / d};
    }
    return {centre, distance(a, centre)};
}

static Circle smallest(const Point *points, int n, std::vector<Point> &rim)
{
    Circle circle = through(rim);
    if (rim.size() < 3)
        for (int i = 0; i < n; i++)
            if (distance(points[i], circle.centre) > circle.radius + slack) {
                rim.push_back(points[i]);
                circle = smallest(points, i, rim);
                rim.pop_back();
            }
    return circle;
}

int main(int, char **argv)
{
    int64_t groups = atoll(argv[1]), central = 0;
    double radii = 0, offsets = 0;
    std::vector<Point> points(shots), rim;
    for (int64_t group = 0; group < groups; group++) {
        for (Point &p : points)
            p = {scatter(), scatter()};
        auto [centre, radius] = smallest(points.data(), shots, rim);
        radii += radius;
        offsets += distance(centre, {0, 0});
        for (Point p : points)
            central += distance(p, centre) < radius / 2;
    }
    printf("%.4f %.4f %" PRId64 "\n", radii / groups, offsets / groups, central);
}
