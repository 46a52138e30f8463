/* Drives seeded random operations through a few sets that share freely, and compares each with a
 * naive model. Rounds differ in their members and in their mix of operations, so that every form
 * and every change of form is met; the test fails if a full run misses one.
 *
 *   set_properties SEED ROUNDS STEPS [--coverage] */
#include <stdio.h>
#include <stdlib.h>

#include "runtime/arch/bit_loops.h"
#include "runtime/builtins.h"
#include "runtime/set/numbering.h"
#include "runtime/set/shaped.h"
#include "runtime/set/uses.h"
#include "test/unit/set_members.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

enum { SUBJECTS = 4, COUNT_LIMIT = MODEL_MAX / 4, MASK = FORM_COUNT };

typedef struct {
    Value set;
    Model model;
} Subject;

static Subject subjects[SUBJECTS];
static Model expected;

/* How a set or map holds its keys. */
typedef enum { PLAIN_KEYS, SNUG_KEYS, LOOSE_KEYS, KEY_STYLES } KeyStyle;

static bool layouts_seen[2][KEY_STYLES][KEY_STYLES]; /* by whether it is a map */
static bool changes_seen[MASK + 1][MASK + 1];

static void fail(const char *condition, int line)
{
    printf("round %llu, line %d: %s\n", (unsigned long long)round_number, line, condition);
    exit(1);
}

/* Checks */

static unsigned form_number(Value set)
{
    return setl_is_object(set) ? form_of(as_set(set)) : MASK;
}

static KeyLayout *layout_of(Value set)
{
    if (has_form(set, FORM_FLAT))
        return as_set(set)->flat.layout;
    return setl_is_object(set) && is_map(as_set(set)) ? as_set(set)->keyed.layout : NULL;
}

static KeyStyle style_of(const KeyLayout *layout)
{
    return !layout ? PLAIN_KEYS : layout->is_snug ? SNUG_KEYS : LOOSE_KEYS;
}

static bool all_within(const Model *model, Value low, Value high)
{
    for (size_t i = 0; i < model->count; i++) {
        Value member = model->members[i];
        if (setl_is_object(member) || setl_order(member, low) < 0 || setl_order(member, high) > 0)
            return false;
    }
    return true;
}

/* Until the places in a word run out, every character has a claim on one. */
static bool all_letters(const Model *model)
{
    bool are_placed = true;
    for (size_t i = 0; i < model->count; i++) {
        if (!is_character(model->members[i]) && !symbol_bit(model->members[i]))
            return false;
        are_placed &= mask_letter_bit(model->members[i]) != 0;
    }
    return are_placed || (model->count <= LETTER_PLACES && setl_alphabet.count < LETTER_PLACES);
}

static void check_shape(Value set, const Model *model)
{
    CHECK(setl_set_count(set) == model->count);
    bool fits_mask = all_within(model, setl_small(0), setl_small(59)) ||
                     all_within(model, setl_small(-32), setl_small(27)) || all_letters(model);
    CHECK(setl_is_object(set) == !fits_mask);
}

/* Walks as generated code does, with searches in between that may change the form. */
static void check_prefix(Value set, const Model *model, size_t count)
{
    bool searches = below(4) == 0;
    for (size_t i = 0; i < count && i < model->count; i++) {
        const SetHead *head = (const SetHead *)setl_object(set);
        bool is_ready = setl_is_object(set) && i < head->ordered;
        Value member = is_ready ? head->members[i] : setl_set_member(set, i);
        if (searches)
            CHECK(setl_set_has(set, member));
        if (searches && below(50) == 0)
            CHECK(setl_test_map(set) == setl_boolean(model_is_map(model)));
        CHECK(setl_order(member, model->members[i]) == 0);
    }
}

/* Consumes `set`. */
static void check_equals(Value set, const Model *model)
{
    check_shape(set, model);
    check_prefix(set, model, model->count);
    setl_release(set);
}

