/* Chains of `+` on tuples or on strings, made in one step; value/pieces.h explains the operands.
 *
 * The pieces are measured and then copied once. If most of a long result lies in a source that
 * dies, the rest is put in and around that instead, so no chain costs more than its steps would. */
#include "runtime/builtins.h"
#include "runtime/operators/text.h"
#include "runtime/value/pieces.h"
#include "runtime/value/storage.h"
#include "runtime/value/tuple.h"
#include "runtime/value/watch.h"

#define SPECIALISED static inline __attribute__((always_inline))

typedef struct {
    Piece pieces[PIECES_MAX];
    size_t count, total;
    Value *operands, *plan;
} Chain;

/* What differs between tuples and strings. */
typedef struct {
    size_t short_length; /* up to which a copy is cheaper than planning how to avoid it */
    Value (*of_pieces)(const Piece *pieces, size_t count, size_t total);
    bool (*add_pieces)(const Piece *pieces, size_t count, size_t total);
    Value (*part)(Value whole, size_t start, size_t length);
    Value (*splice)(Value whole, size_t start, size_t length, Value consumed);
    Value (*join)(Value front, Value back);
} Sequences;

static Value splice_string(Value whole, size_t start, size_t length, Value consumed)
{
    whole = setl_string_splice(whole, start, length, consumed);
    setl_release(consumed);
    return whole;
}

static const Sequences tuples = {32,
                                 setl_tuple_of_pieces,
                                 setl_tuple_add_pieces,
                                 setl_tuple_part,
                                 setl_tuple_splice,
                                 setl_tuple_join};
static const Sequences strings = {
    128,           setl_string_of_pieces, setl_string_add_pieces, setl_string_part,
    splice_string, setl_string_join};

/* Reading the plan */

/* Bounds have been checked, so one that is not small is past every end. */
SPECIALISED Value *read_bounds(Piece *piece, unsigned form, size_t length, Value *next)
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

SPECIALISED Value *read_source(Chain *chain, Piece *piece, unsigned form, Value *next)
{
    unsigned earlier = form & PIECE_NUMBER;
    piece->is_all_of_source = (form & ~PIECE_IS_REVERSED) == PIECE_OF_SOURCE;
    if (!earlier) {
        piece->source = *next;
        return next + 1;
    }
    piece->source = chain->pieces[earlier - 1].source;
    chain->pieces[earlier - 1].is_all_of_source = false;
    return next;
}

SPECIALISED bool is_hole(const void *item, Layout layout)
{
    return layout == LAYOUT_WORDS ? *(const Value *)item == SETL_OM : setl_is_hole(item, layout);
}

/* A tuple does not end in om, before it is reversed or after. */
SPECIALISED void trim(Piece *piece, Layout layout)
{
    const char *items = piece->items;
    size_t count = piece->count, bytes = setl_layout_bytes(layout);
    while (count && UNLIKELY(is_hole(items + (count - 1) * bytes, layout)))
        count--;
    for (; piece->is_reversed && count && UNLIKELY(is_hole(items, layout)); count--) {
        items += bytes;
        piece->start++;
    }
    piece->items = items;
    piece->count = count;
}

SPECIALISED Value *read_tuple_piece(Chain *chain, Piece *piece, unsigned form, Value *next)
{
    piece->layout = LAYOUT_WORDS;
    if (!(form & PIECE_OF_SOURCE)) {
        piece->source = 0;
        piece->is_all_of_source = false;
        piece->count = form & PIECE_NUMBER;
        piece->items = next;
        next += piece->count;
        trim(piece, LAYOUT_WORDS);
        return next;
    }
    next = read_source(chain, piece, form, next);
    if (LIKELY(setl_is_object(piece->source))) {
        const Tuple *tuple = setl_as_tuple(piece->source);
        next = read_bounds(piece, form, tuple->length, next);
        piece->layout = setl_layout_of(tuple);
        piece->items = setl_item_address(tuple, piece->start);
        if (piece->layout == LAYOUT_WORDS)
            trim(piece, LAYOUT_WORDS);
        else if (UNLIKELY(setl_layout_has_records(piece->layout)))
            trim(piece, piece->layout);
        return next;
    }
    size_t length = piece->source == SETL_OM ? 0 : setl_tuple_length(piece->source);
    for (size_t i = 0; i < length; i++)
        piece->unpacked[i] = setl_packed_item(piece->source, (int)i);
    next = read_bounds(piece, form, length, next);
    piece->items = piece->unpacked + piece->start;
    return next;
}

