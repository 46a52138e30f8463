/* Chains of joins. The pieces are measured inline, and a short result is then filled in turn. */
#include "codegen/builtins/pieces.h"
#include "codegen/llvm/paths/runs.h"

typedef struct {
    PlannedPiece pieces[PIECES_MAX];
    Stretch parts[PIECES_MAX];
    size_t count;
} Chain;

static bool is_whole(PlannedPiece piece)
{
    return !piece.item_count && !piece.first && !piece.last && !piece.is_reversed;
}

static bool may_have_source(const Path *p, PlannedPiece piece, uint32_t encodings)
{
    return (piece.item_count || may_have(p, piece.source, encodings)) &&
           (!piece.first || may_have(p, piece.first, AS_SMALL));
}

static bool may_have_sources(const Path *p, const Chain *chain, uint32_t encodings)
{
    for (const PlannedPiece *piece = chain->pieces; piece < chain->pieces + chain->count; piece++)
        if (!may_have_source(p, *piece, encodings))
            return false;
    return true;
}

/* Its bounds have been checked. An empty one starts at 0. */
static Stretch guard_bounds(Path *p, PlannedPiece piece, LLVMValueRef end)
{
    Lowering *lw = p->lw;
    LLVMValueRef zero = constant(lw, 0);
    if (piece.last)
        end = call_intrinsic(lw, "llvm.umin", VALUES(end, halved(lw, guard_small(p, piece.last))));
    if (!piece.first)
        return (Stretch){zero, end};
    LLVMValueRef start = guard_offset(p, piece.first);
    return (Stretch){choose(lw, compare(lw, LLVMIntULT, start, end), start, zero),
                     call_intrinsic(lw, "llvm.usub.sat", VALUES(end, start))};
}

static LLVMValueRef length_from(Lowering *lw, const Chain *chain, size_t first)
{
    LLVMValueRef total = constant(lw, 0);
    for (size_t i = first; i < chain->count; i++)
        total = binary(lw, LLVMAdd, total, chain->parts[i].length);
    return total;
}

/* Is the first piece all of a source that no other needs? */
static bool extends_first(const Chain *chain)
{
    for (size_t i = 1; i < chain->count; i++)
        if (chain->pieces[i].source == chain->pieces[0].source)
            return false;
    return is_whole(chain->pieces[0]);
}

/* Tuples */

static Stretch guard_tuple_piece(Path *p, PlannedPiece piece)
{
    Lowering *lw = p->lw;
    for (size_t i = 0; i < piece.item_count; i++)
        guard_encoding(p, piece.source + i, ~(uint32_t)AS_OM);
    if (piece.item_count)
        return (Stretch){NULL, constant(lw, piece.item_count)};
    guard_encoding(p, piece.source, AS_ARRAY);
    return guard_bounds(p, piece, size_of_object(lw, word_of(p, piece.source), AS_ARRAY));
}

static LLVMValueRef with_piece(Path *p, LLVMValueRef tuple, PlannedPiece piece, Stretch part)
{
    Lowering *lw = p->lw;
    if (!piece.item_count)
        return call_runtime(lw, piece.is_reversed ? RT_TUPLE_ADD_REVERSED : RT_TUPLE_ADD_PART,
                            VALUES(tuple, word_of(p, piece.source), part.start, part.length));
    for (size_t i = 0; i < piece.item_count; i++)
        tuple = call_runtime(lw, RT_TUPLE_ADD_ITEM, VALUES(tuple, take_word(p, piece.source + i)));
    return tuple;
}

static bool is_made_at_once(const Chain *chain)
{
    for (const PlannedPiece *piece = chain->pieces; piece < chain->pieces + chain->count; piece++)
        if (piece->is_reversed || piece->item_count > 1)
            return false;
    return chain->count == 2;
}

