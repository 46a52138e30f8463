/* Atoms are numbered from 1 as they are made. Number 0 is `json_null`. */
#ifndef SETL_OPERATORS_ATOMS_H
#define SETL_OPERATORS_ATOMS_H

#include "runtime/value/value.h"

extern uint64_t setl_last_atom;

static inline Value setl_atom(uint64_t number)
{
    return number << 8 | TAG_ATOM;
}

static inline uint64_t setl_atom_number(Value atom)
{
    return atom >> 8;
}

#define SETL_JSON_NULL ((Value)TAG_ATOM)

#endif
