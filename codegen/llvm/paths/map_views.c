#include "codegen/llvm/paths/map_views.h"

#include "codegen/llvm/paths/tables.h"
#include "runtime/set/map_view.h"

static LLVMValueRef view_word(Lowering *lw, const PlannedView *view, size_t offset)
{
    return load(lw, lw->i64, field(lw, view->memory, offset), SORT_MAP_VIEW);
}

static void store_in_view(Lowering *lw, const PlannedView *view, size_t offset, LLVMValueRef word)
{
    store(lw, word, field(lw, view->memory, offset), SORT_MAP_VIEW);
}

static bool is_by_integers(const PlannedView *view)
{
    return !view->signature && view->integer_leaves;
}

/* Opening */

static void forget_readiness(Lowering *lw, const PlannedView *view)
{
    if (view->is_written)
        store_in_view(lw, view, offsetof(MapView, writable_size), constant(lw, 0));
}

static void open_by_call(Lowering *lw, const PlannedView *view, LLVMValueRef map)
{
    unsigned expected = view->forms | (view->has_mask_leaves ? VIEWS_MASKS : 0) |
                        view->integer_leaves << VIEW_LEAVES_SHIFT;
    call_runtime(lw, RT_MAP_OPEN_VIEW,
                 VALUES(view->memory, map, constant(lw, view->signature), constant(lw, expected)));
}

/* An access branches on the fields of a closed view, so LLVM must not see that they are unset. */
static void close_view(Lowering *lw, const PlannedView *view)
{
    if (!is_by_integers(view)) {
        open_by_call(lw, view, constant(lw, SETL_OM));
        return;
    }
    store_in_view(lw, view, offsetof(MapView, size), constant(lw, 0));
    forget_readiness(lw, view);
}

/* As setl_map_open_view. A hashed table's salt is no integer. */
static void open_for_integers(Lowering *lw, const PlannedView *view, LLVMValueRef word,
                              const Type *type)
{
    LLVMBasicBlockRef done = add_block(lw, "");
    close_view(lw, view);
    go_on_if(lw, has_encoding(lw, word, encodings_of(type), AS_OBJECT), done, true);
    LLVMValueRef map = object_of(lw, word);
    go_on_if(lw, has_form_of_map(lw, map, view->forms), done, true);
    if (type_may_be(type_part(type_member(type), 0), TY_TUPLE))
        go_on_if(lw, LLVMBuildIsNull(lw->builder, set_pointer(lw, map, in_set.table.layout), ""),
                 done, true);
    LLVMValueRef first = set_word(lw, map, in_set.table.first_key);
    go_on_if(lw, has_tag(lw, first, 1, 1), done, true);
    store_in_view(lw, view, offsetof(MapView, slots), set_pointer(lw, map, in_set.table.slots));
    store_in_view(lw, view, offsetof(MapView, start), binary_by(lw, LLVMSub, first, 1));
    store_in_view(lw, view, offsetof(MapView, size),
                  doubled(lw, set_size(lw, map, in_set.table.size)));
    LLVMBuildBr(lw->builder, done);
    go_on_in(lw, done);
}

/* A loop that is entered often may well have few rounds. */
static void open_view(Lowering *lw, ViewStep step)
{
    const Type *type = step.map->type;
    if (!(encodings_of(type) & AS_SET)) {
        close_view(lw, step.view);
        return;
    }
    LLVMValueRef word = value_as(lw, step.map, REPR_WORD);
    if (step.enters_loop && is_by_integers(step.view) && type_is(type, TY_SET | TY_OM) &&
        !lw->is_cold)
        open_for_integers(lw, step.view, word, type);
    else
        open_by_call(lw, step.view, word);
}

void begin_map_views(Lowering *lw)
{
    bool is_plain = lw->function->is_plain && lw->unit->tier == TIER_WHOLE;
    lw->map_views =
        lw->has_fast_paths && !is_plain ? plan_map_views(lw->function, lw->arena) : NULL;
    if (!lw->map_views)
        return;
    FOR_EACH (view, lw->map_views->all) {
        if (view->gain <= 0)
            continue;
        size_t fields = is_by_integers(view) ? 0 : view->leaf_count;
        size_t words = (sizeof(MapView) + fields * sizeof(ViewField)) / sizeof(Value);
        view->memory = add_local(lw, LLVMArrayType2(lw->i64, words));
        /* The JIT's code for a nest may start anywhere in it. */
        if (lw->hot_header)
            close_view(lw, view);
    }
}

void tend_map_views(Lowering *lw, const Inst *inst)
{
    if (!lw->map_views)
        return;
    FOR_EACH (step, lw->map_views->insts[inst->id].before)
        if (step.view->memory && step.map)
            open_view(lw, step);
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
    static const PathId paths[] = {PATH_MAP_VALUE,    PATH_MAP_HAS_KEY,     PATH_MAP_IMAGE,
                                   PATH_IMAGE_MEMBER, PATH_MAP_STORE,       PATH_MAP_WITH,
                                   PATH_PUT_IN_PLACE, PATH_PUT_ABSENT,      PATH_MAP_PLACE,
                                   PATH_WRITABLE_MAP, PATH_UNIQUE_CONTAINER};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (paths[i] == path)
            return true;
    return false;
}