static LLVMValueRef of_two_pieces(Path *p, const Chain *chain)
{
    Lowering *lw = p->lw;
    const PlannedPiece *pieces = chain->pieces;
    const Stretch *parts = chain->parts;
    if (!pieces[0].item_count && !pieces[1].item_count)
        return call_runtime(lw, RT_TUPLE_OF_TWO,
                            VALUES(word_of(p, pieces[0].source), parts[0].start, parts[0].length,
                                   word_of(p, pieces[1].source), parts[1].start, parts[1].length));
    size_t part = pieces[0].item_count;
    LLVMValueRef item = take_word(p, pieces[!part].source);
    return call_runtime(lw, RT_TUPLE_OF_ITEM_AND_PART,
                        VALUES(item, word_of(p, pieces[part].source), parts[part].start,
                               parts[part].length, LLVMConstInt(lw->i8, part, false)));
}

/* A sum that starts from om starts from nothing. Another source stands in for it. */
static Run guard_run_or_om(Path *p, Layout layout, const Chain *chain)
{
    Lowering *lw = p->lw;
    size_t other = chain->pieces[chain->count - 1].source;
    guard_encoding(p, 0, AS_ARRAY | AS_OM);
    guard_encoding(p, other, AS_ARRAY);
    LLVMValueRef is_om = compare_to(lw, LLVMIntEQ, word_of(p, 0), SETL_OM), zero = constant(lw, 0);
    LLVMValueRef array = choose(lw, is_om, word_of(p, other), word_of(p, 0));
    Stretch all = {zero, choose(lw, is_om, zero, size_of_object(lw, array, AS_ARRAY))};
    return guard_part_run(p, layout, array, all, false);
}

static bool may_start_from_om(const Path *p, const Chain *chain)
{
    PlannedPiece last = chain->pieces[chain->count - 1];
    return plan_accumulates(p->inst) && is_whole(chain->pieces[0]) && may_have(p, 0, AS_OM) &&
           !last.item_count && last.source;
}

static bool may_be_runs(const Path *p, const Chain *chain, bool starts_from_om)
{
    size_t runs = 0;
    for (size_t i = 0; i < chain->count; i++) {
        PlannedPiece piece = chain->pieces[i];
        runs += piece.item_count ? piece.item_count : 1;
        if (!may_have_source(p, piece, !i && starts_from_om ? AS_ARRAY | AS_OM : AS_ARRAY))
            return false;
    }
    return runs <= PATH_OPERANDS;
}

bool runs_pieces(Path *p)
{
    Chain chain;
    chain.count = read_plan(p->inst, chain.pieces);
    Layout layout = layout_of_runs(p);
    bool starts_from_om = may_start_from_om(p, &chain);
    if (layout == LAYOUT_COUNT || !may_be_runs(p, &chain, starts_from_om))
        return false;
    Run runs[PATH_OPERANDS], *next = runs;
    if (starts_from_om)
        *next++ = guard_run_or_om(p, layout, &chain);
    for (size_t i = starts_from_om; i < chain.count; i++) {
        PlannedPiece piece = chain.pieces[i];
        Stretch part = guard_tuple_piece(p, piece);
        if (!piece.item_count)
            *next++ = guard_part_run(p, layout, word_of(p, piece.source), part, piece.is_reversed);
        for (size_t j = 0; j < piece.item_count; j++)
            *next++ = guard_item_run(p, layout, piece.source + j);
    }
    bool may_grow_in_place = extends_first(&chain) && p->operands[0].is_owned;
    return yield_runs(p, layout, runs, (size_t)(next - runs),
                      may_grow_in_place ? AVOIDABLE_RUNS_MAX : COPIED_RUNS_MAX);
}

bool tuple_pieces(Path *p)
{
    Lowering *lw = p->lw;
    Chain chain;
    chain.count = read_plan(p->inst, chain.pieces);
    const PlannedPiece *model = chain.pieces;
    while (model < chain.pieces + chain.count && model->item_count)
        model++;
    if (model == chain.pieces + chain.count || !may_have_sources(p, &chain, AS_ARRAY))
        return false;
    for (size_t i = 0; i < chain.count; i++)
        chain.parts[i] = guard_tuple_piece(p, chain.pieces[i]);
    size_t kept = extends_first(&chain);
    LLVMValueRef added = length_from(lw, &chain, kept);
    branch_on(p, compare_to(lw, LLVMIntULE, added, SHORT_TUPLE_JOIN));
    if (is_made_at_once(&chain) && !(kept && p->operands[0].is_owned))
        return yield(p, of_two_pieces(p, &chain), REPR_WORD);
    LLVMValueRef tuple =
        kept ? call_runtime(lw, RT_TUPLE_WITH_ROOM, VALUES(take_word(p, 0), added))
             : call_runtime(lw, RT_TUPLE_LIKE, VALUES(word_of(p, model->source), added));
    for (size_t i = kept; i < chain.count; i++)
        tuple = with_piece(p, tuple, chain.pieces[i], chain.parts[i]);
    return yield(p, tuple, REPR_WORD);
}

