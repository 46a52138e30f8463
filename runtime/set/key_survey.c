/* Choosing fields for words, and layouts for keys. */
#include "runtime/set/key_survey.h"

#include <assert.h>

#include "runtime/set/board_keys.h"
#include "runtime/set/integer_rows.h"
#include "runtime/set/set_keys.h"
#include "runtime/set/sort_keys.h"
#include "runtime/set/wide.h"

enum {
    /* A field as narrow as this is likely to stay so, and gets no slack. */
    NARROW_SPAN = 4,
    SLACK_FRACTION = 3,
    /* Besides one for each field. */
    LOOSE_WIDENINGS_MAX = 24,
    FIRST_LOOK = 16,
    BOARD_KEYS_MIN = 24,
};

#define CODE_COUNT (UINT64_C(1) << CODE_BITS)

/* Fields */

/* The shifts that suit a kind of word. */
typedef struct {
    unsigned tag, usual, most;
} Shifts;

static Shifts shifts_for(Value word)
{
    enum { MASK_TAG_BITS = 3, STRING_TAG_BITS = 5, LETTERS_TAG_BITS = 6 };
    if (setl_is_small(word))
        return (Shifts){1, 1, 1};
    if (setl_is_mask(word))
        return (Shifts){MASK_TAG_BITS, MASK_BIAS, 63};
    if (setl_is_letters(word))
        return (Shifts){LETTERS_TAG_BITS, LETTERS_TAG_BITS, 63};
    if (setl_is_short_string(word)) {
        unsigned length = (uint8_t)word >> STRING_TAG_BITS, shift = 64 - 8 * (length ? length : 1);
        return (Shifts){STRING_TAG_BITS, shift, shift};
    }
    bool has_byte_tag = word == SETL_FALSE || word == SETL_TRUE || (uint8_t)word == TAG_ATOM;
    return has_byte_tag ? (Shifts){8, 8, 8} : (Shifts){0};
}

static KeyField field_with_shift(const WordSurvey *survey, Shifts shifts)
{
    unsigned shift =
        survey->differences ? (unsigned)__builtin_ctzll(survey->differences) : shifts.usual;
    Value low = survey->least ^ member_bias(survey->first);
    if (!shifts.tag || shift < shifts.tag || low == SETL_OM)
        return (KeyField){0};
    shift = shift < shifts.most ? shift : shifts.most;
    return (KeyField){low, ((survey->most - survey->least) >> shift) + 1, shift};
}

KeyField setl_field_for_any(const WordSurvey *survey)
{
    return field_with_shift(survey, shifts_for(survey->first));
}

static uint64_t at_most(uint64_t n, uint64_t limit)
{
    return n < limit ? n : limit;
}

/* The field around this one that has `span` words, if there are so many, with more above. */
static KeyField field_of_span(KeyField field, uint64_t span)
{
    field = setl_field_extend(field, (span - field.span) / 4, 0);
    field = setl_field_extend(field, 0, span - field.span);
    return setl_field_extend(field, span - field.span, 0);
}

/* Layouts */

/* How many codes the fields span: 0 if one is missing, and at most one more than there are. */
static uint64_t volume_of(const KeyField *fields, size_t count)
{
    uint64_t volume = 1;
    for (size_t i = 0; i < count; i++)
        if (__builtin_mul_overflow(volume, fields[i].span, &volume) || volume > CODE_COUNT)
            volume = CODE_COUNT + 1;
    return volume;
}

static uint64_t symbol_leaves_of(const KeySurvey *survey)
{
    return survey->all_seeded & survey->some_symbol;
}

static uint64_t narrowest_fields(const KeySurvey *survey, KeyField *fields)
{
    assert(survey->shape.leaf_count > 0);
    for (size_t i = 0; i < survey->shape.leaf_count; i++)
        fields[i] =
            symbol_leaves_of(survey) >> i & 1 ? symbol_field() : setl_field_for(&survey->leaves[i]);
    return volume_of(fields, survey->shape.leaf_count);
}

