/* Values of every form come out of a parcel as they went in. The argument is the number of rounds.
 */
#include "runtime/parallel/parcel.h"
#include "runtime/parallel/plain_sets.h"
#include "runtime/set/shaped.h"
#include "runtime/value/exotic.h"
#include "test/unit/set_members.h"
#include "test/unit/value_check.h"

static Tray *tray; /* many of the values outgrow it */
static size_t parcels, parcels_on_tray;
static unsigned plain_forms;

static Message *pack(Value v, Value known, int64_t budget)
{
    Common common = {NULL, known, setl_tray_for(tray, ++parcels / 3)};
    return setl_pack((Header){0}, NULL, v, common, budget);
}

static Value carried(Value v, Value known, size_t *bytes)
{
    Message *message = pack(v, known, INT64_MAX);
    CHECK(message);
    *bytes = message->header.length;
    parcels_on_tray += message->header.on_tray != NULL;
    Value copy = setl_unpack(setl_message_body(message), (Common){NULL, known, NULL});
    setl_message_release(message);
    CHECK(copy);
    return copy;
}

/* A set that came as its memory must own all of that, and still take updates. */
static void check_copy_is_its_own(Value set, Value copy)
{
    Span spans[MOST_SPANS];
    if (setl_plain_spans(set, spans)) {
        plain_forms |= 1U << form_of(as_set(set));
        CHECK(form_of(as_set(copy)) == form_of(as_set(set)));
    }
    memset(tray->words, 0, tray->room * sizeof *tray->words);
    for (size_t i = 0; i < count_of(set); i++)
        copy = setl_set_less(copy, setl_set_member(set, i));
    CHECK(copy == SETL_EMPTY_SET);
}

static void check_travels(Value v, Value known)
{
    size_t bytes;
    Value copy = carried(v, known, &bytes);
    CHECK(setl_same(copy, v) && setl_hash(copy) == setl_hash(v));
    if (setl_is_object_of(v, KIND_TUPLE))
        CHECK(setl_layout_of((Tuple *)setl_object(v)) ==
              setl_layout_of((Tuple *)setl_object(copy)));
    if (setl_is_object_of(v, KIND_SET) && setl_object(copy)->holders == 1)
        check_copy_is_its_own(v, copy);
    else
        setl_release(copy);
}

static unsigned check_random_values(Value nothing)
{
    choose_members(below(2));
    Value set = SETL_EMPTY_SET, tuple = setl_tuple_new(0);
    for (size_t count = below(2) ? below(12) : below(1500); count--;) {
        Value member = member_source();
        tuple = setl_tuple_append(tuple, setl_retain(member));
        set = setl_set_with(set, member);
    }
    tuple = setl_tuple_trim(tuple);
    if (member_source == pair && below(2) && setl_test_map(set) == SETL_TRUE)
        setl_release(setl_image(set, setl_small(1)));
    unsigned form = setl_is_object(set) ? 1U << form_of(as_set(set)) : 0;
    Value known = setl_tuple_of(1, (Value[]){witness()});
    Value both = setl_pair(setl_retain(set), setl_wrap(KIND_USER, 1001, setl_retain(tuple)));
    Value all[] = {set, tuple, both, known};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        check_travels(all[i], i % 2 ? known : nothing);
    members_release(all, COUNT_OF(all));
    for (size_t i = 0; i < WITNESSES; i++)
        CHECK(setl_object(witnesses[i])->holders == 1);
    return form;
}

/* Its keys are dense, sparse or coded. One value may be what cannot travel as a word. */
static void check_map(int64_t stride, bool has_pairs, Value stranger, Value nothing)
{
    Value map = SETL_EMPTY_SET;
    for (int64_t i = 0; i < 400; i++) {
        Value key = has_pairs ? setl_pair(setl_small(i / 20 * stride), setl_small(i % 20))
                              : setl_small(i * stride);
        map =
            setl_store(map, key, i == 200 && stranger ? setl_retain(stranger) : setl_real(i + 0.5));
        setl_release(key);
    }
    Span spans[MOST_SPANS];
    CHECK(!setl_plain_spans(map, spans) == (stranger != 0));
    check_travels(map, nothing);
    setl_release(map);
}

