/* Classic `f(a, b)` and longer paths, where each image is nested but the last, which is a map. */
#include "codegen/llvm/paths/maps.h"
#include "runtime/value/layout.h"

enum { PATH_KEYS_MAX = 4 };

typedef struct {
    size_t count;
    Key keys[PATH_KEYS_MAX];
    LLVMValueRef outer[2 * PATH_KEYS_MAX]; /* each nested set on the way, and its multimap */
} KeyPath;

static bool plan_path(const Path *p, KeyPath *path)
{
    const Inst *keys = ir_operand(p->inst, 1);
    path->count = keys->uses.count;
    if (!is_likely_map(p) || !ir_is_unbuilt(keys) || path->count < 2 || path->count > PATH_KEYS_MAX)
        return false;
    for (size_t i = 0; i < path->count; i++)
        if (!plan_key(&keys->uses.items[i], &path->keys[i]))
            return false;
    return true;
}

static const Type *any_type(void)
{
    return type_of_kinds(TY_ANY);
}

/* Gives the map that has the last key. A set of tuples is never a mask. */
static LLVMValueRef guard_last_map(Path *p, KeyPath *path, bool will_update)
{
    Lowering *lw = p->lw;
    LLVMValueRef set = guard_form(p, in_set.forms.nested);
    for (size_t i = 0; i + 1 < path->count; i++) {
        LLVMValueRef images = object_of(lw, set_word(lw, set, in_set.nested.images));
        path->outer[2 * i] = set;
        path->outer[2 * i + 1] = images;
        if (will_update) {
            guard_updatable(p, set, in_set.nested.retired);
            guard_updatable(p, images, in_set.table.retired);
        }
        Entry entry = find_entry(p, images, any_type(), &path->keys[i], MAY_BE_PRESENT);
        guard(p, is_present(lw, entry));
        set = object_of(lw, entry.value);
        guard(p,
              set_has_form(lw, set, i + 2 < path->count ? in_set.forms.nested : in_set.forms.map));
    }
    return set;
}

bool nested_value(Path *p)
{
    KeyPath path;
    if (!plan_path(p, &path))
        return false;
    LLVMValueRef map = guard_last_map(p, &path, false);
    return yield_element(
        p, find_entry(p, map, any_type(), &path.keys[path.count - 1], MAY_BE_PRESENT).value);
}

bool nested_store(Path *p)
{
    Lowering *lw = p->lw;
    KeyPath path;
    if (!may_store_value(p) || !plan_path(p, &path))
        return false;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    LLVMValueRef map = guard_last_map(p, &path, true);
    LLVMValueRef count = set_count(lw, path.outer[0], offsetof(SetHead, count));
    guard(p, compare_to(lw, LLVMIntULT, count, INT32_MAX));
    guard_updatable(p, map, in_set.table.retired);
    Entry entry = find_entry(p, map, any_type(), &path.keys[path.count - 1], MAY_BE_PRESENT);
    return store_at_entry(p, map, entry, any_type(), path.outer, 2 * (path.count - 1));
}
