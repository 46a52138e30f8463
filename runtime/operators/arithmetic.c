/* The binary operators of arithmetic, with what they mean for strings, tuples and sets.
 * Each tries small integers first, since unoptimised code calls it for everything. */
#include <math.h>

#include "runtime/builtins.h"
#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/exotic.h"
#include "runtime/value/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "runtime/value/watch.h"
#include "runtime/value/wide.h"

#define KINDS(left, right) ((left) * (KIND_USER + 1) + (right))
#define BOTH(kind) KINDS(kind, kind)

#define CASE_SOME_REAL                   \
    case BOTH(KIND_REAL):                \
    case KINDS(KIND_REAL, KIND_INTEGER): \
    case KINDS(KIND_INTEGER, KIND_REAL)

static bool is_intslash;

static inline int kinds_of(Value a, Value b)
{
    return KINDS(setl_kind(a), setl_kind(b));
}

static inline bool are_integers(Value a, Value b)
{
    return setl_is_integer(a) && setl_is_integer(b);
}

/* Sets that have been read come here, since the compiler knows nothing of their kind. */
static inline bool are_plain_masks(Value a, Value b)
{
    return !(((a ^ TAG_MASK) | (b ^ TAG_MASK)) & 15);
}

static inline bool is_real_word(Value v)
{
    return (v & 3) == TAG_REAL;
}

static inline bool is_narrow_integer(Value v)
{
    return setl_small((int32_t)setl_small_value(v)) == v;
}

/* Two reals in words, or one and an integer that is surely exact as a real. */
static inline bool are_real_words(Value a, Value b)
{
    return is_real_word(a) ? is_real_word(b) || is_narrow_integer(b)
                           : is_real_word(b) && is_narrow_integer(a);
}

static inline double real_of_word(Value v)
{
    return setl_is_small(v) ? (double)setl_small_value(v) : setl_real_value(v);
}

/* Consumes the operands that `number` was computed from. */
static Value real_result(double number, Value a, Value b)
{
    Value result = setl_real(number);
    setl_release(a);
    setl_release(b);
    return result;
}

static Value join_bits(Value a, Value b)
{
    Value bits =
        setl_string_join(setl_retain(setl_wrapper(a)->inner), setl_retain(setl_wrapper(b)->inner));
    Value joined = setl_wrap(KIND_BITS, (int64_t)setl_string_length(bits), bits);
    setl_release(a);
    setl_release(b);
    return joined;
}

/* Consumes `v`, and gives what `+` joins to a string. */
static Value as_text(Value v)
{
    if (setl_kind(v) == KIND_STRING)
        return v;
    Value text = setl_str(v);
    setl_release(v);
    return text;
}

static Value add_any(const char *operation, Value a, Value b)
{
    switch (kinds_of(a, b)) {
    case BOTH(KIND_STRING):
        return setl_string_join(a, b);
    case BOTH(KIND_TUPLE):
        return setl_tuple_join(a, b);
    case BOTH(KIND_SET):
        return setl_set_union(a, b);
    CASE_SOME_REAL:
        return real_result(setl_number_value(a) + setl_number_value(b), a, b);
    case BOTH(KIND_BITS):
        return join_bits(a, b);
    default:
        break;
    }
    bool has_string = setl_kind(a) == KIND_STRING || setl_kind(b) == KIND_STRING;
    if (!has_string || setl_kind(a) >= KIND_BITS || setl_kind(b) >= KIND_BITS)
        setl_fault_operands(operation, a, b);
    return setl_string_join(as_text(a), as_text(b));
}

Value setl_add(Value a, Value b)
{
    int64_t sum;
    if (setl_is_small(a & b) && !__builtin_add_overflow((int64_t)a, (int64_t)(b - 1), &sum))
        return (Value)sum;
    if (are_real_words(a, b))
        return setl_real(real_of_word(a) + real_of_word(b));
    if (are_integers(a, b))
        return setl_big_add(a, b);
    return are_plain_masks(a, b) ? a | b : add_any("+", a, b);
}

static Value start_sum(Value first)
{
    switch (setl_kind(first)) {
    case KIND_INTEGER:
    case KIND_REAL:
    case KIND_STRING:
    case KIND_SET:
    case KIND_TUPLE:
    case KIND_BITS:
        return first;
    default:
        setl_fault_operand(1, first, "only a number, string, set or tuple can be added to om");
    }
}

