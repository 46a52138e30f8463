/* What kind a value is, and atoms. */
#include "runtime/builtins.h"
#include "runtime/operators/atoms.h"
#include "runtime/operators/text.h"
#include "runtime/value/big.h"
#include "runtime/value/exotic.h"
#include "runtime/value/string.h"

static const struct {
    const char *type;
    const char *phrase;
} kind_names[] = {
    [KIND_ATOM] = {"ATOM", "an atom"},
    [KIND_BOOLEAN] = {"BOOLEAN", "a boolean"},
    [KIND_INTEGER] = {"INTEGER", "an integer"},
    [KIND_OM] = {"OM", "om"},
    [KIND_REAL] = {"REAL", "a real"},
    [KIND_ROUTINE] = {"PROC_REF", "a routine"},
    [KIND_SET] = {"SET", "a set"},
    [KIND_STRING] = {"STRING", "a string"},
    [KIND_TUPLE] = {"TUPLE", "a tuple"},
    [KIND_BITS] = {"BSTRING", "a bit string"},
    [KIND_USER] = {"USER", "a value of kind "},
};

const char *setl_kind_phrase(Value v)
{
    const char *phrase = kind_names[setl_kind(v)].phrase;
    if (setl_kind(v) != KIND_USER)
        return phrase;
    Value code = setl_integer(setl_wrapper(v)->code);
    return setl_string_to_c(setl_append_integer(setl_string_from_c(phrase), code));
}

Value setl_kind_name(Kind kind)
{
    return setl_string_from_c(kind_names[kind].type);
}

Value setl_type(Value v)
{
    return setl_kind_name(setl_kind(v));
}

#define KIND_TEST(symbol, kind)                      \
    Value symbol(Value v)                            \
    {                                                \
        return setl_boolean(setl_kind(v) == (kind)); \
    }

KIND_TEST(setl_test_atom, KIND_ATOM)
KIND_TEST(setl_test_boolean, KIND_BOOLEAN)
KIND_TEST(setl_test_integer, KIND_INTEGER)
KIND_TEST(setl_test_int, KIND_INTEGER)
KIND_TEST(setl_test_real, KIND_REAL)
KIND_TEST(setl_test_string, KIND_STRING)
KIND_TEST(setl_test_tuple, KIND_TUPLE)
KIND_TEST(setl_test_set, KIND_SET)
KIND_TEST(setl_test_routine, KIND_ROUTINE)
KIND_TEST(setl_test_om, KIND_OM)

Value setl_test_numeric(Value v)
{
    return setl_boolean(setl_is_number(v));
}

uint64_t setl_last_atom;

Value setl_newat(void)
{
    return setl_atom(++setl_last_atom);
}
