/* Records, lists and their unions. */
#include "codegen/ir/shapes.h"

#include "codegen/ir/intern.h"
#include "codegen/ir/range.h"
#include "codegen/ir/texts.h"

/* Larger integers are hardly tags. */
static const Range integer_tags = {0, MAX_SHAPES - 1};

typedef union {
    Shape shape;
    char room[sizeof(Shape) + TYPE_MAX_WIDTH * sizeof(Type *)];
} Draft;

static const Shape *finished(Shape *draft)
{
    static InternTable table;
    return intern(&table, draft, offsetof(Shape, tag),
                  sizeof *draft + shape_part_count(draft) * sizeof(Type *));
}

const Shape *shape_like(const Shape *model, const Type *const *parts)
{
    Draft draft;
    Shape *shape = &draft.shape;
    *shape = (Shape){.tag = model->tag, .width = model->width, .may_be_packed = model->width != 1};
    for (size_t i = 0; i < shape_part_count(shape); i++) {
        const Type *part = shape->parts[i] = type_as_part(parts[i]);
        shape->depth = part->depth >= shape->depth ? part->depth + 1 : shape->depth;
        shape->leads_to_knot |= type_leads_to_knot(part);
        shape->may_be_packed &= type_may_be(part, i < 2    ? TY_SMALL
                                                  : i == 2 ? TY_SMALL | TY_OM
                                                           : TY_OM);
    }
    return finished(shape);
}

const Shape *shape_stub(const Shape *shape)
{
    Draft draft;
    draft.shape =
        (Shape){.tag = shape->tag, .width = shape->width, .is_knotted = true, .is_stub = true};
    for (size_t i = 0; i < shape_part_count(shape); i++)
        draft.shape.parts[i] = type_of_kinds(0);
    return finished(&draft.shape);
}

static int64_t rank_of_tag(const Type *tag)
{
    return !tag ? -1 : tag->texts ? integer_tags.high + 1 + tag->texts->serial : tag->range.low;
}

int shape_order(const Shape *a, const Shape *b)
{
    if (a->width != b->width)
        return a->width < b->width ? -1 : 1;
    return a->tag == b->tag ? 0 : rank_of_tag(a->tag) < rank_of_tag(b->tag) ? -1 : 1;
}

