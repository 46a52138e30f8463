/* Makes a global that only ever gets one constant that constant, in every routine. Tables of moves,
 * words and prices are written so, and later passes can then look into them.
 *
 * Valid where all of the program's stores to the global give the same constant, nothing outside the
 * module can store to it, and inference has shown that the read never finds the first om. */
#include "codegen/opt/passes.h"

typedef struct {
    Inst *constant;
    bool varies, is_still_read;
} Stores;

static void note_store(Stores *stores, Inst *value)
{
    if (!ir_is_constant(value) || (stores->constant && !ir_same_constant(stores->constant, value)))
        stores->varies = true;
    stores->constant = value;
}

static Stores *find_stores(IrModule *module)
{
    Stores *stores = NEW_ARRAY(module->scratch, Stores, module->globals.count);
    FOR_EACH (global, module->globals)
        stores[global_at].varies =
            global.role != GLOBAL_VARIABLE || global.variable->linkage != LINK_PRIVATE;
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (ir_op_has(inst, OP_WRITES_SLOT))
                    note_store(&stores[inst->index], ir_operand(inst, 0));
    return stores;
}

static bool finds_constant(const Inst *read, const Stores *stores)
{
    return read->op != IR_TAKE_GLOBAL && stores->constant && !stores->varies &&
           !type_may_be(read->type, TY_OM);
}

static void replace_reads(Function *function, Stores *all)
{
    bool has_changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!ir_op_has(inst, OP_READS_SLOT))
                continue;
            Stores *stores = &all[inst->index];
            if (!finds_constant(inst, stores)) {
                stores->is_still_read = true;
                continue;
            }
            note_rewrite_at(function->module, REWRITE_CONSTANT_GLOBAL,
                            function->module->globals.items[inst->index].variable->span);
            ir_replace(inst, stores->constant);
            has_changed = true;
        }
    if (has_changed)
        ir_resolve(function);
}

static bool is_idle_loan(const Inst *inst, const Stores *stores)
{
    if (inst->op == IR_KEEP)
        return ir_is_constant(ir_operand(inst, 0));
    return inst->op == IR_LEND_GLOBAL && !stores[inst->index].varies &&
           !stores[inst->index].is_still_read;
}

static void drop_idle_loans(Function *function, const Stores *stores)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (is_idle_loan(inst, stores))
                ir_remove(inst);
}

void spread_constant_globals(IrModule *module)
{
    if (!module->globals.count)
        return;
    Stores *stores = find_stores(module);
    FOR_EACH (function, module->functions)
        replace_reads(function, stores);
    FOR_EACH (function, module->functions)
        drop_idle_loans(function, stores);
}
