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

/* For a set, a wrapper, a closure, a window on a tuple, or a vast tuple of counted records. */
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

static inline bool becomes_tuple_of_slots(Tuple *dying)
{
    ShapedMap *map = (ShapedMap *)dying;
    if (dying->object.kind != KIND_SET || dying->object.flags != SET_IS_SHAPED || map->capacity)
        return false;
    dying->object.kind = KIND_TUPLE;
    dying->object.flags = LAYOUT_WORDS;
    dying->length = dying->capacity = (uint32_t)setl_slots_in_cell(map);
    dying->items = map->values;
    return true;
}

/* Is it a tuple in words, and no window? A dying one of records with counted fields becomes that,
 * and so does a shaped map, since only its words matter now. */
static inline bool is_plain_tuple(Tuple *tuple)
{
    unsigned flags = tuple->object.flags;
    if (tuple->object.kind != KIND_TUPLE || !flags)
        return tuple->object.kind == KIND_TUPLE || becomes_tuple_of_slots(tuple);
    if (LIKELY(flags < LAYOUT_COUNTED_RECORDS) || flags > LAYOUT_LAST ||
        tuple->capacity > TUPLE_CAPACITY_MAX / RECORD_WIDTH_MAX)
        return false;
    tuple->length *= (uint32_t)setl_record_width((Layout)flags);
    tuple->capacity *= (uint32_t)setl_record_width((Layout)flags);
    tuple->object.flags = LAYOUT_WORDS;
    return true;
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

/* For all but a plain tuple: is its cell all that it has? */
static inline bool is_bare_cell(const Object *object)
{
    if (LIKELY(object->kind == KIND_TUPLE))
        return !holds_others(object) && has_items_in_cell((const Tuple *)object);
    if (object->kind == KIND_STRING)
        return !object->flags;
    return object->kind == KIND_INTEGER ? object->granules
                                        : is_words_in_cell((const SetHead *)object);
}

/* Likewise. */
static inline void destroy_leaf(Value v)
{
    if (is_bare_cell(setl_object(v)))
        setl_object_free(setl_object(v));
    else
        destroy_other(v);
}

/* Releases a dying tuple's items from the one before `left` back, up to one that dies
 * too. Gives how many are left with that one, or 0. This makes no call. */
static inline size_t release_shared(const Value *items, size_t left)
{
    for (; left; left--) {
        if (!setl_is_object(items[left - 1]))
            continue;
        Object *item = setl_object(items[left - 1]);
        if (item->holders == 1)
            break;
        item->holders--;
    }
    return left;
}

/* How many of its items need to be looked at. */
static inline size_t length_to_release(const Tuple *tuple)
{
    enum { WORTH_SCANNING = 8 };
    size_t length = tuple->length;
    if (length < WORTH_SCANNING || setl_is_object(tuple->items[0]))
        return length;
    return setl_scan_items(tuple->items, length, NULL) ? length : 0;
}

#define ALREADY_FREED (TUPLE_CAPACITY_MAX + 1)

/* A cell goes on its list before its items do, which is safe because that overwrites only the
 * header, and nothing here allocates. Cells are then freed in the reverse of the order that they
 * were taken in, so the next tree to be built is as compact as the last. */
static inline bool recycles_first(Tuple *tuple)
{
    if (UNLIKELY(!has_items_in_cell(tuple) || !setl_recycled_granules))
        return false;
    setl_cell_recycle(tuple, tuple->object.granules);
    return true;
}

/* Releases the first `left` items, from the last. To go down into a dying item, a tuple's length
 * marks how far it got, and that item's slot takes the way back up. */
__attribute__((noinline)) static void destroy_tuple(Tuple *tuple, size_t left, bool is_freed)
{
    Tuple *above = NULL;
    for (;;) {
        while ((left = release_shared(tuple->items, left))) {
            Tuple *item = setl_as_tuple(tuple->items[--left]);
            item->object.holders = 0;
            if (!is_plain_tuple(item)) {
                destroy_leaf(setl_from_object(item));
                continue;
            }
            bool is_item_freed = recycles_first(item);
            size_t inner = release_shared(item->items, length_to_release(item));
            if (!inner && is_item_freed)
                continue;
            tuple->length = (uint32_t)left;
            tuple->capacity = is_freed ? ALREADY_FREED : tuple->capacity;
            tuple->items[left] = setl_from_object(above);
            above = tuple;
            tuple = item;
            left = inner;
            is_freed = is_item_freed;
        }
        if (UNLIKELY(!is_freed))
            setl_tuple_free(tuple);
        if (!above)
            return;
        tuple = above;
        left = tuple->length;
        is_freed = tuple->capacity == ALREADY_FREED;
        above = setl_as_tuple(tuple->items[left]);
    }
}

/* Most that die hold nothing that dies too, and take a way that saves no registers. */
static inline void destroy_unless_node(Value object)
{
    Tuple *tuple = setl_as_tuple(object);
    if (!is_plain_tuple(tuple)) {
        destroy_leaf(object);
        return;
    }
    bool is_freed = recycles_first(tuple);
    size_t left = release_shared(tuple->items, length_to_release(tuple));
    if (left || !is_freed)
        destroy_tuple(tuple, left, is_freed);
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

__attribute__((noinline)) static void destroy_item(Value item)
{
    destroy_unless_node(item);
}

__attribute__((always_inline)) static inline void release_in_node(const Tuple *node, size_t offset,
                                                                  unsigned levels)
{
    Value item = node->own[offset];
    if (offset >= node->length || !setl_is_object(item) || --setl_object(item)->holders)
        return;
    if (LIKELY(is_node(setl_as_tuple(item)) && levels))
        destroy_node(setl_as_tuple(item), levels - 1);
    else
        destroy_item(item);
}

/* The cell goes first, as in recycles_first. */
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
    Tuple *flat = setl_as_tuple(tuple);
    if (holds_others(&flat->object) || !recycles_first(flat))
        destroy_other(tuple);
}
