/* A naive model of a set for the property test: a sorted list, changed one member at a time and
 * searched from end to end for images. A model owns its members. */
#ifndef SETL_TEST_SET_MODEL_H
#define SETL_TEST_SET_MODEL_H

#include "runtime/value/compare.h"
#include "runtime/value/tuple.h"

enum { MODEL_MAX = 4096 };

typedef struct {
    size_t count;
    Value members[MODEL_MAX];
} Model;

static size_t model_rank(const Model *model, Value member)
{
    size_t low = 0, high = model->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (setl_order(model->members[middle], member) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool model_has(const Model *model, Value member)
{
    size_t at = model_rank(model, member);
    return at < model->count && setl_order(model->members[at], member) == 0;
}

static void model_add(Model *model, Value member)
{
    if (member == SETL_OM || model_has(model, member))
        return;
    Value *slot = model->members + model_rank(model, member);
    memmove(slot + 1, slot, (size_t)(model->members + model->count++ - slot) * sizeof *slot);
    *slot = setl_retain(member);
}

static void model_remove_at(Model *model, size_t at)
{
    setl_release(model->members[at]);
    memmove(model->members + at, model->members + at + 1, (--model->count - at) * sizeof(Value));
}

static inline void model_remove(Model *model, Value member)
{
    if (model_has(model, member))
        model_remove_at(model, model_rank(model, member));
}

static void model_clear(Model *model)
{
    while (model->count > 0)
        setl_release(model->members[--model->count]);
}

static inline void model_assign(Model *model, const Model *from)
{
    if (model == from)
        return;
    model_clear(model);
    for (; model->count < from->count; model->count++)
        model->members[model->count] = setl_retain(from->members[model->count]);
}

/* A tuple Object of borrowed items, even if it could be packed. */
static Value unpacked_tuple(const Value *items, size_t count)
{
    Value tuple = setl_tuple_new(count);
    for (size_t i = 0; i < count; i++)
        tuple = setl_tuple_push(tuple, setl_retain(items[i]));
    return tuple;
}

static inline bool model_is_map(const Model *model)
{
    for (size_t i = 0; i < model->count; i++) {
        TupleView tuple;
        if (setl_kind(model->members[i]) != KIND_TUPLE)
            return false;
        setl_tuple_view(model->members[i], &tuple);
        if (tuple.length != 2 || tuple.items[0] == SETL_OM)
            return false;
    }
    return true;
}

/* What is left of `member` after these heads are taken off in turn, owned; om if they are not
 * its heads. */
static Value remainder_after(Value member, const Value *heads, size_t count)
{
    if (count == 0)
        return setl_retain(member);
    if (setl_kind(member) != KIND_TUPLE)
        return SETL_OM;
    TupleView tuple;
    setl_tuple_view(member, &tuple);
    if (tuple.length < 2 || setl_order(tuple.items[0], heads[0]) != 0)
        return SETL_OM;
    Value rest = tuple.length == 2 ? setl_retain(tuple.items[1])
                                   : unpacked_tuple(tuple.items + 1, tuple.length - 1);
    Value remainder = remainder_after(rest, heads + 1, count - 1);
    setl_release(rest);
    return remainder;
}

static inline void model_image(Model *image, const Model *model, const Value *keys, size_t count)
{
    model_clear(image);
    for (size_t i = 0; i < model->count; i++) {
        Value remainder = remainder_after(model->members[i], keys, count);
        model_add(image, remainder);
        setl_release(remainder);
    }
}

/* `path` has the keys, and room for one value more. */
static inline void model_store(Model *model, Value *path, size_t count, const Model *image)
{
    for (size_t i = model->count; i-- > 0;) {
        Value remainder = remainder_after(model->members[i], path, count);
        if (remainder != SETL_OM)
            model_remove_at(model, i);
        setl_release(remainder);
    }
    for (size_t i = 0; i < image->count; i++) {
        path[count] = image->members[i];
        Value member = unpacked_tuple(path, count + 1);
        model_add(model, member);
        setl_release(member);
    }
}

/* The items at `position` of a model of pairs. */
static inline void model_column(Model *column, const Model *model, size_t position)
{
    model_clear(column);
    for (size_t i = 0; i < model->count; i++) {
        TupleView pair;
        setl_tuple_view(model->members[i], &pair);
        model_add(column, pair.items[position]);
    }
}

#endif
