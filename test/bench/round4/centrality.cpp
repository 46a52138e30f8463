// Betweenness by Brandes's method. See centrality.setl.
#include <algorithm>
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

constexpr int n = 150;
using Graph = std::vector<std::vector<int>>; // each list in rising order

static void accumulate(const Graph &friends, int source, std::vector<double> &centrality)
{
    int distance[n], order[n], end = 0;
    long paths[n];
    double credit[n];
    std::fill(distance, distance + n, -1);
    distance[source] = 0, paths[source] = 1, order[end++] = source;
    for (int head = 0; head < end; head++) {
        int v = order[head];
        for (int w : friends[v]) {
            if (distance[w] < 0)
                distance[w] = distance[v] + 1, paths[w] = 0, order[end++] = w;
            if (distance[w] == distance[v] + 1)
                paths[w] += paths[v];
        }
    }
    while (--end) {
        int v = order[end];
        double sum = 0;
        for (int w : friends[v])
            if (distance[w] == distance[v] + 1)
                sum += double(paths[v]) / paths[w] * (1 + credit[w]);
        centrality[v] += credit[v] = sum;
    }
}

int main(int, char **argv)
{
    long networks = atol(argv[1]), hubs = 0;
    double greatest = 0, total = 0;
    for (long network = 0; network < networks; network++) {
        Graph friends(n);
        friends[0].push_back(1), friends[1].push_back(0);
        std::vector<int> ends{0, 1};
        for (int v = 2; v < n; v++) {
            auto &ws = friends[v];
            for (int i = 0; i < 3; i++)
                ws.push_back(ends[rnd(ends.size())]);
            std::sort(ws.begin(), ws.end());
            ws.erase(std::unique(ws.begin(), ws.end()), ws.end());
            for (int w : ws)
                friends[w].push_back(v), ends.push_back(v), ends.push_back(w);
        }
        std::vector<double> centrality(n);
        for (int source = 0; source < n; source++)
            accumulate(friends, source, centrality);
        double most = 0, sum = 0;
        for (double c : centrality)
            hubs += c > 500.123, most = std::max(most, c), sum += c;
        greatest += most, total += sum;
    }
    printf("%ld %.3f %.3f\n", hubs, greatest, total);
}
