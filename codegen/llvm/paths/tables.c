#include "codegen/llvm/paths/tables.h"

#include "codegen/analysis/heat.h"
#include "codegen/llvm/paths/map_views.h"
#include "runtime/set/key_layout.h"
#include "runtime/value/layout.h"
#include "runtime/value/text_hash.h"

LLVMValueRef set_pointer(Lowering *lw, LLVMValueRef set, size_t offset)
{
    return load(lw, lw->ptr, field(lw, set, offset), SORT_POINTER);
}

LLVMValueRef set_word(Lowering *lw, LLVMValueRef set, size_t offset)
{
    return load(lw, lw->i64, field(lw, set, offset), SORT_KIND);
}

LLVMValueRef set_size(Lowering *lw, LLVMValueRef set, size_t offset)
{
    return widened(lw, load(lw, lw->i32, field(lw, set, offset), SORT_KIND));
}

LLVMValueRef set_count(Lowering *lw, LLVMValueRef set, size_t offset)
{
    return load(lw, lw->i32, field(lw, set, offset), SORT_LENGTH);
}

void store_set_count(Lowering *lw, LLVMValueRef set, size_t offset, LLVMValueRef count)
{
    store(lw, count, field(lw, set, offset), SORT_LENGTH);
}

LLVMValueRef set_byte(Lowering *lw, LLVMValueRef set, size_t offset)
{
    return load(lw, lw->i8, field(lw, set, offset), SORT_KIND);
}

LLVMValueRef set_has_form(Lowering *lw, LLVMValueRef set, unsigned form)
{
    return compare_to(lw, LLVMIntEQ, set_byte(lw, set, offsetof(Object, flags)), form);
}

LLVMValueRef has_one_holder(Lowering *lw, LLVMValueRef set)
{
    return compare_to(lw, LLVMIntEQ, load(lw, lw->i32, set, SORT_HOLDERS), 1);
}

LLVMValueRef has_form_of_map(Lowering *lw, LLVMValueRef set, unsigned forms)
{
    if (forms != (VIEWS_VALUES | VIEWS_IMAGES))
        return set_has_form(lw, set,
                            forms == VIEWS_VALUES ? in_set.forms.map : in_set.forms.multimap);
    return binary(lw, LLVMOr, set_has_form(lw, set, in_set.forms.map),
                  set_has_form(lw, set, in_set.forms.multimap));
}

void guard_updatable(Path *p, LLVMValueRef set, size_t retired)
{
    Lowering *lw = p->lw;
    guard(p, has_one_holder(lw, set));
    LLVMValueRef ordered = widened(lw, set_count(lw, set, offsetof(SetHead, ordered)));
    guard(p, compare_to(lw, LLVMIntEQ, binary(lw, LLVMOr, ordered, set_word(lw, set, retired)), 0));
    store_set_count(lw, set, in_set.hash, LLVMConstNull(lw->i32));
}

LLVMValueRef word_at(Lowering *lw, LLVMValueRef words, LLVMValueRef index)
{
    return LLVMBuildInBoundsGEP2(lw->builder, lw->i64, words, &index, 1, "");
}

LLVMValueRef word_of_bits(Lowering *lw, LLVMValueRef map, LLVMValueRef slot)
{
    return word_at(lw, set_pointer(lw, map, in_set.table.slots),
                   binary(lw, LLVMAdd, set_size(lw, map, in_set.table.size),
                          binary_by(lw, LLVMLShr, slot, 6)));
}

void fetch_line(Lowering *lw, LLVMValueRef address)
{
    call_intrinsic(lw, "llvm.prefetch",
                   VALUES(address, LLVMConstNull(lw->i32), LLVMConstInt(lw->i32, 3, false),
                          LLVMConstInt(lw->i32, 1, false)));
}

/* Hashed tables */

