/* The types and functions of setl._core, which _core.pyi describes. */
#include "driver/python/core.h"

#include "runtime/value/routine.h"

Hooks hooks;

static const SetlRoutine *routine_in(PyObject *handle)
{
    return (const SetlRoutine *)setl_object(((Handle *)handle)->value);
}

/* A closure copies nothing back. */
static uint64_t copy_back_of(const SetlRoutine *routine)
{
    return routine->object.flags & IS_CLOSURE ? 0 : routine->copy_back;
}

PyObject *handle_new(setl_value value)
{
    bool is_routine = setl_is_object_of(value, KIND_ROUTINE);
    PyObject *object = PyType_GenericAlloc(is_routine ? hooks.routine_type : hooks.value_type, 0);
    if (!object) {
        drop_soon(value);
        return NULL;
    }
    Handle *handle = (Handle *)object;
    handle->value = value;
    const SetlRoutine *routine = routine_in(object);
    bool is_plain = is_routine && !copy_back_of(routine) && !routine->is_variadic;
    handle->plain_arity = is_plain ? (Py_ssize_t)routine->arity : -1;
    return object;
}

static void handle_free(PyObject *object)
{
    PyTypeObject *type = Py_TYPE(object);
    drop_soon(((Handle *)object)->value);
    ((freefunc)PyType_GetSlot(type, Py_tp_free))(object);
    Py_DECREF(type);
}

typedef struct {
    setl_value routine;
    uint64_t whole;
    Encoding arguments;
    setl_piece *results;
    size_t result_count;
} Call;

static setl_outcome make_call(void *context)
{
    Call *call = context;
    return setl_call_on_pieces(call->routine, call->arguments.count, call->arguments.pieces,
                               call->whole, &call->results, &call->result_count);
}

static PyObject *call_routine(PyObject *routine, PyObject *arguments, uint64_t whole,
                              bool gives_list)
{
    Call call;
    call.routine = ((Handle *)routine)->value;
    call.whole = whole;
    call.results = NULL;
    call.result_count = 0;
    bool is_done =
        encode_arguments(&call.arguments, routine, arguments) && take_turn(make_call, &call);
    encoding_free(&call.arguments);
    if (is_done)
        return decode(call.results, call.result_count, gives_list);
    discard_pieces(call.results, call.result_count);
    return NULL;
}

static PyObject *callable_call(PyObject *self, PyObject *arguments, PyObject *keywords)
{
    if (!keywords && Py_SIZE(arguments) == ((Handle *)self)->plain_arity)
        return call_routine(self, arguments, 0, false);
    return PyObject_CallMethod(self, "_call", "OO", arguments, keywords ? keywords : Py_None);
}

static PyObject *callable_invoke(PyObject *self, PyObject *parameters)
{
    PyObject *arguments;
    unsigned long long whole;
    if (!PyArg_ParseTuple(parameters, "O!K", &PyTuple_Type, &arguments, &whole))
        return NULL;
    return call_routine(self, arguments, whole, true);
}

static PyObject *callable_record(PyObject *self, PyObject *unused)
{
    (void)unused;
    const SetlRoutine *routine = routine_in(self);
    return Py_BuildValue("yIOK", routine->name, routine->arity,
                         routine->is_variadic ? Py_True : Py_False,
                         (unsigned long long)copy_back_of(routine));
}

static PyObject *routine_at(PyObject *module, PyObject *address)
{
    (void)module;
    void *record = PyLong_AsVoidPtr(address);
    return record ? handle_new(setl_from_object(record)) : NULL;
}

static PyObject *connect_hooks(PyObject *module, PyObject *given)
{
    (void)module;
    Hooks parsed;
    if (!PyArg_ParseTuple(given, "O!O!OOOO", &PyType_Type, &parsed.value_type, &PyType_Type,
                          &parsed.routine_type, &parsed.adapters, &parsed.refusal, &parsed.failure,
                          &parsed.write))
        return NULL;
    hooks = parsed;
    Py_INCREF(given); /* which holds them all */
    return turns_start() ? Py_NewRef(Py_None) : NULL;
}

static PyMethodDef callable_methods[] = {
    {"_invoke", callable_invoke, METH_VARARGS, NULL},
    {"_record", callable_record, METH_NOARGS, NULL},
    {0},
};

static PyType_Slot handle_slots[] = {{Py_tp_dealloc, handle_free}, {0}};
static PyType_Slot callable_slots[] = {
    {Py_tp_call, callable_call}, {Py_tp_methods, callable_methods}, {0}};

enum { TYPE_FLAGS = Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION };
static PyType_Spec handle_spec = {"setl._core.Handle", sizeof(Handle), 0, TYPE_FLAGS, handle_slots};
static PyType_Spec callable_spec = {"setl._core.Callable", sizeof(Handle), 0, TYPE_FLAGS,
                                    callable_slots};

static PyMethodDef functions[] = {
    {"connect", connect_hooks, METH_VARARGS, NULL},
    {"operations", make_operations, METH_NOARGS, NULL},
    {"load_code", load_code, METH_O, NULL},
    {"routine_at", routine_at, METH_O, NULL},
    {"before_fork", before_fork, METH_NOARGS, NULL},
    {"after_fork", after_fork, METH_NOARGS, NULL},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "setl._core", NULL, -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__core(void) /* NOLINT(readability-identifier-naming): Python's choice */
{
    PyObject *module = PyModule_Create(&definition);
    PyObject *handle = module ? PyType_FromSpec(&handle_spec) : NULL;
    PyObject *callable = handle ? PyType_FromSpecWithBases(&callable_spec, handle) : NULL;
    if (!callable || PyModule_AddObjectRef(module, "Handle", handle) < 0 ||
        PyModule_AddObjectRef(module, "Callable", callable) < 0 ||
        PyModule_AddStringConstant(module, "version", SETL_VERSION) < 0)
        Py_CLEAR(module);
    Py_XDECREF(handle);
    Py_XDECREF(callable);
    return module;
}