/* A new set of the model's members, put in from a random start. */
static Value set_from(const Model *model)
{
    Value set = SETL_EMPTY_SET;
    size_t start = below(2) ? 0 : below(model->count + 1);
    for (size_t i = 0; i < model->count; i++)
        set = setl_set_with(set, setl_retain(model->members[(start + i) % model->count]));
    return set;
}

static Value only_member(const Model *model)
{
    return model->count == 1 ? model->members[0] : SETL_OM;
}

static Subject *any_subject(void)
{
    return &subjects[below(SUBJECTS)];
}

static Value likely_member(const Model *model)
{
    return model->count && below(4) ? setl_retain(model->members[below(model->count)])
                                    : member_source();
}

/* Operations */

static void add(Subject *s)
{
    Value member = member_source();
    model_add(&s->model, member);
    s->set = setl_set_with(s->set, member);
}

static void take_out(Subject *s)
{
    Value member = likely_member(&s->model);
    s->set = setl_less(s->set, member);
    model_remove(&s->model, member);
    setl_release(member);
}

static void take_first(Subject *s)
{
    Value first = setl_arb(s->set);
    CHECK(setl_order(first, s->model.count ? s->model.members[0] : SETL_OM) == 0);
    s->set = setl_set_less_first(s->set);
    model_remove(&s->model, first);
    setl_release(first);
}

static void search(Subject *s)
{
    Value member = below(10) ? likely_member(&s->model) : anything();
    CHECK(setl_set_has(s->set, member) == model_has(&s->model, member));
    setl_release(member);
}

static void peek(Subject *s)
{
    check_prefix(s->set, &s->model, 1 + below(1 + below(12)));
    if (!s->model.count || setl_test_ranked(s->set) != SETL_TRUE)
        return;
    Value last = setl_last_member(s->set);
    CHECK(setl_same(last, s->model.members[s->model.count - 1]));
    setl_release(last);
}

/* As `random` does. */
static void take_any(Subject *s)
{
    if (s->model.count == 0)
        return;
    size_t index = below(s->model.count);
    Value member = setl_set_member(s->set, index);
    CHECK(setl_order(member, s->model.members[index]) == 0);
    s->set = setl_set_less(s->set, member);
    model_remove_at(&s->model, index);
}

static void walk(Subject *s)
{
    check_prefix(s->set, &s->model, s->model.count);
}

/* As a loop that runs to its end does. It may keep some members, and search the set meanwhile. */
static void walk_whole(Subject *s)
{
    bool in_order = below(2);
    Value walker = setl_set_walk(s->set, in_order), seen = SETL_EMPTY_SET, kept = setl_tuple_new(0);
    CHECK(setl_set_count(walker) == s->model.count);
    for (size_t i = 0; i < s->model.count; i++) {
        Value member = setl_set_member(walker, i);
        if (below(20) == 0)
            peek(s);
        CHECK(in_order ? setl_same(member, s->model.members[i]) : model_has(&s->model, member));
        if (!in_order)
            seen = setl_set_with(seen, setl_retain(member));
        else if (i % 3 == 0)
            kept = setl_tuple_push(kept, setl_retain(member));
    }
    CHECK(in_order || setl_set_count(seen) == s->model.count);
    for (size_t i = 0; i < setl_tuple_length(kept); i++)
        CHECK(setl_same(setl_tuple_item(kept, i), s->model.members[3 * i]));
    members_release((Value[]){walker, seen, kept}, 3);
}

static void alias(Subject *s)
{
    const Subject *other = any_subject();
    setl_retain(other->set);
    setl_release(s->set);
    s->set = other->set;
    model_assign(&s->model, &other->model);
}

static void start_over(Subject *s)
{
    int64_t first = (int64_t)below(200) - 100, step = below(2) ? 1 : (int64_t)below(200) - 100;
    uint64_t count = step == 0 || below(2) ? 0 : below(200);
    setl_release(s->set);
    s->set = setl_set_progression(first, step, count);
    model_clear(&s->model);
    for (uint64_t i = 0; i < count; i++)
        model_add(&s->model, setl_small(first + (int64_t)i * step));
}