Value setl_accumulate(Value total, Value addend)
{
    if (are_integers(total, addend) || are_real_words(total, addend) ||
        are_plain_masks(total, addend))
        return setl_add(total, addend);
    if (total == SETL_OM)
        return start_sum(addend);
    if (setl_kind(addend) != KIND_STRING)
        return add_any("+:=", total, addend);
    if (setl_kind(total) != KIND_STRING)
        setl_fault_operands("+:=", total, addend);
    return setl_string_join(total, addend);
}

Value setl_subtract(Value a, Value b)
{
    int64_t difference;
    if (setl_is_small(a & b) && !__builtin_sub_overflow((int64_t)a, (int64_t)(b - 1), &difference))
        return (Value)difference;
    if (are_real_words(a, b))
        return setl_real(real_of_word(a) - real_of_word(b));
    if (are_integers(a, b))
        return setl_big_subtract(a, b);
    if (are_plain_masks(a, b))
        return (a & ~b) | TAG_MASK;
    switch (kinds_of(a, b)) {
    case BOTH(KIND_SET):
        return setl_set_difference(a, b);
    CASE_SOME_REAL:
        return real_result(setl_number_value(a) - setl_number_value(b), a, b);
    default:
        setl_fault_operands("-", a, b);
    }
}

/* Consumes the string. */
static Value repeat_string(Value string, size_t times)
{
    StringView view;
    setl_string_view(string, &view);
    Value result = setl_string_append_copies(SETL_EMPTY_STRING, view.bytes, view.length, times);
    setl_release(string);
    return result;
}

/* Consumes the tuple. */
static inline Value repeat_tuple(Value tuple, size_t times)
{
    Value result = setl_tuple_repeat(tuple, times);
    setl_release(tuple);
    return result;
}

/* Consumes the sequence and the count, which is the operand at `count_index`. */
static Value repeat(Value sequence, Value count, int count_index)
{
    if (setl_integer_sign(count) < 0)
        setl_fault_operand(count_index, count, "`*` cannot repeat a negative number of times");
    size_t times = setl_is_small(count) ? (size_t)setl_small_value(count) : SIZE_MAX;
    Value result = setl_kind(sequence) == KIND_STRING ? repeat_string(sequence, times)
                                                      : repeat_tuple(sequence, times);
    setl_release(count);
    return result;
}

__attribute__((noinline)) static Value multiply_any(Value a, Value b)
{
    if (are_real_words(a, b))
        return setl_real(real_of_word(a) * real_of_word(b));
    if (are_integers(a, b))
        return setl_big_multiply(a, b);
    switch (kinds_of(a, b)) {
    case BOTH(KIND_SET):
        return setl_set_intersection(a, b);
    CASE_SOME_REAL:
        return real_result(setl_number_value(a) * setl_number_value(b), a, b);
    case KINDS(KIND_STRING, KIND_INTEGER):
    case KINDS(KIND_TUPLE, KIND_INTEGER):
        return repeat(a, b, 1);
    case KINDS(KIND_INTEGER, KIND_STRING):
    case KINDS(KIND_INTEGER, KIND_TUPLE):
        return repeat(b, a, 0);
    default:
        setl_fault_operands("*", a, b);
    }
}

Value setl_multiply(Value a, Value b)
{
    if (setl_is_small(a & b)) {
        int64_t doubled;
        if (!__builtin_mul_overflow(setl_small_value(a), (int64_t)(b - 1), &doubled))
            return (Value)doubled + 1;
        return setl_integer_from_int128((__int128_t)setl_small_value(a) * setl_small_value(b));
    }
    if (are_plain_masks(a, b))
        return a & b;
    Value count = setl_is_small(a) ? a : b, other = count == a ? b : a;
    if (setl_is_small(count) && (int64_t)count > 0 && setl_is_object_of(other, KIND_TUPLE))
        return repeat_tuple(other, (size_t)setl_small_value(count));
    return multiply_any(a, b);
}

static inline bool divides_in_word(Value a, Value b)
{
    return setl_is_small(a & b) && b != setl_small(0);
}

static void check_division(const char *operation, Value a, Value b)
{
    if (!setl_is_integer(a) || !setl_is_integer(b)) {
        if (!setl_is_number(a) || !setl_is_number(b))
            setl_fault_operands(operation, a, b);
        setl_fault_operand(!setl_is_real(a), setl_is_real(a) ? a : b,
                           "`%s` needs integers; `fix`, `floor` or `round` makes one of a real",
                           operation);
    }
    if (b == setl_small(0))
        setl_fault_operand(1, b, "`%s` cannot divide by zero", operation);
}

