/* Flat sets: tuples of one shape, held as the set of their codes. That is a bitset if the layout
 * is snug, and a table of words if it is loose. Members are made only when they are asked for. */
#include "runtime/set/flat.h"

#include <assert.h>

#include "runtime/builtins.h"
#include "runtime/set/algebra.h"
#include "runtime/set/forecast.h"
#include "runtime/set/grids.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/quick.h"
#include "runtime/set/sort.h"
#include "runtime/value/widening.h"

enum {
    /* A layout becomes snug at this many codes a member, and stays so up to twice as many. */
    SNUG_SPREAD = 64,
    SNUG_ALLOWANCE = 2048,
    /* A member this far beyond the ordered prefix is not the next of a walk. */
    NEAR = 64,
};

uint64_t setl_flat_snug_limit(size_t count)
{
    return SNUG_SPREAD * count + SNUG_ALLOWANCE;
}

static void forget_members(Set *set)
{
    members_release(set->head.members, set->head.ordered);
    set->head.ordered = 0;
    set->flat.walks = 0;
}

static void flat_clear(Set *set)
{
    if (set->flat.forecast)
        setl_forecast_learn_set(set, set->flat.forecast);
    forget_members(set);
    setl_set_free_prefix(set);
    setl_release(set->flat.codes);
    setl_key_layout_release(set->flat.layout);
}

static void plan_review(Set *set)
{
    uint32_t count = set->head.count, suited = set->flat.layout->suited;
    set->flat.review_at = 2 * (count > suited ? count : suited);
}

static void init_flat(Set *set, KeyLayout *layout, Value codes)
{
    set_form(set, FORM_FLAT);
    set->flat = (Flat){.codes = codes, .layout = layout};
    plan_review(set);
}

Value setl_flat_new(KeyLayout *layout, Value codes)
{
    assert(layout);
    Set *set = set_new(FORM_FLAT);
    set->head.count = (uint32_t)count_of(codes);
    init_flat(set, key_layout_retain(layout), codes);
    return setl_from_object(set);
}

/* Changing layout. Any form may do so, and one that is not flat counts as having none. */

static KeyLayout *layout_of(const Set *set)
{
    return form_of(set) == FORM_FLAT ? set->flat.layout : NULL;
}

static Value stored_members(const Set *set)
{
    return form_of(set) == FORM_FLAT ? set->flat.codes : setl_from_object(set);
}

typedef struct {
    Recoder recoder;
    Bitset *bits;
    Value *next;
} Recoding;

static bool mark_code(Value stored, void *context)
{
    Recoding *recoding = context;
    Value code = recoding->recoder.from ? key_recode(&recoding->recoder, stored)
                                        : code_of_member(recoding->recoder.to, stored);
    bitset_mark(recoding->bits, setl_small_value(code));
    return true;
}

static bool list_code(Value stored, void *context)
{
    Recoding *recoding = context;
    *recoding->next++ = key_recode(&recoding->recoder, stored);
    return true;
}

/* Writes the members as `layout` would store them, in any order. */
static void list_recoded(const Set *set, const KeyLayout *layout, Value *out)
{
    Recoding recoding = {{.from = layout_of(set), .to = layout}, .next = out};
    setl_set_each(stored_members(set), list_code, &recoding);
}

static Value codes_in(const Set *set, const KeyLayout *layout)
{
    size_t count = set->head.count;
    if (layout->is_snug) {
        int64_t base = layout->first_code >> 6;
        Set *codes = setl_bitset_new(base, (size_t)((layout->last_code >> 6) - base) + 1);
        Recoding recoding = {{.from = layout_of(set), .to = layout}, .bits = &codes->bits};
        setl_set_each(stored_members(set), mark_code, &recoding);
        codes->head.count = (uint32_t)count;
        return setl_bitset_settle(codes);
    }
    Set *codes = setl_array_new(count);
    list_recoded(set, layout, codes->head.members);
    return setl_array_finish_unsorted(codes, count);
}

void setl_flat_lay_out(Set *set, KeyLayout *layout)
{
    Value codes = codes_in(set, layout);
    setl_set_clear(set);
    init_flat(set, layout, codes);
}

static KeyLayout *choose_layout(const Set *set, Value member, bool has_objects, uint64_t limit)
{
    KeySurvey survey;
    if (setl_survey_start(&survey, member, layout_of(set), has_objects, limit))
        setl_set_each(stored_members(set), setl_survey_add, &survey);
    return setl_survey_finish(&survey);
}

static bool add_to_grid_survey(Value member, void *survey)
{
    grid_survey_add(survey, member);
    return !((GridSurvey *)survey)->has_others;
}

/* A grid for the members and one more, owned; or NULL. Most that have none show it by that one. A
 * grid holds all that the old layout could, so that a set never goes back and forth. */
