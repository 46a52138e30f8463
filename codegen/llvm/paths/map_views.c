#include "codegen/llvm/paths/map_views.h"

#include "codegen/analysis/heat.h"
#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/paths/map_rows.h"
#include "codegen/llvm/paths/tables.h"
#include "codegen/llvm/paths/view_fields.h"
#include "runtime/set/key_layout.h"
#include "runtime/set/map_view.h"

_Static_assert(VIEW_SYMBOLS_SHIFT + KEY_LEAVES_MAX <= VIEW_LEAVES_SHIFT, "each leaf has a bit");

enum { FIRST_LIMIT = offsetof(MapView, fields) + offsetof(ViewField, limit) };

static void store_in_view(Lowering *lw, const PlannedView *view, size_t offset, LLVMValueRef word)
{
    store(lw, word, field(lw, view->memory, offset), SORT_MAP_VIEW);
}

static bool has_only_integers(const PlannedView *view)
{
    return view->integer_leaves == (1U << view->leaf_count) - 1;
}

/* Could a hashed table that is searched often be made direct? */
static bool counts_searches(const PlannedView *view)
{
    return has_only_integers(view) || (view->signature && !view->has_mask_leaves);
}

/* Opening */

static void forget_readiness(Lowering *lw, const PlannedView *view)
{
    if (view->is_written)
        store_in_view(lw, view, offsetof(MapView, writable_limit), constant(lw, 0));
}

static void open_by_call(Lowering *lw, const PlannedView *view, LLVMValueRef map)
{
    unsigned expected = view->forms | (view->has_mask_leaves ? VIEWS_MASKS : 0) |
                        view->symbol_leaves << VIEW_SYMBOLS_SHIFT |
                        view->integer_leaves << VIEW_LEAVES_SHIFT;
    call_runtime(lw, RT_MAP_OPEN_VIEW,
                 VALUES(view->memory, map, constant(lw, view->signature), constant(lw, expected)));
}

static void start_counting(Lowering *lw, const PlannedView *view)
{
    if (counts_searches(view))
        store_in_view(lw, view, offsetof(MapView, searches), constant(lw, 0));
}

static void store_in_field(Lowering *lw, const PlannedView *view, size_t leaf, size_t offset,
                           LLVMValueRef word)
{
    store_in_view(lw, view, offsetof(MapView, fields) + leaf * sizeof(ViewField) + offset, word);
}

static void go_on_if_integer(Lowering *lw, LLVMValueRef word, LLVMBasicBlockRef otherwise)
{
    go_on_if(lw, has_tag(lw, word, 1, 1), otherwise, true);
}

static void store_range(Lowering *lw, const PlannedView *view, size_t leaf, LLVMValueRef low,
                        LLVMValueRef span)
{
    store_in_field(lw, view, leaf, offsetof(ViewField, low),
                   binary(lw, LLVMSub, constant(lw, 1), low));
    store_in_field(lw, view, leaf, offsetof(ViewField, limit), binary_by(lw, LLVMShl, span, 1));
}

/* For a multiple of the digit's weight. */
static LLVMValueRef rows_in(Lowering *lw, LLVMValueRef codes, LLVMValueRef digit)
{
    LLVMValueRef more = binary(lw, LLVMAdd, codes, set_word(lw, digit, offsetof(KeyDigit, weight)));
    return upper_product(lw, more, set_word(lw, digit, offsetof(KeyDigit, reciprocal)));
}

static void copy_fields(Lowering *lw, const PlannedView *view, LLVMValueRef layout,
                        LLVMValueRef first_key, LLVMValueRef size, LLVMBasicBlockRef otherwise)
{
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, layout, ""), otherwise, true);
    LLVMValueRef signature = set_word(lw, layout, offsetof(KeyLayout, signature));
    go_on_if(lw, compare_to(lw, LLVMIntEQ, signature, view->signature), otherwise, true);
    for (size_t i = 0; i < view->leaf_count; i++) {
        LLVMValueRef digit = field(lw, layout, offsetof(KeyLayout, digits) + i * sizeof(KeyDigit));
        LLVMValueRef low = set_word(lw, digit, offsetof(KeyDigit, field.low));
        go_on_if_integer(lw, low, otherwise);
        if (i == 0) {
            LLVMValueRef skipped = rows_in(lw, binary_by(lw, LLVMLShr, first_key, 1), digit);
            store_range(lw, view, 0, binary(lw, LLVMAdd, low, binary_by(lw, LLVMShl, skipped, 1)),
                        rows_in(lw, size, digit));
        } else {
            store_range(lw, view, i, low, set_word(lw, digit, offsetof(KeyDigit, field.span)));
        }
        if (i + 1 < view->leaf_count)
            store_in_field(lw, view, i, offsetof(ViewField, weight),
                           set_word(lw, digit, offsetof(KeyDigit, weight)));
    }
}

