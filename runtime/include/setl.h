/* Calling SETL from C, and C from SETL. `setlc --emit=header` declares a package's routines; this
 * file has the values that they take and give.
 *
 * Ownership. Functions borrow their arguments. A value that one gives you is yours: it never
 * changes, and stays alive wherever you store it, until you pass it to setl_drop.
 *
 * Errors. No function here ends the process. One that fails gives an outcome other than SETL_OK, or
 * SETL_NO_VALUE, or NULL, and setl_error says why. Given SETL_NO_VALUE, a function fails and keeps
 * that message, so it is enough to check the last of several calls.
 *
 * Threads. SETL belongs to the thread that first uses it. Calls from any other fail, until that one
 * calls setl_hand_over. */
#ifndef SETL_H
#define SETL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Code that was compiled for another version is refused. It changes whenever a value's encoding, a
 * layout that generated code reads, or the meaning of a runtime function that it calls does. */
#define SETL_ABI_VERSION 6

typedef uint64_t setl_value;

#define SETL_NO_VALUE ((setl_value)0)

typedef enum {
    SETL_OK,
    SETL_FAULT,
    SETL_STOPPED /* the SETL code ran `stop` */
} setl_outcome;

typedef enum {
    SETL_TYPE_NONE, /* of SETL_NO_VALUE */
    SETL_TYPE_OM,
    SETL_TYPE_BOOLEAN,
    SETL_TYPE_INTEGER,
    SETL_TYPE_REAL,
    SETL_TYPE_STRING,
    SETL_TYPE_TUPLE,
    SETL_TYPE_SET,
    SETL_TYPE_ATOM,
    SETL_TYPE_ROUTINE,
    SETL_TYPE_OTHER /* a bit string or a user's kind, of the classic dialect */
} setl_value_type;

/* Starts the runtime, with `command_name` and `command_line` from these. If another function is
 * called first, that starts it with no arguments, and this does nothing. */
setl_outcome setl_start(int argc, char **argv);

/* Why this thread's last failed call failed: for a fault, its whole report. Never NULL. */
const char *setl_error(void);

/* That failure as the map that a `catch` gets: its 'message', and for a fault in SETL code its
 * 'file' and 'line', and any 'value'. Ask before any other call fails, or SETL is handed over. */
setl_value setl_problem(void);

/* Gives SETL to whichever thread uses it next, with all values. Threads that call this before they
 * unlock a mutex can thus take turns. It fails in C code that SETL has called. */
setl_outcome setl_hand_over(void);

/* For a routine written in C: `return setl_fail(...)` raises a fault in its SETL caller. */
setl_outcome setl_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Makes a borrowed value yours, or yours once more, and gives it back. */
setl_value setl_keep(setl_value value);

/* Gives up a value. SETL_NO_VALUE is ignored. */
void setl_drop(setl_value value);

setl_value setl_make_om(void);
setl_value setl_make_boolean(bool truth);
setl_value setl_make_integer(int64_t number);
setl_value setl_make_real(double number);
setl_value setl_make_string(const char *bytes, size_t length);
setl_value setl_make_tuple(size_t count, const setl_value *items);
setl_value setl_make_set(size_t count, const setl_value *members); /* a map is a set of pairs */

/* The value that `text` spells, as `unstr` reads it: "{[a 1] [b 123456789012345678901234567890]}"
 */
setl_value setl_parse(const char *text);

setl_value_type setl_type_of(setl_value value);

/* Each fails if the value is of another type or does not fit. An integer will do for a real. */
setl_outcome setl_to_boolean(setl_value value, bool *truth);
setl_outcome setl_to_integer(setl_value value, int64_t *number);
setl_outcome setl_to_real(setl_value value, double *number);

/* A string's bytes and a zero, for you to free(). `length` may be NULL. */
char *setl_to_string(setl_value string, size_t *length);

/* Any value as `str` writes it, for you to free(). */
char *setl_to_text(setl_value value);

/* Of a set, a tuple or a string. */
setl_outcome setl_count(setl_value collection, size_t *count);

/* The member, item or character at `index`, from 0. A set's members come in their usual order. */
setl_value setl_item(setl_value collection, size_t index);