SPECIALISED Value *read_string_piece(Chain *chain, Piece *piece, unsigned form, Value *next)
{
    if (!(form & PIECE_NUMBER) && UNLIKELY(!setl_is_short_string(*next)) &&
        UNLIKELY(!setl_is_object_of(*next, KIND_STRING))) {
        Value text = setl_str(*next);
        setl_release(*next);
        *next = text;
    }
    next = read_source(chain, piece, form, next);
    return read_bounds(piece, form, setl_string_length(piece->source), next);
}

SPECIALISED void read_chain(Chain *chain, size_t count, Value *operands, const Sequences *sort)
{
    Value *next = operands;
    Piece *piece = chain->pieces;
    size_t total = 0;
    uint64_t plan = operands[count - 1] >> 1 & ((UINT64_C(1) << PLAN_FLAGS_SHIFT) - 1);
    do {
        piece->is_reversed = plan & PIECE_IS_REVERSED;
        next = sort == &tuples ? read_tuple_piece(chain, piece, (uint8_t)plan, next)
                               : read_string_piece(chain, piece, (uint8_t)plan, next);
        total += piece++->count;
    } while (plan >>= 8);
    chain->count = (size_t)(piece - chain->pieces);
    chain->total = total;
    chain->operands = operands;
    chain->plan = next;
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
    return total ? sort->of_pieces(chain->pieces + from, to - from, total) : 0;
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
                              middle ? middle : sort->of_pieces(first, 0, 0));
    if (front)
        result = sort->join(front, result);
    return back ? sort->join(result, back) : result;
}

SPECIALISED Value joined(const Chain *chain, const Sequences *sort)
{
    const Piece *first = chain->pieces;
    Anchor anchor;
    Value result;
    if (first->is_all_of_source && !first->is_reversed &&
        sort->add_pieces(first, chain->count, chain->total))
        result = take_source(chain, first->source);
    else if (chain->total > sort->short_length && find_anchor(chain, &anchor))
        result = built_around(chain, sort, anchor);
    else
        result = sort->of_pieces(first, chain->count, chain->total);
    for (const Value *operand = chain->operands; operand < chain->plan; operand++)
        setl_release(*operand);
    return result;
}

/* Only an operand of the outermost operator can be om. That operator then faults as it would have,
 * unless it starts a sum. Nothing may be consumed first. */
__attribute__((cold)) static void check_ends(Chain *chain)
{
    Piece *pieces = chain->pieces;
    bool starts_with_om = pieces[0].source == SETL_OM;
    bool ends_with_om = pieces[chain->count - 1].source == SETL_OM;
    bool accumulates = *chain->plan >> 1 >> PLAN_FLAGS_SHIFT & PLAN_ACCUMULATES;
    if (accumulates && !ends_with_om)
        return;
    for (size_t i = 0; i < chain->count; i++)
        pieces[i].is_all_of_source = false;
    Value rest = setl_tuple_of_pieces(pieces, chain->count, chain->total);
    setl_release((accumulates ? setl_accumulate : setl_add)(starts_with_om ? SETL_OM : rest,
                                                            ends_with_om ? SETL_OM : rest));
}

Value setl_join_tuples(size_t count, Value *operands)
{
    Chain chain;
    read_chain(&chain, count, operands, &tuples);
    if (UNLIKELY(chain.pieces[0].source == SETL_OM ||
                 chain.pieces[chain.count - 1].source == SETL_OM))
        check_ends(&chain);
    return joined(&chain, &tuples);
}

Value setl_join_strings(size_t count, Value *operands)
{
    Chain chain;
    read_chain(&chain, count, operands, &strings);
    return joined(&chain, &strings);
}