static void copy_field_of_words(Lowering *lw, const PlannedView *view, LLVMValueRef map,
                                LLVMValueRef first_key, LLVMValueRef size)
{
    store_in_field(lw, view, 0, offsetof(ViewField, low), first_key);
    store_in_field(lw, view, 0, offsetof(ViewField, limit), size);
    store_in_field(lw, view, 0, offsetof(ViewField, shift),
                   widened(lw, set_byte(lw, map, in_set.table.shift)));
}

/* As setl_map_open_view, where the keys are no tuples or all their leaves are integers. A hashed
 * table's salt is no integer. */
static void try_opening(Lowering *lw, ViewStep step, LLVMValueRef word, LLVMBasicBlockRef otherwise)
{
    const PlannedView *view = step.view;
    go_on_if(lw, has_encoding(lw, word, encodings_of(step.map->type), AS_OBJECT), otherwise, true);
    LLVMValueRef map = object_of(lw, word);
    go_on_if(lw, has_form_of_map(lw, map, view->forms), otherwise, true);
    LLVMValueRef first_key = set_word(lw, map, in_set.table.first_key),
                 size = set_size(lw, map, in_set.table.size),
                 layout = set_pointer(lw, map, in_set.table.layout);
    if (has_only_integers(view))
        go_on_if_integer(lw, first_key, otherwise);
    else
        go_on_if(lw, LLVMBuildIsNull(lw->builder, set_pointer(lw, map, in_set.table.tags), ""),
                 otherwise, true);
    if (!view->signature && may_have_layout(type_part(type_member(step.map->type), 0)))
        go_on_if(lw, LLVMBuildIsNull(lw->builder, layout, ""), otherwise, true);
    if (view->signature)
        copy_fields(lw, view, layout, first_key, size, otherwise);
    else if (has_only_integers(view))
        store_range(lw, view, 0, first_key, size);
    else
        copy_field_of_words(lw, view, map, first_key, size);
    store_in_view(lw, view, offsetof(MapView, slots), set_pointer(lw, map, in_set.table.slots));
    forget_readiness(lw, view);
}

/* A loop that is entered often may well have few rounds. */
static bool opens_in_line(const Lowering *lw, ViewStep step, const Block *block)
{
    const PlannedView *view = step.view;
    return step.enters_loop && !lw->is_cold && block->heat >= LEAST_GUESSED_HEAT &&
           (has_only_integers(view) || !view->signature) &&
           type_is(step.map->type, TY_SET | TY_OM) && encodings_of(step.map->type) & AS_SET;
}

static void open_view(Lowering *lw, ViewStep step, const Block *block)
{
    LLVMValueRef word = value_as(lw, step.map, REPR_WORD);
    Join join = {0};
    start_counting(lw, step.view);
    if (opens_in_line(lw, step, block)) {
        LLVMBasicBlockRef otherwise = add_block(lw, "");
        try_opening(lw, step, word, otherwise);
        join_add(lw, &join, NULL);
        go_on_in(lw, otherwise);
    }
    open_by_call(lw, step.view, word);
    join_add(lw, &join, NULL);
    join_finish(lw, &join);
}

void begin_map_views(Lowering *lw)
{
    bool is_plain = lw->function->is_plain && lw->unit->tier == TIER_WHOLE;
    lw->map_views = lw->has_fast_paths && !is_plain ? plan_map_views(lw) : NULL;
    if (!lw->map_views)
        return;
    FOR_EACH (row, lw->map_views->rows)
        add_row(lw, row);
    FOR_EACH (view, lw->map_views->all) {
        if (view->gain <= 0)
            continue;
        size_t words = (sizeof(MapView) + view->leaf_count * sizeof(ViewField)) / sizeof(Value);
        view->memory = add_local(lw, LLVMArrayType2(lw->i64, words));
        /* The JIT's code for a nest may start anywhere in it. */
        if (lw->hot_header) {
            start_counting(lw, view);
            open_by_call(lw, view, constant(lw, SETL_OM));
        }
    }
}

