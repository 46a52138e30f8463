// The shallow-water equations by finite volumes. See dambreak.setl.
#include <algorithm>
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

constexpr double g = 9.81, channel = 1000, duration = 150, courant = 0.8;

int main(int, char **argv)
{
    int n = atoi(argv[1]), steps = 0;
    double dx = channel / n, now = 0, crest = 0, crest_time = 0, energy = 0;
    // Cells 0 and n + 1 are the mirror images beyond the walls.
    std::vector<double> h(n + 2), q(n + 2), roughness(n + 2), speed(n + 2), thrust(n + 2),
        water(n + 1), momentum(n + 1);
    for (int i = 1; i <= n; i++)
        h[i] = i <= n / 3 ? 8 : 1, roughness[i] = (10 + rnd(30)) / 10000.0;
    while (now < duration) {
        h[0] = h[1], h[n + 1] = h[n], q[0] = -q[1], q[n + 1] = -q[n];
        double top = 0;
        for (int i = 0; i <= n + 1; i++) {
            speed[i] = std::abs(q[i] / h[i]) + std::sqrt(g * h[i]);
            thrust[i] = q[i] * q[i] / h[i] + g * h[i] * h[i] / 2;
            top = std::max(top, speed[i]);
        }
        double dt = courant * dx / top;
        for (int i = 0; i <= n; i++) {
            double fastest = std::max(speed[i], speed[i + 1]);
            water[i] = (q[i] + q[i + 1] - fastest * (h[i + 1] - h[i])) / 2;
            momentum[i] = (thrust[i] + thrust[i + 1] - fastest * (q[i + 1] - q[i])) / 2;
        }
        for (int i = 1; i <= n; i++) {
            h[i] -= dt / dx * (water[i] - water[i - 1]);
            q[i] -= dt / dx * (momentum[i] - momentum[i - 1]);
            q[i] /= 1 + dt * roughness[i] * std::abs(q[i]) / (h[i] * h[i]);
        }
        now += dt;
        steps++;
        if (h[n] > crest)
            crest = h[n], crest_time = now;
    }
    for (int i = 1; i <= n; i++)
        energy += q[i] * q[i] / h[i] + g * h[i] * h[i];
    printf("%d %.6f %.4f %.3f\n", steps, crest, crest_time, dx * energy / 2);
}