bool is_worth_probing(const Path *p, const Key *key)
{
    const NaturalLoop *loop = p->inst->block->loop;
    if (key->signature && !key->may_pack)
        return loop || p->inst->block->heat >= LEAST_GUESSED_HEAT;
    /* A typed version lies inside its loop, and leaves hashed tables to the general one. */
    return loop && (!loop->has_inner || loop->header->last->op == IR_SPECULATE) &&
           (key->signature || key->encodings != AS_SMALL || p->inst->op == IR_PLACE);
}

/* As setl_hash_word. */
static LLVMValueRef hash_word(Lowering *lw, LLVMValueRef word)
{
    LLVMValueRef wide = LLVMBuildZExt(lw->builder, word, LLVMInt128TypeInContext(lw->context), "");
    LLVMValueRef product = binary_by(lw, LLVMMul, wide, HASH_FOLDING_FACTOR);
    LLVMValueRef folded = binary(lw, LLVMXor, product, binary_by(lw, LLVMLShr, product, 64));
    return binary_by(lw, LLVMMul, LLVMBuildTrunc(lw->builder, folded, lw->i64, ""),
                     HASH_FINAL_FACTOR);
}

static LLVMValueRef tag_of_hash(Lowering *lw, LLVMValueRef hash)
{
    LLVMValueRef tag = LLVMBuildTrunc(
        lw->builder, binary_by(lw, LLVMLShr, hash, in_set.table.tag_shift), lw->i8, "");
    return call_intrinsic(lw, "llvm.umax",
                          VALUES(tag, LLVMConstInt(lw->i8, in_set.table.first_tag, false)));
}

/* As group_match. */
static LLVMValueRef slots_with_tag(Lowering *lw, LLVMValueRef tags, LLVMValueRef tag)
{
    unsigned count = in_set.table.group_slots;
    LLVMValueRef all = in_all_lanes(lw, tag, count);
    return widened(lw, LLVMBuildBitCast(lw->builder, compare(lw, LLVMIntEQ, tags, all),
                                        LLVMIntTypeInContext(lw->context, count), ""));
}

static LLVMValueRef group_at(Lowering *lw, LLVMValueRef set, LLVMValueRef first_slot)
{
    LLVMValueRef tags =
        load(lw, LLVMVectorType(lw->i8, in_set.table.group_slots),
             address(lw, set_pointer(lw, set, in_set.table.tags), first_slot), SORT_KIND);
    LLVMSetAlignment(tags, 1);
    return tags;
}

/* The slot of a word, if it is the first with its tag in its first group, as it nearly always is.
 */
static LLVMValueRef probe(Lowering *lw, LLVMValueRef set, LLVMValueRef word, unsigned width,
                          LLVMBasicBlockRef absent, LLVMBasicBlockRef unsure)
{
    LLVMValueRef hash =
        hash_word(lw, binary(lw, LLVMAdd, word, set_word(lw, set, in_set.table.salt)));
    LLVMValueRef tag = tag_of_hash(lw, hash);
    LLVMValueRef home =
        binary(lw, LLVMLShr, hash, widened(lw, set_byte(lw, set, in_set.table.shift)));
    LLVMValueRef group = binary_by(lw, LLVMAnd, home, -(uint64_t)in_set.table.group_slots);
    LLVMValueRef slots = set_pointer(lw, set, in_set.table.slots);
    LLVMValueRef line = binary_by(lw, LLVMAnd, home, -(uint64_t)in_set.table.line_slots);
    fetch_line(lw, word_at(lw, slots, binary_by(lw, LLVMMul, line, width)));
    LLVMValueRef tags = group_at(lw, set, group), hits = slots_with_tag(lw, tags, tag);

    LLVMBasicBlockRef tagged = add_block(lw, "tagged");
    go_on_if(lw, compare_to(lw, LLVMIntEQ, hits, 0), tagged, false);
    LLVMValueRef empty =
        slots_with_tag(lw, tags, LLVMConstInt(lw->i8, in_set.table.empty_tag, false));
    go_on_if(lw, compare_to(lw, LLVMIntNE, empty, 0), unsure, true);
    LLVMBuildBr(lw->builder, absent);

    go_on_in(lw, tagged);
    LLVMValueRef first = lowest_bit(lw, hits);
    LLVMValueRef slot =
        word_at(lw, slots, binary_by(lw, LLVMMul, binary(lw, LLVMAdd, group, first), width));
    go_on_if(lw, compare(lw, LLVMIntEQ, load(lw, lw->i64, slot, SORT_KIND), word), unsure, true);
    return slot;
}