/* The set of the member at this index, and perhaps of a few that follow it. */
static Value some_from(const Model *model, size_t at)
{
    Value set = SETL_EMPTY_SET;
    for (size_t end = at + 1 + below(20); at < end && at < model->count; at++)
        set = setl_set_with(set, setl_retain(model->members[at]));
    return set;
}

/* Makes the set anew with some more members, in any order and with repeats, as a former does. */
static void gather(Subject *s)
{
    size_t uses = below(IS_GATHERED), extra = below(4) ? below(12) : below(200);
    for (size_t i = 0; i < extra; i++)
        add(s);
    size_t count = s->model.count, repeats = below(3) ? below(8) : below(6 * count + 1);
    Value set = SETL_EMPTY_SET, key, value;
    for (size_t i = 0, start = below(2) * below(count + 1); count && i < count + repeats; i++) {
        size_t at = i < count ? (start + i) % count : below(count);
        Value member = s->model.members[at];
        Value older = below(100) ? SETL_OM : setl_retain(set);
        if (uses & USED_AS_MAP && member_split(member, &key, &value))
            set = setl_set_gather_pair(set, setl_retain(key), setl_retain(value), uses);
        else if (uses & USED_AS_MAP || below(4))
            set = setl_set_gather(set, setl_retain(member), uses);
        else
            set = (below(4) ? setl_set_gather_all : setl_set_union)(set, some_from(&s->model, at));
        setl_release(older);
    }
    setl_release(s->set);
    s->set = setl_settle(set);
}

static void combine(Subject *s)
{
    static const struct {
        Keep keep;
        Value (*operation)(Value, Value);
    } operations[] = {{UNION, setl_set_union},
                      {INTERSECTION, setl_set_intersection},
                      {DIFFERENCE, setl_set_difference},
                      {SYMMETRIC_DIFFERENCE, setl_set_symmetric_difference}};
    size_t choice = below(COUNT_OF(operations));
    const Subject *other = any_subject();
    model_clear(&expected);
    for (size_t i = 0; i < s->model.count; i++)
        if (operations[choice].keep &
            (model_has(&other->model, s->model.members[i]) ? KEEP_COMMON : KEEP_LEFT_ONLY))
            model_add(&expected, s->model.members[i]);
    for (size_t i = 0; i < other->model.count; i++)
        if (operations[choice].keep & KEEP_RIGHT_ONLY &&
            !model_has(&s->model, other->model.members[i]))
            model_add(&expected, other->model.members[i]);
    Value right = below(2) ? setl_retain(other->set) : set_from(&other->model);
    s->set = operations[choice].operation(s->set, right);
    model_assign(&s->model, &expected);
}

static void compare(Subject *s)
{
    const Subject *other = any_subject();
    const Model *a = &s->model, *b = &other->model;
    int order = (a->count > b->count) - (a->count < b->count);
    size_t common = 0;
    for (size_t i = 0; i < a->count; i++) {
        order = order ? order : setl_order(a->members[i], b->members[i]);
        common += model_has(b, a->members[i]);
    }
    Value twin = set_from(b);
    Value right = below(2) ? twin : other->set;
    CHECK(setl_set_is_subset(s->set, right) == (common == a->count));
    CHECK(setl_common_count(s->set, right) == setl_small((int64_t)common));
    CHECK(setl_difference_count(s->set, right) == setl_small((int64_t)(a->count - common)));
    CHECK(setl_union_count(s->set, right) == setl_small((int64_t)(a->count + b->count - common)));
    CHECK(setl_disjoint(s->set, right) == setl_boolean(common == 0));
    CHECK(setl_set_same(s->set, right) == (order == 0));
    CHECK((setl_set_order(s->set, right) < 0) == (order < 0));
    CHECK((setl_set_order(s->set, right) > 0) == (order > 0));
    CHECK(setl_set_hash(twin) == setl_set_hash(other->set));
    CHECK(setl_set_same(twin, other->set) && setl_set_same(other->set, twin));
    setl_release(twin);
}

