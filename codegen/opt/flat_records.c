/* Settles what is to be done with each instruction of a function that has flat lists or loose
 * records, and has that done; see flat_records.h. */
#include "codegen/opt/flat_fields.h"

static void give_wholes(const FlatRewriter *r, Inst *user)
{
    FOR_EACH (use, user->uses)
        if (flat_role_of(r, use.value).loose && r->uses[user->id][use_at] == USED_WHOLE &&
            user->op != IR_RESULT)
            give_whole_record(r, user, use_at);
}

static void take_apart_for(const FlatRewriter *r, Inst *user)
{
    for (size_t i = 0; i < user->uses.count && user->block; i++) {
        RecordUse how =
            flat_role_of(r, ir_operand(user, i)).loose ? r->uses[user->id][i] : USED_WHOLE;
        if (how == USED_BY_SELECTION)
            select_field(r, user);
        else if (how == USED_BY_UPDATE)
            update_field(r, user, r->roles[user->id]);
        else if (how == USED_BY_TEST)
            test_loose_for_om(r, user, i);
    }
}

static void rewrite(const FlatRewriter *r, Inst *inst)
{
    FlatRole role = r->roles[inst->id];
    const Type *type = inst->type;
    Inst *next = inst;
    if (role.is_built_at_once)
        next = inst->op == IR_PHI ? ir_first_after_phis(inst->block) : ir_after_results(inst);
    if (inst->op == IR_PHI && role.loose) {
        begin_loose_phis(r, inst, role.loose);
    } else if (inst->op != IR_PHI) {
        give_wholes(r, inst);
        if (role.layout)
            work_on_flat_list(r, inst, role);
        else
            take_apart_for(r, inst);
    }
    if (role.is_built_at_once)
        role.loose->whole = build_record(r, next, inst, role.loose, type);
}

static bool has_loose_operand(const FlatPlan *plan, const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (is_loose(plan, use.value))
            return true;
    return false;
}

/* Gives whether there is anything to do. */
static bool settle_role(const FlatRewriter *r, const FlatPlan *plan, const Inst *inst)
{
    FlatRole *role = &r->roles[inst->id];
    role->layout = plan->layouts[flat_list_of(plan, inst)];
    role->is_place = is_loose(plan, inst) && type_is(inst->type, TY_PLACE);
    if (is_loose(plan, inst) && !role->is_place) {
        role->loose = NEW(r->module->scratch, Loose);
        role->is_built_at_once =
            plan->looseness[r->function->id][inst->id].whole_heat > inst->block->heat;
    }
    if (!role->layout && !role->loose && !has_loose_operand(plan, inst))
        return false;
    r->uses[inst->id] = NEW_ARRAY(r->module->scratch, RecordUse, inst->uses.count);
    for (size_t i = 0; i < inst->uses.count; i++)
        r->uses[inst->id][i] = record_use(plan, inst, i);
    return true;
}

typedef struct {
    Inst *user;
    size_t index;
    Layout layout;
} Constant;

static void lay_out_constant(const FlatRewriter *r, Constant constant)
{
    Use *use = &constant.user->uses.items[constant.index];
    use->value = ir_constant_laid_out(r->module, use->value, constant.layout);
}

typedef struct {
    FlatRewriter rewriter;
    InstList concerned; /* in the order of the code */
    LIST(Constant) constants;
} Work;

static Work find_work(const FlatPlan *plan, Function *function)
{
    Arena *scratch = function->module->scratch;
    uint32_t count = function->inst_count;
    Work work = {.rewriter = {function, function->module, NEW_ARRAY(scratch, FlatRole, count),
                              count, NEW_ARRAY(scratch, RecordUse *, count)}};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (settle_role(&work.rewriter, plan, inst))
                PUSH(scratch, work.concerned, inst);
            if (inst->op == IR_LEND_GLOBAL) /* nothing would hold a copy for as long as the loan */
                continue;
            for (size_t i = 0; i < inst->uses.count; i++)
                if (layout_for_constant(plan, inst, i))
                    PUSH(scratch, work.constants,
                         (Constant){inst, i, layout_for_constant(plan, inst, i)});
        }
    return work;
}

static void do_work(const Work *work)
{
    const FlatRewriter *r = &work->rewriter;
    FOR_EACH (constant, work->constants)
        lay_out_constant(r, constant);
    FOR_EACH (inst, work->concerned)
        rewrite(r, inst);
    FOR_EACH (phi, work->concerned)
        if (phi->op == IR_PHI && r->roles[phi->id].loose)
            finish_loose_phis(r, phi, r->roles[phi->id].loose);
        else if (phi->op == IR_PHI)
            give_wholes(r, phi);
    FOR_EACH (inst, work->concerned) {
        FlatRole role = r->roles[inst->id];
        if ((role.loose && !role.layout) || role.is_place)
            ir_remove(inst);
    }
    ir_resolve(r->function);
    cfg_analyse(r->function);
    remove_dead_code(r->function);
    cfg_analyse(r->function);
}

void flatten_records(IrModule *module)
{
    FlatPlan plan;
    if (!plan_flat_records(module, &plan))
        return;
    FOR_EACH (function, module->functions) {
        Work work = find_work(&plan, function);
        if (work.concerned.count || work.constants.count)
            do_work(&work);
    }
}
