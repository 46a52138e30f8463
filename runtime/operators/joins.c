/* Chains of `+` on tuples or on strings, made in one step; value/pieces.h explains the operands.
 *
 * The pieces are measured and then copied once. If most of a long result lies in a source that
 * dies, the rest is put in and around that instead, so no chain costs more than its steps would. */
#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/operators/text.h"
#include "runtime/value/pieces.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "runtime/value/watch.h"

/* So many elements of a source from offset `start`, or else of `items`. The piece of a tuple does
 * not end in om. */
typedef struct {
    Value source;
    const Value *items;
    size_t start, count;
    bool is_reversed;
} Piece;

typedef struct {
    Piece pieces[PIECES_MAX];
    size_t count, total;
    Value *operands, *plan;
} Chain;

/* What differs between tuples and strings. */
typedef struct {
    size_t short_length;
    Value (*of_pieces)(const Piece *piece, const Piece *end, size_t total); /* which it borrows */
    Value (*part)(Value whole, size_t start, size_t length);
    Value (*splice)(Value whole, size_t start, size_t length, Value consumed);
    Value (*join)(Value front, Value back);
} Sequences;

static Value tuple_of_pieces(const Piece *piece, const Piece *end, size_t total)
{
    const Piece *longest = NULL;
    for (const Piece *each = piece; each < end; each++)
        if (each->source && (!longest || each->count > longest->count))
            longest = each;
    Value tuple = longest ? setl_tuple_like(longest->source, total) : setl_tuple_new(total);
    for (; piece < end; piece++)
        if (piece->items)
            for (size_t i = 0; i < piece->count; i++)
                tuple = setl_tuple_add_item(tuple, setl_retain(piece->items[i]));
        else
            tuple = (piece->is_reversed ? setl_tuple_add_reversed : setl_tuple_add_part)(
                tuple, piece->source, piece->start, piece->count);
    return tuple;
}

static Value piece_of_string(const Piece *piece)
{
    Value part = setl_substring(piece->source, piece->start, piece->count);
    return piece->is_reversed ? setl_string_reverse(part) : part;
}

static Value string_of_pieces(const Piece *piece, const Piece *end, size_t total)
{
    Value string = total > SHORT_STRING_MAX ? setl_string_to_fill(total) : SETL_EMPTY_STRING;
    if (!setl_is_object(string)) {
        for (; piece < end; piece++)
            string = setl_string_join(string, piece_of_string(piece));
        return string;
    }
    for (char *to = ((StringHead *)setl_object(string))->bytes; piece < end; to += piece++->count) {
        Value source = piece->is_reversed ? piece_of_string(piece) : setl_retain(piece->source);
        setl_put_text(to, source, piece->is_reversed ? 0 : piece->start, piece->count);
        setl_release(source);
    }
    return string;
}

static Value splice_string(Value whole, size_t start, size_t length, Value consumed)
{
    whole = setl_string_splice(whole, start, length, consumed);
    setl_release(consumed);
    return whole;
}

static const Sequences tuples = {SHORT_TUPLE_JOIN, tuple_of_pieces, setl_tuple_part,
                                 setl_tuple_splice, setl_tuple_join};
static const Sequences strings = {SHORT_STRING_JOIN, string_of_pieces, setl_string_part,
                                  splice_string, setl_string_join};

/* Reading the plan */

/* Bounds have been checked, so one that is not small is past every end. */
static Value *read_bounds(Piece *piece, unsigned form, size_t length, Value *next)
{
    size_t start = 0, end = length;
    if (form & PIECE_HAS_FIRST) {
        start = setl_is_small(*next) ? (size_t)setl_small_value(*next) - 1 : length;
        next++;
    }
    if (form & PIECE_HAS_LAST) {
        size_t last = (size_t)setl_small_value(*next++);
        end = last < length ? last : length;
    }
    piece->start = start < end ? start : 0;
    piece->count = start < end ? end - start : 0;
    return next;
}

static bool is_hole(const Piece *piece, size_t offset)
{
    if (piece->items)
        return piece->items[offset] == SETL_OM;
    return setl_tuple_has_hole(piece->source, piece->start + offset);
}

/* A tuple does not end in om, before it is reversed or after. */
static void trim(Piece *piece)
{
    while (piece->count && is_hole(piece, piece->count - 1))
        piece->count--;
    for (; piece->is_reversed && piece->count && is_hole(piece, 0); piece->count--)
        piece->start++;
}

static Value *read_piece(Chain *chain, Piece *piece, unsigned form, Value *next, bool is_text)
{
    size_t number = form & PIECE_NUMBER;
    *piece = (Piece){.is_reversed = form & PIECE_IS_REVERSED};
    if (!(form & PIECE_OF_SOURCE)) {
        piece->items = next;
        piece->count = number;
        return next + number;
    }
    if (is_text && !number && setl_kind(*next) != KIND_STRING) {
        Value text = setl_str(*next);
        setl_release(*next);
        *next = text;
    }
    Value source = piece->source = number ? chain->pieces[number - 1].source : *next++;
    size_t length = is_text             ? setl_string_length(source)
                    : source == SETL_OM ? 0
                                        : setl_tuple_length(source);
    return read_bounds(piece, form, length, next);
}

