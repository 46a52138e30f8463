#include "codegen/ir/constant_values.h"

#include <stdlib.h>

#include "frontend/support/table.h"
#include "runtime/abi/constants.h"
#include "runtime/set/mask.h"
#include "runtime/set/member.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum { ASCII_CODES = 128 };

typedef struct {
    EncodedTag tag;
    uint64_t word;
    const uint8_t *rest;
} Encoded;

static Encoded decode(const uint8_t *data)
{
    Encoded encoded = {.tag = data[0], .rest = data + 1 + sizeof encoded.word};
    memcpy(&encoded.word, data + 1, sizeof encoded.word);
    return encoded;
}

static Encoded stored(const IrModule *module, const Inst *constant)
{
    return decode(module->constants.items[constant->index].items);
}

static bool list_bytes(const uint8_t *bytes, size_t count, uint64_t table[2])
{
    for (size_t i = 0; i < count; i++) {
        if (bytes[i] >= ASCII_CODES)
            return false;
        table[bytes[i] / 64] |= UINT64_C(1) << bytes[i] % 64;
    }
    return true;
}

static bool list_word(Value word, uint64_t table[2])
{
    StringView view;
    setl_string_view(word, &view);
    return list_bytes((const uint8_t *)view.bytes, view.length, table);
}

static bool list_elements(Encoded collection, uint64_t table[2])
{
    Encoded element = collection;
    for (size_t i = 0; i < collection.word; i++) {
        element = decode(element.rest);
        if (element.tag != ENCODED_WORD || !setl_is_short_string(element.word) ||
            setl_string_length(element.word) != 1 || !list_word(element.word, table))
            return false;
    }
    return true;
}

bool ir_constant_characters(const IrModule *module, const Inst *constant, uint64_t table[2])
{
    if (constant->op != IR_CONSTANT)
        return constant->op == IR_WORD && setl_is_short_string(constant->word) &&
               list_word(constant->word, table);
    Encoded encoded = stored(module, constant);
    if (encoded.tag == ENCODED_STRING)
        return list_bytes(encoded.rest, encoded.word, table);
    return (encoded.tag == ENCODED_TUPLE || encoded.tag == ENCODED_SET) &&
           list_elements(encoded, table);
}

/* False if the key is there already. */
static bool add_key(Arena *arena, WordTable *table, Table *seen, Value key)
{
    if (table_find(seen, (const char *)&key, sizeof key))
        return false;
    table_store(arena, seen, arena_copy(arena, (const char *)&key, sizeof key), sizeof key, table);
    PUSH(arena, table->keys, key);
    return true;
}

static bool is_list_within(Encoded list, size_t most)
{
    return (list.tag == ENCODED_TUPLE || list.tag == ENCODED_SET) && list.word && list.word <= most;
}

bool ir_constant_members(const IrModule *module, const Inst *constant, size_t most, Arena *arena,
                         WordTable *table)
{
    if (constant->op != IR_CONSTANT || !is_list_within(stored(module, constant), most))
        return false;
    Encoded element = stored(module, constant);
    Table seen = {0};
    *table = (WordTable){0};
    for (size_t left = element.word; left; left--) {
        element = decode(element.rest);
        if (element.tag != ENCODED_WORD)
            return false;
        add_key(arena, table, &seen, element.word);
    }
    return true;
}

static bool list_set(const IrModule *module, const Inst *set, size_t most, Words *words)
{
    if (set->op == IR_WORD && setl_is_mask(set->word)) {
        for (uint64_t bits = mask_bits(set->word); bits; bits &= bits - 1)
            PUSH(module->scratch, *words, setl_small(__builtin_ctzll(bits) - mask_bias(set->word)));
        return words->count && words->count <= most;
    }
    WordTable table;
    if (!type_is(set->type, TY_SET) ||
        !ir_constant_members(module, set, most, module->scratch, &table))
        return false;
    *words = table.keys;
    return words->count && members_share_lane(words->items, words->count);
}

static int compare_in_lane(const void *a, const void *b)
{
    Value left = *(const Value *)a, right = *(const Value *)b;
    return (left ^ member_bias(left)) < (right ^ member_bias(right)) ? -1 : left != right;
}

/* With the type that shows all of it. */
static Inst *constant_for(IrModule *module, Value word)
{
    if (setl_is_short_string(word)) {
        StringView text;
        setl_string_view(word, &text);
        return ir_string(module, text.bytes, text.length);
    }
    if (!setl_is_packed_tuple(word))
        return ir_word(module, word);
    Inst *items[3];
    for (size_t i = 0; i < setl_tuple_length(word); i++)
        items[i] = ir_word(module, setl_packed_item(word, (int)i));
    return ir_constant_collection(module, false, setl_tuple_length(word), items);
}

Inst *ir_constant_in_order(IrModule *module, const Inst *set, size_t most)
{
    Words words = {0};
    if (!ir_is_constant(set) || !list_set(module, set, most, &words))
        return NULL;
    qsort(words.items, words.count, sizeof(Value), compare_in_lane);
    InstList members = {0};
    FOR_EACH (word, words)
        PUSH(module->scratch, members, constant_for(module, word));
    return ir_constant_collection(module, false, members.count, members.items);
}

