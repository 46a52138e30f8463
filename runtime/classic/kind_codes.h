/* What `type` gives in the classic dialect. */
#ifndef SETL_CLASSIC_KIND_CODES_H
#define SETL_CLASSIC_KIND_CODES_H

typedef enum {
    CODE_SETLKIND,
    CODE_INTEGER,
    CODE_REAL,
    CODE_CSTRING,
    CODE_BSTRING,
    CODE_BOOLEAN,
    CODE_SET,
    CODE_TUPLE,
    CODE_BLANK,
    CODE_ROUTINE,
    CODE_FIRST_USER = 1001,
} KindCode;

#endif
