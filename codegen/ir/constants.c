/* Constants: words where a value has one, and otherwise data that the module builds as it starts.
 */
#include "runtime/abi/constants.h"
#include "runtime/value/string.h"

#include "codegen/ir/constant_values.h"
#include "codegen/ir/range.h"
#include "runtime/value/tuple.h"

static Inst *new_constant(IrModule *module, Op op, const Type *type)
{
    Inst *constant = NEW(module->code, Inst);
    *constant = (Inst){.op = op, .type = type, .is_borrowed = true};
    return constant;
}

static const Type *type_of_word(Value word)
{
    if (setl_is_small(word))
        return type_of_range(range_of(setl_small_value(word), setl_small_value(word)));
    if (word == SETL_TRUE || word == SETL_FALSE)
        return type_of_truths(word == SETL_TRUE ? MAY_BE_TRUE : MAY_BE_FALSE);
    if (word == SETL_EMPTY_SET)
        return type_of_set(type_of_kinds(0));
    if (word == SETL_OM || word == SETL_ABSENT)
        return type_of_kinds(word == SETL_OM ? TY_OM : TY_ABSENT);
    return setl_is_short_string(word) ? type_of_short_strings(1U << setl_string_length(word))
                                      : type_of_kinds(TY_ANY);
}

Inst *ir_word(IrModule *module, Value word)
{
    Inst *constant = new_constant(module, IR_WORD, type_of_word(word));
    constant->word = word;
    return constant;
}

Inst *ir_small(IrModule *module, int64_t n)
{
    return ir_word(module, setl_small(n));
}

Inst *ir_real(IrModule *module, double real)
{
    Inst *constant = new_constant(module, IR_REAL, type_of_kinds(TY_REAL));
    constant->real = real;
    return constant;
}

Inst *ir_routine(IrModule *module, const Routine *routine)
{
    Inst *constant = new_constant(module, IR_ROUTINE, type_of_kinds(TY_ROUTINE));
    constant->index = routine->index;
    return constant;
}

static void add_bytes(IrModule *module, Bytes *data, const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        PUSH(module->arena, *data, ((const uint8_t *)bytes)[i]);
}

static void add_header(IrModule *module, Bytes *data, EncodedTag tag, uint64_t word)
{
    PUSH(module->arena, *data, (uint8_t)tag);
    add_bytes(module, data, &word, sizeof word);
}

static Inst *stored_constant(IrModule *module, Bytes data, const Type *type)
{
    Inst *constant = new_constant(module, IR_CONSTANT, type);
    constant->index = module->constants.count;
    PUSH(module->arena, module->constants, data);
    return constant;
}

static Inst *stored_text(IrModule *module, EncodedTag tag, const char *text, size_t length,
                         const Type *type)
{
    Bytes data = {0};
    add_header(module, &data, tag, length);
    add_bytes(module, &data, text, length);
    return stored_constant(module, data, type);
}

Inst *ir_integer(IrModule *module, const char *digits, size_t length, bool is_negative)
{
    __int128 size = 0;
    for (size_t i = 0; i < length && size <= INT64_MAX; i++)
        size = size * 10 + (digits[i] - '0');
    __int128 n = is_negative ? -size : size;
    if (n >= SMALL_MIN && n <= SMALL_MAX)
        return ir_small(module, (int64_t)n);
    Range range =
        is_negative ? range_of(INT64_MIN, SMALL_MIN - 1) : range_of(SMALL_MAX + 1, INT64_MAX);
    return stored_text(module, is_negative ? ENCODED_NEGATIVE : ENCODED_DIGITS, digits, length,
                       type_of_range(range));
}

Inst *ir_string(IrModule *module, const char *bytes, size_t length)
{
    if (length > SHORT_STRING_MAX)
        return stored_text(module, ENCODED_STRING, bytes, length, type_of_text(bytes, length));
    Value word = length << 5 | TAG_SHORT_STRING;
    for (size_t i = 0; i < length; i++)
        word |= (Value)(unsigned char)bytes[i] << (56 - 8 * i);
    Inst *constant = ir_word(module, word);
    constant->type = type_of_text(bytes, length);
    return constant;
}

