/* Python's objects as pieces. The built-in types are known here, and `hooks.adapters` turns any
 * other into one of them. */
#include "driver/python/core.h"

#include "runtime/core/machine.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

enum {
    DEEPEST = 1000,
    SHALLOW = 6, /* no cycle is looked for above this depth, since each goes below it */
    LONGEST_COPIED = 256,
    CHUNK_BYTES = 1 << 16,
    UNCHECKED_BYTES = 1 << 26,
    LOOK_AHEAD = 12,
    /* Where a pair's last item and a string's first bytes are likely to be, which is only a hint.
     */
    PAIR_BYTES = 32,
    TEXT_OFFSET = 56,
};

struct Chunk {
    Chunk *earlier;
    size_t used;
    char bytes[CHUNK_BYTES];
};

typedef enum { AS_ITEM, AS_MEMBER, AS_KEY, AS_IMAGE, AS_ADAPTED } Role;

/* Where the object being encoded lies in its container. */
typedef struct Place {
    const struct Place *outer;
    PyObject *container;
    int depth;
    Role role;
    Py_ssize_t index;
    PyObject *key;
} Place;

static bool encode(Encoding *e, PyObject *object, const Place *place);

/* The steps to `place`, outermost first, each as (role, container, index or key). */
static PyObject *steps_to(const Place *place)
{
    static const char *const roles[] = {"item", "member", "key", "image", "adapted"};
    PyObject *steps = PyList_New(0);
    for (; steps && place; place = place->outer) {
        PyObject *step =
            place->role == AS_IMAGE
                ? Py_BuildValue("sOO", roles[place->role], place->container, place->key)
                : Py_BuildValue("sOn", roles[place->role], place->container, place->index);
        if (!step || PyList_Insert(steps, 0, step) < 0)
            Py_CLEAR(steps);
        Py_XDECREF(step);
    }
    return steps;
}

__attribute__((cold)) static bool refuse(const Encoding *e, PyObject *object, const Place *place,
                                         const char *reason)
{
    PyObject *error =
        PyObject_CallFunction(hooks.refusal, "ONOs", e->callee, steps_to(place), object, reason);
    if (error)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    return false;
}

/* Shared parts are encoded each time, so a small object may need more memory than there is. This
 * gives up well before the system would kill the process, and heeds Ctrl-C meanwhile. */
__attribute__((noinline)) static bool grow(Encoding *e)
{
    if (PyErr_CheckSignals() < 0)
        return false;
    bool is_first = e->pieces == e->few;
    size_t bytes = 2 * e->capacity * sizeof(setl_piece);
    bool fits = bytes < UNCHECKED_BYTES || bytes < setl_machine_memory() / 4;
    setl_piece *larger = fits ? realloc(is_first ? NULL : e->pieces, bytes) : NULL;
    if (!larger)
        return PyErr_NoMemory();
    e->pieces = is_first ? memcpy(larger, e->few, sizeof e->few) : larger;
    e->capacity *= 2;
    return true;
}

static inline bool add(Encoding *e, setl_piece piece)
{
    if (e->count == e->capacity && !grow(e))
        return false;
    e->pieces[e->count++] = piece;
    return true;
}

static bool keep(Encoding *e, PyObject *object)
{
    if (!e->kept)
        e->kept = PyList_New(0);
    return e->kept && PyList_Append(e->kept, object) == 0;
}

static const char *copied(Encoding *e, const char *bytes, size_t length)
{
    if (!e->chunk || e->chunk->used + length > CHUNK_BYTES) {
        Chunk *chunk = malloc(sizeof *chunk);
        if (!chunk)
            return (const char *)PyErr_NoMemory();
        chunk->earlier = e->chunk;
        chunk->used = 0;
        e->chunk = chunk;
    }
    char *copy = memcpy(e->chunk->bytes + e->chunk->used, bytes, length);
    e->chunk->used += length;
    return copy;
}

/* `owner` has the bytes, and never changes them. */
static bool add_bytes(Encoding *e, setl_piece_kind kind, PyObject *owner, const char *bytes,
                      Py_ssize_t length, const Place *place)
{
    if (kind == SETL_PIECE_STRING && length <= SHORT_STRING_MAX) /* which allocates nothing */
        return add(e, (setl_piece){SETL_PIECE_VALUE, .value = setl_string(bytes, (size_t)length)});
    if (length > UINT32_MAX)
        return refuse(e, owner, place, "size");
    if (length <= LONGEST_COPIED ? !(bytes = copied(e, bytes, (size_t)length)) : !keep(e, owner))
        return false;
    return add(e, (setl_piece){kind, (uint32_t)length, .bytes = bytes});
}

