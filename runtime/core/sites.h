/* What a compiled program or package tells the runtime about itself, above all the places of its
 * operations in the source. */
#ifndef SETL_CORE_SITES_H
#define SETL_CORE_SITES_H

#include "runtime/core/object.h"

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

typedef enum {
    SITE_PLAIN,
    SITE_TRIAL,   /* it calls the body of a `try` or a check, which is a part of the same routine */
    SITE_WARNING, /* of no code: `routine` is the text of the compiler's warning about this place */
} SiteKind;

/* An operation's place in the source. Site 0 is no place. */
typedef struct {
    uint32_t source;
    uint32_t routine; /* offset of the routine's name in the module's `names` */
    uint32_t caller;  /* the site of the call that this code was inlined at, or 0 */
    SiteKind kind;
    SetlExtent whole;
    SetlExtent operands[SITE_OPERANDS];
} SetlSite;

/* The table from addresses to sites that each object file carries. */
typedef struct SetlCodeMap SetlCodeMap;

typedef struct SetlTask SetlTask; /* see parallel/task.h */

typedef struct {
    uint64_t started;
    Value *roots; /* the globals, then the constants */
    uint64_t global_count;
    uint64_t constant_count;
    const uint8_t *constant_data; /* see abi/constants.h */
    const SetlSource *sources;
    const SetlSite *sites;
    uint64_t site_count;
    const char *names;
    SetlCodeMap *code_map; /* of the object file that holds this module's data */
    SetlTask *tasks;
    uint64_t task_count;
} SetlModule;

/* Registers further code of a started module. */
void setl_module_add_code(const SetlModule *module, SetlCodeMap *code_map);

#endif