static void check_plain_sets(Value nothing)
{
    Value strangers[] = {0, witnesses[0], setl_set_with(SETL_EMPTY_SET, setl_character('a'))};
    for (size_t i = 0; i < 4 * COUNT_OF(strangers); i++)
        check_map(i % 2 ? 1000003 : 1, i / 2 % 2, strangers[i / 4], nothing);
    check_travels(setl_set_progression(1, 1000, 100), nothing);
}

/* Spelled out, this would have 2^100 leaves. */
static unsigned check_record(Value nothing)
{
    Value name = setl_string_from_c("a long name"), record = setl_map_of_name(name, witness());
    record = setl_map_put(record, setl_character('x'), point());
    check_travels(record, nothing);
    size_t bytes;
    CHECK(is_shaped(carried(record, nothing, &bytes)));
    return 1U << form_of(as_set(record));
}

static void check_sharing_is_kept(Value nothing)
{
    Value tree = setl_string_from_c("a leaf that is an Object");
    for (int i = 0; i < 100; i++)
        tree = setl_pair(setl_retain(tree), tree);
    size_t bytes;
    Value copy = carried(tree, nothing, &bytes);
    CHECK(bytes < 2000 && setl_tuple_item(copy, 0) == setl_tuple_item(copy, 1));
    Value known = setl_tuple_of(1, (Value[]){setl_retain(tree)});
    CHECK(carried(tree, known, &bytes) == tree && bytes == sizeof(uint64_t));
}

static void check_revision(void)
{
    Value rows = setl_tuple_new(0);
    for (int64_t i = 0; i < 50; i++)
        rows = setl_tuple_append(rows, setl_tuple_progression(i, 1, 1000));
    Value known = setl_tuple_of(1, (Value[]){setl_retain(rows)});
    rows = setl_store(setl_store(rows, setl_small(1), SETL_OM), setl_small(60), witness());
    size_t bytes;
    Value copy = carried(rows, known, &bytes);
    CHECK(bytes < 1000 && setl_same(copy, rows));
    CHECK(setl_tuple_item(copy, 7) == setl_tuple_item(rows, 7));
}

static void check_budget(Value nothing)
{
    Value numbers = setl_set_progression(1, 1000, 100000);
    CHECK(!pack(numbers, nothing, 100000));
    CHECK(setl_object(numbers)->holders == 1);
    check_travels(numbers, nothing);
}

static void check_all(void *rounds)
{
    unsigned forms = 0;
    tray = setl_tray_new(8192);
    Value nothing = setl_tuple_new(0);
    for (size_t i = 0; i < WITNESSES; i++)
        witnesses[i] =
            setl_string("a witness of holders, too long for any shape to keep as a key", 50 + i);
    for (round_number = 1; round_number <= *(size_t *)rounds; round_number++) {
        random_state = setl_hash_word(round_number);
        forms |= check_random_values(nothing);
    }
    forms |= check_record(nothing);
    for (Form form = 0; form < FORM_WALKER; form++)
        CHECK(forms >> form & 1 || form == FORM_NESTED || form == FORM_QUEUE ||
              form == FORM_NUMBERED);
    check_plain_sets(nothing);
    CHECK(plain_forms == (1U << FORM_WORDS | 1U << FORM_BITSET | 1U << FORM_HASHED |
                          1U << FORM_MAP | 1U << FORM_FLAT | 1U << FORM_WIDE));
    CHECK(parcels_on_tray > parcels / 4 && parcels_on_tray < parcels);
    check_sharing_is_kept(nothing);
    check_revision();
    check_budget(nothing);
    puts("all arrived");
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_all);
}
