/* A chain of joins against its steps, and the word-wise string functions against plain loops. */
#include "runtime/value/compare.h"
#include "runtime/value/pieces.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "test/unit/value_check.h"

static size_t any_length(void)
{
    static const size_t bounds[] = {4, 10, 40, 400};
    return choose(bounds[choose(4)]);
}

static Value any_string(void)
{
    char bytes[400];
    size_t length = any_length();
    for (size_t i = 0; i < length; i++)
        bytes[i] = "ab \tZ\0\xe1"[choose(length % 2 ? 3 : 7)];
    return setl_string(bytes, length);
}

static Value any_item(size_t sort)
{
    switch (sort) {
    case 0:
        return setl_small((int64_t)choose(100));
    case 1:
        return setl_real((double)choose(9));
    case 2:
        return choose(3) ? setl_small(7) : SETL_OM;
    default:
        return any_string();
    }
}

static Value any_tuple(size_t usual_sort)
{
    size_t sort = choose(5) ? usual_sort : choose(4);
    Value tuple = setl_tuple_new(0);
    for (size_t left = any_length(); left; left--)
        tuple = setl_tuple_append(tuple, any_item(sort));
    return setl_tuple_trim(tuple);
}

typedef struct {
    bool is_text;
    size_t sort, count;
    Value operands[4 * PIECES_MAX], sources[PIECES_MAX];
    uint64_t plan;
    Value expected; /* which holds no source */
} Chain;

static Value copy_of(Value sequence)
{
    return setl_multiply(setl_retain(sequence), setl_small(1));
}

static Value add_bound(Chain *chain, unsigned *form, unsigned flag, Value source)
{
    if (choose(2))
        return SETL_ABSENT;
    *form |= flag;
    size_t length = (size_t)setl_small_value(setl_size(source));
    return chain->operands[chain->count++] =
               setl_small((int64_t)choose(length + 3) + (flag == PIECE_HAS_FIRST));
}

static Value add_items(Chain *chain, unsigned *form)
{
    Value *items = chain->operands + chain->count;
    *form = 1 + (unsigned)choose(3);
    for (size_t i = 0; i < *form; i++)
        items[i] = setl_retain(any_item(chain->sort));
    chain->count += *form;
    return setl_tuple_of(*form, items);
}

static Value add_part(Chain *chain, size_t index, unsigned *form)
{
    size_t earlier = choose(index + 1);
    Value source = earlier ? chain->sources[earlier - 1] : 0;
    *form = PIECE_OF_SOURCE | (source ? (unsigned)earlier : 0);
    if (!source)
        source = chain->sources[index] = chain->operands[chain->count++] =
            chain->is_text ? any_string() : any_tuple(chain->sort);
    Value first = add_bound(chain, form, PIECE_HAS_FIRST, source);
    Value part = setl_slice(copy_of(source), first, add_bound(chain, form, PIECE_HAS_LAST, source));
    if (choose(5))
        return part;
    *form |= PIECE_IS_REVERSED;
    return setl_reverse(part);
}

static void check_chain(void)
{
    Chain chain = {.is_text = choose(2), .sort = choose(4)};
    chain.expected = chain.is_text ? SETL_EMPTY_STRING : setl_tuple_new(0);
    for (size_t i = 0, pieces = 2 + choose(choose(2) ? 2 : PIECES_MAX - 1); i < pieces; i++) {
        unsigned form;
        Value piece =
            chain.is_text || choose(4) ? add_part(&chain, i, &form) : add_items(&chain, &form);
        chain.expected = setl_add(chain.expected, piece);
        chain.plan |= (uint64_t)form << 8 * i;
    }
    Value kept = chain.sources[0] && choose(2) ? setl_retain(chain.sources[0]) : SETL_EMPTY_STRING;
    Value before = copy_of(kept);
    chain.operands[chain.count++] = setl_small((int64_t)chain.plan);
    Value result =
        (chain.is_text ? setl_join_strings : setl_join_tuples)(chain.count, chain.operands);
    CHECK(setl_same(result, chain.expected) && setl_same(kept, before));
    const Value all[] = {result, chain.expected, kept, before};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        setl_release(all[i]);
}

static void check_texts(Value a, Value b)
{
    StringView left, right, upper;
    setl_string_view(a, &left);
    setl_string_view(b, &right);
    CHECK(setl_string_has(a, b) == !!memmem(left.bytes, left.length, right.bytes, right.length));
    int order =
        memcmp(left.bytes, right.bytes, left.length < right.length ? left.length : right.length);
    order = order ? order : (int)left.length - (int)right.length;
    CHECK((setl_string_order(a, b) > 0) == (order > 0) &&
          (setl_string_order(a, b) < 0) == (order < 0));

    Value changed = setl_to_upper(a), blank = setl_character(' ');
    setl_string_view(changed, &upper);
    CHECK(upper.length == left.length);
    for (size_t i = 0; i < left.length; i++)
        CHECK(upper.bytes[i] ==
              left.bytes[i] - (left.bytes[i] == 'a' || left.bytes[i] == 'b') * 32);
    Value fields = setl_split(a, blank), whole = setl_join(fields, blank);
    CHECK(setl_same(whole, a));
    const Value all[] = {a, b, changed, fields, whole};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        setl_release(all[i]);
}

static void check_all(void *rounds)
{
    for (size_t left = *(size_t *)rounds; left; left--) {
        check_chain();
        check_texts(any_string(), any_string());
    }
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_all);
}
