/* setl._core, the C half of the Python module. It has the runtime linked in, and no compiler.
 *
 * A call has three steps. With the GIL, Python's objects become pieces (encode.c). Without it, the
 * thread takes its turn in the runtime, which gives pieces back (turns.c). With it again, those
 * become objects (decode.c). So no fault unwinds through Python, and no conversion holds the
 * runtime while it runs Python code. */
#ifndef SETL_PYTHON_CORE_H
#define SETL_PYTHON_CORE_H

#define Py_LIMITED_API 0x030b0000
#include <Python.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/include/setl.h"

#pragma GCC visibility push(hidden)

typedef struct {
    PyObject base;
    setl_value value;
    Py_ssize_t plain_arity; /* of a routine that copies nothing back and gathers nothing, else -1 */
} Handle;

/* What the Python half supplies; _core.pyi describes each. */
typedef struct {
    PyTypeObject *value_type, *routine_type;
    PyObject *adapters, *refusal, *failure, *write;
} Hooks;

extern Hooks hooks;

/* module.c */

/* A Value or Routine that holds `value`, which it takes even if it fails. */
PyObject *handle_new(setl_value value);

/* encode.c */

typedef struct Chunk Chunk;

/* The pieces point at nothing that another thread could free. */
typedef struct {
    setl_piece *pieces;
    size_t count, capacity;
    Chunk *chunk;   /* of copied bytes */
    PyObject *kept; /* a list, or NULL */
    PyObject *callee;
    setl_piece few[16];
} Encoding;

/* Of a tuple of arguments. The encoding must be freed, even after a failure. */
bool encode_arguments(Encoding *encoding, PyObject *callee, PyObject *arguments);
void encoding_free(Encoding *encoding);

/* decode.c */

/* Each takes the block and the values in it. The first gives the one value that the pieces make, or
 * with `gives_list` a list of them all. */
PyObject *decode(setl_piece *pieces, size_t count, bool gives_list);
void discard_pieces(setl_piece *pieces, size_t count);

/* turns.c */

bool turns_start(void);

/* Runs `job` in the runtime, without the GIL. False, with an exception set, if it fails or if
 * anything is raised meanwhile. */
bool take_turn(setl_outcome (*job)(void *context), void *context);

/* Drops a value now, or at the next turn if the runtime is busy. */
void drop_soon(setl_value value);

/* For os.register_at_fork. */
PyObject *before_fork(PyObject *module, PyObject *unused);
PyObject *after_fork(PyObject *module, PyObject *unused);

/* loader.c */

/* Puts an object file in memory for good, and gives a dict from its symbols to their addresses. */
PyObject *load_code(PyObject *module, PyObject *object);

/* operations.c */

/* A dict of routines that do what a Value's methods need. */
PyObject *make_operations(PyObject *module, PyObject *unused);

#pragma GCC visibility pop

#endif