/* Strings */

/* For a piece that is known to fit a word. */
static LLVMValueRef short_piece(Path *p, PlannedPiece piece, Stretch part)
{
    Lowering *lw = p->lw;
    LLVMValueRef string = word_of(p, piece.source);
    if (is_whole(piece))
        return string;
    Join join = {0};
    if (may_have(p, piece.source, AS_STRING)) {
        LLVMBasicBlockRef in_word = add_block(lw, "");
        go_on_if(lw, has_encoding(lw, string, p->operands[piece.source].encodings, AS_STRING),
                 in_word, false);
        join_add(lw, &join, short_part_of_object(lw, string, part));
        go_on_in(lw, in_word);
    }
    join_add(lw, &join, short_part(lw, string, part));
    return join_finish(lw, &join);
}

static bool may_fit_word(const Path *p, const Chain *chain)
{
    for (const PlannedPiece *piece = chain->pieces; piece < chain->pieces + chain->count; piece++)
        if (is_whole(*piece) && !may_have(p, piece->source, AS_SHORT_STRING))
            return false;
    return true;
}

static void yield_in_word(Path *p, const Chain *chain)
{
    LLVMValueRef word = constant(p->lw, SETL_EMPTY_STRING);
    for (size_t i = 0; i < chain->count; i++)
        word = joined_words(p->lw, word, short_piece(p, chain->pieces[i], chain->parts[i]));
    yield(p, word, REPR_WORD);
}

static bool yield_in_cell(Path *p, const Chain *chain, LLVMValueRef total)
{
    Lowering *lw = p->lw;
    branch_on(p, compare_to(lw, LLVMIntULE, total, SHORT_STRING_JOIN));
    LLVMValueRef string = call_runtime(lw, RT_STRING_TO_FILL, 1, &total);
    LLVMValueRef to = field(lw, object_of(lw, string), sizeof(StringHead));
    for (size_t i = 0; i < chain->count; i++) {
        PlannedPiece piece = chain->pieces[i];
        Stretch part = chain->parts[i];
        if (may_have(p, piece.source, AS_STRING))
            call_runtime(lw, RT_PUT_TEXT,
                         VALUES(to, word_of(p, piece.source), part.start, part.length));
        else
            store_text(lw, short_piece(p, piece, part), to);
        to = address(lw, to, part.length);
    }
    return yield(p, string, REPR_WORD);
}

bool string_pieces(Path *p)
{
    Lowering *lw = p->lw;
    Chain chain;
    chain.count = read_plan(p->inst, chain.pieces);
    for (size_t i = 0; i < chain.count; i++)
        if (chain.pieces[i].is_reversed)
            return false;
    if (!may_have_sources(p, &chain, AS_TEXT))
        return false;
    for (size_t i = 0; i < chain.count; i++) {
        PlannedPiece piece = chain.pieces[i];
        guard_encoding(p, piece.source, AS_TEXT);
        chain.parts[i] = guard_bounds(p, piece, size_of_string(p, piece.source));
    }
    LLVMValueRef total = length_from(lw, &chain, 0);
    if (may_fit_word(p, &chain)) {
        LLVMBasicBlockRef is_long = add_block(lw, "");
        go_on_if(lw, compare_to(lw, LLVMIntULE, total, SHORT_STRING_MAX), is_long, false);
        yield_in_word(p, &chain);
        go_on_in(lw, is_long);
    }
    return yield_in_cell(p, &chain, total);
}