LLVMValueRef hashed_set_has(Lowering *lw, LLVMValueRef set, LLVMValueRef word,
                            LLVMBasicBlockRef unsure)
{
    Join join = {0};
    LLVMBasicBlockRef absent = add_block(lw, "absent");
    probe(lw, set, word, 1, absent, unsure);
    join_add(lw, &join, LLVMConstInt(lw->i1, true, false));
    go_on_in(lw, absent);
    join_add(lw, &join, LLVMConstNull(lw->i1));
    return join_finish(lw, &join);
}

/* Maps */

static void mark_read_only(Lowering *lw, LLVMValueRef call)
{
    enum { READS_ANY_MEMORY = 0x15 }; /* LLVM's encoding of memory(read) */
    unsigned kind = LLVMGetEnumAttributeKindForName("memory", strlen("memory"));
    LLVMAddCallSiteAttribute(call, (LLVMAttributeIndex)LLVMAttributeFunctionIndex,
                             LLVMCreateEnumAttribute(lw->context, kind, READS_ANY_MEMORY));
}

typedef struct {
    Lowering *lw;
    LLVMValueRef map;
    LLVMValueRef first_key, size, slots; /* read first, so that a loop can read them just once */
    bool is_only_direct, is_only_hashed, is_coded;
    Join undecided; /* stored words that have no direct slot */
    Join found;
    Entry entries[COUNT_OF(((Join){0}).values)];
} Search;

static void end_with(Search *s, LLVMValueRef stored, LLVMValueRef place, LLVMValueRef value)
{
    s->entries[s->found.count] = (Entry){stored, value, place, s->is_coded};
    join_add(s->lw, &s->found, stored);
}

static void end_at(Search *s, LLVMValueRef stored, LLVMValueRef place)
{
    end_with(s, stored, place, load(s->lw, s->lw->i64, place, SORT_ITEM));
}

static void end_absent(Search *s, LLVMValueRef stored)
{
    end_with(s, stored, LLVMConstNull(s->lw->ptr), constant(s->lw, SETL_OM));
}

static LLVMValueRef is_direct(const Search *s)
{
    return LLVMBuildIsNull(s->lw->builder, set_pointer(s->lw, s->map, in_set.table.tags), "");
}

static void try_direct(Search *s, LLVMValueRef stored, LLVMValueRef index,
                       LLVMBasicBlockRef outside)
{
    Lowering *lw = s->lw;
    go_on_if(lw, compare(lw, LLVMIntULT, index, s->size), outside, true);
    end_at(s, stored, word_at(lw, s->slots, index));
    go_on_in(lw, outside);
    join_add(lw, &s->undecided, stored);
}

static void try_hashed(Search *s, LLVMValueRef stored, bool is_inline)
{
    Lowering *lw = s->lw;
    LLVMBasicBlockRef absent = add_block(lw, "absent");
    if (is_inline) {
        LLVMBasicBlockRef unsure = add_block(lw, "unsure");
        if (!s->is_only_hashed)
            go_on_if(lw, negation(lw, is_direct(s)), absent, false);
        end_at(s, stored, field(lw, probe(lw, s->map, stored, 2, absent, unsure), sizeof(Value)));
        go_on_in(lw, unsure);
    }
    LLVMValueRef word = LLVMBuildPtrToInt(lw->builder, s->map, lw->i64, "");
    LLVMValueRef place = call_runtime(lw, RT_MAP_FIND_WORD, VALUES(word, stored));
    mark_read_only(lw, place);
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, place, ""), absent, false);
    end_at(s, stored, place);
    go_on_in(lw, absent);
}