void renew_map_view(const Path *p, const FastPath *path, LLVMValueRef result)
{
    const PlannedView *view = view_of_operand(p);
    if (!view || (path && leaves_table_in_place(path->id)))
        return;
    if (p->lw->map_views->insts[p->inst->id].is_update)
        open_by_call(p->lw, view, result);
    else if (!p->inst->uses.items[0].moves)
        open_by_call(p->lw, view, value_as(p->lw, ir_operand(p->inst, 0), REPR_WORD));
}

/* Accesses */

LLVMValueRef view_is_open(Lowering *lw, const PlannedView *view)
{
    return compare_to(lw, LLVMIntNE, view_word(lw, view, offsetof(MapView, size)), 0);
}

static LLVMValueRef view_is_writable(Lowering *lw, const PlannedView *view)
{
    return compare_to(lw, LLVMIntNE, view_word(lw, view, offsetof(MapView, writable_size)), 0);
}

bool writable_map(Path *p)
{
    const PlannedView *view = view_of_operand(p);
    if (!view || !view->is_written)
        return false;
    guard(p, view_is_writable(p->lw, view));
    return yield(p, take_word(p, 0), REPR_WORD);
}

static LLVMValueRef field_word(Lowering *lw, const PlannedView *view, size_t leaf, size_t offset)
{
    return view_word(lw, view, offsetof(MapView, fields) + leaf * sizeof(ViewField) + offset);
}

static LLVMValueRef digit_in_view(Lowering *lw, const PlannedView *view, const Key *key,
                                  size_t leaf)
{
    LLVMValueRef low = field_word(lw, view, leaf, offsetof(ViewField, low));
    if (view->integer_leaves >> leaf & 1)
        return binary(lw, LLVMSub, convert(lw, key->leaves[leaf], REPR_WORD, REPR_INTEGER), low);
    return digit_of(lw, view->signature ? leaf_in_field(lw, key, leaf, low) : key->leaves[0], low,
                    field_word(lw, view, leaf, offsetof(ViewField, shift)));
}

/* The last leaf comes in last, so that a loop in which it alone changes has one row. */
static LLVMValueRef offset_in_view(Lowering *lw, const PlannedView *view, const Key *key,
                                   LLVMBasicBlockRef outside)
{
    LLVMValueRef start = view_word(lw, view, offsetof(MapView, start));
    if (is_by_integers(view))
        return binary(lw, LLVMSub, convert(lw, key->leaves[0], REPR_WORD, REPR_INTEGER), start);
    LLVMValueRef offset = view->signature ? LLVMBuildNeg(lw->builder, start, "") : constant(lw, 0);
    for (size_t i = 0; i < view->leaf_count; i++) {
        LLVMValueRef digit = digit_in_view(lw, view, key, i);
        go_on_if(
            lw, compare(lw, LLVMIntULT, digit, field_word(lw, view, i, offsetof(ViewField, limit))),
            outside, true);
        LLVMValueRef weight = i + 1 < view->leaf_count
                                  ? field_word(lw, view, i, offsetof(ViewField, weight))
                                  : constant(lw, view->integer_leaves >> i & 1 ? 1 : 2);
        offset = binary(lw, LLVMAdd, offset, binary(lw, LLVMMul, digit, weight));
    }
    return offset;
}

static void check_layout(Path *p, const PlannedView *view, LLVMBasicBlockRef otherwise)
{
    Lowering *lw = p->lw;
    go_on_if(lw, view_is_open(lw, view), otherwise, true);
    LLVMValueRef layout = set_pointer(lw, object_of(lw, word_of(p, 0)), in_set.table.layout);
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, layout, ""), otherwise, true);
}

static void make_writable(Path *p, const PlannedView *view, LLVMValueRef offset,
                          LLVMBasicBlockRef otherwise)
{
    Lowering *lw = p->lw;
    LLVMBasicBlockRef unmarked = add_block(lw, "unmarked");
    go_on_if(lw,
             compare(lw, LLVMIntULT, offset, view_word(lw, view, offsetof(MapView, writable_size))),
             unmarked, true);
    LLVMBasicBlockRef ready = LLVMGetInsertBlock(lw->builder);
    go_on_in(lw, unmarked);
    LLVMValueRef size = view_word(lw, view, offsetof(MapView, size));
    go_on_if(lw, compare(lw, LLVMIntULT, offset, size), otherwise, false);
    LLVMValueRef map = object_of(lw, word_of(p, 0));
    guard_updatable(p, map, in_set.table.retired);
    store_in_view(lw, view, offsetof(MapView, writable_size), size);
    LLVMBuildBr(lw->builder, ready);
    go_on_in(lw, ready);
}

LLVMValueRef slot_in_view(Path *p, const Key *key, bool will_update, LLVMBasicBlockRef outside,
                          LLVMBasicBlockRef otherwise)
{
    Lowering *lw = p->lw;
    const PlannedView *view = view_of_access(p);
    if (view->has_mask_leaves)
        check_layout(p, view, otherwise);
    LLVMValueRef offset = offset_in_view(lw, view, key, outside);
    if (will_update)
        make_writable(p, view, offset, outside);
    else
        go_on_if(lw, compare(lw, LLVMIntULT, offset, view_word(lw, view, offsetof(MapView, size))),
                 outside, true);
    LLVMValueRef slots = load(lw, lw->ptr, view->memory, SORT_MAP_VIEW);
    return LLVMBuildInBoundsGEP2(lw->builder, lw->i32, slots, &offset, 1, "");
}