static void random_image(size_t most)
{
    model_clear(&expected);
    for (size_t i = below(8) ? 1 + below(most) : 0; i > 0; i--) {
        Value value = value_source();
        model_add(&expected, value);
        setl_release(value);
    }
}

static void read_map(Subject *s)
{
    if (!model_is_map(&s->model)) {
        CHECK(setl_test_map(s->set) == SETL_FALSE);
        return;
    }
    Value key = key_source(), value = value_source();
    model_image(&expected, &s->model, &key, 1);
    CHECK(setl_same(setl_map_get(s->set, key), only_member(&expected)));
    CHECK(setl_in_domain(s->set, key) == setl_boolean(expected.count > 0));
    CHECK(setl_in_image(s->set, key, value) == setl_boolean(model_has(&expected, value)));
    check_equals(setl_image(s->set, key), &expected);
    members_release((Value[]){key, value}, 2);
}

static void check_entries(Subject *s)
{
    bool in_order = below(2), walks = below(4);
    Value walker = walks ? setl_map_walk(s->set, in_order) : SETL_OM, rebuilt = SETL_EMPTY_SET;
    for (size_t i = 0; i < s->model.count; i++) {
        MapEntry entry;
        if (walks) {
            if (i >= as_set(walker)->head.ordered)
                setl_set_member(walker, i);
            entry.key = as_set(walker)->head.members[2 * i];
            entry.value = as_set(walker)->head.members[2 * i + 1];
        } else {
            entry = setl_map_entry(s->set, i);
        }
        Value member = member_join(entry.key, entry.value);
        CHECK((walks && !in_order) || setl_same(member, s->model.members[i]));
        setl_release(member);
        rebuilt = setl_map_put(rebuilt, entry.key, setl_retain(entry.value));
    }
    CHECK(setl_set_same(rebuilt, s->set));
    members_release((Value[]){walker, rebuilt}, 2);
}

static void survey_map(Subject *s)
{
    if (!model_is_map(&s->model))
        return;
    model_column(&expected, &s->model, 1);
    check_equals(setl_range(s->set), &expected);
    model_column(&expected, &s->model, 0);
    check_equals(setl_domain(s->set), &expected);
    CHECK(setl_domain_size(s->set) == setl_small((int64_t)expected.count));
    Value first = setl_arb_domain(s->set);
    CHECK(setl_same(first, expected.count ? expected.members[0] : SETL_OM));
    setl_release(first);
    CHECK(setl_test_smap(s->set) == setl_boolean(expected.count == s->model.count));
    if (expected.count == s->model.count)
        check_entries(s);
}

/* Through the key's place if it has one, as generated code does. */
static void store_value(Subject *s)
{
    if (!model_is_map(&s->model))
        return;
    Value path[2] = {key_source()}, *place = NULL;
    if (setl_is_object(s->set) && below(2)) {
        model_image(&expected, &s->model, path, 1);
        s->set = setl_set_unshare(s->set);
        place = setl_map_place(s->set, path[0]);
        bool is_indexed = has_form(s->set, FORM_HASHED);
        CHECK(is_indexed || setl_same(place ? *place : SETL_OM, only_member(&expected)));
    }
    random_image(1);
    Value value = setl_retain(only_member(&expected));
    if (place && value != SETL_OM) {
        setl_release(*place);
        *place = value;
    } else {
        s->set = setl_map_put(s->set, path[0], value);
    }
    model_store(&s->model, path, 1, &expected);
    setl_release(path[0]);
}

static void store_image(Subject *s)
{
    if (!model_is_map(&s->model))
        return;
    Value path[2] = {key_source()};
    random_image(12);
    if (below(2))
        s->set = below(2) ? setl_lessf(s->set, path[0]) : setl_drop_image(s->set, path[0]);
    s->set = setl_store_image(s->set, path[0], set_from(&expected));
    model_store(&s->model, path, 1, &expected);
    setl_release(path[0]);
}

