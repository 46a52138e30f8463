#include "runtime/parallel/plain_sets.h"

#include "runtime/parallel/parcel.h"
#include "runtime/set/map.h"
#include "runtime/set/wide_layout.h"

/* Fewer members are shorter than a cell. */
enum { LEAST_MEMBERS = 16 };

/* A test of the low half alone runs on the vectors that every processor has. */
bool setl_are_plain_words(const Value *words, size_t count)
{
    uint32_t strangers = 0;
    for (size_t i = 0; i < count; i++)
        strangers |= !setl_is_plain_word((uint32_t)words[i]);
    return !strangers;
}

static bool is_plain_table(const Table *table)
{
    if (!table->tags)
        return setl_is_plain_word(table->first_key) &&
               setl_are_plain_words(table->slots, table->size);
    for (Cursor at = {0}; table_next(table, &at);)
        if (!setl_is_plain_word(at.key) || !setl_is_plain_word(*at.place))
            return false;
    return true;
}

static bool is_plain_layout(const KeyLayout *layout)
{
    for (size_t i = 0; layout && i < layout->shape.leaf_count; i++)
        if (setl_is_letters(layout->digits[i].field.low))
            return false;
    return true;
}

static bool is_plain(const Set *set)
{
    switch (form_of(set)) {
    case FORM_WORDS:
        return setl_is_plain_word(set->head.members[0]);
    case FORM_BITSET:
        return true;
    case FORM_WIDE:
        return ((const WideMask *)set)->base != CHARACTER_BASE;
    case FORM_HASHED:
    case FORM_MAP:
        return is_plain_layout(set->keyed.layout) && is_plain_table(&set->keyed.table);
    case FORM_FLAT:
        return is_plain_layout(set->flat.layout) && setl_is_object(set->flat.codes) &&
               is_plain(as_set(set->flat.codes));
    default:
        return false;
    }
}

static KeyLayout **layout_in(Set *set)
{
    if (form_of(set) == FORM_FLAT)
        return &set->flat.layout;
    return form_of(set) == FORM_MAP && set->keyed.layout ? &set->keyed.layout : NULL;
}

/* The cell of an array may be a smaller one. */
static size_t bytes_of_cell(const SetHead *head)
{
    return head->object.flags == FORM_WORDS ? sizeof *head : sizeof(Set);
}

static Span block_of(const Set *set)
{
    if (form_of(set) == FORM_WORDS)
        return (Span){set->head.members, set->head.count * sizeof(Value)};
    if (form_of(set) == FORM_BITSET)
        return (Span){set->bits.words, set->bits.size * sizeof(uint64_t)};
    return (Span){set->keyed.table.slots, table_bytes(&set->keyed.table)};
}

static size_t list_spans(Set *set, Span *spans)
{
    size_t count = 0;
    spans[count++] = (Span){set, bytes_of_cell(&set->head)};
    KeyLayout **layout = layout_in(set);
    if (layout)
        spans[count++] = (Span){*layout, key_layout_bytes(&(*layout)->shape)};
    if (form_of(set) == FORM_FLAT)
        return count + list_spans(as_set(set->flat.codes), spans + count);
    if (form_of(set) != FORM_WIDE)
        spans[count++] = block_of(set);
    return count;
}

size_t setl_plain_spans(Value set, Span spans[MOST_SPANS])
{
    return count_of(set) >= LEAST_MEMBERS && is_plain(as_set(set)) ? list_spans(as_set(set), spans)
                                                                   : 0;
}

static void *take(const uint64_t **words, size_t length)
{
    const uint64_t *start = *words;
    *words += setl_words_for(length);
    return (void *)start;
}

static void point_at_block(Set *view, Value *block)
{
    if (form_of(view) == FORM_WORDS) {
        view->head.members = block;
    } else if (form_of(view) == FORM_BITSET) {
        view->bits.words = block;
    } else {
        Table *table = &view->keyed.table;
        table->slots = block;
        table->tags = table->tags ? (uint8_t *)(block + (size_t)table->size * table->width) : NULL;
        view->keyed.index = 0;
    }
}

static KeyLayout *take_layout(const uint64_t **words)
{
    size_t bytes = key_layout_bytes(&((const KeyLayout *)*words)->shape);
    KeyLayout *layout = memcpy(setl_bytes_new(bytes), take(words, bytes), bytes);
    layout->holders = 1;
    return layout;
}

/* A view is a cell whose blocks are in the parcel. A flat set's codes go in the next. */
typedef struct {
    _Alignas(GRANULE_BYTES) Set set;
} View;

static void take_view(const uint64_t **words, View *view)
{
    Set *set = &view->set;
    size_t bytes = bytes_of_cell((const SetHead *)*words);
    memcpy(set, take(words, bytes), bytes);
    KeyLayout **layout = layout_in(set);
    if (layout)
        *layout = take_layout(words);
    if (form_of(set) == FORM_FLAT) {
        take_view(words, view + 1);
        set->flat.codes = setl_from_object(view + 1);
    } else if (form_of(set) != FORM_WIDE) {
        point_at_block(set, take(words, block_of(set).length));
    }
}

Value setl_plain_set(const uint64_t **words)
{
    View views[2] = {0};
    take_view(words, views);
    Value set = setl_set_copy(setl_from_object(views));
    KeyLayout **layout = layout_in(&views->set);
    if (layout)
        setl_key_layout_release(*layout);
    return set;
}
