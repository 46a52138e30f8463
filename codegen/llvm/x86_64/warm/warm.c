#include "codegen/llvm/x86_64/warm/warm.h"

#include "codegen/llvm/x86_64/warm/graph.h"

enum { TIDYING_ROUNDS = 2 };

bool warm_code_runs_here(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2");
}

static void optimise_graph(Graph *g)
{
    for (int round = 0; round < TIDYING_ROUNDS; round++) {
        number_values(g);
        straighten_flow(g);
    }
    number_values(g);
    split_edges(g);
    select_instructions(g);
    hoist_invariants(g);
}

void assemble_warm_function(Assembly *a, LLVMValueRef function)
{
    Graph g = {a, .arena = arena_new()};
    read_function(&g, function);
    if (!a->has_given_up) {
        optimise_graph(&g);
        find_lives(&g);
        end_function(a, function, emit_function(&g));
    }
    arena_free(g.arena);
}