static uint64_t signature_with_boards(const KeySurvey *survey)
{
    uint64_t signature = EMPTY_SIGNATURE, boards = survey->region.leaves;
    for (size_t i = 0; i < survey->shape.node_count; i++) {
        size_t node = survey->shape.nodes[i];
        signature = key_signature_with(signature, !node && boards & 1 ? BOARD_NODE : node);
        boards >>= !node;
    }
    return signature;
}

static KeyLayout *new_layout(const KeySurvey *survey, const KeyField *fields)
{
    KeyLayout *layout = setl_key_layout_new(&survey->shape, fields);
    if (survey->region.leaves) {
        layout->region = survey->region;
        layout->signature = layout->signature ? signature_with_boards(survey) : 0;
        layout->keeps_order = false;
    }
    if (layout->symbol_leaves && layout->signature)
        layout->signature |= HAS_SYMBOLS;
    return layout;
}

/* The first field takes all the bits that are left, since its width does not spread the codes. */
static KeyLayout *snug_layout(const KeySurvey *survey, const KeyField *fields)
{
    KeyLayout *layout = new_layout(survey, fields);
    uint64_t stride = layout->digits[0].weight;
    KeyField first = layout->digits[0].field = field_of_span(fields[0], CODE_COUNT / stride);
    layout->is_snug = true;
    layout->first_code = (int64_t)(key_digit(fields[0].low, first.low, first.shift) * stride);
    layout->last_code = layout->first_code + (int64_t)(fields[0].span * stride) - 1;
    setl_integer_rows_prepare(layout);
    return layout;
}

/* Integers start from 0 or a little below it if they can, so that like sets get like layouts. */
static KeyField usual_field(KeyField field, uint64_t span)
{
    enum { SIGNED_SPAN_MIN = 32, BELOW_ZERO_FRACTION = 8 };
    int64_t low = span < SIGNED_SPAN_MIN ? 0 : -(int64_t)(span / BELOW_ZERO_FRACTION);
    uint64_t digit = key_digit(field.low, setl_small(low), 1);
    return digit <= span - field.span ? (KeyField){setl_small(low), span, 1}
                                      : field_of_span(field, span);
}

/* A board or a list, whose items range over the same few words, gets one field for them all. Its
 * codes are quicker to make, and the tables of one search agree on them. */
static KeyLayout *layout_of_like_items(const KeySurvey *survey)
{
    size_t count = survey->shape.leaf_count;
    WordSurvey all = survey->leaves[0];
    if (count < ROW_ITEMS_MIN || !shape_is_row(&survey->shape) || survey->region.leaves ||
        symbol_leaves_of(survey) || !word_keeps_order(all.first))
        return NULL;
    for (const WordSurvey *leaf = survey->leaves; leaf < survey->leaves + count; leaf++) {
        word_survey_add(&all, leaf->least ^ member_bias(leaf->first));
        word_survey_add(&all, leaf->most ^ member_bias(leaf->first));
        all.differences |= leaf->differences;
    }
    Shifts shifts = shifts_for(all.first);
    shifts.most = shifts.usual;
    KeyField fields[KEY_FIELDS_MAX], field = field_with_shift(&all, shifts);
    uint64_t span = UINT64_C(1) << plain_row_bits(count);
    if (!field.span || field.span > span)
        return NULL;
    bool is_plain = key_digit(field.low, setl_small(0), 1) <= span - field.span;
    field = is_plain ? (KeyField){setl_small(0), span, 1}
                     : usual_field(field, at_most(span, widest_span(field)));
    for (size_t i = 0; i < count; i++)
        fields[i] = field;
    KeyLayout *layout = setl_key_layout_new(&survey->shape, fields);
    layout->row_bits = (uint8_t)__builtin_ctzll(field.span);
    return layout;
}

