/* Pieces as Python's objects. It does not recurse, since SETL's values may nest without limit. */
#include "driver/python/core.h"

enum {
    DEEPEST_MEMBER = 1000, /* Python's hashing recurses, with no guard */
    MANY_PIECES = 1000,
    PIECES_BETWEEN_SIGNALS = 1 << 16,
};

/* A container that is being filled. */
typedef struct {
    PyObject *object;
    uint32_t filled, count;
    bool is_set;
    size_t depth_in_set;
} Open;

typedef struct {
    setl_piece *next, *end;
    Open *open;
    size_t depth, capacity;
} Decoder;

static PyObject *decode_numbers(const setl_piece *piece)
{
    PyObject *tuple = PyTuple_New(piece->count);
    for (uint32_t i = 0; tuple && i < piece->count; i++) {
        PyObject *number = piece->kind == SETL_PIECE_REALS
                               ? PyFloat_FromDouble(piece->reals[i])
                               : PyLong_FromLongLong(piece->integers[i]);
        if (!number || PyTuple_SetItem(tuple, i, number) < 0)
            Py_CLEAR(tuple);
    }
    return tuple;
}

/* A container comes without its parts. */
static PyObject *decode_piece(const setl_piece *piece)
{
    switch (piece->kind) {
    case SETL_PIECE_OM:
        Py_RETURN_NONE;
    case SETL_PIECE_BOOLEAN:
        return PyBool_FromLong(piece->integer);
    case SETL_PIECE_INTEGER:
        return PyLong_FromLongLong(piece->integer);
    case SETL_PIECE_DIGITS:
        return PyLong_FromString(piece->bytes, NULL, 16);
    case SETL_PIECE_REAL:
        return PyFloat_FromDouble(piece->real);
    case SETL_PIECE_STRING:
        return PyUnicode_DecodeUTF8(piece->bytes, piece->count, "surrogateescape");
    case SETL_PIECE_TUPLE:
        return PyTuple_New(piece->count);
    case SETL_PIECE_SET:
        return PyFrozenSet_New(NULL);
    case SETL_PIECE_VALUE:
        return handle_new(piece->value);
    default:
        return decode_numbers(piece);
    }
}

static bool make_room(Decoder *d)
{
    Open *larger = realloc(d->open, (2 * d->capacity + 8) * sizeof *larger);
    if (!larger) {
        PyErr_NoMemory();
        return false;
    }
    d->open = larger;
    d->capacity = 2 * d->capacity + 8;
    return true;
}

/* Takes the object. */
static bool open_container(Decoder *d, PyObject *object, const setl_piece *piece)
{
    bool is_set = piece->kind == SETL_PIECE_SET;
    size_t outer = d->depth ? d->open[d->depth - 1].depth_in_set : 0;
    if (outer > DEEPEST_MEMBER)
        PyErr_SetString(PyExc_RecursionError,
                        "a member of a set nests too deeply for Python; keep it as a setl.Value");
    if (outer > DEEPEST_MEMBER || (d->depth == d->capacity && !make_room(d))) {
        Py_DECREF(object);
        return false;
    }
    d->open[d->depth++] = (Open){object, 0, piece->count, is_set, outer ? outer + 1 : is_set};
    return true;
}

/* Takes the part. */
static bool fill(Open *open, PyObject *part)
{
    if (!open->is_set)
        return PyTuple_SetItem(open->object, open->filled++, part) == 0;
    bool is_added = PySet_Add(open->object, part) == 0;
    if (is_added && PySet_Size(open->object) != ++open->filled) {
        PyErr_Format(PyExc_ValueError,
                     "a set has both %.200R and a member that only SETL tells from it, as it does "
                     "1, 1.0 and true; keep it as a setl.Value",
                     part);
        is_added = false;
    }
    Py_DECREF(part);
    return is_added;
}

static PyObject *decode_value(Decoder *d)
{
    for (;;) {
        if ((d->end - d->next) % PIECES_BETWEEN_SIGNALS == 0 && PyErr_CheckSignals() < 0)
            return NULL;
        const setl_piece *piece = d->next++;
        PyObject *object = decode_piece(piece);
        if (!object)
            return NULL;
        if ((piece->kind == SETL_PIECE_TUPLE || piece->kind == SETL_PIECE_SET) && piece->count) {
            if (!open_container(d, object, piece))
                return NULL;
            continue;
        }
        for (; d->depth; object = d->open[--d->depth].object) {
            Open *open = &d->open[d->depth - 1];
            if (!fill(open, object))
                return NULL;
            if (open->filled < open->count)
                break;
        }
        if (!d->depth)
            return object;
    }
}

static PyObject *decode_list(Decoder *d)
{
    PyObject *list = PyList_New(0);
    while (list && d->next != d->end) {
        PyObject *value = decode_value(d);
        if (!value || PyList_Append(list, value) < 0)
            Py_CLEAR(list);
        Py_XDECREF(value);
    }
    return list;
}

static void drop_values(const setl_piece *piece, const setl_piece *end)
{
    for (; piece != end; piece++)
        if (piece->kind == SETL_PIECE_VALUE)
            drop_soon(piece->value);
}

/* What is made here has no cycles, so Python's collector would only walk it again and again. */
PyObject *decode(setl_piece *pieces, size_t count, bool gives_list)
{
    Decoder d = {pieces, .end = pieces + count};
    bool resumes_collector = count > MANY_PIECES && PyGC_Disable();
    PyObject *result = gives_list ? decode_list(&d) : decode_value(&d);
    if (resumes_collector)
        PyGC_Enable();
    while (d.depth)
        Py_DECREF(d.open[--d.depth].object);
    drop_values(d.next, d.end);
    free(d.open);
    free(pieces);
    return result;
}

void discard_pieces(setl_piece *pieces, size_t count)
{
    if (pieces)
        drop_values(pieces, pieces + count);
    free(pieces);
}
