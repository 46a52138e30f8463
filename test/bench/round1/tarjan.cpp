// Strongly connected components by Tarjan's search. See tarjan.setl.
#include <algorithm>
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

constexpr int n = 3000;
static std::vector<std::vector<int>> successors(n), components;
static std::vector<int> number, low, component, stack;
static int visited;

static void visit(int v)
{
    low[v] = number[v] = ++visited;
    stack.push_back(v);
    for (int w : successors[v])
        if (!number[w]) {
            visit(w);
            low[v] = std::min(low[v], low[w]);
        } else if (!component[w])
            low[v] = std::min(low[v], number[w]);
    if (low[v] != number[v])
        return;
    std::vector<int> members;
    int w;
    do {
        w = stack.back();
        stack.pop_back();
        members.push_back(w);
        component[w] = components.size() + 1;
    } while (w != v);
    components.push_back(std::move(members));
}

int main(int, char **argv)
{
    long graphs = atol(argv[1]), found = 0, largest = 0, crossing = 0;
    for (long graph = 0; graph < graphs; graph++) {
        for (auto &ws : successors) {
            ws.clear();
            for (int degree = 1 + rnd(3); degree; degree--)
                if (int w = rnd(n); std::find(ws.begin(), ws.end(), w) == ws.end())
                    ws.push_back(w);
        }
        number.assign(n, 0), low.assign(n, 0), component.assign(n, 0);
        components.clear();
        visited = 0;
        for (int v = 0; v < n; v++)
            if (!number[v])
                visit(v);
        found += components.size();
        size_t most = 0;
        for (auto &c : components)
            most = std::max(most, c.size());
        largest += most;
        for (int v = 0; v < n; v++)
            for (int w : successors[v])
                crossing += component[v] != component[w];
    }
    printf("%ld %ld %ld\n", found, largest, crossing);
}
