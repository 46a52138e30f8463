/* Rewrites the code that works on flat lists and on loose records; see flat_records.h.
 *
 * Where a record is not there, its first field may be anything that is not counted, and the others
 * are om or raw. So a field's own type allows om, unless it is raw, and a use narrows that where
 * the record is known to be there. */
#include "codegen/opt/flat_records.h"

typedef struct {
    Inst *is_there;
    Inst *fields[RECORD_WIDTH_MAX];
    Inst *whole; /* if it is built once for all that need it */
} Loose;

/* What is to be done with an instruction. It is settled before any is changed. */
typedef struct {
    Layout layout; /* of the flat list that it works on */
    Loose *loose;  /* if it is */
    bool is_place; /* in a loose record */
    bool is_built_at_once;
} Role;

typedef struct {
    Function *function;
    IrModule *module;
    Role *roles; /* by id */
    uint32_t role_count;
    RecordUse **uses; /* by id, for each operand; NULL where none is loose or goes into a list */
} Rewriter;

static Role role_of(const Rewriter *r, const Inst *value)
{
    return ir_is_constant(value) || value->id >= r->role_count ? (Role){0} : r->roles[value->id];
}

static Inst *truth(const Rewriter *r, bool holds)
{
    return ir_word(r->module, setl_boolean(holds));
}

/* A speculative instruction must begin its block. */
static Inst *spot_before(Inst *user)
{
    return user->assumes ? user->block->predecessors.items[0]->last : user;
}

static Inst *spot_of_use(Inst *user, size_t index)
{
    return user->op == IR_PHI ? end_of_edge(user->block, index) : spot_before(user);
}

static Inst *new_before(Inst *next, Op op, const Type *type, const Inst *model)
{
    Inst *inst = ir_inst_new(next->block->function, op, model->site, 0, NULL);
    inst->type = type;
    inst->is_cold = model->is_cold;
    return ir_insert_before(next, inst);
}

static void add_use(Inst *user, Inst *value, const Type *type)
{
    ir_add_operand(user->block->function, user, value);
    if (!ir_is_constant(value))
        user->uses.items[user->uses.count - 1].type = type;
}

static const Type *field_type(const Type *record, uint32_t field)
{
    return type_part(type_only(record, TY_TUPLE), field);
}

/* As an operand that is looked at whether or not the record is there. */
static void add_field(Inst *user, const Loose *loose, const Type *record, uint32_t field)
{
    Inst *value = loose->fields[field];
    add_use(user, value, type_may_be(record, TY_OM) ? value->type : field_type(record, field));
}

/* Fields */

static Loose nothing_there(const Rewriter *r)
{
    Loose loose = {.is_there = truth(r, false)};
    for (size_t i = 0; i < RECORD_WIDTH_MAX; i++)
        loose.fields[i] = ir_word(r->module, SETL_OM);
    return loose;
}

static Loose taken_apart(const Rewriter *r, Use record, Inst *user, size_t index)
{
    Loose loose = nothing_there(r);
    Inst *next = spot_of_use(user, index);
    Use tested[] = {record, {loose.fields[0], loose.fields[0]->type, false}};
    bool may_be_om = type_may_be(record.type, TY_OM);
    loose.is_there = may_be_om ? test_before(next, BI_NOT_EQUAL, 2, tested) : truth(r, true);
    for (uint32_t i = 0; i < record.type->width; i++) {
        Inst *part = loose.fields[i] = part_before(next, record, i);
        part->type = may_be_om ? type_with_om(part->type) : part->type;
        part->is_cold = user->is_cold;
    }
    return loose;
}

/* Of any operand that is a record or om. */
static Loose fields_of(const Rewriter *r, Inst *user, size_t index)
{
    Use record = user->uses.items[index];
    const Loose *known = role_of(r, record.value).loose;
    Loose loose = known ? *known : nothing_there(r);
    if (!type_may_be(record.type, TY_TUPLE))
        return nothing_there(r);
    if (!known && (record.value->op != IR_TUPLE || record.value->uses.count > RECORD_WIDTH_MAX))
        return taken_apart(r, record, user, index);
    for (size_t i = 0; !known && i < record.value->uses.count; i++)
        loose.fields[i] = ir_operand(record.value, i);
    if (!known || !type_may_be(record.type, TY_OM))
        loose.is_there = truth(r, true);
    return loose;
}

static Inst *part_of(Inst *next, const Inst *model, BuiltinId builtin, const Type *type,
                     Inst *is_there, Use key)
{
    Inst *part = new_before(next, IR_PART, type, model);
    part->builtin = builtin;
    add_use(part, is_there, is_there->type);
    add_use(part, key.value, key.type);
    return part;
}