static bool encode_bytes(Encoding *e, PyObject *bytes, const Place *place)
{
    return add_bytes(e, SETL_PIECE_STRING, bytes, PyBytes_AsString(bytes), PyBytes_Size(bytes),
                     place);
}

static bool encode_text(Encoding *e, PyObject *text, const Place *place)
{
    Py_ssize_t length;
    const char *bytes = PyUnicode_AsUTF8AndSize(text, &length);
    if (bytes)
        return add_bytes(e, SETL_PIECE_STRING, text, bytes, length, place);
    PyErr_Clear();
    PyObject *escaped = PyUnicode_AsEncodedString(text, "utf-8", "surrogateescape");
    if (!escaped && PyErr_ExceptionMatches(PyExc_UnicodeEncodeError)) {
        PyErr_Clear();
        return refuse(e, text, place, "surrogate");
    }
    bool is_done = escaped && encode_bytes(e, escaped, place);
    Py_XDECREF(escaped);
    return is_done;
}

/* Python spells it "-0x1f", and SETL wants "-1f". */
static bool encode_digits(Encoding *e, PyObject *integer, bool is_negative, const Place *place)
{
    PyObject *spelled = PyNumber_ToBase(integer, 16);
    const char *text = spelled ? PyUnicode_AsUTF8AndSize(spelled, NULL) : NULL;
    PyObject *digits =
        text ? PyBytes_FromFormat("%s%s", is_negative ? "-" : "", text + is_negative + 2) : NULL;
    bool is_done = digits && add_bytes(e, SETL_PIECE_DIGITS, digits, PyBytes_AsString(digits),
                                       PyBytes_Size(digits), place);
    Py_XDECREF(spelled);
    Py_XDECREF(digits);
    return is_done;
}

static inline bool encode_integer(Encoding *e, PyObject *integer, const Place *place)
{
    int overflow;
    long long number = PyLong_AsLongLongAndOverflow(integer, &overflow);
    return overflow ? encode_digits(e, integer, overflow < 0, place)
                    : add(e, (setl_piece){SETL_PIECE_INTEGER, .integer = number});
}

/* `part` is borrowed from a container that an adapter might change. */
static inline bool encode_part(Encoding *e, PyObject *part, const Place *place)
{
    if (Py_IS_TYPE(part, &PyLong_Type))
        return encode_integer(e, part, place);
    Py_INCREF(part);
    bool is_done = encode(e, part, place);
    Py_DECREF(part);
    return is_done;
}

/* A large container's parts lie scattered in memory, and waiting for each would take most of the
 * time. So they are asked for ahead, and then the parts of those that are small tuples. */
static void look_ahead(PyObject *(*item_of)(PyObject *, Py_ssize_t), PyObject *items, Py_ssize_t at)
{
    if (at + 2 * LOOK_AHEAD >= Py_SIZE(items))
        return;
    const char *far = (const char *)item_of(items, at + 2 * LOOK_AHEAD);
    __builtin_prefetch(far);
    __builtin_prefetch(far + PAIR_BYTES);
    PyObject *near = item_of(items, at + LOOK_AHEAD);
    if (!Py_IS_TYPE(near, &PyTuple_Type) || Py_SIZE(near) > 3)
        return;
    for (Py_ssize_t i = 0; i < Py_SIZE(near); i++) {
        const char *part = (const char *)PyTuple_GetItem(near, i);
        __builtin_prefetch(part);
        __builtin_prefetch(part + TEXT_OFFSET);
    }
}

static bool encode_each(Encoding *e, PyObject *items, Place *place)
{
    bool is_list = !Py_IS_TYPE(items, &PyTuple_Type) && PyList_Check(items);
    PyObject *(*item_of)(PyObject *, Py_ssize_t) = is_list ? PyList_GetItem : PyTuple_GetItem;
    for (; place->index < Py_SIZE(items); place->index++) {
        look_ahead(item_of, items, place->index);
        if (!encode_part(e, item_of(items, place->index), place))
            return false;
    }
    return true;
}

static bool encode_items(Encoding *e, Place *place)
{
    return encode_each(e, place->container, place);
}

static bool encode_members(Encoding *e, Place *place)
{
    PyObject *members = PySequence_List(place->container);
    place->role = AS_MEMBER;
    bool is_done = members && encode_each(e, members, place);
    Py_XDECREF(members);
    return is_done;
}

/* A tuple that fits a word becomes one piece, which spares the memory of a long run of pairs. */
static inline void pack_tuple(Encoding *e, size_t first)
{
    setl_piece *tuple = &e->pieces[first];
    Value items[3];
    if (tuple->count > 3 || e->count != first + 1 + tuple->count)
        return;
    for (size_t i = 0; i < tuple->count; i++) {
        const setl_piece *item = &tuple[1 + i];
        if (item->kind != SETL_PIECE_INTEGER || item->integer != (int32_t)item->integer)
            return;
        items[i] = setl_small(item->integer);
    }
    Value word = setl_tuple_pack(items, tuple->count);
    if (!word)
        return;
    *tuple = (setl_piece){SETL_PIECE_VALUE, .value = word};
    e->count = first + 1;
}

