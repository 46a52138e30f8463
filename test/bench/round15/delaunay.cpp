// Delaunay's triangulation by Bowyer and Watson. See delaunay.setl.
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

struct Point {
    int64_t x, y;
    bool operator==(const Point &) const = default;
};
using Triangle = std::array<Point, 3>;
using Edge = std::pair<Point, Point>;

constexpr int stakes = 120;
constexpr Triangle frame{{{-2000, -1000}, {3000, -1000}, {500, 4000}}};

static Point operator-(Point p, Point q)
{
    return {p.x - q.x, p.y - q.y};
}

static int64_t cross(Point p, Point q)
{
    return p.x * q.y - p.y * q.x;
}

static int64_t norm(Point p)
{
    return p.x * p.x + p.y * p.y;
}

static bool encircles(const Triangle &t, Point p)
{
    Point a = t[0] - p, b = t[1] - p, c = t[2] - p;
    return norm(a) * cross(b, c) + norm(b) * cross(c, a) + norm(c) * cross(a, b) > 0;
}

static std::vector<Triangle> triangulate(const std::vector<Point> &points)
{
    std::vector<Triangle> triangles{frame};
    std::vector<Edge> edges;
    for (Point p : points) {
        edges.clear();
        for (size_t i = 0; i < triangles.size();) {
            Triangle &t = triangles[i];
            if (!encircles(t, p)) {
                i++;
                continue;
            }
            for (int k = 0; k < 3; k++)
                edges.push_back({t[k], t[(k + 1) % 3]});
            t = triangles.back();
            triangles.pop_back();
        }
        for (auto [a, b] : edges)
            if (std::ranges::find(edges, Edge{b, a}) == edges.end())
                triangles.push_back({a, b, p});
    }
    std::erase_if(triangles, [](const Triangle &t) {
        return std::ranges::find_first_of(t, frame) != t.end();
    });
    return triangles;
}

int main(int, char **argv)
{
    int64_t surveys = atoll(argv[1]), count = 0, area = 0, acute = 0;
    std::vector<Point> points(stakes);
    for (int64_t survey = 0; survey < surveys; survey++) {
        for (Point &p : points)
            p = {rnd(1000), rnd(1000)};
        for (auto [a, b, c] : triangulate(points)) {
            count++;
            area += cross(b - a, c - a);
            int64_t u = norm(a - b), v = norm(b - c), w = norm(c - a);
            acute += 2 * std::max({u, v, w}) < u + v + w;
        }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", count, area / 2, acute);
}