static Use first_key(const Rewriter *r)
{
    Inst *one = ir_small(r->module, 1);
    return (Use){one, one->type, false};
}

static Inst *build(const Rewriter *r, Inst *next, const Inst *model, const Loose *loose,
                   const Type *type)
{
    if (!type_may_be(type, TY_TUPLE))
        return ir_word(r->module, SETL_OM);
    Inst *literal = new_before(next, IR_TUPLE, type_only(type, TY_TUPLE), model);
    for (uint32_t i = 0; i < type->width; i++)
        add_field(literal, loose, type, i);
    note_rewrite(REWRITE_BUILD_FLAT_RECORD, model);
    if (!type_may_be(type, TY_OM))
        return literal;
    literal->type = type_of_kinds(TY_TUPLE);
    Inst *or_om = part_of(next, model, BI_COMPONENT, type, loose->is_there, first_key(r));
    add_use(or_om, literal, literal->type);
    return or_om;
}

static void give_whole(const Rewriter *r, Inst *user, size_t index)
{
    Use *use = &user->uses.items[index];
    const Loose *loose = role_of(r, use->value).loose;
    use->value =
        loose->whole ? loose->whole : build(r, spot_of_use(user, index), user, loose, use->type);
    user->is_in_range &= index != 0; /* a selection now finds a field past the record's end */
}

/* Flat lists */

static void load_fields(const Rewriter *r, Inst *fetch, Loose *loose)
{
    const Type *record = fetch->type;
    Layout layout = (Layout)fetch->records;
    Inst *next = ir_after_results(fetch);
    *loose = nothing_there(r);
    fetch->type = type_of_kinds(TY_PLACE);
    for (uint32_t i = 0; i < setl_record_width(layout); i++) {
        const Type *type = setl_fields_of(layout) == FIELDS_REAL
                               ? type_of_kinds(TY_REAL)
                               : type_with_om(field_type(record, i));
        bool is_taken = fetch->op == IR_TAKE && type_is_counted(type);
        Inst *field = new_before(next, is_taken ? IR_TAKE_FIELD : IR_FIELD, type, fetch);
        field->records = fetch->records;
        field->index = i;
        add_use(field, ir_operand(fetch, 0), ir_operand_type(fetch, 0));
        add_use(field, fetch, fetch->type);
        loose->fields[i] = field;
    }
    loose->is_there = truth(r, true);
    if (!type_may_be(record, TY_OM))
        return;
    loose->is_there = new_before(next, IR_IS_RECORD, type_of_kinds(TY_BOOLEAN), fetch);
    loose->is_there->word = setl_hole_mark(layout);
    add_use(loose->is_there, loose->fields[0], loose->fields[0]->type);
}

static void add_record(Inst *store, const Loose *loose, const Type *record)
{
    add_use(store, loose->is_there, loose->is_there->type);
    for (uint32_t i = 0; i < setl_record_width((Layout)store->records); i++)
        add_field(store, loose, record, i);
}

static void store_fields(const Rewriter *r, Inst *store, size_t index)
{
    Loose loose = fields_of(r, store, index);
    Use record = store->uses.items[index], last = store->uses.items[store->uses.count - 1];
    store->uses.count = (uint32_t)index;
    add_record(store, &loose, record.type);
    if (store->op == IR_PUT)
        add_use(store, last.value, last.type);
}

static Inst *update_of(Inst *list, BuiltinId builtin, Inst *next)
{
    Inst *update = new_before(next, IR_BUILTIN, next->type, next);
    update->builtin = builtin;
    update->records = next->records;
    add_use(update, list, list->type);
    return update;
}

static void append_items(const Rewriter *r, Inst *literal)
{
    Inst *list = new_before(literal, IR_TUPLE, literal->type, literal);
    list->index = list->records = literal->records;
    FOR_EACH (item, literal->uses) {
        Loose loose = fields_of(r, literal, item_at);
        list = update_of(list, BI_PUSH, literal);
        add_record(list, &loose, item.type);
    }
    if (literal->uses.count &&
        type_may_be(ir_operand_type(literal, literal->uses.count - 1), TY_OM))
        list = update_of(list, BI_TRIM, literal);
    list->named = literal->named;
    literal->op = IR_BUILTIN; /* so that nothing takes it for a record's literal */
    ir_replace(literal, list);
}

static void work_on_list(const Rewriter *r, Inst *inst, Role role)
{
    note_rewrite(REWRITE_FLAT_RECORDS, inst);
    inst->records = (uint8_t)role.layout;
    if (inst->op == IR_TUPLE)
        append_items(r, inst);
    else if (role.loose)
        load_fields(r, inst, role.loose);
    else if (ir_builtin_has(inst, APPENDS))
        store_fields(r, inst, 1);
    else if (ir_builtin_has(inst, STORES) || inst->op == IR_PUT)
        store_fields(r, inst, 2);
}

