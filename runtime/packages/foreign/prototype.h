/* C prototypes, read as far as calling the function needs. */
#ifndef SETL_FOREIGN_PROTOTYPE_H
#define SETL_FOREIGN_PROTOTYPE_H

#include "runtime/value/value.h"

typedef enum {
    C_VOID,
    C_BOOLEAN,
    C_SIGNED,
    C_UNSIGNED,
    C_REAL,
    C_ADDRESS,
    C_TEXT,  /* const char * */
    C_BYTES, /* const void *, which only a parameter tells from an address */
} CClass;

typedef struct {
    CClass class;
    uint8_t bytes;
} CScalar;

typedef struct {
    CScalar scalar;
    bool is_array;        /* a pointer to constant scalars, made from a tuple */
    size_t least_length;  /* of that, if it is written `[3]` */
    const char *spelling; /* the whole declaration, within the prototype */
    int spelling_length;
} CParameter;

enum { MOST_C_ARGUMENTS = 64 };

typedef struct {
    const char *name;
    int name_length;
    CScalar result;
    size_t count;
    bool is_variadic;
    CParameter parameters[MOST_C_ARGUMENTS];
} Prototype;

/* The result points into `text`. Faults at the operand `place`, with the cause and its column. */
void setl_prototype_read(const char *text, int place, Prototype *prototype);

#endif
