/* Draws the flow graph of an `iff` or `ifx` in the language of Graphviz. */
#include "frontend/classic/syntax/iff.h"

typedef struct {
    const Syntax *syntax;
    const Iff *iff;
    FILE *out;
} Drawing;

static void write_text(const Drawing *d, Span span)
{
    for (const char *c = syntax_quote(d->syntax, span); *c; c++) {
        if (*c == '&')
            fputs("&amp;", d->out);
        else
            fprintf(d->out, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
    }
}

/* An action that only stands for another vertex is drawn as an edge to that. */
static bool is_drawn(const Vertex *vertex)
{
    return vertex->node->kind != IFF_ACTION || !vertex->jump || vertex->node->iteration;
}

static void draw_edge(const Drawing *d, const Vertex *from, const Vertex *to, const char *label)
{
    const char *style = is_drawn(to) ? "" : ", style=dashed";
    while (!is_drawn(to))
        to = to->jump;
    fprintf(d->out, "    n%u -> n%u [label=\"%s\"%s];\n", from->index, to->index, label, style);
}

static void draw_successor(const Drawing *d, const Vertex *from, const Word *successor)
{
    const IffName *name = table_get(&d->iff->by_name, successor->symbol->name);
    const Vertex *to = name ? name->first[iff_reached_kind(name)] : NULL;
    if (to) {
        draw_edge(d, from, to, "to");
        return;
    }
    fprintf(d->out, "    after%u [shape=oval, label=\"%s\"];\n", from->index,
            successor->symbol->name);
    fprintf(d->out, "    n%u -> after%u [label=\"to\"];\n", from->index, from->index);
}

static void draw_edges(const Drawing *d, const Vertex *vertex)
{
    if (vertex->node->kind == IFF_TEST) {
        draw_edge(d, vertex, &vertex->descendants[0], "t");
        draw_edge(d, vertex, &vertex->descendants[1], "f");
    } else if (vertex->node->kind == IFF_COMPOSITE) {
        draw_edge(d, vertex, vertex->descendants, "");
    } else if (vertex->jump) {
        draw_edge(d, vertex, vertex->jump, "");
    } else if (vertex->definition && vertex->definition->successor) {
        draw_successor(d, vertex, vertex->definition->successor);
    }
}

static void draw_vertex(const Drawing *d, const Vertex *vertex)
{
    static const char *const shapes[] = {
        [IFF_TEST] = "diamond",
        [IFF_MULTI_TEST] = "hexagon",
        [IFF_COMPOSITE] = "box",
        [IFF_ACTION] = "box",
    };
    const Definition *definition = vertex->definition;
    fprintf(d->out, "    n%u [shape=%s, label=\"", vertex->index,
            definition ? shapes[vertex->node->kind] : "oval");
    write_text(d, vertex->node->span);
    if (vertex->name && definition && definition->value) {
        fputs("\\n= ", d->out);
        write_text(d, definition->value->span);
    }
    fputs("\"];\n", d->out);
}

void iff_draw(const Syntax *syntax, const Iff *iff, FILE *out)
{
    const Drawing d = {syntax, iff, out};
    const char *keyword = iff->keyword->symbol->name;
    Position position = source_position(syntax->sources, iff->keyword->span);
    fprintf(out, "digraph %s_%u_%u {\n", keyword, position.line, position.column);
    fprintf(out, "    label=\"%s at line %u\";\n    ordering=out;\n", keyword, position.line);
    FOR_EACH (vertex, iff->vertices) {
        if (is_drawn(vertex))
            draw_vertex(&d, vertex);
    }
    FOR_EACH (vertex, iff->vertices) {
        if (is_drawn(vertex))
            draw_edges(&d, vertex);
    }
    fputs("}\n", out);
}
