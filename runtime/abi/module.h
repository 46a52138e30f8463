/* What a compiled program or package tells the runtime about itself. */
#ifndef SETL_MODULE_H
#define SETL_MODULE_H

#include "runtime/value/value.h"

/* The calling convention of every routine that is a value or crosses a module's edge. It consumes
 * the arguments, and leaves an owned value in the slot of each parameter that is copied back. */
typedef Value SetlEntry(size_t count, Value *arguments);

/* A routine as a value: a static Object of KIND_ROUTINE, aligned to 16 bytes. */
typedef struct {
    Object object;
    SetlEntry *entry;
    const char *name;
    uint64_t copy_back; /* bit i: parameter i is copied back */
    uint32_t arity;     /* not counting a variadic parameter */
    uint32_t order;     /* of definition */
    uint32_t is_variadic;
    uint32_t has_effects;
} SetlRoutine;

typedef struct {
    const char *name;
    const char *text;
    uint32_t length;
    int32_t first_line; /* the number of the text's first line, which `#line` can change */
} SetlSource;

/* Offsets into a source's text; empty if there is no such place. */
typedef struct {
    uint32_t begin;
    uint32_t end;
} SetlExtent;

enum { SITE_OPERANDS = 3 };

/* An operation's place in the source. Site 0 is no place. */
typedef struct {
    uint32_t source;
    uint32_t routine; /* offset of the routine's name in the module's `names` */
    uint32_t caller;  /* the site of the call that this code was inlined at, or 0 */
    SetlExtent whole;
    SetlExtent operands[SITE_OPERANDS];
} SetlSite;

/* The table from addresses to sites that each object file carries. */
typedef struct SetlCodeMap SetlCodeMap;

typedef struct {
    uint64_t started;
    Value *roots; /* the globals, then the constants */
    uint64_t global_count;
    uint64_t constant_count;
    const uint8_t *constant_data; /* see constants.h */
    const SetlSource *sources;
    const SetlSite *sites;
    uint64_t site_count;
    const char *names;
    SetlCodeMap *code_map; /* of the object file that holds this module's data */
} SetlModule;

/* A module's main routine calls this first, and returns at once if it gives false: the module has
 * been started before. Registers the roots and the code map, and builds the constants. */
bool setl_module_start(SetlModule *module);

/* Registers further code of a started module. */
void setl_module_add_code(const SetlModule *module, SetlCodeMap *code_map);

/* Checks that `routine` is one, that it takes `count` arguments and, inside setl_trial, that it
 * has no effects; then calls its entry. */
Value setl_call_value(Value routine, size_t count, Value *arguments);

/* Calls `entry`, and gives true only if that returns true without a fault. */
Value setl_trial(SetlEntry *entry, size_t count, Value *arguments);

/* Recoverable code reads this on entry to each routine and on each back edge, and if it is not 0
 * calls setl_interrupt, which clears it and faults: for Ctrl-C, or because the stack is nearly
 * full. So does each routine that a trial may call, on entry. */
extern volatile int setl_interrupted;
__attribute__((noreturn, cold)) void setl_interrupt(void);

/* Runs a main routine on the deep stack, flushes the streams, and gives the exit status. */
int setl_main(int argc, char **argv, const SetlRoutine *program);

#endif