Value setl_div(Value a, Value b)
{
    if (divides_in_word(a, b)) {
        int64_t quotient = setl_small_value(a) / setl_small_value(b);
        return LIKELY(quotient <= SMALL_MAX) ? setl_small(quotient) : setl_integer(quotient);
    }
    check_division("div", a, b);
    return setl_big_quotient(a, b);
}

Value setl_divide(Value a, Value b)
{
    if (are_real_words(a, b))
        return setl_real(real_of_word(a) / real_of_word(b));
    if (is_intslash && setl_is_integer(a) && setl_is_integer(b)) {
        check_division("/", a, b);
        return setl_div(setl_retain(a), b);
    }
    if (!setl_is_number(a) || !setl_is_number(b))
        setl_fault_operands("/", a, b);
    return setl_real(setl_number_value(a) / setl_number_value(b));
}

Value setl_mod(Value a, Value b)
{
    if (divides_in_word(a, b)) {
        int64_t divisor = setl_small_value(b);
        int64_t rest = setl_small_value(a) % divisor;
        return setl_small(rest >= 0 ? rest : divisor > 0 ? rest + divisor : rest - divisor);
    }
    if (kinds_of(a, b) == BOTH(KIND_SET))
        return setl_set_symmetric_difference(a, b);
    check_division("mod", a, b);
    Value rest = setl_big_modulo(a, b);
    setl_release(a);
    setl_release(b);
    return rest;
}

Value setl_rem(Value a, Value b)
{
    if (divides_in_word(a, b))
        return setl_small(setl_small_value(a) % setl_small_value(b));
    check_division("rem", a, b);
    return setl_big_remainder(a, b);
}

static bool has_integer_power(Value base, Value exponent)
{
    return setl_is_integer(base) && setl_is_integer(exponent) && setl_integer_sign(exponent) >= 0;
}

Value setl_power(Value base, Value exponent)
{
    if (has_integer_power(base, exponent))
        return setl_big_power(base, exponent);
    if (!setl_is_number(base) || !setl_is_number(exponent))
        setl_fault_operands("**", base, exponent);
    return setl_real(pow(setl_number_value(base), setl_number_value(exponent)));
}

Value setl_power_mod(Value base, Value exponent, Value modulus)
{
    if (has_integer_power(base, exponent) && setl_is_integer(modulus) && modulus != setl_small(0))
        return setl_big_power_mod(base, exponent, modulus);
    if (!setl_is_number(base) || !setl_is_number(exponent))
        setl_fault_operands("**", base, exponent);
    if (!setl_is_integer(modulus) || modulus == setl_small(0))
        setl_fault_operand(2, modulus, "`mod` needs an integer other than zero to divide by");
    setl_fault("`%s ** %s` is a real, but `mod` needs integers", setl_brief(base),
               setl_brief(exponent));
}

static inline Value bitwise(const char *operation, MpzOperation *apply, Value a, Value b)
{
    if (!setl_is_integer(a) || !setl_is_integer(b))
        setl_fault_operands(operation, a, b);
    __int128_t left, right;
    if (!wide_read_both(a, b, &left, &right))
        return setl_big_apply(apply, a, b);
    return setl_integer_from_int128(apply == mpz_and   ? left & right
                                    : apply == mpz_ior ? left | right
                                                       : left ^ right);
}

Value setl_bit_and(Value a, Value b)
{
    return setl_is_small(a & b) ? a & b : bitwise("bit_and", mpz_and, a, b);
}

Value setl_bit_or(Value a, Value b)
{
    return setl_is_small(a & b) ? a | b : bitwise("bit_or", mpz_ior, a, b);
}

Value setl_bit_xor(Value a, Value b)
{
    return setl_is_small(a & b) ? (a ^ b) | 1 : bitwise("bit_xor", mpz_xor, a, b);
}

Value setl_intslash(void)
{
    return setl_boolean(is_intslash);
}

Value setl_set_intslash(Value setting)
{
    if (setl_kind(setting) != KIND_BOOLEAN)
        setl_fault_operand(0, setting, "`intslash` must be true or false");
    Value old = setl_intslash();
    is_intslash = setting == SETL_TRUE;
    if (setting != old)
        setl_drop_all_indexes();
    return old;
}

Value setl_multiply_mod(Value a, Value modulus, Value b)
{
    int64_t m = setl_small_value(modulus);
    if (!setl_is_small(a & b & modulus) || m <= 0)
        return setl_mod(setl_multiply(a, b), modulus);
    int64_t remainder = (int64_t)((__int128_t)setl_small_value(a) * setl_small_value(b) % m);
    return setl_small(remainder < 0 ? remainder + m : remainder);
}