void tend_map_views(Lowering *lw, const Inst *inst)
{
    if (!lw->map_views)
        return;
    FOR_EACH (step, lw->map_views->insts[inst->id].before)
        if (step.row)
            find_row(lw, step.view, step.row);
        else if (step.view->memory && step.map)
            open_view(lw, step, inst->block);
        else if (step.view->memory)
            forget_readiness(lw, step.view);
}

static const PlannedView *view_of_operand(const Path *p)
{
    const PlannedView *view = p->lw->map_views ? p->lw->map_views->insts[p->inst->id].view : NULL;
    return view && view->memory ? view : NULL;
}

const PlannedView *view_of_access(const Path *p)
{
    const PlannedView *view = view_of_operand(p);
    return view && p->lw->map_views->insts[p->inst->id].goes_through ? view : NULL;
}

static bool leaves_table_in_place(PathId path)
{
    static const PathId paths[] = {PATH_MAP_VALUE,    PATH_MAP_HAS_KEY,  PATH_MAP_IMAGE,
                                   PATH_IMAGE_MEMBER, PATH_MAP_STORE,    PATH_MAP_WITH,
                                   PATH_MAP_REMOVE,   PATH_PUT_IN_PLACE, PATH_PUT_ABSENT,
                                   PATH_MAP_PLACE,    PATH_WRITABLE_MAP, PATH_UNIQUE_CONTAINER};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (paths[i] == path)
            return true;
    return false;
}

void renew_map_view(const Path *p, const FastPath *path, LLVMValueRef result)
{
    const PlannedView *view = view_of_operand(p);
    if (!view)
        return;
    const ViewedInst *own = &p->lw->map_views->insts[p->inst->id];
    bool may_bypass = view->has_mask_leaves && !own->goes_through && p->count > 1;
    if (path && leaves_table_in_place(path->id) && !may_bypass)
        return;
    if (own->is_update)
        open_by_call(p->lw, view, result);
    else if (!p->inst->uses.items[0].moves)
        open_by_call(p->lw, view, value_as(p->lw, ir_operand(p->inst, 0), REPR_WORD));
}

/* Accesses */

LLVMValueRef view_is_open(const Path *p)
{
    Lowering *lw = p->lw;
    const PlannedRow *row = lw->map_views->insts[p->inst->id].row;
    if (row)
        return row_is_open(lw, row);
    return LLVMBuildIsNotNull(lw->builder,
                              load(lw, lw->ptr, view_of_access(p)->memory, SORT_MAP_VIEW), "");
}

void forsake_view(Lowering *lw, const PlannedView *view)
{
    if (!view->has_mask_leaves)
        return;
    store_in_view(lw, view, offsetof(MapView, slots), LLVMConstNull(lw->ptr));
    store_in_view(lw, view, FIRST_LIMIT, constant(lw, 0));
}

bool expects_key(const Path *p)
{
    return p->lw->map_views->insts[p->inst->id].expects_key;
}

void count_search(Path *p)
{
    Lowering *lw = p->lw;
    const PlannedView *view = view_of_access(p);
    if (!counts_searches(view))
        return;
    LLVMBasicBlockRef due = add_block(lw, "due");
    size_t offset = offsetof(MapView, searches);
    LLVMValueRef searches = binary_by(lw, LLVMAdd, view_word(lw, view, offset), 1);
    store_in_view(lw, view, offset, searches);
    go_on_if(lw, negation(lw, has_tag(lw, searches, SEARCHES_BETWEEN_REPORTS - 1, 0)), due, true);
    LLVMBasicBlockRef after = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, due);
    call_runtime(lw, RT_MAP_WAS_SEARCHED, VALUES(word_of(p, 0), searches));
    LLVMBuildBr(lw->builder, after);
    go_on_in(lw, after);
}

static LLVMValueRef view_is_writable(Lowering *lw, const PlannedView *view)
{
    return compare_to(lw, LLVMIntNE, view_word(lw, view, offsetof(MapView, writable_limit)), 0);
}

bool writable_map(Path *p)
{
    const PlannedView *view = view_of_operand(p);
    if (!view || !view->is_written)
        return false;
    guard(p, view_is_writable(p->lw, view));
    return yield(p, take_word(p, 0), REPR_WORD);
}