/* Iterates. Start with a `*cursor` of 0; each call drops the `*item` that the last one gave:
 *
 *     setl_value member;
 *     for (size_t cursor = 0; setl_next(set, &cursor, &member);)
 *         use(member);
 *
 * False at the end, and on failure. If you leave the loop early, the last item is yours. */
bool setl_next(setl_value collection, size_t *cursor, setl_value *item);

/* `map(key)`, which is om if there is no such key. */
setl_value setl_lookup(setl_value map, setl_value key);

/* `member in collection` and `a = b`. False on failure. */
bool setl_contains(setl_value collection, setl_value member);
bool setl_equals(setl_value a, setl_value b);

/* Calls a routine that is a value. Nothing is copied back. `result` may be NULL. */
setl_outcome setl_call_routine(setl_value routine, size_t count, const setl_value *arguments,
                               setl_value *result);

/* Many at once. A call above costs more than a number does, so these are far quicker for data. */

setl_value setl_make_integers(size_t count, const int64_t *numbers); /* a tuple */
setl_value setl_make_reals(size_t count, const double *numbers);

/* Each fails unless `tuple` has just `count` items, which all fit. */
setl_outcome setl_to_integers(setl_value tuple, size_t count, int64_t *numbers);
setl_outcome setl_to_reals(setl_value tuple, size_t count, double *numbers);

/* Any value can be laid out as an array of pieces, in which a container comes before its parts:
 * {[1, 'a']} is SET 1, TUPLE 2, INTEGER, STRING. Each kind is shown with the members it uses. */
typedef enum {
    SETL_PIECE_OM,
    SETL_PIECE_BOOLEAN, /* integer */
    SETL_PIECE_INTEGER, /* integer */
    SETL_PIECE_DIGITS,  /* count, bytes: any integer, in hexadecimal after an optional '-' */
    SETL_PIECE_REAL,    /* real */
    SETL_PIECE_STRING,  /* count, bytes */
    SETL_PIECE_TUPLE,   /* count: so many values follow */
    SETL_PIECE_SET,     /* likewise, in any order; none may be om */
    SETL_PIECE_MAP, /* count: so many different keys follow, each with its value; never given back
                     */
    SETL_PIECE_INTEGERS, /* count, integers: a whole tuple */
    SETL_PIECE_REALS,    /* count, reals: likewise */
    SETL_PIECE_VALUE     /* value: a whole one */
} setl_piece_kind;

typedef struct {
    uint32_t kind; /* a setl_piece_kind */
    uint32_t count;
    __extension__ union {
        setl_value value;
        int64_t integer;
        double real;
        const char *bytes;
        const int64_t *integers;
        const double *reals;
    };
} setl_piece;

/* The one value that these pieces make. */
setl_value setl_assemble(size_t count, const setl_piece *pieces);

/* The reverse, for you to free(). That one block also has all that the pieces point at, with a zero
 * after each run of bytes. Only what has no other kind, such as an atom or a routine, is a
 * SETL_PIECE_VALUE, which is yours to drop. */
setl_piece *setl_disassemble(setl_value value, size_t *count);

/* Calls a routine on all the values that the pieces make. `*results` is as from setl_disassemble,
 * and has the result and then each argument that is copied back. Those whose bit is set in `whole`,
 * from the lowest, are not taken apart. Since the routine is the arguments' only holder, it can
 * update them without a copy. */
setl_outcome setl_call_on_pieces(setl_value routine, size_t count, const setl_piece *pieces,
                                 uint64_t whole, setl_piece **results, size_t *result_count);

/* The rest is for generated headers. */

typedef struct __attribute__((aligned(16))) {
    uint64_t header;
    setl_value (*entry)(size_t count, setl_value *arguments);
    const char *name;
    uint64_t copy_back;
    uint32_t arity, order, is_variadic, has_effects;
} setl_routine_record;

#define SETL_ROUTINE_HEADER UINT64_C(0x540000000)

/* The body of a record's `entry`, which `adaptor` connects to the function that you wrote. */
setl_value setl_call_c(int abi_version, const setl_routine_record *routine,
                       setl_outcome (*adaptor)(setl_value *arguments, setl_value *result),
                       size_t count, setl_value *arguments);

#ifdef __cplusplus
}
#endif

#endif
