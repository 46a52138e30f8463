/* `iff` and `ifx`: the header and trailer as written, and the flow graph that they describe. */
#ifndef SETL_CLASSIC_IFF_H
#define SETL_CLASSIC_IFF_H

#include <stdio.h>

#include "frontend/classic/syntax/syntax.h"

typedef struct Definition Definition;
typedef struct Vertex Vertex;

typedef enum { IFF_TEST, IFF_MULTI_TEST, IFF_COMPOSITE, IFF_ACTION } IffNodeKind;

typedef struct {
    IffNodeKind kind;
    Span span;
    const Word *name; /* NULL for code in parentheses; may be `quit` */
    Definition *code;
    Header *iteration; /* may be NULL */
    uint32_t descendant_count;
} IffNode;

/* A header's nodes, in level order. */
typedef LIST(IffNode) IffTree;

/* An entry of the trailer, or the code that stands in place of a node. */
struct Definition {
    Span span;
    Body body;
    Node *value;           /* of a last `= e;` */
    const Word *successor; /* of a last `to name;` */
    IffTree imbedded;      /* of a multi-test */
    bool is_expanding;     /* for finding cycles of subnodes */
    bool was_expanded;
};

/* All that one `iff` says about a name. */
typedef struct {
    const Word *word;
    uint32_t index;
    Definition *definition; /* may be NULL */
    bool is_multi_test;
    uint32_t counts[IFF_ACTION + 1]; /* of the vertices that bear it; multi-tests count as tests */
    Vertex *first[IFF_ACTION + 1];
} IffName;

/* A place that control can reach. An imbedded header has vertices for each use of its multi-test.
 */
struct Vertex {
    uint32_t index;
    const IffNode *node;
    IffName *name;          /* NULL for code in parentheses and for `quit` */
    Definition *definition; /* NULL if there is nothing to run */
    Vertex *descendants;    /* an array */
    Vertex *multi_test;     /* whose imbedded header this is in, or NULL */
    /* Where a multi-test's imbedded header starts; or the vertex that an action stands for. */
    Vertex *jump;
    bool is_selected; /* by an imbedded action, as a descendant of a multi-test */
};

struct Iff {
    const Word *keyword;
    Span span;
    IffTree header;
    Table by_name;
    LIST(IffName *) names;
    LIST(Vertex *) vertices; /* the root first; empty if there were errors */
    NodeList values;         /* those of an `ifx`'s actions */
};

/* The record of a name, which is made if there is none. */
IffName *iff_name(Arena *arena, Iff *iff, const Word *word);

/* Builds the vertices, and reports whatever breaks the rules for nodes and definitions. */
void iff_connect(Syntax *syntax, Iff *iff);

bool iff_is_subnode(const IffName *name);

/* The kind of vertex that `to name;` reaches: a test, else a composite, else an action. */
IffNodeKind iff_reached_kind(const IffName *name);

/* Writes one Graphviz graph. */
void iff_draw(const Syntax *syntax, const Iff *iff, FILE *out);

#endif
