/* The order of the passes, and what the commands may ask about their result. */
#include "codegen/codegen.h"
#include "codegen/analysis/heat.h"
#include "codegen/analysis/infer.h"

#include "codegen/builder/builder.h"
#include "codegen/builder/goto_webs.h"
#include "codegen/explain/explain.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/path_tables.h"
#include "codegen/opt/switchboards.h"
#include "codegen/parallel/parallel.h"

enum { SPECIALISING_ROUNDS = 3, UNROLLED_DEPTH = 3, LARGE_FUNCTION = 5000 };

typedef struct {
    void (*run)(Function *function);
    const char *name;
    bool is_optional; /* it only makes code faster */
} Pass;

#define NEEDED(pass) {pass, #pass, false}
#define OPTIONAL(pass) {pass, #pass, true}

static void finish_pass(IrModule *module, const char *name)
{
    if (module->options.verify)
        FOR_EACH (function, module->functions)
            ir_verify(function, name);
    arena_empty(module->scratch);
}

/* Working on such a function would take longer than running it. */
static bool runs_seldom(const Function *function)
{
    return function->heat && function->heat < LEAST_GUESSED_HEAT &&
           (function->is_part || function->inst_count > LARGE_FUNCTION);
}

/* A function goes through all the passes while it is in the processor's cache. */
static void run_on_functions(IrModule *module, const Pass *passes, size_t count)
{
    FOR_EACH (function, module->functions) {
        for (const Pass *pass = passes; pass < passes + count; pass++) {
            if (pass->is_optional && runs_seldom(function))
                continue;
            pass->run(function);
            if (module->options.verify)
                ir_verify(function, pass->name);
        }
        arena_empty(module->scratch);
    }
}

#define ON_MODULE(pass) (pass(module), finish_pass(module, #pass))
#define ON_FUNCTIONS(...) \
    run_on_functions(module, (Pass[]){__VA_ARGS__}, COUNT_OF(((Pass[]){__VA_ARGS__})))

static bool has_stale_types(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        if (function->has_stale_types)
            return true;
    return false;
}

static void refresh_types(IrModule *module)
{
    if (!has_stale_types(module))
        return;
    FunctionList typed = infer_types(module);
    FOR_EACH (function, typed)
        simplify(function);
    finish_pass(module, "refresh_types");
}

/* Simplifying has taken tuples apart, whose items can now be typed exactly. */
static void ask_for_types(Function *function)
{
    function->has_stale_types = true;
}

static void specialise(IrModule *module)
{
    refresh_types(module);
    ON_MODULE(copy_for_sizes);
    for (int round = 0; round < SPECIALISING_ROUNDS && (!round || has_stale_types(module));
         round++) {
        refresh_types(module);
        ON_MODULE(specialise_calls);
    }
    refresh_types(module);
}

/* Each time round reaches a further level of a nest, as in a product of small matrices. */
static bool unroll_nests(IrModule *module)
{
    int depth = 0;
    for (; depth < UNROLLED_DEPTH; depth++) {
        ON_MODULE(estimate_heat);
        ON_FUNCTIONS(OPTIONAL(unroll_loops));
        if (!has_stale_types(module))
            break;
        refresh_types(module);
    }
    return depth;
}

/* A filter, or a former over two loops, shows its length only once it is unrolled. */
static void unroll(IrModule *module, bool inlines)
{
    bool has_unrolled = unroll_nests(module);
    ON_FUNCTIONS(NEEDED(forget_counts));
    for (int round = 0; round < 2; round++) {
        ON_FUNCTIONS(OPTIONAL(join_literals));
        if (has_unrolled && inlines)
            ON_MODULE(inline_unrolled_calls);
        refresh_types(module);
        if (round || !has_unrolled || !unroll_nests(module))
            break;
    }
}

static void prepare_splitting(IrModule *module)
{
    ON_FUNCTIONS(OPTIONAL(assign_after_loops));
    if (has_stale_types(module)) {
        refresh_types(module);
        ON_MODULE(estimate_heat);
    }
    ON_MODULE(make_tasks);
    if (!module->tasks.count)
        return;
    refresh_types(module);
    ON_MODULE(estimate_heat);
}

static void type_loops(IrModule *module)
{
    ON_FUNCTIONS(OPTIONAL(compare_rough_norms), OPTIONAL(join_pieces), OPTIONAL(sink_containers),
                 OPTIONAL(walk_slots));
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(peel_first_rounds));
    refresh_types(module);
    for (int round = 0; round < 2; round++) {
        ON_FUNCTIONS(OPTIONAL(follow_up_peeling));
        refresh_types(module);
    }
    ON_MODULE(estimate_heat);
    ON_FUNCTIONS(OPTIONAL(split_real_phis));
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(version_loops));
    refresh_types(module);
    ON_MODULE(estimate_heat);
    ON_FUNCTIONS(OPTIONAL(type_stretches));
}