static void add_to_image(Subject *s)
{
    if (!model_is_map(&s->model))
        return;
    Value key = key_source(), value = value_source(), member = member_join(key, value);
    s->set = setl_image_with(s->set, key, value);
    model_add(&s->model, member);
    members_release((Value[]){key, member}, 2);
}

/* Short, long and of one character. Some rounds have more than a shape takes. */
static Value field_name(void)
{
    char text[32];
    int number = (int)below(round_number % 4 ? 3 + round_number % 13 : 70);
    snprintf(text, sizeof text, number % 3 ? "%d" : "a long name %d", number);
    return below(300) ? setl_string_from_c(text) : tiny_integer();
}

/* Keeps one pair for each key, in a shaped map if they suit one. */
static void make_record(Subject *s)
{
    Value entries[2 * SHAPE_KEYS_MAX];
    size_t count = 0;
    if (!model_is_map(&s->model))
        return;
    for (size_t i = 0; i < s->model.count && count < SHAPE_KEYS_MAX; i++) {
        member_split(s->model.members[i], &entries[2 * count], &entries[2 * count + 1]);
        count += !count || !setl_same(entries[2 * count], entries[2 * count - 2]);
    }
    Value record = setl_shaped_of(round_number * 8 + below(8), count, entries);
    if (!record)
        return;
    members_retain(entries, 2 * count);
    model_clear(&s->model);
    for (size_t i = 0; i < count; i++) {
        Value member = member_join(entries[2 * i], entries[2 * i + 1]);
        model_add(&s->model, member);
        members_release((Value[]){member, entries[2 * i]}, 2);
    }
    setl_release(s->set);
    s->set = record;
}

static void read_classic(Subject *s)
{
    Value keys[] = {key_source(), key_source()}, path = unpacked_tuple(keys, 2);
    size_t count = 1 + below(2);
    model_image(&expected, &s->model, keys, count);
    Value value =
        count == 1 ? setl_relation_get(s->set, keys[0]) : setl_classic_apply_path(s->set, path);
    CHECK(setl_same(value, only_member(&expected)));
    check_equals(count == 1 ? setl_classic_image(s->set, keys[0])
                            : setl_classic_image_path(s->set, path),
                 &expected);
    members_release((Value[]){keys[0], keys[1], path, value}, 4);
}

static void store_classic(Subject *s)
{
    Value keys[3] = {key_source(), key_source()}, path = unpacked_tuple(keys, 2), second = keys[1];
    size_t count = member_source == triple           ? 1 + !!below(200)
                   : member_source == classic_member ? 1 + below(2)
                                                     : 1;
    random_image(2);
    if (expected.count > 1)
        s->set = count == 1 ? setl_classic_store_image(s->set, keys[0], set_from(&expected))
                            : setl_classic_store_image_path(s->set, path, set_from(&expected));
    else if (count == 1)
        s->set = setl_relation_put(s->set, keys[0], setl_retain(only_member(&expected)));
    else
        s->set = setl_classic_store_path(s->set, path, setl_retain(only_member(&expected)));
    model_store(&s->model, keys, count, &expected);
    members_release((Value[]){keys[0], second, path}, 3);
}

/* Rounds */

typedef struct {
    void (*run)(Subject *);
    unsigned longest_burst;
} Operation;

enum { SET_OPERATIONS = 15 };

/* Those on maps come last. */
static const Operation operations[] = {
    {add, 3},          {add, 100},          {take_out, 3},     {take_out, 100},  {take_first, 40},
    {take_any, 3},     {search, 40},        {peek, 1},         {walk, 1},        {walk_whole, 5},
    {alias, 1},        {start_over, 1},     {combine, 1},      {compare, 1},     {gather, 1},
    {read_map, 4},     {survey_map, 4},     {store_value, 60}, {store_image, 4}, {add_to_image, 8},
    {read_classic, 4}, {store_classic, 10}, {make_record, 1},  {make_record, 1},
};