static void read_direct_fields(Search *s)
{
    s->first_key = set_word(s->lw, s->map, in_set.table.first_key);
    s->size = set_size(s->lw, s->map, in_set.table.size);
    s->slots = set_pointer(s->lw, s->map, in_set.table.slots);
}

static LLVMValueRef index_of_code(Search *s, Code code)
{
    Lowering *lw = s->lw;
    LLVMValueRef row = binary(lw, LLVMSub, code.row, binary_by(lw, LLVMAShr, s->first_key, 1));
    return binary(lw, LLVMAdd, row, code.column);
}

/* Rows are seldom dense, so the way to a hashed table is the short one. */
static void sort_out_row(Search *s, Code code)
{
    Lowering *lw = s->lw;
    LLVMBasicBlockRef direct = add_block(lw, "direct"), outside = add_block(lw, "outside");
    LLVMValueRef stored = word_of_code(lw, code);
    go_on_if(lw, negation(lw, is_direct(s)), direct, true);
    join_add(lw, &s->undecided, stored);
    s->is_only_hashed = true;
    go_on_in(lw, direct);
    read_direct_fields(s);
    LLVMValueRef index = index_of_code(s, code);
    go_on_if(lw, compare(lw, LLVMIntULT, index, s->size), outside, true);
    end_at(s, stored, word_at(lw, s->slots, index));
    go_on_in(lw, outside);
    end_absent(s, stored);
}

static void start_with_tuple(Search *s, Path *p, Key *key)
{
    Lowering *lw = s->lw;
    gather_leaves(p, key);
    LLVMValueRef layout = set_pointer(lw, s->map, in_set.table.layout);
    LLVMBasicBlockRef misfit = add_block(lw, "misfit");
    bool may_be_plain = may_be_word(key) && !s->is_only_direct;
    LLVMBasicBlockRef plain = may_be_plain ? add_block(lw, "plain") : miss_of(p);
    go_on_if(lw, LLVMBuildIsNotNull(lw->builder, layout, ""), plain, !may_be_plain);
    Code code = guard_code(p, key, layout, misfit);
    if (s->is_only_hashed) {
        join_add(lw, &s->undecided, word_of_code(lw, code));
    } else if (key->is_row && !s->is_only_direct) {
        sort_out_row(s, code);
    } else {
        if (!s->is_only_direct)
            s->size = choose(lw, is_direct(s), s->size, constant(lw, 0));
        try_direct(s, word_of_code(lw, code), index_of_code(s, code), add_block(lw, "outside"));
    }
    go_on_in(lw, misfit);
    end_absent(s, constant(lw, NO_CODE));
    if (may_be_plain) {
        go_on_in(lw, plain);
        if (key->is_edge) /* masks may have slots, which are not those of codes */
            guard(p, negation(lw, is_direct(s)));
        join_add(lw, &s->undecided, guard_packed_key(p, key));
    }
}

static void start_with_word(Search *s, Path *p, const Type *keys, Key *key)
{
    Lowering *lw = s->lw;
    LLVMValueRef word = guard_key_word(p, key);
    if (may_have_layout(keys))
        guard(p, LLVMBuildIsNull(lw->builder, set_pointer(lw, s->map, in_set.table.layout), ""));
    if (s->is_only_hashed) {
        join_add(lw, &s->undecided, word);
        return;
    }
    /* An integer is out of step with a hashed table's salt, and with keys of any other kind. */
    LLVMBasicBlockRef outside = add_block(lw, "outside");
    LLVMValueRef shift = constant(lw, 1);
    if (key->encodings != AS_SMALL) {
        shift = widened(lw, set_byte(lw, s->map, in_set.table.shift));
        if (!s->is_only_direct)
            go_on_if(lw, is_direct(s), outside, false);
    }
    try_direct(s, word, digit_of(lw, word, s->first_key, shift), outside);
}