size_t shape_position(const Shapes *shapes, const Shape *shape)
{
    size_t low = 0;
    for (size_t high = shapes->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (shape_order(shapes->items[middle], shape) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_empty_tuple(const Shape *shape)
{
    return !shape->width && !shape->is_stub && !shape->parts[0]->kinds;
}

const Shapes *shapes_finish(ShapesDraft *draft)
{
    static InternTable table;
    Shapes *all = &draft->all;
    memset(all, 0, offsetof(Shapes, count));
    for (size_t i = 0; i < all->count; i++) {
        const Shape *shape = all->items[i];
        all->width = (uint8_t)shape->width;
        all->depth = shape->depth > all->depth ? shape->depth : all->depth;
        all->may_be_packed |= shape->may_be_packed;
        all->leads_to_knot |= shape->leads_to_knot || (shape->is_knotted && !shape->is_stub);
    }
    if (!all->items[0]->width && !is_empty_tuple(all->items[0]))
        all->width = 0;
    return intern(&table, all, offsetof(Shapes, count), sizeof *all + all->count * sizeof(Shape *));
}

static const Shapes *only(const Shape *shape)
{
    ShapesDraft draft;
    draft.all.count = 1;
    draft.all.items[0] = shape;
    return shapes_finish(&draft);
}

/* `b` has the key of `a`, or one that `a` covers. */
const Shape *shape_combine(const Shape *a, const Shape *b, bool widens)
{
    if (a == b)
        return a;
    const Type *parts[TYPE_MAX_WIDTH];
    size_t count = shape_part_count(a);
    memcpy((void *)parts, (const void *)a->parts, count * sizeof *parts);
    for (size_t i = 0; i < shape_part_count(b); i++)
        parts[i % count] = type_combine(parts[i % count], b->parts[i], widens);
    bool is_a = !memcmp((const void *)parts, (const void *)a->parts, count * sizeof *parts);
    return is_a ? a : shape_like(a, parts);
}

/* Then no test could tell the two apart. */
static bool covers(const Shape *general, const Shape *shape)
{
    if (general->is_knotted || shape->is_knotted || general->tag || is_empty_tuple(general))
        return false;
    return !general->width ||
           (general->width == shape->width && type_meet(shape->tag, general->parts[0])->kinds);
}

static void merge_covered(Shapes *all)
{
    size_t kept = 0, general = 0;
    for (size_t i = 0; i < all->count; i++) {
        const Shape *shape = all->items[i];
        if (kept && covers(all->items[general], shape)) {
            all->items[general] = shape_combine(all->items[general], shape, false);
            continue;
        }
        general = shape->tag ? general : kept;
        all->items[kept++] = shape;
    }
    all->count = kept;
}

/* There are too many to keep apart, so they lose their tags. */
static const Shapes *untagged(const Shapes *all)
{
    ShapesDraft draft;
    Shapes *fewer = &draft.all;
    fewer->count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const Shape *shape = all->items[i];
        if (shape->is_knotted)
            return NULL;
        if (i && all->items[i - 1]->width == shape->width)
            fewer->items[fewer->count - 1] =
                shape_combine(fewer->items[fewer->count - 1], shape, false);
        else
            fewer->items[fewer->count++] =
                shape_like(&(Shape){.width = shape->width}, shape->parts);
    }
    return fewer->count > MAX_SHAPES ? NULL : shapes_finish(&draft);
}

const Shapes *shapes_combine(const Shapes *a, const Shapes *b, bool widens)
{
    if (!a || !b || a == b)
        return b ? a : NULL;
    ShapesDraft draft;
    Shapes *all = &draft.all;
    all->count = 0;
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        int order = i == a->count ? 1 : j == b->count ? -1 : shape_order(a->items[i], b->items[j]);
        all->items[all->count++] = order < 0   ? a->items[i]
                                   : order > 0 ? b->items[j]
                                               : shape_combine(a->items[i], b->items[j], widens);
        i += order <= 0;
        j += order >= 0;
    }
    merge_covered(all);
    return all->count > MAX_SHAPES ? untagged(all) : shapes_finish(&draft);
}

const Shapes *shapes_map(const Shapes *shapes, const Type *(*change)(const Type *, int), int how)
{
    ShapesDraft draft;
    draft.all.count = shapes->count;
    for (size_t i = 0; i < shapes->count; i++) {
        const Shape *shape = draft.all.items[i] = shapes->items[i];
        if (shape->is_knotted)
            continue;
        const Type *parts[TYPE_MAX_WIDTH];
        memcpy((void *)parts, (const void *)shape->parts, shape_part_count(shape) * sizeof *parts);
        for (size_t j = 0; j < shape_part_count(shape); j++)
            parts[j] = change(parts[j], how);
        draft.all.items[i] = shape_like(shape, parts);
    }
    return shapes_finish(&draft);
}

const Type *type_of_list(const Type *item)
{
    if (item == type_of_kinds(TY_ANY))
        return type_of_kinds(TY_TUPLE);
    return type_of_shapes(only(shape_like(&(Shape){0}, &item)));
}

static const Type *record_with_tag(const Type *tag, const Type *const *parts, size_t width)
{
    const Type *all[TYPE_MAX_WIDTH];
    memcpy((void *)all, (const void *)parts, width * sizeof *parts);
    all[0] = tag ? tag : parts[0];
    return type_of_shapes(only(shape_like(&(Shape){.tag = tag, .width = (uint32_t)width}, all)));
}

const Type *type_of_record(const Type *const *parts, size_t width)
{
    const Type *joined = type_of_kinds(0);
    if (!width || width > TYPE_MAX_WIDTH) {
        for (size_t i = 0; i < width; i++)
            joined = type_join(joined, parts[i]);
        return type_of_list(joined);
    }
    int64_t n;
    const Texts *tags = parts[0]->kinds == TY_STRING ? parts[0]->texts : NULL;
    if (!tags) {
        bool is_tag = type_is_constant(parts[0], &n) && range_has(integer_tags, n);
        return record_with_tag(is_tag ? parts[0] : NULL, parts, width);
    }
    for (size_t i = 0; i < tags->count; i++) {
        const Type *tag = type_of_text(tags->items[i]->bytes, tags->items[i]->length);
        joined = type_join(joined, record_with_tag(tag, parts, width));
    }
    return joined;
}

const Type *type_item(const Type *type)
{
    Shapes *shapes = (Shapes *)type->shapes;
    if (!shapes)
        return type_of_kinds(type_may_be(type, TY_TUPLE) ? TY_ANY : 0);
    if (!shapes->item) {
        const Type *item = type_of_kinds(0);
        for (size_t i = 0; i < shapes->count; i++)
            for (size_t j = 0; j < shape_part_count(shapes->items[i]); j++)
                item = type_join(item, shapes->items[i]->parts[j]);
        shapes->item = item;
    }
    return shapes->item;
}

static const Type *part_of(const Shape *shape, size_t index)
{
    if (!shape->width)
        return type_with_om(shape->parts[0]);
    return index < shape->width ? shape->parts[index] : type_of_kinds(TY_OM);
}

const Type *type_part(const Type *type, size_t index)
{
    Shapes *shapes = (Shapes *)type->shapes;
    if (!shapes)
        return type_item(type);
    if (shapes->count == 1)
        return part_of(shapes->items[0], index);
    size_t longest = shapes->items[shapes->count - 1]->width;
    if (!shapes->parts)
        shapes->parts = NEW_ARRAY(lasting_arena(), const Type *, longest + 1);
    const Type **known = &shapes->parts[index < longest ? index : longest];
    if (!*known) {
        const Type *part = type_of_kinds(0);
        for (size_t i = 0; i < shapes->count; i++)
            part = type_join(part, part_of(shapes->items[i], index));
        *known = part;
    }
    return *known;
}

size_t type_variant_count(const Type *type)
{
    return type->shapes ? type->shapes->count : type_may_be(type, TY_TUPLE);
}

const Type *type_variant(const Type *type, size_t index)
{
    return type_of_shapes(type->shapes ? only(type->shapes->items[index]) : NULL);
}

static const Type *with_only(const Type *type, ShapesDraft *kept)
{
    if (!kept->all.count)
        return type_only(type, ~(uint32_t)TY_TUPLE);
    return kept->all.count == type->shapes->count
               ? type
               : type_with_contents(type, shapes_finish(kept), type->member);
}

const Type *type_having_part(const Type *type, size_t index, const Type *part)
{
    if (type_variant_count(type) < 2)
        return type;
    ShapesDraft kept;
    kept.all.count = 0;
    for (size_t i = 0; i < type->shapes->count; i++)
        if (type_meet(part_of(type->shapes->items[i], index), part)->kinds)
            kept.all.items[kept.all.count++] = type->shapes->items[i];
    return with_only(type, &kept);
}

static Range lengths_of(const Shape *shape)
{
    if (!shape->width)
        return (Range){0, is_empty_tuple(shape) ? 0 : INT64_MAX};
    int64_t least = shape->width;
    while (least && type_may_be(shape->parts[least - 1], TY_OM))
        least--;
    return (Range){least, shape->width};
}

const Type *type_having_length(const Type *type, Range length)
{
    if (type_variant_count(type) < 2)
        return type;
    ShapesDraft kept;
    kept.all.count = 0;
    for (size_t i = 0; i < type->shapes->count; i++)
        if (!range_is_empty(range_meet(lengths_of(type->shapes->items[i]), length)))
            kept.all.items[kept.all.count++] = type->shapes->items[i];
    return with_only(type, &kept);
}