/* Loose records */

/* Leaves a typed loop or faults as `user` would, if the record is not there. */
static void require_record(const Rewriter *r, Inst *user, Inst *is_there, BuiltinId faulting)
{
    if (!user->assumes && (!faulting || ir_is_word(is_there, SETL_TRUE)))
        return;
    Inst *check = part_of(user, user, faulting ? faulting : BI_APPLY, type_of_kinds(TY_BOOLEAN),
                          is_there, faulting ? user->uses.items[1] : first_key(r));
    add_use(check, truth(r, true), NULL);
    check->assumes = user->assumes;
}

/* A PART would give a field a count of its own, and so have its update copy it. */
static bool is_best_left_as_field(const Inst *selection, const Loose *loose, uint32_t field)
{
    return type_is_counted(selection->type) && !(selection->assumes && selection->expected) &&
           (selection->builtin != BI_COMPONENT || field || ir_is_word(loose->is_there, SETL_TRUE));
}

/* Is the row of a fetch as good at `user`? Nothing between may update a list, since keeping the
 * row's list would make that copy it. */
static bool keeps_row(const Inst *fetch, const Inst *user)
{
    enum { NEARBY = 64 };
    const Inst *inst = user;
    for (int steps = 0; steps < NEARBY && fetch->records && fetch->op != IR_TAKE; steps++) {
        if (!inst->previous && inst->block->predecessors.count != 1)
            return false;
        inst = inst->previous ? inst->previous : inst->block->predecessors.items[0]->last;
        if (inst == fetch)
            return true;
        bool consumes = inst->uses.count && ir_consumes(inst, 0) &&
                        type_may_be(ir_operand_type(inst, 0), TY_TUPLE | TY_SET);
        if (consumes || (op_info[inst->op].traits & (OP_KEPT | OP_ENDS)) == OP_KEPT)
            return false;
    }
    return false;
}

static void select_in_row(Inst *part, Inst *fetch, const Type *record)
{
    part->records = fetch->records;
    part->expected = type_of_kinds(0);
    for (uint32_t i = 0; i < setl_record_width((Layout)fetch->records); i++)
        part->expected = type_join(part->expected, field_type(record, i));
    add_use(part, ir_operand(fetch, 0), ir_operand_type(fetch, 0));
    add_use(part, fetch, fetch->type);
}

static void select_field(const Rewriter *r, Inst *selection)
{
    Loose loose = fields_of(r, selection, 0);
    const Type *record = ir_operand_type(selection, 0);
    bool faults_on_om = selection->builtin != BI_COMPONENT;
    uint32_t first, count = 1;
    if (!names_field(selection, &first)) {
        first = 0;
        count = record->width > 2 ? record->width : 2;
    } else if (is_best_left_as_field(selection, &loose, first)) {
        require_record(r, selection, loose.is_there, faults_on_om ? selection->builtin : BI_NONE);
        ir_replace(selection, loose.fields[first]);
        return;
    }
    Inst *part = part_of(selection, selection, selection->builtin, selection->type, loose.is_there,
                         selection->uses.items[1]);
    part->assumes = selection->assumes;
    part->named = selection->named;
    if (count > 1 && faults_on_om && keeps_row(ir_operand(selection, 0), selection))
        select_in_row(part, ir_operand(selection, 0), record);
    for (uint32_t i = first; i < first + count && !part->records; i++)
        add_field(part, &loose, faults_on_om ? type_only(record, TY_TUPLE) : record, i);
    ir_replace(selection, part);
}

/* It is taken out once nothing refers to it. */
static void update_field(const Rewriter *r, Inst *update, Role role)
{
    Loose loose = fields_of(r, update, 0);
    bool is_store = ir_builtin_has(update, STORES);
    require_record(r, update, loose.is_there, is_store ? update->builtin : BI_NONE);
    uint32_t field;
    if ((is_store || update->op == IR_PUT) && names_field(update, &field)) {
        loose.fields[field] = ir_operand(update, 2);
        loose.is_there = truth(r, true);
    }
    loose.whole = NULL;
    if (role.loose)
        *role.loose = loose;
}

static void test_for_om(const Rewriter *r, Inst *test, size_t index)
{
    Inst *is_there = fields_of(r, test, index).is_there;
    bool holds_if_there = test->builtin == BI_NOT_EQUAL || test->builtin == BI_IS_TUPLE;
    Use use = {is_there, is_there->type, false};
    ir_replace(test, holds_if_there ? is_there : test_before(test, BI_NOT, 1, &use));
}

