/* Has one instruction work on the fields of a flat list or of a loose record; see flat_records.h.
 *
 * Where a record is not there, its first field may be anything that is not counted, and the others
 * are om or raw. So a field's own type allows om, unless it is raw, and a use narrows that where
 * the record is known to be there. */
#include "codegen/opt/flat_fields.h"

#include <assert.h>

FlatRole flat_role_of(const FlatRewriter *r, const Inst *value)
{
    return ir_is_constant(value) || value->id >= r->role_count ? (FlatRole){0}
                                                               : r->roles[value->id];
}

static Inst *truth(const FlatRewriter *r, bool holds)
{
    return ir_word(r->module, setl_boolean(holds));
}

/* A speculative instruction must begin its block. */
static Inst *spot_before(Inst *user)
{
    return user->assumes ? user->block->predecessors.items[0]->last : user;
}

Inst *spot_of_use(Inst *user, size_t index)
{
    return user->op == IR_PHI ? end_of_edge(user->block, index) : spot_before(user);
}

Inst *new_like_before(Inst *next, Op op, const Type *type, const Inst *model)
{
    Inst *inst = ir_inst_new(next->block->function, op, model->site, 0, NULL);
    inst->type = type;
    inst->is_cold = model->is_cold;
    return ir_insert_before(next, inst);
}

void add_typed_use(Inst *user, Inst *value, const Type *type)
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
    add_typed_use(user, value,
                  type_may_be(record, TY_OM) ? value->type : field_type(record, field));
}

/* Fields */

static Loose nothing_there(const FlatRewriter *r)
{
    Loose loose = {.is_there = truth(r, false)};
    for (size_t i = 0; i < RECORD_WIDTH_MAX; i++)
        loose.fields[i] = ir_word(r->module, SETL_OM);
    return loose;
}

static Loose taken_apart(const FlatRewriter *r, Use record, Inst *user, size_t index)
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
static Loose fields_of(const FlatRewriter *r, Inst *user, size_t index)
{
    Use record = user->uses.items[index];
    const Loose *known = flat_role_of(r, record.value).loose;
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
    Inst *part = new_like_before(next, IR_PART, type, model);
    part->builtin = builtin;
    add_typed_use(part, is_there, is_there->type);
    add_typed_use(part, key.value, key.type);
    return part;
}

static Use first_key(const FlatRewriter *r)
{
    Inst *one = ir_small(r->module, 1);
    return (Use){one, one->type, false};
}

Inst *build_record(const FlatRewriter *r, Inst *next, const Inst *model, const Loose *loose,
                   const Type *type)
{
    if (!type_may_be(type, TY_TUPLE))
        return ir_word(r->module, SETL_OM);
    Inst *literal = new_like_before(next, IR_TUPLE, type_only(type, TY_TUPLE), model);
    for (uint32_t i = 0; i < type->width; i++)
        add_field(literal, loose, type, i);
    note_rewrite(REWRITE_BUILD_FLAT_RECORD, model);
    if (!type_may_be(type, TY_OM))
        return literal;
    literal->type = type_of_kinds(TY_TUPLE);
    Inst *or_om = part_of(next, model, BI_COMPONENT, type, loose->is_there, first_key(r));
    add_typed_use(or_om, literal, literal->type);
    return or_om;
}

void give_whole_record(const FlatRewriter *r, Inst *user, size_t index)
{
    Use *use = &user->uses.items[index];
    const Loose *loose = flat_role_of(r, use->value).loose;
    assert(loose);
    use->value = loose->whole ? loose->whole
                              : build_record(r, spot_of_use(user, index), user, loose, use->type);
    user->is_in_range &= index != 0; /* a selection now finds a field past the record's end */
}

/* Flat lists */

