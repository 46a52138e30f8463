/* Reusing objects that have lost their last holder, in bounded stack however deep they nest. */
#include "runtime/value/exotic.h"
#include "runtime/value/hooks.h"
#include "runtime/value/routine.h"
#include "runtime/value/tuple_storage.h"

enum { NESTING_MAX = 64, POSTPONED_MAX = 4096 };

/* Containers met below NESTING_MAX others wait here. Any that don't fit are left to the collector.
 */
static Value postponed[POSTPONED_MAX];
static size_t postponed_count;
static unsigned nesting;

static void destroy_container(Value container)
{
    Object *object = setl_object(container);
    if (object->kind == KIND_SET) {
        setl_set_kind.destroy(container);
        return;
    }
    if (object->kind == KIND_TUPLE && !is_window((Tuple *)object)) {
        release_items((Tuple *)object, 0, ((Tuple *)object)->length);
        setl_tuple_free((Tuple *)object);
        return;
    }
    Value inner = object->kind == KIND_TUPLE     ? ((Tuple *)object)->own[0]
                  : object->kind == KIND_ROUTINE ? setl_captured_by(container)
                                                 : ((Wrapper *)object)->inner;
    setl_object_free(object);
    setl_release(inner);
}

/* For a set, a wrapper, a closure, a window on a tuple, or a tuple of records with counted fields.
 */
static void destroy_nested(Value container)
{
    if (nesting == NESTING_MAX) {
        if (postponed_count < POSTPONED_MAX)
            postponed[postponed_count++] = container;
        return;
    }
    nesting++;
    destroy_container(container);
    while (nesting == 1 && postponed_count)
        destroy_container(postponed[--postponed_count]);
    nesting--;
}

static inline bool holds_others(const Object *tuple)
{
    return (tuple->flags & (IS_WINDOW | TUPLE_LAYOUT_MASK)) >= LAYOUT_COUNTED_RECORDS;
}

/* Its parent mostly lives on. */
static inline void destroy_window(Tuple *window)
{
    Object *parent = setl_object(window->own[0]);
    if (parent->holders == 1) {
        destroy_nested(setl_from_object(window));
        return;
    }
    parent->holders--;
    setl_object_free(&window->object);
}

__attribute__((noinline)) static void destroy_other(Value v)
{
    Object *object = setl_object(v);
    switch (object->kind) {
    case KIND_STRING:
        setl_string_free((String *)object);
        break;
    case KIND_INTEGER:
        setl_big_free((BigInteger *)object);
        break;
    case KIND_REAL:
    case KIND_ROUTINE:
        if (object->kind == KIND_ROUTINE && object->flags & IS_CLOSURE)
            destroy_nested(v);
        else
            object->holders = HOLDERS_UNCOUNTED;
        break;
    case KIND_TUPLE: /* it has no counted items of its own in words */
        if (is_window((Tuple *)object))
            destroy_window((Tuple *)object);
        else if (holds_others(object))
            destroy_nested(v);
        else
            setl_tuple_free((Tuple *)object);
        break;
    default:
        destroy_nested(v);
    }
}

/* In words, and no window. */
static inline bool is_plain_tuple(Value v)
{
    return setl_object(v)->kind == KIND_TUPLE && !setl_object(v)->flags;
}

static inline bool is_words_in_cell(const SetHead *set)
{
    if (set->object.kind != KIND_SET)
        return false;
    return set->object.flags == SET_IS_WIDE
               ? !set->members
               : set->object.flags == SET_IS_WORDS &&
                     (const char *)set->members == (const char *)set + OWN_MEMBERS_OFFSET;
}

/* For all but a plain tuple with counted items. That is mostly a tuple in its cell, as a point is.
 */
static inline void destroy_leaf(Value v)
{
    Tuple *tuple = setl_as_tuple(v);
    if ((tuple->object.kind == KIND_TUPLE && tuple->items == tuple->own &&
         !holds_others(&tuple->object)) ||
        is_words_in_cell((const SetHead *)setl_object(v)))
        setl_object_free(&tuple->object);
    else
        destroy_other(v);
}

/* A node of a tree mostly ends in an Object, and so is not looked over twice. */
static inline bool is_bare_cell(const Tuple *tuple)
{
    if (tuple->object.kind != KIND_TUPLE)
        return (tuple->object.kind == KIND_STRING && !tuple->object.flags) ||
               (tuple->object.kind == KIND_INTEGER && tuple->object.granules);
    if (tuple->items != tuple->own || tuple->object.flags != LAYOUT_WORDS)
        return tuple->items == tuple->own && !holds_others(&tuple->object);
    size_t length = tuple->length;
    return length >= 2 && !setl_is_object(tuple->own[length - 1]) &&
           !setl_scan_items(tuple->own, length, NULL);
}