static bool encode_entry(Encoding *e, Place *place, PyObject *image)
{
    place->role = AS_KEY;
    if (!encode_part(e, place->key, place))
        return false;
    place->role = AS_IMAGE;
    return encode_part(e, image, place);
}

static bool encode_entries(Encoding *e, Place *place)
{
    PyObject *keys = PyDict_Keys(place->container);
    PyObject *images = keys ? PyDict_Values(place->container) : NULL;
    bool is_done = images;
    for (; is_done && place->index < Py_SIZE(keys); place->index++) {
        look_ahead(PyList_GetItem, keys, place->index);
        look_ahead(PyList_GetItem, images, place->index);
        place->key = PyList_GetItem(keys, place->index);
        PyObject *image = PyList_GetItem(images, place->index);
        is_done = image && encode_entry(e, place, image);
    }
    Py_XDECREF(keys);
    Py_XDECREF(images);
    return is_done;
}

static bool may_enter(const Encoding *e, PyObject *container, const Place *outer)
{
    for (const Place *place = outer; place; place = place->outer)
        if (place->container == container)
            return refuse(e, container, outer, "cycle");
    return outer->depth < DEEPEST || refuse(e, container, outer, "depth");
}

static inline bool encode_container(Encoding *e, PyObject *container, const Place *outer,
                                    setl_piece_kind kind, bool (*encode_parts)(Encoding *, Place *))
{
    Place place = {outer, container, .depth = outer->depth + 1};
    size_t first = e->count;
    if ((outer->depth > SHALLOW && !may_enter(e, container, outer)) ||
        !add(e, (setl_piece){.kind = kind}) || !encode_parts(e, &place))
        return false;
    e->pieces[first].count = (uint32_t)place.index;
    if (kind == SETL_PIECE_TUPLE)
        pack_tuple(e, first);
    return place.index <= INT32_MAX || refuse(e, container, outer, "size");
}

typedef enum { NO_NUMBER, SIGNED, UNSIGNED, REAL, TRUTH } NumberClass;

static NumberClass class_of(const Py_buffer *view)
{
    const char *code = view->format + (*view->format && strchr("@=<", *view->format));
    if (strlen(code) != 1)
        return NO_NUMBER;
    if (strchr("bhilqn", *code))
        return SIGNED;
    if (strchr("BHILQN", *code))
        return UNSIGNED;
    return strchr("fd", *code) ? REAL : *code == '?' ? TRUTH : NO_NUMBER;
}

/* A buffer of numbers. */
typedef struct {
    Py_buffer view;
    NumberClass class;
    const Place *place;
} Array;

static bool encode_number(Encoding *e, const Array *array, const char *at)
{
    union {
        uint64_t bits;
        float single;
        double real;
    } number = {0};
    size_t bytes = (size_t)array->view.itemsize, unused = 64 - 8 * bytes;
    memcpy(&number, at, bytes);
    if (array->class == REAL)
        return add(e, (setl_piece){SETL_PIECE_REAL,
                                   .real = bytes == sizeof(float) ? number.single : number.real});
    if (array->class == SIGNED)
        number.bits = (uint64_t)((int64_t)(number.bits << unused) >> unused);
    if (array->class != UNSIGNED || number.bits <= INT64_MAX)
        return add(e, (setl_piece){array->class == TRUTH ? SETL_PIECE_BOOLEAN : SETL_PIECE_INTEGER,
                                   .value = number.bits});
    char digits[2 * sizeof number.bits + 1];
    int length = snprintf(digits, sizeof digits, "%" PRIx64, number.bits);
    return add_bytes(e, SETL_PIECE_DIGITS, NULL, digits, length, array->place);
}

/* A last dimension that is laid out as a piece wants it is not copied here. */
static bool encode_dimension(Encoding *e, const Array *array, int dimension, const char *at)
{
    const Py_buffer *view = &array->view;
    if (dimension == view->ndim)
        return encode_number(e, array, at);
    Py_ssize_t count = view->shape[dimension], stride = view->strides[dimension];
    if (count > INT32_MAX)
        return refuse(e, view->obj, array->place, "size");
    if (dimension + 1 == view->ndim && view->itemsize == sizeof(double) &&
        stride == sizeof(double) && (uintptr_t)at % sizeof(double) == 0 && array->class != UNSIGNED)
        return add(e, (setl_piece){array->class == REAL ? SETL_PIECE_REALS : SETL_PIECE_INTEGERS,
                                   (uint32_t)count, .bytes = at});
    bool is_done = add(e, (setl_piece){SETL_PIECE_TUPLE, .count = (uint32_t)count});
    for (Py_ssize_t i = 0; is_done && i < count; i++)
        is_done = encode_dimension(e, array, dimension + 1, at + i * stride);
    return is_done;
}