/* The spare bits go to the narrowest fields. Spans are powers of two, which are quick to decode. */
static KeyLayout *loose_layout(const KeySurvey *survey)
{
    KeyLayout *alike = layout_of_like_items(survey);
    if (alike)
        return alike;
    size_t count = survey->shape.leaf_count;
    KeyField fields[KEY_FIELDS_MAX];
    uint64_t spans[KEY_FIELDS_MAX];
    int spare = CODE_BITS;
    for (size_t i = 0; i < count; i++) {
        Shifts shifts = shifts_for(survey->leaves[i].first);
        shifts.most = shifts.usual;
        fields[i] = symbol_leaves_of(survey) >> i & 1
                        ? symbol_field()
                        : field_with_shift(&survey->leaves[i], shifts);
        spans[i] = UINT64_C(1) << bit_length(fields[i].span - 1);
        spare -= bit_length(fields[i].span - 1);
    }
    if (spare < 0)
        return NULL;
    for (uint64_t level = 1; spare > 0 && level < CODE_COUNT; level *= 2)
        for (size_t i = 0; i < count && spare > 0; i++)
            if (spans[i] == level && level < widest_span(fields[i])) {
                spans[i] *= 2;
                spare--;
            }
    for (size_t i = 0; i < count; i++)
        if (!is_symbol_field(fields[i].low))
            fields[i] = usual_field(fields[i], spans[i]);
    return new_layout(survey, fields);
}

/* Boards */

/* Lists are slower to make, so they are for where the region would leave other leaves little room.
 * A layout that has them has lost track of its region, so its heirs have them too. */
static bool span_region(KeySurvey *survey)
{
    enum { MOST_REGION_BITS = 50 };
    Region *region = &survey->region;
    setl_region_measure(region);
    unsigned listed = PLACE_BITS * region->most;
    region->lists_places =
        (survey->old && survey->old->region.lists_places) ||
        (region->size * __builtin_popcountll(region->leaves) > MOST_REGION_BITS &&
         listed < region->size);
    unsigned size = region->lists_places ? listed : region->size;
    if (size > CODE_BITS)
        return false;
    WordSurvey all = word_survey(setl_small(0));
    word_survey_add(&all, setl_small((INT64_C(1) << size) - 1));
    for (uint64_t left = survey->region.leaves; left; left &= left - 1)
        survey->leaves[__builtin_ctzll(left)] = all;
    return true;
}

/* Adds the boards among the leaves to the region, and leaves an integer in the place of each. The
 * leaves in `known` are such integers already. False if there can be no layout. */
static bool take_boards(KeySurvey *survey, Value *leaves, uint64_t known)
{
    Region *region = &survey->region;
    for (size_t i = 0; i < survey->shape.leaf_count; i++) {
        bool was_board = region->leaves >> i & 1;
        if (known >> i & 1 && !survey->old->region.lists_places) {
            uint16_t count = (uint16_t)__builtin_popcountll(leaves[i] >> 1);
            region->most = count > region->most ? count : region->most;
        }
        if (known >> i & 1 || !(was_board || setl_is_object(leaves[i])))
            continue;
        const WordSurvey *seen = &survey->leaves[i];
        if (!(was_board || (seen->first == SETL_EMPTY_SET && !seen->differences)) ||
            !setl_region_add(region, leaves[i]))
            return false;
        region->leaves |= UINT64_C(1) << i;
        known |= UINT64_C(1) << i;
    }
    for (; known; known &= known - 1)
        leaves[__builtin_ctzll(known)] = setl_small(0);
    return !region->leaves || span_region(survey);
}

/* A search reaches the squares of its board one by one, so the region is best a whole rectangle. */
static KeyLayout *loose_layout_with_boards(const KeySurvey *survey)
{
    KeySurvey roomy = *survey;
    roomy.region = setl_region_squared_off(&survey->region);
    KeyLayout *layout = span_region(&roomy) ? loose_layout(&roomy) : NULL;
    return layout ? layout : loose_layout(survey);
}