static KeyLayout *choose_grid(Set *set, Value member)
{
    size_t count = set->head.count + 1;
    GridSurvey survey = {0};
    grid_survey_add(&survey, member);
    if (count < GRID_MEMBERS_MIN || !setl_grid_for(&survey, count))
        return NULL;
    if (layout_of(set))
        setl_grid_survey_layout(&survey, layout_of(set));
    else
        setl_set_each(setl_from_object(set), add_to_grid_survey, &survey);
    return key_layout_retain(setl_grid_for(&survey, count));
}

bool setl_flat_convert(Set *set, Value member, bool has_objects, bool keeps_members)
{
    size_t count = set->head.count;
    KeyLayout *layout = setl_is_packed_tuple(member) ? choose_grid(set, member) : NULL;
    if (!layout && setl_key_is_worth_surveying(member, count))
        layout = choose_layout(set, member, has_objects, setl_flat_snug_limit(count));
    if (!layout)
        return false;
    Set old = {0};
    if (keeps_members) {
        setl_set_reserve_prefix(&old, count);
        members_retain(memcpy(old.head.members, set->head.members, count * sizeof(Value)), count);
    }
    setl_flat_lay_out(set, layout);
    set->head.members = old.head.members;
    set->head.ordered = keeps_members ? (uint32_t)count : 0;
    set->capacity = old.capacity;
    return true;
}

static void become_hashed(Set *set)
{
    size_t count = set->head.count;
    Value *members = setl_block_new(count * sizeof *members);
    list_recoded(set, NULL, members);
    flat_clear(set);
    setl_hashed_init(set, members, count);
    setl_block_free(members, count * sizeof *members);
}

static KeyLayout *stretched_layout(const Set *set, Value member)
{
    if (!set->flat.layout->is_snug)
        return NULL;
    Value low = setl_set_member(set->flat.codes, 0), high = setl_last_member(set->flat.codes);
    return setl_key_layout_stretch(set->flat.layout, member, setl_small_value(low),
                                   setl_small_value(high),
                                   2 * setl_flat_snug_limit(set->head.count));
}

static void review(Set *set, Value member, bool fits)
{
    KeyLayout *layout = fits ? NULL : choose_grid(set, member);
    if (!layout && !fits)
        layout = stretched_layout(set, member);
    /* A snug layout that cannot stretch is given up: one with no slack would not last. */
    bool may_be_snug = fits || !set->flat.layout->is_snug;
    if (!layout)
        layout = choose_layout(set, member, false,
                               may_be_snug ? setl_flat_snug_limit(set->head.count) : 0);
    if (!fits)
        setl_note_widening(layout ? "flat set to wider fields" : "flat set to general set");
    if (!layout) {
        become_hashed(set);
    } else if (layout == set->flat.layout) {
        setl_key_layout_confirm(layout, set->head.count);
        plan_review(set);
    } else {
        setl_flat_lay_out(set, layout);
    }
}

/* For a member that does not fit, or that brings the set to a size worth another look. */
static OUT_OF_LINE Value with_after_review(Set *set, Value member, bool fits)
{
    uint8_t forecast = forecast_of_line(__builtin_return_address(0));
    set->flat.forecast = 0;
    if (!setl_forecast_leap_set(set, member, forecast))
        review(set, member, fits);
    set_follow_forecast(set, forecast);
    return setl_set_with(setl_from_object(set), member);
}

/* Piles */

static void settle_codes(Set *set)
{
    set->flat.codes = setl_settle(set->flat.codes);
    set->head.count = (uint32_t)count_of(set->flat.codes);
    plan_review(set);
}

Value setl_flat_settle(Value set)
{
    Set *own = set_for_update(set);
    settle_codes(own);
    return setl_from_object(own);
}

/* A long pile settles by itself. */
static OUT_OF_LINE bool add_to_full_pile(Set *set, Value code)
{
    set->flat.codes = setl_set_with(set->flat.codes, code);
    if (!has_form(set->flat.codes, FORM_PILE))
        settle_codes(set);
    return true;
}

static bool add_to_pile(Set *set, Value code)
{
    Set *pile = as_set(set->flat.codes);
    if (UNLIKELY(pile->head.count == pile->capacity))
        return add_to_full_pile(set, code);
    pile->head.members[pile->head.count++] = code;
    return true;
}

/* Updates */

static OUT_OF_LINE bool add_code(Set *set, Value code)
{
    if (UNLIKELY(set->head.count >= set->flat.review_at) &&
        (!has_bits(set->flat.codes) || set->head.count == SET_COUNT_MAX))
        return false;
    if (set->head.ordered)
        forget_members(set);
    Value codes = set->flat.codes;
    if (!setl_is_object(codes) || is_shared(codes) || !set_add_quickly(as_set(codes), code))
        set->flat.codes = setl_set_with(codes, code);
    set->head.count = (uint32_t)count_of(set->flat.codes);
    set->hash = 0;
    return true;
}

bool setl_flat_add(Value flat, Value code)
{
    Set *set = as_set(flat);
    return has_form(set->flat.codes, FORM_PILE) ? add_to_pile(set, code) : add_code(set, code);
}