static void load_fields(const FlatRewriter *r, Inst *fetch, Loose *loose)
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
        Inst *field = new_like_before(next, is_taken ? IR_TAKE_FIELD : IR_FIELD, type, fetch);
        field->records = fetch->records;
        field->index = i;
        add_typed_use(field, ir_operand(fetch, 0), ir_operand_type(fetch, 0));
        add_typed_use(field, fetch, fetch->type);
        loose->fields[i] = field;
    }
    loose->is_there = truth(r, true);
    if (!type_may_be(record, TY_OM))
        return;
    loose->is_there = new_like_before(next, IR_IS_RECORD, type_of_kinds(TY_BOOLEAN), fetch);
    loose->is_there->word = setl_hole_mark(layout);
    add_typed_use(loose->is_there, loose->fields[0], loose->fields[0]->type);
}

static void add_record(Inst *store, const Loose *loose, const Type *record)
{
    add_typed_use(store, loose->is_there, loose->is_there->type);
    for (uint32_t i = 0; i < setl_record_width((Layout)store->records); i++)
        add_field(store, loose, record, i);
}

static void store_fields(const FlatRewriter *r, Inst *store, size_t index)
{
    Loose loose = fields_of(r, store, index);
    Use record = store->uses.items[index], last = store->uses.items[store->uses.count - 1];
    store->uses.count = (uint32_t)index;
    add_record(store, &loose, record.type);
    if (store->op == IR_PUT)
        add_typed_use(store, last.value, last.type);
}

static Inst *update_of(Inst *list, BuiltinId builtin, Inst *next)
{
    Inst *update = new_like_before(next, IR_BUILTIN, next->type, next);
    update->builtin = builtin;
    update->records = next->records;
    add_typed_use(update, list, list->type);
    return update;
}

static void append_items(const FlatRewriter *r, Inst *literal)
{
    Inst *list = new_like_before(literal, IR_TUPLE, literal->type, literal);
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

void work_on_flat_list(const FlatRewriter *r, Inst *inst, FlatRole role)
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
static void require_record(const FlatRewriter *r, Inst *user, Inst *is_there, BuiltinId faulting)
{
    if (!user->assumes && (!faulting || ir_is_word(is_there, SETL_TRUE)))
        return;
    Inst *check = part_of(user, user, faulting ? faulting : BI_APPLY, type_of_kinds(TY_BOOLEAN),
                          is_there, faulting ? user->uses.items[1] : first_key(r));
    add_typed_use(check, truth(r, true), NULL);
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
    add_typed_use(part, ir_operand(fetch, 0), ir_operand_type(fetch, 0));
    add_typed_use(part, fetch, fetch->type);
}

void select_field(const FlatRewriter *r, Inst *selection)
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
void update_field(const FlatRewriter *r, Inst *update, FlatRole role)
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

void test_loose_for_om(const FlatRewriter *r, Inst *test, size_t index)
{
    Inst *is_there = fields_of(r, test, index).is_there;
    bool holds_if_there = test->builtin == BI_NOT_EQUAL || test->builtin == BI_IS_TUPLE;
    Use use = {is_there, is_there->type, false};
    ir_replace(test, holds_if_there ? is_there : test_before(test, BI_NOT, 1, &use));
}

/* Mixed fields stay words, so that those that are only moved need no conversion. */
void begin_loose_phis(const FlatRewriter *r, Inst *phi, Loose *loose)
{
    bool may_be_om = type_may_be(phi->type, TY_OM);
    bool are_raw = !may_be_om && type_is(type_item(phi->type), TY_REAL);
    *loose = nothing_there(r);
    loose->is_there =
        may_be_om ? new_like_before(phi, IR_PHI, type_of_kinds(TY_BOOLEAN), phi) : truth(r, true);
    for (uint32_t i = 0; i < phi->type->width; i++) {
        const Type *type = field_type(phi->type, i);
        loose->fields[i] = new_like_before(phi, IR_PHI, are_raw ? type : type_with_om(type), phi);
    }
}

void finish_loose_phis(const FlatRewriter *r, Inst *phi, const Loose *loose)
{
    FOR_EACH (use, phi->uses) {
        Loose given = fields_of(r, phi, use_at);
        if (loose->is_there->op == IR_PHI)
            add_typed_use(loose->is_there, given.is_there, given.is_there->type);
        for (uint32_t i = 0; i < phi->type->width; i++)
            add_field(loose->fields[i], &given, use.type, i);
    }
}
