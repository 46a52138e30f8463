/* A call of a C function: values become its arguments, and its result a value. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "runtime/core/memory.h"
#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/packages/foreign/binding.h"
#include "runtime/value/big.h"
#include "runtime/value/hooks.h"

/* x86-64 is little-endian, so a narrow integer is the start of a wide one. */
typedef union {
    uint64_t bits;
    float single;
    double real;
    _Alignas(long double) char extended[sizeof(long double)];
    const char *pointer;
} Cell;

/* An argument that is being converted. */
typedef struct {
    const Binding *binding;
    const CParameter *parameter;
    size_t place;
    size_t item; /* from 1, or 0 for the whole */
    Cell cell;
    void *copy; /* what the cell points at, if that was made for this call */
    size_t copy_bytes;
} Argument;

SETL_FAULTS static void refuse(const Argument *argument, Value v, const char *wanted)
{
    char item[40] = "";
    if (argument->item)
        snprintf(item, sizeof item, "item %zu of ", argument->item);
    setl_fault("%sargument %zu of %s is %s, which does not fit `%.*s`: it needs %s", item,
               argument->place + 1, argument->binding->name, setl_brief(v),
               argument->parameter->spelling_length, argument->parameter->spelling, wanted);
}

/* False if it is negative or needs more than 64 bits. */
static bool to_unsigned(Value integer, uint64_t *bits)
{
    IntegerView view;
    mpz_srcptr number = setl_integer_view(integer, &view);
    *bits = mpz_get_ui(number);
    return mpz_fits_ulong_p(number);
}

static uint64_t integer_bits(const Argument *argument, CScalar type, Value v)
{
    bool is_signed = type.class == C_SIGNED;
    uint64_t most = UINT64_MAX >> (64 - 8 * type.bytes + is_signed), bits;
    int64_t least = is_signed ? -(int64_t)most - 1 : 0, number;
    if (setl_is_integer(v) && setl_integer_to_int64(v, &number)) {
        if (number < 0 ? number >= least : (uint64_t)number <= most)
            return (uint64_t)number;
    } else if (setl_is_integer(v) && to_unsigned(v, &bits) && bits <= most) {
        return bits;
    }
    char wanted[80];
    snprintf(wanted, sizeof wanted, "an integer from %" PRId64 " to %" PRIu64, least, most);
    refuse(argument, v, wanted);
}

static Cell real_cell(const Argument *argument, CScalar type, Value v)
{
    if (!setl_is_number(v))
        refuse(argument, v, "a number");
    double number = setl_number_value(v);
    bool is_single = type.bytes == sizeof(float);
    if ((is_single ? isinf((float)number) : isinf(number)) && !(setl_is_real(v) && isinf(number)))
        refuse(argument, v, "a smaller number");
    if (is_single)
        return (Cell){.single = (float)number};
    Cell cell = {.real = number};
    if (type.bytes == sizeof(long double))
        memcpy(cell.extended, &(long double){number}, sizeof cell.extended);
    return cell;
}

/* Some interfaces give -1 a meaning, as SQLite's SQLITE_TRANSIENT does. */
static uint64_t address_bits(const Argument *argument, Value v, const char *wanted)
{
    uint64_t bits = UINT64_MAX;
    if (v != setl_small(-1) && !(setl_is_integer(v) && to_unsigned(v, &bits)))
        refuse(argument, v, wanted);
    return bits;
}

static const char *address_wanted(Value v)
{
    return setl_holds_string(v) || setl_kind(v) == KIND_TUPLE
               ? "an address; only a pointer to const is made from a value"
               : "an address, or 0 for NULL";
}

static void view_text(const Argument *argument, Value v, StringView *view)
{
    if (!setl_holds_string(v))
        refuse(argument, v, argument->item ? "a string" : "a string, or 0 for NULL");
    setl_string_view(v, view);
    if (memchr(view->bytes, 0, view->length))
        refuse(argument, v, "a string without a zero byte");
}

static Cell scalar_cell(const Argument *argument, CScalar type, Value v)
{
    switch (type.class) {
    case C_BOOLEAN:
        if (setl_kind(v) != KIND_BOOLEAN)
            refuse(argument, v, "true or false");
        return (Cell){v == SETL_TRUE};
    case C_REAL:
        return real_cell(argument, type, v);
    case C_ADDRESS:
        return (Cell){address_bits(argument, v, address_wanted(v))};
    case C_BYTES:
        return (Cell){address_bits(argument, v, "a string or an address")};
    default:
        return (Cell){integer_bits(argument, type, v)};
    }
}

/* Zeros follow the `bytes`, to end a string or an array of them. */
static char *make_copy(Argument *argument, size_t bytes, size_t extra)
{
    argument->copy_bytes = bytes + sizeof(uintptr_t) + extra;
    char *copy = argument->copy = setl_bytes_new(argument->copy_bytes);
    memset(copy + bytes, 0, sizeof(uintptr_t));
    argument->cell.pointer = copy;
    return copy;
}

static void copy_string(Argument *argument, Value string)
{
    StringView view;
    setl_string_view(string, &view);
    memcpy(make_copy(argument, view.length, 0), view.bytes, view.length);
}

static void copy_strings(Argument *argument, Value tuple)
{
    size_t count = setl_tuple_length(tuple), bytes = 0;
    StringView view;
    for (argument->item = 1; argument->item <= count; argument->item++) {
        view_text(argument, setl_tuple_item(tuple, argument->item - 1), &view);
        bytes += view.length + 1;
    }
    char **pointers = (char **)make_copy(argument, count * sizeof(char *), bytes);
    char *next = (char *)(pointers + count + 1);
    for (size_t i = 0; i < count; i++) {
        setl_string_view(setl_tuple_item(tuple, i), &view);
        pointers[i] = next;
        next = mempcpy(next, view.bytes, view.length);
        *next++ = '\0';
    }
}