static bool has_bytes(Encoded encoded)
{
    return encoded.tag == ENCODED_STRING || encoded.tag == ENCODED_DIGITS ||
           encoded.tag == ENCODED_NEGATIVE;
}

static void visit_strings(Bytes data, StringVisitor *visit, void *context)
{
    for (const uint8_t *at = data.items; at < data.items + data.count;) {
        Encoded part = decode(at);
        at = part.rest + (has_bytes(part) ? part.word : 0);
        if (part.tag == ENCODED_STRING)
            visit(context, (const char *)part.rest, part.word);
        if (part.tag != ENCODED_WORD || !setl_is_short_string(part.word))
            continue;
        StringView text;
        setl_string_view(part.word, &text);
        visit(context, text.bytes, text.length);
    }
}

void ir_each_listed_string(const IrModule *module, StringVisitor *visit, void *context)
{
    FOR_EACH (data, module->constants)
        if (data.items[0] == ENCODED_TUPLE || data.items[0] == ENCODED_SET)
            visit_strings(data, visit, context);
}

/* Where the constant after it begins. */
static const uint8_t *skip(Encoded encoded)
{
    const uint8_t *at = encoded.rest;
    if (encoded.tag == ENCODED_LAID_OUT)
        return skip(decode(at));
    if (encoded.tag != ENCODED_TUPLE && encoded.tag != ENCODED_SET)
        return at + (has_bytes(encoded) ? encoded.word : 0);
    for (size_t left = encoded.word; left; left--)
        at = skip(decode(at));
    return at;
}

Inst *ir_constant_real_at(IrModule *module, const Inst *tuple, size_t depth, const size_t *indices)
{
    if (tuple->op != IR_CONSTANT)
        return NULL;
    Encoded part = stored(module, tuple);
    for (const size_t *index = indices; index < indices + depth; index++) {
        if (part.tag != ENCODED_TUPLE || *index >= part.word)
            return NULL;
        part = decode(part.rest);
        for (size_t i = 0; i < *index; i++)
            part = decode(skip(part));
    }
    double real;
    memcpy(&real, &part.word, sizeof real);
    return part.tag == ENCODED_REAL ? ir_real(module, real) : NULL;
}

/* 0 unless it is held in its word. */
static Value word_of(Encoded encoded)
{
    double real;
    memcpy(&real, &encoded.word, sizeof real);
    if (encoded.tag == ENCODED_REAL && (setl_real_word(real) & 3) == TAG_REAL)
        return setl_real_word(real);
    return encoded.tag == ENCODED_WORD ? encoded.word : 0;
}

/* Moves `element` on to the end of the pair. */
static bool read_pair(Encoded *element, Value pair[2])
{
    if (element->tag == ENCODED_WORD && (element->word & UINT8_MAX) == TAG_PAIR) {
        pair[0] = setl_packed_item(element->word, 0);
        pair[1] = setl_packed_item(element->word, 1);
        return true;
    }
    if (element->tag != ENCODED_TUPLE || element->word != 2)
        return false;
    *element = decode(element->rest);
    if (element->tag != ENCODED_WORD)
        return false;
    pair[0] = element->word;
    *element = decode(element->rest);
    pair[1] = word_of(*element);
    return pair[1];
}

bool ir_constant_pairs(const IrModule *module, const Inst *constant, size_t most, Arena *arena,
                       WordTable *table)
{
    if (constant->op != IR_CONSTANT || !is_list_within(stored(module, constant), most) ||
        stored(module, constant).tag != ENCODED_SET)
        return false;
    Encoded element = stored(module, constant);
    Table seen = {0};
    *table = (WordTable){0};
    for (size_t left = element.word; left; left--) {
        Value pair[2];
        element = decode(element.rest);
        if (!read_pair(&element, pair) || !add_key(arena, table, &seen, pair[0]))
            return false;
        PUSH(arena, table->values, pair[1]);
    }
    return true;
}

static bool read_integer(IrModule *module, const Inst *constant, mpz_t n)
{
    if (!ir_is_constant(constant) || !type_is(constant->type, TY_INTEGER))
        return false;
    if (constant->op == IR_WORD) {
        mpz_set_si(n, setl_small_value(constant->word));
        return true;
    }
    Encoded digits = stored(module, constant);
    if (digits.word > MAX_FOLDED_BITS)
        return false;
    mpz_set_str(n, arena_copy(module->scratch, (const char *)digits.rest, digits.word), 10);
    if (digits.tag == ENCODED_NEGATIVE)
        mpz_neg(n, n);
    return true;
}

static Inst *write_integer(IrModule *module, mpz_t n)
{
    char *text = mpz_get_str(NEW_ARRAY(module->scratch, char, mpz_sizeinbase(n, 10) + 2), 10, n);
    bool is_negative = *text == '-';
    return ir_integer(module, text + is_negative, strlen(text) - is_negative, is_negative);
}

Inst *ir_constant_arithmetic(IrModule *module, const Inst *inst, Calculation *calculate)
{
    mpz_t a, b;
    mpz_inits(a, b, NULL);
    bool is_known = read_integer(module, ir_operand(inst, 0), a) &&
                    read_integer(module, ir_operand(inst, 1), b) && calculate(inst->builtin, a, b);
    Inst *result = is_known ? write_integer(module, a) : NULL;
    mpz_clears(a, b, NULL);
    return result;
}
