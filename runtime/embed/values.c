/* The functions of setl.h that make values and take them apart. Whatever can allocate can fault, so
 * it is an Operation, which runs under a handler. */
#include <stdlib.h>

#include "runtime/builtins.h"
#include "runtime/core/fault.h"
#include "runtime/embed/host.h"
#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

typedef struct Request Request;
typedef Value Operation(const Request *request);

struct Request {
    Operation *operation;
    const Value *operands;
    size_t operand_count;
    const void *data;
    size_t number;
    Value result;
};

static void perform(void *context)
{
    Request *request = context;
    request->result = setl_host_give(request->operation(request));
}

static Value submit(Request request)
{
    if (setl_host_are_values(request.operand_count, request.operands))
        setl_host_run(perform, &request);
    return request.result;
}

static Value submit_unary(Operation *operation, Value operand, size_t number)
{
    return submit((Request){operation, &operand, 1, .number = number});
}

static Value submit_binary(Operation *operation, Value left, Value right)
{
    return submit((Request){operation, (Value[]){left, right}, 2, .data = NULL});
}

static Value submit_data(Operation *operation, const void *data, size_t size)
{
    return submit((Request){operation, .data = data, .number = size});
}

setl_value setl_make_om(void)
{
    return SETL_OM;
}

setl_value setl_make_boolean(bool truth)
{
    return setl_boolean(truth);
}

static Value make_integer(const Request *request)
{
    return setl_integer(*(const int64_t *)request->data);
}

setl_value setl_make_integer(int64_t number)
{
    if (number >= SMALL_MIN && number <= SMALL_MAX)
        return setl_small(number);
    return submit_data(make_integer, &number, sizeof number);
}

static Value make_real(const Request *request)
{
    return setl_real(setl_undisguisable(*(const double *)request->data));
}

setl_value setl_make_real(double number)
{
    return submit_data(make_real, &number, sizeof number);
}

static Value make_string(const Request *request)
{
    return setl_string(request->data, request->number);
}

setl_value setl_make_string(const char *bytes, size_t length)
{
    return submit_data(make_string, length ? bytes : "", length);
}

static const Value *retained_operands(const Request *request)
{
    for (size_t i = 0; i < request->operand_count; i++)
        setl_retain(request->operands[i]);
    return request->operands;
}

static Value make_tuple(const Request *request)
{
    return setl_tuple_of(request->operand_count, retained_operands(request));
}

setl_value setl_make_tuple(size_t count, const setl_value *items)
{
    return submit((Request){make_tuple, items, count, .data = NULL});
}

static Value make_set(const Request *request)
{
    return setl_set_of(request->operand_count, retained_operands(request));
}

setl_value setl_make_set(size_t count, const setl_value *members)
{
    return submit((Request){make_set, members, count, .data = NULL});
}

static Value parse(const Request *request)
{
    Value text = make_string(request);
    Value value = setl_unstr(text);
    setl_release(text);
    return value;
}

setl_value setl_parse(const char *text)
{
    return submit_data(parse, text, strlen(text));
}

setl_value_type setl_type_of(setl_value value)
{
    static const setl_value_type types[] = {
        [KIND_ATOM] = SETL_TYPE_ATOM,       [KIND_BOOLEAN] = SETL_TYPE_BOOLEAN,
        [KIND_INTEGER] = SETL_TYPE_INTEGER, [KIND_OM] = SETL_TYPE_OM,
        [KIND_REAL] = SETL_TYPE_REAL,       [KIND_ROUTINE] = SETL_TYPE_ROUTINE,
        [KIND_SET] = SETL_TYPE_SET,         [KIND_STRING] = SETL_TYPE_STRING,
        [KIND_TUPLE] = SETL_TYPE_TUPLE,     [KIND_BITS] = SETL_TYPE_OTHER,
        [KIND_USER] = SETL_TYPE_OTHER,
    };
    return value == SETL_NO_VALUE ? SETL_TYPE_NONE : types[setl_kind(value)];
}

static setl_outcome refuse(Value value, const char *wanted)
{
    if (!setl_host_are_values(1, &value))
        return SETL_FAULT;
    return setl_fail("%s is needed, but the value is %s", wanted, setl_kind_phrase(value));
}