/* A tuple that already holds its items as C wants them is lent as it is. */
static bool lend_items(Argument *argument, CScalar type, Value v)
{
    if (!setl_is_object(v))
        return false;
    const Tuple *tuple = (const Tuple *)setl_object(v);
    Layout layout = setl_layout_of(tuple);
    argument->cell.pointer = (const char *)tuple->items;
    return (type.class == C_REAL && type.bytes == sizeof(double) && setl_items_are_reals(tuple)) ||
           (layout == LAYOUT_INT32 && type.class == C_SIGNED && type.bytes == sizeof(int32_t));
}

static void copy_numbers(Argument *argument, CScalar type, Value tuple)
{
    size_t count = setl_tuple_length(tuple);
    char *items = make_copy(argument, count * type.bytes, 0);
    for (size_t i = 0; i < count; i++) {
        argument->item = i + 1;
        Cell cell = scalar_cell(argument, type, setl_tuple_item(tuple, i));
        memcpy(items + i * type.bytes, &cell, type.bytes);
    }
}

static void convert_array(Argument *argument, Value v)
{
    CScalar type = argument->parameter->scalar;
    bool is_bytes = setl_holds_string(v) && type.bytes == 1 && type.class != C_BOOLEAN;
    if (!is_bytes && setl_kind(v) != KIND_TUPLE)
        refuse(argument, v, "a tuple, or 0 for NULL");
    if ((is_bytes ? setl_string_length(v) : setl_tuple_length(v)) <
        argument->parameter->least_length)
        refuse(argument, v, "more items");
    if (is_bytes)
        copy_string(argument, v);
    else if (type.class == C_TEXT)
        copy_strings(argument, v);
    else if (!lend_items(argument, type, v))
        copy_numbers(argument, type, v);
}

static void convert(Argument *argument, Value v)
{
    const CParameter *parameter = argument->parameter;
    CClass class = parameter->scalar.class;
    StringView view;
    if ((parameter->is_array || class == C_TEXT) && v == setl_small(0)) {
        argument->cell.pointer = NULL;
    } else if (parameter->is_array) {
        convert_array(argument, v);
    } else if (class == C_TEXT) {
        view_text(argument, v, &view);
        copy_string(argument, v);
    } else if (class == C_BYTES && setl_holds_string(v)) {
        copy_string(argument, v);
    } else {
        argument->cell = scalar_cell(argument, parameter->scalar, v);
    }
}

/* What `...` takes a value for. */
static const CParameter *parameter_for(Value v)
{
    static const CParameter text = {{C_TEXT, sizeof(char *)}, false, 0, "...", 3},
                            real = {{C_REAL, sizeof(double)}, false, 0, "...", 3},
                            integer = {{C_SIGNED, sizeof(long)}, false, 0, "...", 3};
    return setl_holds_string(v) ? &text : setl_is_real(v) ? &real : &integer;
}

static Value real_result(CScalar type, Cell cell)
{
    if (type.bytes == sizeof(float))
        return setl_real(cell.single);
    long double extended;
    memcpy(&extended, cell.extended, sizeof extended);
    return setl_real(type.bytes == sizeof(double) ? setl_undisguisable(cell.real)
                                                  : (double)extended);
}

/* libffi has widened a narrow integer. */
static Value result_of(CScalar type, Cell cell)
{
    switch (type.class) {
    case C_VOID:
        return SETL_OM;
    case C_BOOLEAN:
        return setl_boolean(cell.bits);
    case C_SIGNED:
        return setl_integer((int64_t)cell.bits);
    case C_REAL:
        return real_result(type, cell);
    case C_TEXT:
        return cell.pointer ? setl_string_from_c(cell.pointer) : SETL_OM;
    default:
        return setl_integer_from_int128(cell.bits);
    }
}

static void check_count(const Binding *binding, size_t count)
{
    const Prototype *prototype = &binding->prototype;
    if (count < prototype->count || (count > prototype->count && !prototype->is_variadic))
        setl_fault("%s takes %s%zu argument%s, but is given %zu", binding->name,
                   prototype->is_variadic ? "at least " : "", prototype->count,
                   prototype->count == 1 ? "" : "s", count);
    if (count > MOST_C_ARGUMENTS)
        setl_fault("%s is given %zu arguments, but the limit is %d", binding->name, count,
                   MOST_C_ARGUMENTS);
}

Value setl_foreign_call(Value number, Value values, Value given)
{
    Binding *binding = setl_binding(number);
    size_t count = (size_t)setl_small_value(given), fixed = binding->prototype.count;
    check_count(binding, count);
    Argument arguments[count + 1];
    void *cells[count + 1];
    CScalar extra[count - fixed + 1];
    for (size_t i = 0; i < count; i++) {
        Value v = setl_tuple_item(values, i);
        const CParameter *parameter =
            i < fixed ? &binding->prototype.parameters[i] : parameter_for(v);
        if (i >= fixed)
            extra[i - fixed] = parameter->scalar;
        arguments[i] = (Argument){binding, parameter, .place = i};
        convert(&arguments[i], v);
        cells[i] = &arguments[i].cell;
    }
    Cell cell = {0};
    int error = setl_binding_call(binding, count, extra, cells, &cell);
    if (error)
        setl_note_error(error);
    Value result = result_of(binding->prototype.result, cell);
    for (size_t i = 0; i < count; i++)
        setl_bytes_free(arguments[i].copy, arguments[i].copy_bytes);
    return result;
}
