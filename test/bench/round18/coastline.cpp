// Douglas and Peucker's simplification of ragged coasts. See coastline.setl.
#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int refinements = 9;
constexpr double tolerances[] = {40.0, 10.0, 2.5, 0.6};
struct Point {
    double x, y;
};

static Point bend(Point p, Point q)
{
    double push = (rnd(2001) - 1000) / 2800.0;
    return {(p.x + q.x) / 2 - push * (q.y - p.y), (p.y + q.y) / 2 + push * (q.x - p.x)};
}

static Point nearest(Point p, Point a, Point b)
{
    double dx = b.x - a.x, dy = b.y - a.y;
    double t = std::clamp(((p.x - a.x) * dx + (p.y - a.y) * dy) / (dx * dx + dy * dy), 0.0, 1.0);
    return {a.x + t * dx, a.y + t * dy};
}

static double distance(Point p, Point q)
{
    double dx = q.x - p.x, dy = q.y - p.y;
    return std::sqrt(dx * dx + dy * dy);
}

// Appends the points that are kept, other than the first.
static void simplify(std::span<const Point> line, double tolerance, std::vector<Point> &outline)
{
    Point first = line.front(), last = line.back();
    double worst = tolerance;
    size_t corner = 0;
    for (size_t i = 1; i + 1 < line.size(); i++)
        if (double d = distance(line[i], nearest(line[i], first, last)); d > worst)
            worst = d, corner = i;
    if (!corner)
        return outline.push_back(last);
    simplify(line.first(corner + 1), tolerance, outline);
    simplify(line.subspan(corner), tolerance, outline);
}

int main(int, char **argv)
{
    int64_t coasts = atoll(argv[1]), kept[4] = {};
    double measured = 0;
    std::vector<Point> coast, finer, outline;
    for (int64_t c = 0; c < coasts; c++) {
        coast = {{0, 0}, {1000, 0}};
        for (int r = 0; r < refinements; r++) {
            finer.assign(1, coast[0]);
            for (size_t i = 1; i < coast.size(); i++)
                finer.push_back(bend(coast[i - 1], coast[i])), finer.push_back(coast[i]);
            coast.swap(finer);
        }
        for (int k = 0; k < 4; k++) {
            outline.assign(1, coast[0]);
            simplify(coast, tolerances[k], outline);
            kept[k] += outline.size();
            double length = 0;
            for (size_t i = 1; i < outline.size(); i++)
                length += distance(outline[i - 1], outline[i]);
            measured += length;
        }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %.5f\n", kept[0], kept[1], kept[2],
           kept[3], measured / coasts);
}
