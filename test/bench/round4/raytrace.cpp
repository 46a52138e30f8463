// Rays among shiny spheres. See raytrace.setl.
#include <cmath>
#include <cstdint>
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

struct Vec {
    double x, y, z;
};
struct Sphere {
    Vec centre;
    double radius, shine;
};
struct Hit {
    const Sphere *sphere;
    double t;
};
constexpr Vec sun{0.48, 0.64, -0.6};
static std::vector<Sphere> spheres;

static double dot(Vec u, Vec v)
{
    return u.x * v.x + u.y * v.y + u.z * v.z;
}
static Vec along(Vec u, double t, Vec v)
{
    return {u.x + t * v.x, u.y + t * v.y, u.z + t * v.z};
}

static Vec unit(Vec v)
{
    double length = std::sqrt(dot(v, v));
    return {v.x / length, v.y / length, v.z / length};
}

static Hit first_hit(const Vec &origin, const Vec &ray)
{
    Hit hit{};
    for (const Sphere &s : spheres) {
        Vec offset = along(s.centre, -1, origin);
        double b = dot(offset, ray), square = b * b - dot(offset, offset) + s.radius * s.radius;
        if (square > 0)
            if (double t = b - std::sqrt(square); t > 1e-6 && (!hit.sphere || t < hit.t))
                hit = {&s, t};
    }
    return hit;
}

static double brightness(const Vec &origin, const Vec &ray, int bounces)
{
    auto [s, t] = first_hit(origin, ray);
    if (!s)
        return 0.1;
    Vec point = along(origin, t, ray), normal = unit(along(point, -1, s->centre));
    double light = dot(normal, sun);
    if (light < 0 || first_hit(point, sun).sphere)
        light = 0;
    if (!bounces)
        return light;
    Vec mirrored = along(ray, -2 * dot(ray, normal), normal);
    return (1 - s->shine) * light + s->shine * brightness(point, mirrored, bounces - 1);
}

int main(int, char **argv)
{
    long side = atol(argv[1]), lit = 0;
    for (int i = 0; i < 20; i++)
        spheres.push_back({{rnd(100) / 10.0 - 5, rnd(100) / 10.0 - 5, 8 + rnd(60) / 10.0},
                           0.6 + rnd(10) / 10.0,
                           rnd(8) / 10.0});
    double total = 0;
    for (long row = 1; row <= side; row++)
        for (long column = 1; column <= side; column++) {
            double b = brightness(
                {0, 0, 0}, unit({double(column) / side - 0.5, 0.5 - double(row) / side, 1}), 3);
            total += b;
            lit += b > 0.5;
        }
    printf("%.4f %ld\n", total, lit);
}