setl_outcome setl_to_boolean(setl_value value, bool *truth)
{
    if (setl_type_of(value) != SETL_TYPE_BOOLEAN)
        return refuse(value, "a boolean");
    *truth = value == SETL_TRUE;
    return SETL_OK;
}

setl_outcome setl_to_integer(setl_value value, int64_t *number)
{
    if (setl_type_of(value) != SETL_TYPE_INTEGER)
        return refuse(value, "an integer");
    if (!setl_integer_to_int64(value, number))
        return setl_fail("the integer does not fit in 64 bits");
    return SETL_OK;
}

static Value to_real(const Request *request)
{
    return setl_float(request->operands[0]);
}

setl_outcome setl_to_real(setl_value value, double *number)
{
    if (setl_type_of(value) == SETL_TYPE_REAL) {
        *number = setl_real_value(value);
        return SETL_OK;
    }
    if (setl_type_of(value) != SETL_TYPE_INTEGER)
        return refuse(value, "a number");
    Value real = submit_unary(to_real, value, 0);
    if (real == SETL_NO_VALUE)
        return SETL_FAULT;
    *number = setl_real_value(real);
    setl_drop(real);
    return SETL_OK;
}

char *setl_to_string(setl_value string, size_t *length)
{
    if (setl_type_of(string) != SETL_TYPE_STRING) {
        refuse(string, "a string");
        return NULL;
    }
    StringView view;
    setl_string_view(string, &view);
    char *copy = malloc(view.length + 1);
    if (!copy) {
        setl_fail("out of memory");
        return NULL;
    }
    memcpy(copy, view.bytes, view.length);
    copy[view.length] = '\0';
    if (length)
        *length = view.length;
    return copy;
}

static Value to_text(const Request *request)
{
    return setl_append_str(SETL_EMPTY_STRING, request->operands[0]);
}

char *setl_to_text(setl_value value)
{
    Value string = submit_unary(to_text, value, 0);
    char *text = setl_to_string(string, NULL);
    setl_drop(string);
    return text;
}

static Value count_of(const Request *request)
{
    return setl_size(request->operands[0]);
}

setl_outcome setl_count(setl_value collection, size_t *count)
{
    setl_value_type type = setl_type_of(collection);
    if (type != SETL_TYPE_SET && type != SETL_TYPE_TUPLE && type != SETL_TYPE_STRING)
        return refuse(collection, "a set, a tuple or a string");
    Value size = submit_unary(count_of, collection, 0);
    *count = (size_t)setl_small_value(size);
    return size == SETL_NO_VALUE ? SETL_FAULT : SETL_OK;
}

static Value item_of(const Request *request)
{
    Value collection = request->operands[0];
    if (setl_kind(collection) == KIND_SET)
        return setl_retain(setl_set_member(collection, request->number));
    return setl_apply(collection, setl_small((int64_t)request->number + 1));
}

setl_value setl_item(setl_value collection, size_t index)
{
    size_t count = 0;
    if (setl_count(collection, &count) != SETL_OK)
        return SETL_NO_VALUE;
    if (index < count)
        return submit_unary(item_of, collection, index);
    setl_fail("there is no item at index %zu of %zu", index, count);
    return SETL_NO_VALUE;
}

bool setl_next(setl_value collection, size_t *cursor, setl_value *item)
{
    if (*cursor > 0)
        setl_drop(*item);
    size_t count = 0;
    bool has_more = setl_count(collection, &count) == SETL_OK && *cursor < count;
    *item = has_more ? submit_unary(item_of, collection, (*cursor)++) : SETL_NO_VALUE;
    return *item != SETL_NO_VALUE;
}

static Value lookup(const Request *request)
{
    return setl_apply(request->operands[0], request->operands[1]);
}

setl_value setl_lookup(setl_value map, setl_value key)
{
    return submit_binary(lookup, map, key);
}

static Value contains(const Request *request)
{
    return setl_in(request->operands[1], request->operands[0]);
}

bool setl_contains(setl_value collection, setl_value member)
{
    return submit_binary(contains, collection, member) == SETL_TRUE;
}

static Value equals(const Request *request)
{
    return setl_equal(request->operands[0], request->operands[1]);
}

bool setl_equals(setl_value a, setl_value b)
{
    return submit_binary(equals, a, b) == SETL_TRUE;
}
