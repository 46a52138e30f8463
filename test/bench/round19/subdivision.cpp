// Loop's subdivision, with a short list of edges at each point. See subdivision.setl.
#include <array>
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

constexpr int levels = 4,
              axes[6][3] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}};
using Point = std::array<double, 3>;
using Face = std::array<int, 3>;
struct Edge {
    int to, opposite, middle;
};
struct Ring {
    int size = 0;
    Edge edges[6]; // no point has more than six neighbours
    Edge *begin()
    {
        return edges;
    }
    Edge *end()
    {
        return edges + size;
    }
    Edge &toward(int v)
    {
        Edge *e = edges;
        while (e->to != v)
            e++;
        return *e;
    }
};

static Point mix(double s, const Point &p, double t, const Point &q)
{
    return {s * p[0] + t * q[0], s * p[1] + t * q[1], s * p[2] + t * q[2]};
}

static double dot(const Point &p, const Point &q)
{
    return p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
}

static Point cross(const Point &p, const Point &q)
{
    return {p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]};
}

static void refine(std::vector<Point> &points, std::vector<Face> &faces)
{
    int n = points.size();
    std::vector<Ring> rings(n);
    auto add = [&](int a, int b, int c) { rings[a].edges[rings[a].size++] = {b, c, 0}; };
    for (auto [a, b, c] : faces)
        add(a, b, c), add(b, c, a), add(c, a, b);
    std::vector<Point> finer;
    finer.reserve(4 * n);
    for (int v = 0; v < n; v++) {
        Point moved = points[v];
        for (double &x : moved)
            x *= 5.0 / 8;
        for (const Edge &e : rings[v])
            moved = mix(1, moved, 3.0 / (8 * rings[v].size), points[e.to]);
        finer.push_back(moved);
    }
    for (int a = 0; a < n; a++)
        for (Edge &e : rings[a]) {
            if (a > e.to)
                continue;
            Edge &back = rings[e.to].toward(a);
            Point ends = mix(1, points[a], 1, points[e.to]),
                  wings = mix(1, points[e.opposite], 1, points[back.opposite]);
            e.middle = back.middle = finer.size();
            finer.push_back(mix(3.0 / 8, ends, 1.0 / 8, wings));
        }
    std::vector<Face> pieces;
    pieces.reserve(4 * faces.size());
    for (auto [a, b, c] : faces) {
        int x = rings[a].toward(b).middle, y = rings[b].toward(c).middle,
            z = rings[c].toward(a).middle;
        for (Face piece : {Face{a, x, z}, Face{b, y, x}, Face{c, z, y}, Face{x, y, z}})
            pieces.push_back(piece);
    }
    points.swap(finer);
    faces.swap(pieces);
}

int main(int, char **argv)
{
    int64_t pebbles = atoll(argv[1]), corners = 0;
    double surface = 0, volume = 0;
    for (int64_t pebble = 0; pebble < pebbles; pebble++) {
        std::vector<Point> points(6);
        for (int v = 0; v < 6; v++)
            for (int i = 0; i < 3; i++)
                points[v][i] = 3 * axes[v][i] + rnd(100) / 50.0 - 1;
        std::vector<Face> faces;
        for (int k = 0; k < 4; k++)
            faces.push_back({k, (k + 1) % 4, 4}), faces.push_back({(k + 1) % 4, k, 5});
        for (int level = 0; level < levels; level++)
            refine(points, faces);
        corners += points.size();
        for (auto [a, b, c] : faces) {
            Point normal =
                cross(mix(1, points[b], -1, points[a]), mix(1, points[c], -1, points[a]));
            surface += std::sqrt(dot(normal, normal)) / 2;
            volume += dot(normal, points[a]) / 6;
        }
    }
    printf("%" PRId64 " %.7f %.7f\n", corners, surface / pebbles, volume / pebbles);
}
