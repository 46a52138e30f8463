/* A collection that is built only to be counted or searched is not built: its loop keeps a count or
 * a verdict instead.
 *
 * Each version of the collection becomes its own size, or whether it has the sought value. That
 * holds by induction over the versions, so the loop may save and restore them as it likes, and
 * nothing moves. A count is valid if no addition repeats a member of a set. A search is valid if
 * the sought value is known before the loop, and `=` finds just what `in` would. */
#include "codegen/opt/fuse.h"
#include "codegen/analysis/formers.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

void remark_fused(const Inst *add)
{
    IrModule *module = add->block->function->module;
    ir_remark(module, ir_site_span(module, add->site),
              "this former is fused with its consumer, and never built");
}

/* From now on the versions are of these kinds, and `builtin` makes the next one. */
static void change_total(const Former *former, uint32_t kinds, Inst *initial, BuiltinId builtin,
                         Inst *operand)
{
    const Type *type = type_of_kinds(kinds);
    FOR_EACH (version, former->total.versions) {
        version->type = type;
        for (size_t i = 0; i < version->uses.count; i++)
            version->uses.items[i].type = type;
    }
    loop_set_initial(former->total.facts, former->total.whole, initial);
    former->add->builtin = builtin;
    ir_set_operand(former->add, 1, operand);
    remark_fused(former->add);
    former->add->block->function->has_stale_types = true;
}

static void fuse_count(const Former *former, Inst *size)
{
    IrModule *module = size->block->function->module;
    note_rewrite(REWRITE_FUSE_COUNT, size);
    change_total(former, TY_INTEGER, ir_small(module, 0), BI_ADD, ir_small(module, 1));
    ir_replace(size, former->total.whole);
}

/* A set tells 1 from 1.0, which `=` does not. */
static bool can_search(const Former *former, const Inst *search)
{
    const Inst *sought = ir_operand(search, 0);
    if (!ir_is_constant(sought) && !cfg_dominates(sought->block, former->total.facts->entry))
        return false;
    return former->add->builtin == BI_PUSH ||
           (!type_may_be(ir_operand_type(search, 0), TY_REAL | TY_TUPLE) &&
            !type_may_be(ir_operand_type(former->add, 1), TY_REAL));
}

static void fuse_search(const Former *former, Inst *search)
{
    Function *function = search->block->function;
    Inst *add = former->add;
    note_rewrite(REWRITE_FUSE_SEARCH, search);
    Inst *equal = ir_builtin_new(function, BI_EQUAL, add->site,
                                 OPERANDS(ir_operand(search, 0), ir_operand(add, 1)));
    equal->type = type_of_kinds(TY_BOOLEAN);
    change_total(former, TY_BOOLEAN, ir_word(function->module, SETL_FALSE), BI_OR,
                 ir_insert_before(add, equal));
    search->builtin = search->builtin == BI_MEMBER ? BI_CONDITION : BI_NOT;
    search->uses.count = 1;
    ir_set_operand(search, 0, former->total.whole);
}

static void fuse_consumer(const TotalFinder *finder, const Former *former)
{
    Inst *consumer = former->consumers.items[0];
    ir_resolve_operands(consumer);
    bool searches = ir_is_membership(consumer);
    if (searches && ir_operand(consumer, 1) == former->total.whole && can_search(former, consumer))
        fuse_search(former, consumer);
    else if (ir_is_builtin(consumer, BI_SIZE) && former_keeps_sequence(finder, former))
        fuse_count(former, consumer);
}

void fuse_queries(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const LoopFacts *facts = analyse_loops(function);
    TotalFinder finder = former_finder(function, list_users(function));
    Former former;
    FOR_EACH (loop, function->loops)
        FOR_EACH_PHI (phi, loop->header)
            if (find_former(&finder, &facts[loop->header->id], phi, &former) &&
                former.consumers.count == 1)
                fuse_consumer(&finder, &former);
    ir_resolve(function);
    cfg_analyse(function);
}

void fuse_collections(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    fuse_queries(function);
    fuse_walks(function);
}
