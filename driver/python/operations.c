/* Built-ins as routine values, so that a Value's methods are calls like any other. */
#include "driver/python/core.h"

#include "runtime/builtins.h"
#include "runtime/value/compare.h"
#include "runtime/value/hooks.h"
#include "runtime/value/routine.h"
#include "runtime/value/string.h"

/* OPERATION(name, arity, its result from the borrowed `a` and `b`) */
#define OPERATIONS(OPERATION)                                    \
    OPERATION(identity, 1, setl_retain(a))                       \
    OPERATION(size, 1, setl_size(a))                             \
    OPERATION(type, 1, setl_type(a))                             \
    OPERATION(text, 1, setl_str(a))                              \
    OPERATION(brief, 1, setl_string_from_c(setl_brief(a)))       \
    OPERATION(hash, 1, setl_small((int64_t)(setl_hash(a) >> 2))) \
    OPERATION(same, 2, setl_boolean(setl_same(a, b)))            \
    OPERATION(contains, 2, setl_in(b, a))                        \
    OPERATION(variable_at, 1, setl_retain(*(const Value *)setl_small_value(a)))

#define DEFINE(name, arity, expression)                       \
    static Value enter_##name(size_t count, Value *arguments) \
    {                                                         \
        Value a = arguments[0], b = arguments[count - 1];     \
        (void)b;                                              \
        Value result = expression;                            \
        for (size_t i = 0; i < count; i++)                    \
            setl_release(arguments[i]);                       \
        return result;                                        \
    }
OPERATIONS(DEFINE)

#define RECORD(id, count, expression) {SETL_ROUTINE_HEADER, enter_##id, #id, .arity = (count)},
static setl_routine_record records[] = {OPERATIONS(RECORD)};

PyObject *make_operations(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    PyObject *all = PyDict_New();
    for (size_t i = 0; all && i < sizeof records / sizeof *records; i++) {
        PyObject *routine = handle_new(setl_from_object(&records[i]));
        if (!routine || PyDict_SetItemString(all, records[i].name, routine) < 0)
            Py_CLEAR(all);
        Py_XDECREF(routine);
    }
    return all;
}
