/* Values of every form come out of a parcel as they went in. The argument is the number of rounds.
 */
#include "runtime/parallel/parcel.h"
#include "runtime/value/exotic.h"
#include "test/unit/set_members.h"
#include "test/unit/value_check.h"

static Message *pack(Value v, Value known, int64_t budget)
{
    return setl_pack((Header){0}, v, (Common){NULL, known}, budget);
}

static Value carried(Value v, Value known, size_t *bytes)
{
    Message *message = pack(v, known, INT64_MAX);
    CHECK(message);
    *bytes = message->header.length;
    Value copy = setl_unpack(message->body, (Common){NULL, known});
    setl_message_release(message);
    CHECK(copy);
    return copy;
}

static void check_travels(Value v, Value known)
{
    size_t bytes;
    Value copy = carried(v, known, &bytes);
    CHECK(setl_same(copy, v) && setl_hash(copy) == setl_hash(v));
    if (setl_is_object_of(v, KIND_TUPLE))
        CHECK(setl_layout_of((Tuple *)setl_object(v)) ==
              setl_layout_of((Tuple *)setl_object(copy)));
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

/* Spelled out, this would have 2^100 leaves. */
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
    Value nothing = setl_tuple_new(0);
    for (size_t i = 0; i < WITNESSES; i++)
        witnesses[i] = setl_string("a witness of holders", 10 + i);
    for (round_number = 1; round_number <= *(size_t *)rounds; round_number++) {
        random_state = setl_hash_word(round_number);
        forms |= check_random_values(nothing);
    }
    for (Form form = 0; form < FORM_WALKER; form++)
        CHECK(forms >> form & 1 || form == FORM_NESTED);
    check_sharing_is_kept(nothing);
    check_budget(nothing);
    puts("all arrived");
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_all);
}
