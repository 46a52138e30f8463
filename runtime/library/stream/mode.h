/* The modes of `open`. */
#ifndef SETL_LIBRARY_MODE_H
#define SETL_LIBRARY_MODE_H

typedef enum {
    MODE_NONE,
    MODE_READ,
    MODE_WRITE,
    MODE_NEW,
    MODE_APPEND,
    MODE_UPDATE,
    MODE_WRITE_UPDATE,
    MODE_NEW_UPDATE,
    MODE_APPEND_UPDATE,
    MODE_TWO_WAY,
    MODE_PIPE_FROM,
    MODE_PIPE_TO,
    MODE_PUMP,
    MODE_TTY_PUMP,
    MODE_TCP_CLIENT,
    MODE_TCP_SERVER,
    MODE_TCP_PEER,
    MODE_UDP_CLIENT,
    MODE_UDP_SERVER,
    MODE_UNIX_CLIENT,
    MODE_UNIX_SERVER,
    MODE_UNIX_PEER,
    MODE_UNIX_DATAGRAM_CLIENT,
    MODE_UNIX_DATAGRAM_SERVER,
    MODE_SIGNAL,
    MODE_IGNORE,
    MODE_DEFAULT,
    MODE_TIMER,
    MODE_COUNT
} ModeId;

/* What a stream's name stands for. */
typedef enum {
    MEDIUM_FILE,
    MEDIUM_COMMAND,
    MEDIUM_INTERNET,
    MEDIUM_LOCAL_SOCKET,
    MEDIUM_SIGNAL,
    MEDIUM_TIMER,
} Medium;

typedef enum {
    CAN_READ = 1 << 0,
    CAN_WRITE = 1 << 1,
    CAN_SEEK = 1 << 2,
    CAN_ACCEPT = 1 << 3,
    CAN_SEND = 1 << 4,    /* datagrams, to one peer */
    CAN_RECEIVE = 1 << 5, /* and from it */
    CAN_SERVE = 1 << 6,   /* datagrams, to and from anyone */
} Ability;

typedef struct {
    const char *name;
    Medium medium;
    unsigned abilities;
    int flags;            /* for open(2), or the type for socket(2) */
    const char *synonyms; /* separated by blanks */
} Mode;

extern const Mode setl_modes[MODE_COUNT];

/* In any letter case. MODE_NONE if there is no such mode. */
ModeId setl_mode_named(const char *name);

#endif