/* The mask that holds these members, or 0. */
static Value mask_of(const Type *type, size_t count, Inst *const *members)
{
    if (!type_has_only_masks(type))
        return 0;
    bool is_plain = type_has_only_plain_masks(type);
    Value mask = is_plain ? TAG_MASK : TAG_MASK | MASK_SIGNED;
    int bias = is_plain ? MASK_BIAS : MASK_SIGNED_BIAS;
    for (size_t i = 0; i < count; i++)
        mask |= (Value)1 << (setl_small_value(members[i]->word) + bias);
    return mask;
}

static Value packed_tuple_of(size_t count, Inst *const *items)
{
    Value words[3] = {0};
    for (size_t i = 0; i < count && i < COUNT_OF(words); i++)
        words[i] = items[i]->op == IR_WORD ? items[i]->word : 0;
    return setl_tuple_pack(words, count);
}

static void add_element(IrModule *module, Bytes *data, const Inst *element)
{
    if (element->op != IR_CONSTANT) {
        add_header(module, data, element->op == IR_WORD ? ENCODED_WORD : ENCODED_REAL,
                   element->word);
        return;
    }
    Bytes inner = module->constants.items[element->index];
    add_bytes(module, data, inner.items, inner.count);
}

/* Large ones are left out, or deeply nested literals would be copied once for each level. */
static bool can_be_element(const IrModule *module, const Inst *element)
{
    enum { MAX_NESTED_BYTES = 4096 };
    if (element->op == IR_CONSTANT)
        return module->constants.items[element->index].count <= MAX_NESTED_BYTES;
    return element->op == IR_REAL || (element->op == IR_WORD && element->word != SETL_OM);
}

Inst *ir_constant_collection(IrModule *module, bool is_set, size_t count, Inst *const *elements)
{
    for (size_t i = 0; i < count; i++)
        if (!can_be_element(module, elements[i]))
            return NULL;
    const Type **parts = NEW_ARRAY(module->scratch, const Type *, count);
    for (size_t i = 0; i < count; i++)
        parts[i] = elements[i]->type;
    const Type *type = type_of_record(parts, count);
    if (is_set)
        type = type_of_set(type_item(type));

    Value word = is_set ? mask_of(type, count, elements) : packed_tuple_of(count, elements);
    if (word) {
        Inst *constant = ir_word(module, word);
        constant->type = type;
        return constant;
    }
    Bytes data = {0};
    add_header(module, &data, is_set ? ENCODED_SET : ENCODED_TUPLE, count);
    for (size_t i = 0; i < count; i++)
        add_element(module, &data, elements[i]);
    return stored_constant(module, data, type);
}

Inst *ir_constant_map(IrModule *module, InstList keys, InstList values)
{
    Bytes data = {0};
    add_header(module, &data, ENCODED_SET, keys.count);
    FOR_EACH (key, keys) {
        add_header(module, &data, ENCODED_TUPLE, 2);
        add_element(module, &data, key);
        add_element(module, &data, values.items[key_at]);
    }
    return stored_constant(module, data, type_of_kinds(TY_SET));
}

Inst *ir_constant_unpacked(IrModule *module, const Inst *value)
{
    if (value->op != IR_WORD || !setl_is_packed_tuple(value->word))
        return NULL;
    Bytes data = {0};
    add_header(module, &data, ENCODED_UNPACKED, value->word);
    return stored_constant(module, data, value->type);
}

Inst *ir_constant_laid_out(IrModule *module, const Inst *tuple, unsigned layout)
{
    Bytes data = {0};
    add_header(module, &data, ENCODED_LAID_OUT, layout);
    add_element(module, &data, tuple);
    return stored_constant(module, data, tuple->type);
}

bool ir_same_constant(const Inst *a, const Inst *b)
{
    return ir_is_constant(a) && a->op == b->op && a->word == b->word && a->index == b->index;
}
