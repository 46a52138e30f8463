/* What the optimiser's passes know about a document, and the child process that finds it. */
#ifndef SETL_LSP_FACTS_H
#define SETL_LSP_FACTS_H

#include "driver/setl/lsp/server.h"

typedef enum {
    FACT_TYPE,       /* of a variable where it is named */
    FACT_WHOLE_TYPE, /* of a variable in all those places; it stands at its origin */
    FACT_LAYOUT,     /* likewise, what that type leads one to expect */
    FACT_WARNING,
    FACT_REMARK,
    FACT_END, /* all have been sent */
} FactKind;

/* The source of a fact in the document itself. */
#define IN_DOCUMENT UINT32_MAX

/* Facts lie end to end in a Buffer. */
typedef struct {
    uint32_t size; /* with the text, its zero and padding */
    FactKind kind;
    RemarkTopic topic;
    Span span;
    char text[];
} Fact;

/* The first if `fact` is NULL. Gives NULL after the last whole one. */
const Fact *next_fact(const Buffer *facts, const Fact *fact);

#define FOR_EACH_FACT(fact, facts) \
    for (const Fact *fact = next_fact(facts, NULL); fact; (fact) = next_fact(facts, fact))

/* A span of the analysis as a fact would have it. */
Span span_for_facts(const Analysis *analysis, Span span);

/* Keeps those that lie before or after all that changed in the document. */
void move_facts(Buffer *facts, const Source *old, const Source *new);

void worker_start(Server *server, Document *document);
void worker_read(Server *server);
void worker_stop(Server *server, const Document *document); /* if it is at work on that one */

#endif
