/* The descriptors stand in a file for each subject. This is the vocabulary that those share. */
#ifndef SETL_SUBJECT_H
#define SETL_SUBJECT_H

#include "codegen/builtins/effects.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"

typedef const Descriptor *Descriptors[BI_COUNT];
extern const Descriptors arithmetic_descriptors, logic_descriptors, selection_descriptors,
    collection_descriptors, scan_descriptors, query_descriptors, task_descriptors;
extern const Descriptors *const descriptor_subjects[]; /* ending in NULL */

#define DESCRIBE(id, ...)           \
    [BI_##id] = &(const Descriptor) \
    {                               \
        __VA_ARGS__                 \
    }

/* The paths of an operation on two sets. */
#define SMALL_ALGEBRA                            \
    {PATH_MASK_ALGEBRA}, {PATH_LETTERS_ALGEBRA}, \
    {                                            \
        PATH_WIDE_ALGEBRA                        \
    }

enum { SIZED = TY_CONTAINER | TY_BITS };

static inline const Type *nothing(void)
{
    return type_of_kinds(0);
}

static inline const Type *without_om(const Type *type)
{
    return type_only(type, TY_ANY & ~TY_OM);
}

static inline const Type *if_may_be(const Type *type, uint32_t kinds, const Type *result)
{
    return type_may_be(type, kinds) ? result : nothing();
}

/* What is made from a text is a text of the same kind, of any length. */
static inline const Type *texts_of(const Type *type)
{
    return type_of_kinds(type->kinds & (TY_STRING | TY_BITS));
}

/* Likewise, of one that is no longer. */
static inline const Type *parts_of_texts(const Type *type)
{
    if (type->has_long_strings || !type_may_be(type, TY_STRING))
        return texts_of(type);
    unsigned up_to_longest =
        type_has_only_characters(type) ? EMPTY_LENGTH | CHARACTER_LENGTH : SHORT_LENGTHS;
    return type_join(type_of_short_strings(up_to_longest), type_only(type, TY_BITS));
}

static inline const Type *characters_of(const Type *type)
{
    return type_join(type_may_be(type, TY_STRING) ? type_of_short_strings(CHARACTER_LENGTH)
                                                  : nothing(),
                     type_only(type, TY_BITS));
}

static inline const Type *list_like(const Type *tuple)
{
    return if_may_be(tuple, TY_TUPLE, type_of_list(type_item(tuple)));
}

static inline const Type *pair_part(const Type *map, size_t index)
{
    return without_om(type_part(type_member(map), index));
}

static inline const Type *with_member(const Type *set, const Type *member)
{
    return if_may_be(set, TY_SET, type_of_set(type_join(type_member(set), member)));
}

static inline const Type *with_item(const Type *tuple, const Type *item)
{
    return if_may_be(tuple, TY_TUPLE, type_of_list(type_join(type_item(tuple), item)));
}

static inline const Type *kinds_if(bool condition, uint32_t kinds)
{
    return type_of_kinds(condition ? kinds : 0);
}

static inline bool both_may_be(const Type *a, const Type *b, uint32_t kinds)
{
    return type_may_be(a, kinds) && type_may_be(b, kinds);
}

static inline bool either_way(const Type *a, const Type *b, uint32_t some, uint32_t others)
{
    return (type_may_be(a, some) && type_may_be(b, others)) ||
           (type_may_be(b, some) && type_may_be(a, others));
}

static inline bool operand_is(const Inst *inst, size_t index, uint32_t kinds)
{
    return type_is(ir_operand_type(inst, index), kinds);
}

static inline bool operand_may_be(const Inst *inst, size_t index, uint32_t kinds)
{
    return type_may_be(ir_operand_type(inst, index), kinds);
}

static inline bool both_are(const Inst *inst, uint32_t kinds)
{
    return operand_is(inst, 0, kinds) && operand_is(inst, 1, kinds);
}

static inline bool is_map(const Inst *inst, size_t index)
{
    return operand_is(inst, index, TY_SET) && type_has_only_maps(ir_operand_type(inst, index));
}

static inline bool is_plain_mask_or_om(const Type *type)
{
    return type_is(type, TY_SET | TY_OM) && type_may_be(type, TY_SET) &&
           type_has_only_plain_masks(type);
}

static inline bool is_on_plain_masks(const Inst *inst)
{
    return is_plain_mask_or_om(ir_operand_type(inst, 0)) &&
           is_plain_mask_or_om(ir_operand_type(inst, 1)) && ir_may_fault(inst);
}

/* arithmetic.c: of `max` or `min`. */
const Type *rule_for_extreme(BuiltinId builtin, const Type *a, const Type *b);

/* collections.c: of `#`, if it is at least `least`. */
const Type *rule_for_size(const Type *collection, int64_t least);

#endif