static void make_writable(Path *p, const PlannedView *view, LLVMValueRef digit,
                          LLVMBasicBlockRef outside)
{
    Lowering *lw = p->lw;
    LLVMBasicBlockRef unmarked = add_block(lw, "unmarked");
    LLVMValueRef writable = view_word(lw, view, offsetof(MapView, writable_limit));
    if (!LLVMIsConstant(digit))
        in_place(writable);
    go_on_if(lw, compare(lw, LLVMIntULT, digit, writable), unmarked, true);
    LLVMBasicBlockRef ready = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, unmarked);
    LLVMValueRef limit = view_word(lw, view, FIRST_LIMIT);
    go_on_if(lw, compare(lw, LLVMIntULT, digit, limit), outside, false);
    LLVMValueRef map = object_of(lw, word_of(p, 0));
    if (view->has_mask_leaves)
        guard(p, LLVMBuildIsNotNull(lw->builder, set_pointer(lw, map, in_set.table.layout), ""));
    guard_updatable(p, map, in_set.table.retired);
    store_in_view(lw, view, offsetof(MapView, writable_limit), limit);
    LLVMBuildBr(lw->builder, ready);
    go_on_in(lw, ready);
}

/* Do the keys come in order? */
static bool is_swept(const Inst *key)
{
    if (key->op == IR_ITEM)
        return type_is(ir_operand_type(key, 0), TY_SET) ||
               ir_is_builtin(ir_operand(key, 0), BI_KEY_LIST);
    return key->op == IR_PHI && key->type->kinds == TY_SMALL && cfg_is_cycle_head(key->block);
}

static bool sweeps_large_images(const Inst *inst, const Key *key)
{
    const Type *member = type_member(inst->type);
    const Range few = {-64, 1024};
    return ir_is_builtin(inst, BI_IMAGE) && inst->block->loop->has_inner &&
           is_swept(key->use->value) &&
           !(type_is(member, TY_SMALL) && range_is_inside(member->range, few));
}

/* Images lie anywhere in memory, so an outer loop through the keys asks for one further on. */
static void fetch_image_ahead(Lowering *lw, const PlannedView *view, LLVMValueRef slots,
                              LLVMValueRef offset)
{
    enum { KEYS_AHEAD = 6 };
    LLVMValueRef last = binary_by(lw, LLVMSub, view_word(lw, view, FIRST_LIMIT), 2);
    LLVMValueRef ahead = call_intrinsic(
        lw, "llvm.umin", VALUES(binary_by(lw, LLVMAdd, offset, 2 * KEYS_AHEAD), last));
    fetch_line(lw, object_of(lw, load(lw, lw->i64, at_offset(lw, slots, ahead), SORT_ITEM)));
}

LLVMValueRef slot_in_view(Path *p, const Key *key, bool will_update, LLVMBasicBlockRef outside)
{
    Lowering *lw = p->lw;
    const PlannedView *view = view_of_access(p);
    note_rewrite(view->is_carried ? REWRITE_CARRIED_MAP_VIEW : REWRITE_MAP_VIEW, p->inst);
    const PlannedRow *row = lw->map_views->insts[p->inst->id].row;
    if (row) {
        note_rewrite(REWRITE_MAP_ROW, p->inst);
        if (will_update)
            make_writable(p, view, constant(lw, 0), outside);
        return slot_in_row(lw, view, row, key, outside);
    }
    LLVMValueRef slots = load(lw, lw->ptr, view->memory, SORT_MAP_VIEW), offset = constant(lw, 0);
    for (size_t i = 0; i < view->leaf_count; i++) {
        LLVMValueRef digit = digit_in_view(lw, view, key, i);
        if (i == 0 && will_update)
            make_writable(p, view, digit, outside);
        else
            go_on_if(lw,
                     compare(lw, LLVMIntULT, digit,
                             in_place(field_word(lw, view, i, offsetof(ViewField, limit)))),
                     outside, true);
        offset =
            binary(lw, LLVMAdd, offset, binary(lw, LLVMMul, digit, weight_in_view(lw, view, i)));
    }
    if (!view->signature && has_only_integers(view) && sweeps_large_images(p->inst, key))
        fetch_image_ahead(lw, view, slots, offset);
    return at_offset(lw, slots, offset);
}