/* Symbols */

/* Leaves om in the place of each long symbol, since no other field can have that. */
static void take_symbols(KeySurvey *survey, Value *leaves)
{
    for (uint64_t left = survey->all_seeded; left; left &= left - 1) {
        Value *leaf = &leaves[__builtin_ctzll(left)];
        uint64_t bit = symbol_bit(*leaf);
        survey->all_seeded &= bit ? UINT64_MAX : ~(left & -left);
        survey->some_symbol |= bit & setl_alphabet.symbols ? left & -left : 0;
        *leaf = bit && setl_is_object(*leaf) ? SETL_OM : *leaf;
    }
}

/* Surveys */

bool setl_key_is_worth_surveying(Value key, size_t count)
{
    if (setl_is_object_of(key, KIND_TUPLE))
        return true;
    if (is_set_key(key))
        return count >= SET_KEYS_MIN;
    if (setl_is_object_of(key, KIND_SET) && is_board(key))
        return count >= BOARD_KEYS_MIN;
    return count >= PACKED_KEYS_MIN && setl_is_packed_tuple(key);
}

static bool is_loose(const KeyLayout *layout)
{
    return layout && !layout->is_snug;
}

static bool start(KeySurvey *survey, Value key, const KeyLayout *old)
{
    Value leaves[KEY_FIELDS_MAX];
    if (old)
        survey->shape = old->shape;
    if ((!old && !setl_key_shape(key, &survey->shape)) ||
        !setl_key_leaves(&survey->shape, key, leaves))
        return false;
    survey->region = old ? old->region : (Region){0};
    survey->region.most *= survey->region.lists_places;
    survey->all_seeded = setl_alphabet.symbols ? (UINT64_C(1) << survey->shape.leaf_count) - 1 : 0;
    survey->some_symbol = old ? old->symbol_leaves : 0;
    take_symbols(survey, leaves);
    for (size_t i = 0; i < survey->shape.leaf_count; i++) {
        Value word = setl_is_object_of(leaves[i], KIND_SET) ? SETL_EMPTY_SET : leaves[i];
        if (!shifts_for(word).tag && !(survey->all_seeded >> i & 1))
            return false;
        survey->leaves[i] = word_survey(word);
    }
    return take_boards(survey, leaves, 0);
}

/* For those of a key as the `old` layout stores it, which may be NULL. */
static bool add_leaves(KeySurvey *survey, Value *leaves, const KeyLayout *old)
{
    leaves_from_stand_ins(old ? old->symbol_leaves : 0, leaves);
    take_symbols(survey, leaves);
    if ((!old || survey->region.leaves) &&
        !take_boards(survey, leaves, old ? old->region.leaves : 0))
        return false;
    for (size_t i = 0; i < survey->shape.leaf_count; i++) {
        WordSurvey *seen = &survey->leaves[i];
        if (UNLIKELY(seen->first == SETL_EMPTY_SET) && !seen->differences &&
            setl_is_letters(leaves[i]))
            *seen = word_survey(TAG_LETTERS);
        word_survey_add(seen, key_leaf_in(seen->first, leaves[i]));
    }
    return true;
}

bool setl_survey_start(KeySurvey *survey, Value key, KeyLayout *old, bool has_objects,
                       uint64_t limit)
{
    survey->old = old;
    survey->limit = limit;
    survey->old_fits = is_loose(old) && setl_key_encode(old, key) != NO_CODE;
    survey->may_be_loose =
        is_loose(old)
            ? !survey->old_fits && old->widenings < LOOSE_WIDENINGS_MAX + old->shape.leaf_count
            : has_objects || setl_is_object(key);
    survey->seen = 0;
    survey->has_failed = !start(survey, key, old);
    return !survey->has_failed;
}

static bool fits_loose_layout(const KeyField *fields, size_t count)
{
    int bits = 0;
    for (size_t i = 0; i < count; i++)
        bits += bit_length(fields[i].span - 1);
    return bits <= CODE_BITS;
}