static Value flat_with(Set *set, Value member)
{
    Value code = code_of_member(set->flat.layout, member);
    if (code == NO_CODE && is_flat_pile(setl_from_object(set)))
        settle_codes(set);
    if (code == NO_CODE || !setl_flat_add(setl_from_object(set), code)) {
        if (!setl_set_has(set->flat.codes, code))
            return with_after_review(set, member, code != NO_CODE);
    }
    setl_release(member);
    return setl_from_object(set);
}

/* Consumes the codes that are left, which replace those of a set with one holder. */
static Value with_fewer_codes(Set *set, Value codes)
{
    set->flat.codes = codes;
    if (count_of(codes) == set->head.count)
        return setl_from_object(set);
    forget_members(set);
    set->head.count = (uint32_t)count_of(codes);
    return set->head.count ? setl_from_object(set) : set_replace(set, SETL_EMPTY_SET);
}

static Value flat_less(Set *set, Value member)
{
    return with_fewer_codes(
        set, setl_set_take_out(set->flat.codes, code_of_member(set->flat.layout, member)));
}

Value setl_flat_less_words(Set *set, WordRun words)
{
    enum { BATCH = 32 };
    Value batch[BATCH], codes = set->flat.codes;
    for (size_t at = 0; at < words.count; at += BATCH) {
        WordRun some = part_of_run(words, at, BATCH);
        for (size_t i = 0; i < some.count; i++)
            batch[i] = code_of_member(set->flat.layout, some.words[i]);
        set->flat.codes = codes = setl_set_less_words(codes, (WordRun){batch, some.count});
    }
    return with_fewer_codes(set, codes);
}

/* Reading */

static bool flat_has(Set *set, Value member)
{
    return set_has_quickly(set->flat.codes, code_of_member(set->flat.layout, member));
}

static Value decode_member(const Set *set, size_t index)
{
    return setl_key_decode(set->flat.layout, setl_set_member(set->flat.codes, index));
}

static void extend_prefix(Set *set, size_t wanted)
{
    setl_set_reserve_prefix(set, wanted);
    for (; set->head.ordered < wanted; set->head.ordered++)
        set->head.members[set->head.ordered] = decode_member(set, set->head.ordered);
}

static void list_all(Set *set)
{
    size_t count = set->head.count;
    if (set->flat.layout->keeps_order || set->head.ordered == count) {
        extend_prefix(set, count);
        return;
    }
    setl_set_reserve_prefix(set, count);
    list_recoded(set, NULL, set->head.members);
    setl_members_sort(set->head.members, count);
    set->head.ordered = (uint32_t)count;
}

void setl_flat_to_hashed(Set *set)
{
    setl_note_widening("flat set to general set");
    list_all(set);
    Flat old = set->flat;
    setl_hashed_init_in_order(set, set->head.members, set->capacity);
    setl_release(old.codes);
    setl_key_layout_release(old.layout);
}

/* A member that is an Object must outlive the call, so a set that is read at random goes back to
 * holding them all. So does one whose codes are in another order, if an update has already cost it
 * its list. */
static Value flat_reach(Set *set, size_t index)
{
    bool keeps_order = set->flat.layout->keeps_order;
    if (keeps_order && index <= set->head.ordered + (size_t)NEAR) {
        extend_prefix(set, 2 * index < set->head.count ? 2 * index + 1 : set->head.count);
        return set->head.members[index];
    }
    if (keeps_order) {
        Value member = decode_member(set, index);
        if (!setl_is_object(member))
            return member;
        setl_release(member);
    }
    if (keeps_order || set->flat.was_sorted) {
        setl_flat_to_hashed(set);
    } else {
        list_all(set);
        set->flat.was_sorted = true;
    }
    return set->head.members[index];
}

typedef struct {
    KeyLayout *layout;
    Visit *visit;
    void *context;
} Decoding;

static bool visit_decoded(Value code, void *context)
{
    const Decoding *decoding = context;
    Value member = setl_key_decode(decoding->layout, code);
    bool goes_on = decoding->visit(member, decoding->context);
    setl_release(member);
    return goes_on;
}

/* The codes are held, since a visit may look at this very set and so change its form. */
static bool flat_each(Set *set, Visit *visit, void *context)
{
    if (set->head.ordered == set->head.count) {
        for (size_t i = 0; i < set->head.count; i++)
            if (!visit(setl_set_member(setl_from_object(set), i), context))
                return false;
        return true;
    }
    Decoding decoding = {key_layout_retain(set->flat.layout), visit, context};
    Value codes = setl_retain(set->flat.codes);
    bool is_done = setl_set_each(codes, visit_decoded, &decoding);
    setl_release(codes);
    setl_key_layout_release(decoding.layout);
    return is_done;
}

static void flat_copy(Set *copy, const Set *set)
{
    copy->flat = set->flat;
    copy->flat.forecast = 0;
    copy->flat.codes = setl_set_copy(set->flat.codes);
    key_layout_retain(copy->flat.layout);
}

const FormOperations setl_flat_form = {
    .has = flat_has,
    .with = flat_with,
    .less = flat_less,
    .reach = flat_reach,
    .each = flat_each,
    .copy = flat_copy,
    .clear = flat_clear,
};
