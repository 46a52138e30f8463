#include "codegen/ir/constant_values.h"

#include "runtime/abi/constants.h"
#include "runtime/value/string.h"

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