static void optimise(IrModule *module, bool inlines, Diagnostics *diagnostics)
{
    ON_FUNCTIONS(OPTIONAL(count_formers));
    ON_FUNCTIONS(OPTIONAL(spell_out_heads));
    ON_MODULE(infer_types);
    warn_of_sure_faults(module, diagnostics);
    warn_of_mixed_numbers(module, diagnostics);
    if (!module->options.debug_info)
        ON_MODULE(spread_constant_globals);
    ON_MODULE(estimate_heat);
    ON_FUNCTIONS(NEEDED(simplify), OPTIONAL(ask_for_types), OPTIONAL(dispatch_on_input));
    specialise(module);
    if (!module->options.debug_info)
        ON_MODULE(make_path_tables);
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(make_records_of_slices), OPTIONAL(fill_by_appending),
                 OPTIONAL(fuse_queries));
    refresh_types(module);
    unroll(module, inlines);
    ON_FUNCTIONS(OPTIONAL(hoist_look_ups), OPTIONAL(share_common_values),
                 OPTIONAL(reuse_stored_values));
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(fuse_collections), OPTIONAL(end_when_found), OPTIONAL(unroll_short_sets),
                 OPTIONAL(spell_out_literals), OPTIONAL(combine_idioms),
                 OPTIONAL(reduce_under_moduli), OPTIONAL(unite_walks), OPTIONAL(sift_walks),
                 NEEDED(update_in_place));
    refresh_types(module);
    ON_MODULE(keep_records_in_registers);
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(skip_sorting), OPTIONAL(reserve_room),
                 OPTIONAL(move_algebra_into_formers), OPTIONAL(gather_members),
                 OPTIONAL(join_bit_tests));
    ON_MODULE(walk_entries);
    ON_FUNCTIONS(OPTIONAL(search_unsorted));
    refresh_types(module);
    ON_MODULE(estimate_heat);
    if (!module->options.debug_info) {
        prepare_splitting(module);
        type_loops(module);
    }
    refresh_types(module);
    ON_FUNCTIONS(OPTIONAL(share_common_values), OPTIONAL(drop_bounds_checks),
                 OPTIONAL(watch_after_loops), OPTIONAL(drop_preparations));
    ON_MODULE(prune_functions);
    if (!module->options.debug_info)
        ON_MODULE(flatten_records);
    ON_FUNCTIONS(OPTIONAL(make_probes));
    ON_MODULE(propose_layouts);
    ON_MODULE(make_map_literals);
    if (inlines)
        ON_MODULE(loosen_sets);
}

/* Most of what the builder makes is gone once its variables are values. */
static void build(IrModule *module)
{
    module->code = arena_new();
    module->flow = arena_new();
    ON_MODULE(untangle_goto_webs);
    ON_MODULE(build_module);
    ON_FUNCTIONS(NEEDED(build_first_ssa));
    arena_free(module->code);
    arena_free(module->flow);
    module->code = module->flow = module->arena;
}

static IrModule *compile_to_ssa(const Program *program, const CodegenOptions *options, bool inlines)
{
    IrModule *module = NEW(program->arena, IrModule);
    *module = (IrModule){program->arena, arena_new(), program, .options = *options};
    build(module);
    if (options->optimise && !options->debug_info && !options->shows_variables)
        ON_FUNCTIONS(NEEDED(tabulate_cases));
    if (inlines)
        ON_MODULE(inline_with_closures);
    else if (options->optimise)
        ON_MODULE(call_values_plainly);
    if (!options->debug_info)
        ON_MODULE(split_routines);
    if (inlines)
        ON_MODULE(inline_split_routines);
    ON_MODULE(prune_functions);
    ON_MODULE(place_globals);
    if (module->globals.count)
        ON_FUNCTIONS(NEEDED(build_ssa));
    return module;
}

VariableTypes codegen_variable_types(const Program *program, const CodegenOptions *options)
{
    CodegenOptions showing = *options;
    showing.shows_variables = true;
    IrModule *module = compile_to_ssa(program, &showing, true);
    ON_FUNCTIONS(OPTIONAL(spell_out_heads));
    ON_MODULE(infer_types);
    arena_free(module->scratch);
    return list_variable_types(module);
}

static IrModule *compile(const Program *program, const CodegenOptions *options, bool inlines,
                         Diagnostics *diagnostics)
{
    IrModule *module = compile_to_ssa(program, options, inlines);
    if (options->optimise)
        optimise(module, inlines, diagnostics);
    else
        ON_FUNCTIONS(NEEDED(update_in_place));
    if (!options->debug_info)
        ON_FUNCTIONS(NEEDED(number_cases));
    ON_MODULE(choose_owned_parameters);
    if (options->optimise)
        ON_FUNCTIONS(OPTIONAL(gather_selections), NEEDED(place_ownership),
                     OPTIONAL(dismantle_records), OPTIONAL(mark_added_powers));
    else
        ON_FUNCTIONS(NEEDED(place_ownership));
    ON_MODULE(budget_optimisation);
    if (options->optimise)
        ON_MODULE(connect_switchboards);
    arena_free(module->scratch);
    module->scratch = module->arena;
    return module;
}

IrModule *codegen_build(const Program *program, const CodegenOptions *options,
                        Diagnostics *diagnostics)
{
    IrModule *module =
        compile(program, options, options->optimise && !options->debug_info, diagnostics);
    if (options->explain) {
        Diagnostics repeated = {.sources = program->sources};
        explain(module, compile(program, options, false, &repeated), diagnostics);
    }
    return module;
}

void codegen_print(const IrModule *module, FILE *out)
{
    ir_print_module(module, out);
}

uint32_t codegen_function_count(const IrModule *module)
{
    return module->functions.count;
}

FunctionSummary codegen_function(const IrModule *module, uint32_t id)
{
    const Function *function = module->functions.items[id];
    bool has_loop = function->loops.count || function->is_irreducible;
    return (FunctionSummary){function->routine,
                             ir_size(function),
                             work_of_one_pass(function, NULL, module->arena),
                             has_loop ? function->blocks.count : 0,
                             function->callees.items,
                             function->callees.count,
                             function->task_role != NO_TASK};
}

const Program *codegen_program(const IrModule *module)
{
    return module->program;
}

const CodegenOptions *codegen_options(const IrModule *module)
{
    return &module->options;
}
