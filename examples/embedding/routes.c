/* C calls SETL, and survives a fault in it.
 *
 *     setlc --emit=header graph.setl -o graph.h
 *     setlc routes.c graph.setl -o routes */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "graph.h"

enum { ROAD_COUNT = 5 };

static const char *const roads[ROAD_COUNT][2] = {
    {"Bath", "Bristol"}, {"Bristol", "Cardiff"}, {"Bath", "Oxford"},
    {"Oxford", "York"},  {"Cardiff", "York"},
};

static setl_value town(const char *name)
{
    return setl_make_string(name, strlen(name));
}

static setl_value make_edges(void)
{
    setl_value pairs[ROAD_COUNT];
    for (int i = 0; i < ROAD_COUNT; i++) {
        setl_value ends[] = {town(roads[i][0]), town(roads[i][1])};
        pairs[i] = setl_make_tuple(2, ends);
        setl_drop(ends[0]);
        setl_drop(ends[1]);
    }
    setl_value edges = setl_make_set(ROAD_COUNT, pairs);
    for (int i = 0; i < ROAD_COUNT; i++)
        setl_drop(pairs[i]);
    return edges;
}

static void show_route(setl_value edges, const char *from, const char *to)
{
    setl_value start = town(from), goal = town(to), route, stop;
    if (graph_shortest_path(edges, start, goal, &route) != SETL_OK) {
        printf("SETL failed: %s\n", setl_error());
    } else if (setl_type_of(route) == SETL_TYPE_OM) {
        printf("no route from %s to %s\n", from, to);
    } else {
        printf("route:");
        for (size_t cursor = 0; setl_next(route, &cursor, &stop);) {
            char *name = setl_to_string(stop, NULL);
            printf(" %s", name);
            free(name);
        }
        printf("\n");
    }
    setl_drop(route);
    setl_drop(goal);
    setl_drop(start);
}

int main(void)
{
    setl_value edges = make_edges();
    show_route(edges, "Bath", "York");

    if (graph_mean_degree(setl_make_set(0, NULL), NULL) == SETL_FAULT)
        printf("SETL failed: %s\n", setl_error());

    show_route(edges, "York", "Bath");
    setl_drop(edges);
    return 0;
}