/* Mixed fields stay words, so that those that are only moved need no conversion. */
static void begin_phis(const Rewriter *r, Inst *phi, Loose *loose)
{
    bool may_be_om = type_may_be(phi->type, TY_OM);
    bool are_raw = !may_be_om && type_is(type_item(phi->type), TY_REAL);
    *loose = nothing_there(r);
    loose->is_there =
        may_be_om ? new_before(phi, IR_PHI, type_of_kinds(TY_BOOLEAN), phi) : truth(r, true);
    for (uint32_t i = 0; i < phi->type->width; i++) {
        const Type *type = field_type(phi->type, i);
        loose->fields[i] = new_before(phi, IR_PHI, are_raw ? type : type_with_om(type), phi);
    }
}

static void finish_phis(const Rewriter *r, Inst *phi, const Loose *loose)
{
    FOR_EACH (use, phi->uses) {
        Loose given = fields_of(r, phi, use_at);
        if (loose->is_there->op == IR_PHI)
            add_use(loose->is_there, given.is_there, given.is_there->type);
        for (uint32_t i = 0; i < phi->type->width; i++)
            add_field(loose->fields[i], &given, use.type, i);
    }
}

/* A function */

static void give_wholes(const Rewriter *r, Inst *user)
{
    FOR_EACH (use, user->uses)
        if (role_of(r, use.value).loose && r->uses[user->id][use_at] == USED_WHOLE &&
            user->op != IR_RESULT)
            give_whole(r, user, use_at);
}

static void take_apart_for(const Rewriter *r, Inst *user)
{
    for (size_t i = 0; i < user->uses.count && user->block; i++) {
        RecordUse how = role_of(r, ir_operand(user, i)).loose ? r->uses[user->id][i] : USED_WHOLE;
        if (how == USED_BY_SELECTION)
            select_field(r, user);
        else if (how == USED_BY_UPDATE)
            update_field(r, user, r->roles[user->id]);
        else if (how == USED_BY_TEST)
            test_for_om(r, user, i);
    }
}

static void rewrite(const Rewriter *r, Inst *inst)
{
    Role role = r->roles[inst->id];
    const Type *type = inst->type;
    Inst *next = inst;
    if (role.is_built_at_once)
        next = inst->op == IR_PHI ? ir_first_after_phis(inst->block) : ir_after_results(inst);
    if (inst->op == IR_PHI && role.loose) {
        begin_phis(r, inst, role.loose);
    } else if (inst->op != IR_PHI) {
        give_wholes(r, inst);
        if (role.layout)
            work_on_list(r, inst, role);
        else
            take_apart_for(r, inst);
    }
    if (role.is_built_at_once)
        role.loose->whole = build(r, next, inst, role.loose, type);
}

static bool has_loose_operand(const FlatPlan *plan, const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (is_loose(plan, use.value))
            return true;
    return false;
}

/* Gives whether there is anything to do. */
static bool settle_role(const Rewriter *r, const FlatPlan *plan, const Inst *inst)
{
    Role *role = &r->roles[inst->id];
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

static void lay_out_constant(const Rewriter *r, Constant constant)
{
    Use *use = &constant.user->uses.items[constant.index];
    Inst *laid_out = new_before(spot_of_use(constant.user, constant.index), IR_BUILTIN, use->type,
                                constant.user);
    laid_out->builtin = BI_LAY_OUT;
    add_use(laid_out, use->value, NULL);
    add_use(laid_out, ir_small(r->module, constant.layout), NULL);
    use->value = laid_out;
}

typedef struct {
    Rewriter rewriter;
    InstList concerned; /* in the order of the code */
    LIST(Constant) constants;
} Work;

static Work find_work(const FlatPlan *plan, Function *function)
{
    Arena *scratch = function->module->scratch;
    uint32_t count = function->inst_count;
    Work work = {.rewriter = {function, function->module, NEW_ARRAY(scratch, Role, count), count,
                              NEW_ARRAY(scratch, RecordUse *, count)}};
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
    const Rewriter *r = &work->rewriter;
    FOR_EACH (constant, work->constants)
        lay_out_constant(r, constant);
    FOR_EACH (inst, work->concerned)
        rewrite(r, inst);
    FOR_EACH (phi, work->concerned)
        if (phi->op == IR_PHI && r->roles[phi->id].loose)
            finish_phis(r, phi, r->roles[phi->id].loose);
        else if (phi->op == IR_PHI)
            give_wholes(r, phi);
    FOR_EACH (inst, work->concerned) {
        Role role = r->roles[inst->id];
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