static void run_step(const Operation *operation, Subject *s)
{
    for (uint64_t burst = 1 + below(operation->longest_burst); burst > 0; burst--) {
        if (s->model.count > COUNT_LIMIT)
            start_over(s);
        unsigned before = form_number(s->set);
        KeyLayout *layout = key_layout_retain(layout_of(s->set));
        operation->run(s);
        check_shape(s->set, &s->model);
        if (operation->run != alias && operation->run != start_over && operation->run != gather &&
            operation->run != make_record) {
            changes_seen[before][form_number(s->set)] = true;
            if (setl_is_object(s->set) && layout != layout_of(s->set) && operation->run != combine)
                layouts_seen[is_map(as_set(s->set))][style_of(layout)]
                            [style_of(layout_of(s->set))] = true;
        }
        setl_key_layout_release(layout);
    }
}

/* Nearly all, in the universe that sets like this round's will have. */
static void use_up_low_numbers(void)
{
    Value a = setl_set_with(SETL_EMPTY_SET, member_source()), b = setl_set_copy(a);
    LinedUp numbered = a == b ? (LinedUp){0} : setl_number_operands(a, b, false);
    if (numbered.a) {
        for (int i = 0; i < LOW_NUMBERS - 6; i++)
            setl_universe_admit(universe_of(numbered.a), setl_real(i + 0.015625));
        members_release((Value[]){numbered.a, numbered.b}, 2);
    }
    members_release((Value[]){a, b}, 2);
}

static void run_round(uint64_t steps)
{
    bool are_tuples = below(2);
    size_t choices = are_tuples ? COUNT_OF(operations) : SET_OPERATIONS;
    uint64_t left_out = 0;
    for (size_t i = 1; i < choices; i++)
        left_out |= (uint64_t)(below(4) == 0) << i;
    choose_members(are_tuples);
    if (are_tuples && below(5) == 0)
        key_source = field_name;
    setl_queue_fund = round_number % 3 ? 0 : INT32_MAX;
    setl_numbering_start_over(round_number % 5 == 0);
    if (round_number % 10 == 0)
        use_up_low_numbers();
    for (Subject *s = subjects; s < subjects + SUBJECTS; s++)
        s->set = SETL_EMPTY_SET;
    for (uint64_t step = 0; step < steps; step++) {
        size_t choice = below(choices);
        if (!(left_out >> choice & 1))
            run_step(&operations[choice], below(2) ? subjects : any_subject());
    }
    for (Subject *s = subjects; s < subjects + SUBJECTS; s++) {
        check_equals(s->set, &s->model);
        model_clear(&s->model);
    }
    model_clear(&expected);
    setl_numbering_start_over(false);
    for (size_t i = 0; i < WITNESSES; i++)
        CHECK(setl_object(witnesses[i])->holders == 1);
}