#define ALREADY_FREED (TUPLE_CAPACITY_MAX + 1)

/* Gives how many of a dying tuple's items need to be looked at.
 *
 * A cell goes on its list before its items do, which is safe because that overwrites only the
 * header, and nothing here allocates. Cells are then freed in the reverse of the order that they
 * were taken in, so the next tree to be built is as compact as the last. */
static inline size_t begin_tuple(Tuple *tuple)
{
    enum { WORTH_SCANNING = 6 };
    if (LIKELY(setl_tuple_is_in_cell(tuple) && setl_recycled_granules)) {
        setl_object_free(&tuple->object);
        tuple->capacity = ALREADY_FREED;
    }
    size_t length = tuple->length;
    if (length < WORTH_SCANNING || setl_is_object(tuple->items[0]))
        return length;
    return setl_scan_items(tuple->items, length, NULL) ? length : 0;
}

/* Releases items from the last. To go down into a dying item, a tuple's length marks how far it
 * got, and that item's slot takes the way back up. */
static inline void destroy_tuple(Tuple *tuple)
{
    Tuple *above = NULL;
    size_t left = begin_tuple(tuple);
    for (;;) {
        while (left) {
            Value item = tuple->items[--left];
            if (!setl_is_object(item) || --setl_object(item)->holders)
                continue;
            if (is_bare_cell(setl_as_tuple(item))) {
                setl_object_free(setl_object(item));
                continue;
            }
            if (!is_plain_tuple(item)) {
                destroy_leaf(item);
                continue;
            }
            tuple->length = (uint32_t)left;
            tuple->items[left] = setl_from_object(above);
            above = tuple;
            tuple = setl_as_tuple(item);
            left = begin_tuple(tuple);
        }
        if (UNLIKELY(tuple->capacity != ALREADY_FREED))
            setl_tuple_free(tuple);
        if (!above)
            return;
        tuple = above;
        left = tuple->length;
        above = setl_as_tuple(tuple->items[left]);
    }
}

__attribute__((noinline)) static void destroy_any(Value object)
{
    if (is_plain_tuple(object))
        destroy_tuple(setl_as_tuple(object));
    else
        destroy_leaf(object);
}

/* Most that die hold nothing, and take a way that saves no registers. */
static inline void destroy_unless_node(Value object)
{
    if (is_bare_cell(setl_as_tuple(object)))
        setl_object_free(setl_object(object));
    else
        destroy_any(object);
}

/* A node has up to three words, in the cell that a literal gives it. The upper levels of a tree of
 * them are freed by recursion, where each item has a branch of its own to be predicted. */
enum { NODE_GRANULES = 3, NODE_LEVELS = 48 };

static inline bool is_node(const Tuple *tuple)
{
    static const Object node = {0, KIND_TUPLE, LAYOUT_WORDS, NODE_GRANULES};
    return !memcmp(&tuple->object.kind, &node.kind, sizeof node - offsetof(Object, kind)) &&
           tuple->items == tuple->own;
}

static void destroy_node(Tuple *node, unsigned levels);

static inline void release_in_node(const Tuple *node, size_t offset, unsigned levels)
{
    Value item = node->own[offset];
    if (offset >= node->length || !setl_is_object(item) || --setl_object(item)->holders)
        return;
    if (LIKELY(is_node(setl_as_tuple(item)) && levels))
        destroy_node(setl_as_tuple(item), levels - 1);
    else
        destroy_unless_node(item);
}

/* The cell goes first, as in begin_tuple. */
__attribute__((noinline)) static void destroy_node(Tuple *node, unsigned levels)
{
    setl_cell_recycle(node, NODE_GRANULES);
    release_in_node(node, 2, levels);
    release_in_node(node, 1, levels);
    release_in_node(node, 0, levels);
}

void setl_destroy(Value object)
{
    if (is_node(setl_as_tuple(object)) && LIKELY(setl_recycled_granules))
        destroy_node(setl_as_tuple(object), NODE_LEVELS);
    else
        destroy_unless_node(object);
}

void setl_destroy_flat(Value tuple)
{
    destroy_leaf(tuple);
}