/* A view of our own keeps the memory in place, even if the given one is released. */
static bool encode_view(Encoding *e, PyObject *given, const Place *place)
{
    PyObject *own = PyMemoryView_FromObject(given);
    Array array = {.place = place};
    bool has_view =
        own && keep(e, own) && PyObject_GetBuffer(own, &array.view, PyBUF_RECORDS_RO) == 0;
    Py_XDECREF(own);
    if (!has_view)
        return false;
    array.class = class_of(&array.view);
    bool is_done = array.class ? encode_dimension(e, &array, 0, array.view.buf)
                               : refuse(e, given, place, "type");
    PyBuffer_Release(&array.view);
    return is_done;
}

static bool encode_adapted(Encoding *e, PyObject *object, const Place *outer)
{
    if (outer->depth > SHALLOW && !may_enter(e, object, outer))
        return false;
    PyObject *adapter = PyObject_GetItem(hooks.adapters, (PyObject *)Py_TYPE(object));
    PyObject *adapted = adapter ? PyObject_CallFunctionObjArgs(adapter, object, NULL) : NULL;
    Place place = {outer, object, outer->depth + 1, .role = AS_ADAPTED};
    bool is_done = adapted && (adapted == Py_NotImplemented ? refuse(e, object, outer, "type")
                                                            : encode(e, adapted, &place));
    Py_XDECREF(adapter);
    Py_XDECREF(adapted);
    return is_done;
}

/* A set would ignore om, and so would a map. */
static bool allows_om(const Place *place)
{
    return place->role == AS_ADAPTED ? allows_om(place->outer) : place->role == AS_ITEM;
}

static bool encode_handle(Encoding *e, PyObject *handle, const Place *place)
{
    setl_value value = ((Handle *)handle)->value;
    if (value == setl_make_om() && !allows_om(place))
        return refuse(e, handle, place, "none");
    return keep(e, handle) && add(e, (setl_piece){SETL_PIECE_VALUE, .value = value});
}

static bool encode(Encoding *e, PyObject *object, const Place *place)
{
    if (Py_IS_TYPE(object, &PyTuple_Type) || Py_IS_TYPE(object, &PyList_Type))
        return encode_container(e, object, place, SETL_PIECE_TUPLE, encode_items);
    if (Py_IS_TYPE(object, &PyUnicode_Type))
        return encode_text(e, object, place);
    if (PyFloat_Check(object))
        return add(e, (setl_piece){SETL_PIECE_REAL, .real = PyFloat_AsDouble(object)});
    if (PyBool_Check(object))
        return add(e, (setl_piece){SETL_PIECE_BOOLEAN, .integer = object == Py_True});
    if (object == Py_None)
        return allows_om(place) ? add(e, (setl_piece){.kind = SETL_PIECE_OM})
                                : refuse(e, object, place, "none");
    if (PyLong_Check(object))
        return encode_integer(e, object, place);
    if (PyUnicode_Check(object))
        return encode_text(e, object, place);
    if (PyBytes_Check(object))
        return encode_bytes(e, object, place);
    if (PyTuple_Check(object) || PyList_Check(object))
        return encode_container(e, object, place, SETL_PIECE_TUPLE, encode_items);
    if (PyDict_Check(object))
        return encode_container(e, object, place, SETL_PIECE_MAP, encode_entries);
    if (PyAnySet_Check(object))
        return encode_container(e, object, place, SETL_PIECE_SET, encode_members);
    if (PyObject_TypeCheck(object, hooks.value_type))
        return encode_handle(e, object, place);
    return PyMemoryView_Check(object) ? encode_view(e, object, place)
                                      : encode_adapted(e, object, place);
}

bool encode_arguments(Encoding *e, PyObject *callee, PyObject *arguments)
{
    e->pieces = e->few;
    e->count = 0;
    e->capacity = sizeof e->few / sizeof *e->few;
    e->chunk = NULL;
    e->kept = NULL;
    e->callee = callee;
    return encode_items(e, &(Place){.container = arguments});
}

void encoding_free(Encoding *e)
{
    if (e->pieces != e->few)
        free(e->pieces);
    for (Chunk *chunk; (chunk = e->chunk); free(chunk))
        e->chunk = chunk->earlier;
    Py_XDECREF(e->kept);
}
