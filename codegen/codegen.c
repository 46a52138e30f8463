/* The order of the passes, and what the commands may ask about their result. */
#include "codegen/codegen.h"
#include "codegen/analysis/heat.h"
#include "codegen/analysis/infer.h"

#include "codegen/builder/builder.h"
#include "codegen/explain/explain.h"
#include "codegen/opt/passes.h"

enum { SPECIALISING_ROUNDS = 3 };

static void finish_pass(IrModule *module, const char *name)
{
    if (module->options.verify)
        FOR_EACH (function, module->functions)
            ir_verify(function, name);
    arena_free(module->scratch);
    module->scratch = arena_new();
}

static void run_on_functions(IrModule *module, void (*pass)(Function *), const char *name)
{
    FOR_EACH (function, module->functions)
        pass(function);
    finish_pass(module, name);
}

#define ON_MODULE(pass) (pass(module), finish_pass(module, #pass))
#define ON_FUNCTIONS(pass) run_on_functions(module, pass, #pass)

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

static void specialise(IrModule *module)
{
    /* Simplifying has taken tuples apart, whose items can now be typed exactly. */
    FOR_EACH (function, module->functions)
        function->has_stale_types = true;
    ON_FUNCTIONS(dispatch_on_input);
    for (int round = 0; round < SPECIALISING_ROUNDS && has_stale_types(module); round++) {
        refresh_types(module);
        ON_MODULE(specialise_calls);
    }
    refresh_types(module);
}

static void optimise(IrModule *module, Diagnostics *diagnostics)
{
    ON_FUNCTIONS(split_tuple_phis);
    ON_MODULE(unpack_returns);
    ON_MODULE(infer_types);
    warn_of_sure_faults(module, diagnostics);
    warn_of_mixed_numbers(module, diagnostics);
    ON_FUNCTIONS(simplify);
    specialise(module);
    ON_FUNCTIONS(share_common_values);
    ON_FUNCTIONS(fuse_collections);
    ON_FUNCTIONS(combine_idioms);
    ON_FUNCTIONS(update_in_place);
    refresh_types(module);
    ON_FUNCTIONS(skip_sorting);
    ON_FUNCTIONS(reserve_room);
    if (!module->options.debug_info)
        ON_FUNCTIONS(version_loops);
    refresh_types(module);
    ON_FUNCTIONS(share_common_values);
    ON_FUNCTIONS(drop_bounds_checks);
    ON_FUNCTIONS(make_probes);
    ON_MODULE(prune_functions);
    ON_MODULE(propose_layouts);
}

static IrModule *compile(const Program *program, const CodegenOptions *options, bool inlines,
                         Diagnostics *diagnostics)
{
    IrModule *module = NEW(program->arena, IrModule);
    *module = (IrModule){program->arena, arena_new(), program, .options = *options};
    ON_MODULE(build_module);
    ON_FUNCTIONS(build_ssa);
    if (inlines)
        ON_MODULE(inline_calls);
    if (!options->debug_info)
        ON_MODULE(split_routines);
    ON_MODULE(prune_functions);
    ON_MODULE(place_globals);
    if (module->globals.count)
        ON_FUNCTIONS(build_ssa);
    if (options->optimise)
        optimise(module, diagnostics);
    else
        ON_FUNCTIONS(update_in_place);
    if (!options->debug_info)
        ON_FUNCTIONS(number_cases);
    ON_MODULE(choose_owned_parameters);
    ON_FUNCTIONS(place_ownership);
    ON_MODULE(budget_optimisation);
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
                             function->callees.count};
}

const SetlSite *codegen_sites(const IrModule *module, uint32_t *count)
{
    *count = module->sites.count;
    return module->sites.items;
}

const Program *codegen_program(const IrModule *module)
{
    return module->program;
}

const CodegenOptions *codegen_options(const IrModule *module)
{
    return &module->options;
}