static void read_chain(Chain *chain, size_t count, Value *operands, bool is_text)
{
    uint64_t plan = operands[count - 1] >> 1 & ((UINT64_C(1) << PLAN_FLAGS_SHIFT) - 1);
    chain->operands = chain->plan = operands;
    chain->count = chain->total = 0;
    do {
        Piece *piece = &chain->pieces[chain->count++];
        chain->plan = read_piece(chain, piece, (uint8_t)plan, chain->plan, is_text);
        if (!is_text)
            trim(piece);
        chain->total += piece->count;
    } while (plan >>= 8);
}

/* Building around a source */

/* The pieces of one source that stay where they are: one, or two in their order. */
typedef struct {
    size_t first, last, length;
} Anchor;

static Anchor anchor_at(const Chain *chain, size_t first)
{
    const Piece *piece = &chain->pieces[first];
    Anchor best = {first, first, piece->count};
    for (size_t last = first + 1; last < chain->count; last++) {
        const Piece *later = &chain->pieces[last];
        if (later->source == piece->source && !later->is_reversed &&
            later->start >= piece->start + piece->count &&
            piece->count + later->count > best.length)
            best = (Anchor){first, last, piece->count + later->count};
    }
    return best;
}

/* A piece that is the whole result need not die: it is shared, or becomes a window. */
static bool find_anchor(const Chain *chain, Anchor *best)
{
    best->length = 0;
    for (size_t i = 0; i < chain->count; i++) {
        const Piece *piece = &chain->pieces[i];
        if (!piece->source || !setl_is_object(piece->source) || piece->is_reversed ||
            !piece->count ||
            !(setl_object(piece->source)->holders == 1 || setl_is_watched(piece->source) ||
              piece->count == chain->total))
            continue;
        Anchor anchor = anchor_at(chain, i);
        if (anchor.length > best->length)
            *best = anchor;
    }
    return 2 * best->length >= chain->total;
}

static Value joined_run(const Chain *chain, const Sequences *sort, size_t from, size_t to)
{
    size_t total = 0;
    for (size_t i = from; i < to; i++)
        total += chain->pieces[i].count;
    return total ? sort->of_pieces(chain->pieces + from, chain->pieces + to, total) : 0;
}

/* Takes over the operands' count on a source. */
static Value take_source(const Chain *chain, Value source)
{
    Value *operand = chain->operands;
    while (*operand != source)
        operand++;
    *operand = SETL_OM;
    return source;
}

/* All the rest is copied first, since it may come from that source too. */
static Value built_around(const Chain *chain, const Sequences *sort, Anchor anchor)
{
    const Piece *first = &chain->pieces[anchor.first], *last = &chain->pieces[anchor.last];
    Value front = joined_run(chain, sort, 0, anchor.first);
    Value middle = joined_run(chain, sort, anchor.first + 1, anchor.last);
    Value back = joined_run(chain, sort, anchor.last + 1, chain->count);
    size_t extent = last->start + last->count - first->start;
    Value result = sort->part(take_source(chain, first->source), first->start, extent);
    if (middle || extent > anchor.length)
        result = sort->splice(result, first->count, extent - anchor.length,
                              middle ? middle : sort->of_pieces(first, first, 0));
    if (front)
        result = sort->join(front, result);
    return back ? sort->join(result, back) : result;
}

/* For the profiler: would a piece have stayed where it is, had its source died? */
static void note_copy(const Chain *chain)
{
    for (const Piece *piece = chain->pieces; piece < chain->pieces + chain->count; piece++)
        if (piece->source && setl_is_object(piece->source) && !piece->is_reversed &&
            2 * piece->count > chain->total && setl_object(piece->source)->holders > 1)
            setl_note_copy(setl_kind(piece->source), piece->count);
}

static Value joined(const Chain *chain, const Sequences *sort)
{
    Anchor anchor;
    Value result;
    if (chain->total > sort->short_length && find_anchor(chain, &anchor)) {
        result = built_around(chain, sort, anchor);
    } else {
        note_copy(chain);
        result = sort->of_pieces(chain->pieces, chain->pieces + chain->count, chain->total);
    }
    for (const Value *operand = chain->operands; operand < chain->plan; operand++)
        setl_release(*operand);
    return result;
}

/* Only an operand of the outermost operator can be om. That operator then faults as it would have,
 * unless it starts a sum. Nothing may be consumed first. */
__attribute__((cold)) static void check_ends(const Chain *chain)
{
    const Piece *pieces = chain->pieces;
    bool starts_with_om = pieces[0].source == SETL_OM;
    bool ends_with_om = pieces[chain->count - 1].source == SETL_OM;
    bool accumulates = *chain->plan >> 1 >> PLAN_FLAGS_SHIFT & PLAN_ACCUMULATES;
    if (accumulates && !ends_with_om)
        return;
    Value rest = tuple_of_pieces(pieces, pieces + chain->count, chain->total);
    setl_release((accumulates ? setl_accumulate : setl_add)(starts_with_om ? SETL_OM : rest,
                                                            ends_with_om ? SETL_OM : rest));
}

Value setl_join_tuples(size_t count, Value *operands)
{
    Chain chain;
    read_chain(&chain, count, operands, false);
    if (UNLIKELY(chain.pieces[0].source == SETL_OM ||
                 chain.pieces[chain.count - 1].source == SETL_OM))
        check_ends(&chain);
    return joined(&chain, &tuples);
}

Value setl_join_strings(size_t count, Value *operands)
{
    Chain chain;
    read_chain(&chain, count, operands, true);
    return joined(&chain, &strings);
}