static Entry join_entries(Search *s)
{
    Lowering *lw = s->lw;
    LLVMValueRef stored = join_finish(lw, &s->found);
    if (s->found.count == 1)
        return s->entries[0];
    Entry entry = {.stored = stored,
                   .is_coded = s->is_coded,
                   .value = LLVMBuildPhi(lw->builder, lw->i64, ""),
                   .place = LLVMBuildPhi(lw->builder, lw->ptr, "")};
    for (unsigned i = 0; i < s->found.count; i++) {
        LLVMAddIncoming(entry.value, &s->entries[i].value, &s->found.blocks[i], 1);
        LLVMAddIncoming(entry.place, &s->entries[i].place, &s->found.blocks[i], 1);
    }
    return entry;
}

static void search_table(Search *s, Path *p, const Type *keys, Key *key, Presence presence)
{
    s->is_only_direct = p->inst->assumes;
    if (s->is_only_direct || s->is_only_hashed)
        guard(p, s->is_only_direct ? is_direct(s) : negation(p->lw, is_direct(s)));
    if (!key->is_row || s->is_only_direct)
        read_direct_fields(s);
    if (key->signature)
        start_with_tuple(s, p, key);
    else
        start_with_word(s, p, keys, key);
    if (!s->undecided.count)
        return;
    LLVMValueRef stored = join_finish(s->lw, &s->undecided);
    if (presence == MAY_BE_PRESENT && !s->is_only_direct)
        try_hashed(s, stored, is_worth_probing(p, key));
    end_absent(s, stored);
}

Entry find_entry(Path *p, LLVMValueRef map, const Type *keys, Key *key, Presence presence)
{
    Search s = {.lw = p->lw, .map = map, .is_coded = key->signature};
    search_table(&s, p, keys, key, presence);
    return join_entries(&s);
}

/* Code goes on where the view is of no help. Only a key without a place needs its stored word. */
static void search_view(Search *s, Path *p, Key *key, Purpose purpose)
{
    Lowering *lw = s->lw;
    if (key->signature)
        gather_leaves(p, key);
    else
        guard_key_word(p, key);
    bool only_reads = !purpose.will_update && purpose.presence == MAY_BE_PRESENT && !expects_key(p);
    LLVMBasicBlockRef closed = add_block(lw, "closed");
    LLVMBasicBlockRef outside = only_reads ? add_block(lw, "outside") : closed;
    end_at(s, constant(lw, NO_CODE), slot_in_view(p, key, purpose.will_update, outside));
    if (only_reads) {
        go_on_in(lw, outside);
        go_on_if(lw, view_is_open(p), closed, false);
        end_absent(s, constant(lw, NO_CODE));
    }
    go_on_in(lw, closed);
    if (purpose.will_update)
        forsake_view(lw, view_of_access(p));
}

/* A direct table that the view does not show is left to the runtime, which opens the view. */
Entry search_operand(Path *p, Key *key, Purpose purpose)
{
    Search s = {.lw = p->lw, .is_only_hashed = view_of_access(p), .is_coded = key->signature};
    if (s.is_only_hashed)
        search_view(&s, p, key, purpose);
    if (s.is_only_hashed && p->inst->assumes) {
        LLVMBuildBr(p->lw->builder, miss_of(p));
        return join_entries(&s);
    }
    if (s.is_only_hashed)
        count_search(p);
    uint32_t encodings_in_view = p->operands[0].encodings;
    guard_encoding(p, 0, AS_SET);
    s.map = object_of(p->lw, word_of(p, 0));
    guard(p, has_form_of_map(p->lw, s.map, purpose.forms));
    if (purpose.will_update)
        guard_updatable(p, s.map, in_set.table.retired);
    search_table(&s, p, type_part(type_member(p->operands[0].type), 0), key, purpose.presence);
    if (s.is_only_hashed) /* the empty set has a view, and is no Object */
        p->operands[0].encodings = encodings_in_view;
    return join_entries(&s);
}
