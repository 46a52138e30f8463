/* What the processes of a split loop say to each other, and the sockets that carry it. All run the
 * same executable, so nothing is converted or checked. Messages lie outside the collector's heap.
 */
#ifndef SETL_PARALLEL_MESSAGE_H
#define SETL_PARALLEL_MESSAGE_H

#include <poll.h>

#include "runtime/core/object.h"

/* The chunks that a seat may have been given, and not yet answered. */
enum { QUEUE_LENGTH = 2 };

typedef enum {
    /* From the process that runs the loop. */
    MESSAGE_BRIEF,      /* a new job; brief.c has the body */
    MESSAGE_CHUNK,      /* run `count` rounds from `first`, in about `work` nanoseconds */
    MESSAGE_FINISH,     /* the job is over */
    MESSAGE_WITHDRAWAL, /* of a chunk on another rank, which then fails unless it has been begun */
    /* To it. */
    MESSAGE_PARTIAL, /* the parcel for `count` rounds, which took `work`, and `spent` all told */
    MESSAGE_FAILURE, /* the chunk was not done */
    MESSAGE_READY,   /* a rank has the job, and `count` workers for it on its `first` cores */
    /* Between a rank and its relay. */
    MESSAGE_JOIN,  /* the program's fingerprint is `first`; it was told to use `count` cores */
    MESSAGE_SHARE, /* use `count`; ranks other than 0 have `work`; `first` ranks are on this machine
                    */
    MESSAGE_LOOK,  /* for news, up to `work` nanoseconds; it comes back after any that there is */
    MESSAGE_QUIT,
} MessageKind;

typedef enum {
    FATE_KILLED,    /* a worker ended without saying why */
    FATE_FAULTED,   /* a round faulted, or its results cannot travel */
    FATE_NO_ROOM,   /* the fund had no more memory for it */
    FATE_FLOODED,   /* its log grew faster than it could be merged */
    FATE_DISMISSED, /* it left, for reasons that have nothing to do with the chunk */
    FATE_UNBORN,    /* no worker could be started */
    FATE_DONE,
    FATE_LEAVES, /* the round after those that were done leaves the loop */
} Fate;

typedef struct {
    uint32_t kind;   /* a MessageKind */
    uint32_t fate;   /* of a chunk */
    uint32_t rank;   /* at the far end from rank 0 */
    uint32_t seat;   /* of a worker, on its rank */
    uint64_t job;    /* numbered from 1 */
    uint64_t ticket; /* of a chunk, which its answer has too */
    uint64_t first, count;
    int64_t work, spent;
    uint32_t faults;         /* of pages, during the work */
    uint16_t is_eager;       /* each process has a core, and need not sleep while it waits */
    uint16_t has_learnt;     /* it filled a cache that the program would have kept for later runs */
    uint64_t claim;          /* of a chunk, on its worker's board */
    uint64_t length;         /* of the body, in bytes */
    const uint64_t *on_tray; /* the body, if it is on a tray and does not follow */
} Header;

typedef struct {
    size_t holders;
    Header header;
    uint64_t body[];
} Message;

static inline const uint64_t *setl_message_body(const Message *message)
{
    return message->header.on_tray ? message->header.on_tray : message->body;
}

/* Has room for the body that follows the header. NULL if there is no memory. */
Message *setl_message_new(Header header);

/* As realloc, for a body of so many bytes. */
Message *setl_message_resize(Message *message, size_t length);

/* May be given NULL. */
void setl_message_release(Message *message);

typedef struct Posting Posting;

/* One end of a socket. Only setl_link_await and setl_link_drain block. */
typedef struct {
    int fd;
    bool is_eager; /* in its waits */
    bool is_open;  /* false once the other end has gone, or memory has run out */
    Header header;
    Message *incoming;
    size_t received, sent; /* bytes of the messages that are under way */
    Posting *outgoing, *last;
} Link;

/* Two connected descriptors, with high numbers, so that the program's own get the usual ones. */
bool setl_link_pair(int fds[2]);

Link setl_link_open(int fd);
void setl_link_close(Link *link);

/* Each sends what the socket takes now, and queues the rest. The first borrows the message. */
void setl_link_send(Link *link, Message *message);
void setl_link_tell(Link *link, Header header);

/* What to poll for. */
struct pollfd setl_link_interest(const Link *link);

/* Sends more of the queue, and gives the next message if all of it has come. */
Message *setl_link_receive(Link *link);

/* Likewise, but waits for up to so many milliseconds of silence, or with -1 for ever. */
Message *setl_link_await(Link *link, int milliseconds);

/* As poll, but it first looks for a while without sleeping if it `is_eager`, since being woken
 * costs both ends more than that. */
int setl_poll(struct pollfd *polls, size_t count, int milliseconds, bool is_eager);

/* Waits likewise to send more, and gives whether any is left. Only one of two ends may use this. */
bool setl_link_drain(Link *link, int milliseconds);

#endif