static void check_coverage(void)
{
    static const unsigned changes[][2] = {
        {MASK, FORM_WORDS},
        {MASK, FORM_ARRAY},
        {MASK, FORM_WIDE},
        {FORM_WORDS, FORM_WIDE},
        {FORM_WIDE, MASK},
        {FORM_WIDE, FORM_WORDS},
        {FORM_WIDE, FORM_ARRAY},
        {FORM_WIDE, FORM_BITSET},
        {FORM_WIDE, FORM_HASHED},
        {FORM_WIDE, FORM_MAP},
        {FORM_WIDE, FORM_MULTIMAP},
        {FORM_BITSET, FORM_WIDE},
        {MASK, FORM_MAP},
        {MASK, FORM_MULTIMAP},
        {FORM_WORDS, MASK},
        {FORM_WORDS, FORM_ARRAY},
        {FORM_WORDS, FORM_BITSET},
        {FORM_WORDS, FORM_HASHED},
        {FORM_WORDS, FORM_MAP},
        {FORM_WORDS, FORM_MULTIMAP},
        {FORM_ARRAY, MASK},
        {FORM_ARRAY, FORM_HASHED},
        {FORM_ARRAY, FORM_MAP},
        {FORM_ARRAY, FORM_MULTIMAP},
        {FORM_BITSET, MASK},
        {FORM_BITSET, FORM_WORDS},
        {FORM_BITSET, FORM_HASHED},
        {FORM_HASHED, MASK},
        {FORM_HASHED, FORM_BITSET},
        {FORM_HASHED, FORM_MAP},
        {FORM_HASHED, FORM_MULTIMAP},
        {FORM_MAP, MASK},
        {FORM_MAP, FORM_MULTIMAP},
        {FORM_MAP, FORM_HASHED},
        {FORM_MULTIMAP, MASK},
        {FORM_MULTIMAP, FORM_HASHED},
        {FORM_WORDS, FORM_FLAT},
        {FORM_ARRAY, FORM_FLAT},
        {FORM_HASHED, FORM_FLAT},
        {FORM_FLAT, MASK},
        {FORM_FLAT, FORM_HASHED},
        {FORM_FLAT, FORM_MULTIMAP},
        {FORM_FLAT, FORM_NESTED},
        {MASK, FORM_SHAPED},
        {FORM_ARRAY, FORM_SHAPED},
        {FORM_SHAPED, MASK},
        {FORM_SHAPED, FORM_MAP},
        {FORM_SHAPED, FORM_MULTIMAP},
        {FORM_SHAPED, FORM_HASHED},
        {MASK, FORM_NESTED},
        {FORM_ARRAY, FORM_NESTED},
        {FORM_HASHED, FORM_NESTED},
        {FORM_NESTED, MASK},
        {FORM_NESTED, FORM_HASHED},
        {FORM_HASHED, FORM_QUEUE},
        {FORM_MULTIMAP, FORM_QUEUE},
        {FORM_QUEUE, MASK},
        {FORM_QUEUE, FORM_WORDS},
        {FORM_QUEUE, FORM_ARRAY},
        {FORM_QUEUE, FORM_MULTIMAP},
        {FORM_WORDS, FORM_NUMBERED},
        {FORM_ARRAY, FORM_NUMBERED},
        {FORM_HASHED, FORM_NUMBERED},
        {FORM_FLAT, FORM_NUMBERED},
        {FORM_SHAPED, FORM_NUMBERED},
        {FORM_NUMBERED, MASK},
        {FORM_NUMBERED, FORM_WORDS},
        {FORM_NUMBERED, FORM_ARRAY},
        {FORM_NUMBERED, FORM_HASHED},
        {FORM_NUMBERED, FORM_MAP},
        {FORM_NUMBERED, FORM_MULTIMAP},
        {FORM_NUMBERED, FORM_NESTED},
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        if (!changes_seen[changes[i][0]][changes[i][1]])
            printf("no set went from form %u to form %u\n", changes[i][0], changes[i][1]);
    for (unsigned is_map = 0; is_map < 2; is_map++)
        for (KeyStyle from = 0; from < KEY_STYLES; from++)
            for (KeyStyle to = from == PLAIN_KEYS; to < KEY_STYLES; to++)
                if (!layouts_seen[is_map][from][to])
                    printf("no %s went from keys %u to keys %u\n", is_map ? "map" : "set", from,
                           to);
}

int main(int argc, char **argv)
{
    CHECK(argc >= 4);
    uint64_t seed = strtoull(argv[1], NULL, 10), rounds = strtoull(argv[2], NULL, 10);
    setl_memory_start();
    for (size_t i = 0; i < WITNESSES; i++)
        witnesses[i] =
            setl_string("a witness of holders, too long for any shape to keep as a key", 50 + i);
    if (seed % 2 == 0)
        seed_symbols();
    for (round_number = seed; round_number < seed + rounds; round_number++) {
        random_state = setl_hash_word(round_number);
        run_round(strtoull(argv[3], NULL, 10));
    }
    if (argc > 4)
        check_coverage();
    printf("%llu rounds agree\n", (unsigned long long)rounds);
    return 0;
}