bool setl_survey_add(Value stored, void *context)
{
    KeySurvey *survey = context;
    Value leaves[KEY_FIELDS_MAX];
    if (survey->old)
        setl_code_leaves(survey->old, stored, leaves);
    if ((!survey->old && !setl_key_leaves(&survey->shape, stored, leaves)) ||
        !add_leaves(survey, leaves, survey->old)) {
        survey->has_failed = true;
        return false;
    }
    size_t seen = ++survey->seen;
    if (seen >= FIRST_LOOK && !(seen & (seen - 1))) {
        KeyField fields[KEY_FIELDS_MAX];
        uint64_t volume = narrowest_fields(survey, fields);
        survey->has_failed =
            !volume ||
            (volume > survey->limit &&
             !(survey->may_be_loose && fits_loose_layout(fields, survey->shape.leaf_count)));
    }
    return !survey->has_failed;
}

KeyLayout *setl_survey_finish(const KeySurvey *survey)
{
    KeyField fields[KEY_FIELDS_MAX];
    uint64_t volume = survey->has_failed ? 0 : narrowest_fields(survey, fields);
    if (volume && volume <= survey->limit)
        return snug_layout(survey, fields);
    if (survey->old_fits)
        return key_layout_retain(survey->old);
    if (!volume || !survey->may_be_loose)
        return NULL;
    KeyLayout *layout =
        survey->region.leaves ? loose_layout_with_boards(survey) : loose_layout(survey);
    if (layout && is_loose(survey->old))
        layout->widenings = survey->old->widenings + 1;
    if (layout)
        setl_integer_rows_prepare(layout);
    return layout;
}

/* Gives the field room to spare at each end where it has outgrown the old one. */
static KeyField with_slack(KeyField field, KeyField old, uint64_t fraction)
{
    uint64_t slack = field.span <= NARROW_SPAN ? 0 : (field.span + fraction / 2) / fraction;
    Value high = field.low + ((field.span - 1) << field.shift);
    Value old_high = old.low + ((old.span - 1) << old.shift);
    return setl_field_extend(field, field.low == old.low ? 0 : slack, high == old_high ? 0 : slack);
}

KeyLayout *setl_key_layout_stretch(KeyLayout *old, Value key, int64_t low, int64_t high,
                                   uint64_t limit)
{
    KeySurvey survey;
    survey.old = old;
    if (!start(&survey, key, old))
        return NULL;
    size_t count = old->shape.leaf_count;
    int64_t stride = (int64_t)old->digits[0].weight;
    int64_t corners[] = {low - low % stride, high - high % stride + stride - 1};
    Value leaves[KEY_FIELDS_MAX];
    for (size_t i = 0; i < 2; i++) {
        setl_code_leaves(old, setl_small(corners[i]), leaves);
        if (!add_leaves(&survey, leaves, old))
            return NULL;
    }
    for (size_t i = 0; i < count; i++)
        if (old->digits[i].field.span > 1 && !(survey.region.leaves >> i & 1))
            survey.leaves[i].differences |= UINT64_C(1) << old->digits[i].field.shift;

    KeyField fields[KEY_FIELDS_MAX];
    uint64_t volume = narrowest_fields(&survey, fields);
    if (!volume || survey.region.lists_places != old->region.lists_places ||
        symbol_leaves_of(&survey) != old->symbol_leaves)
        return NULL;
    uint64_t fraction = volume > HUGE_SPAN ? 2 * SLACK_FRACTION : SLACK_FRACTION;
    for (size_t i = 1; i < count; i++)
        if (!(survey.region.leaves >> i & 1))
            fields[i] = with_slack(fields[i], old->digits[i].field, fraction);
    if (volume_of(fields, count) > limit)
        return NULL;
    KeyLayout *layout = snug_layout(&survey, fields);
    layout->stretches = old->stretches + (old->stretches < UINT8_MAX);
    return layout;
}
