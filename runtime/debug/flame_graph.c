/* The profiler's flame graph: one SVG picture, alone or in a page, that needs no other file.
 *
 * Each routine is a box on top of its caller's, as wide as its share of the time. Names appear only
 * as escaped text. The script that zooms is constant, and reads nothing but numbers. */
#include <stdlib.h>

#include "runtime/debug/profile_tally.h"

enum { ROW_PIXELS = 18, HEADING_PIXELS = 34, NARROWEST_SHARE = 5000, HUES = 50 };

typedef struct Box {
    const char *name;
    uint64_t nanoseconds; /* with those of its callees */
    unsigned depth;
    struct Box *caller, *callees, *next; /* the callees are in the order of their names */
} Box;

typedef struct {
    FILE *out;
    double total;
    unsigned deepest;
} Picture;

static const char script[] =
    "<script>\n"
    "const boxes = Array.from(document.querySelectorAll('.box'), node => ({node,\n"
    "  left: parseFloat(node.getAttribute('x')), width: "
    "parseFloat(node.getAttribute('width'))}));\n"
    "function zoom(chosen) {\n"
    "  for (const {node, left, width} of boxes) {\n"
    "    const from = Math.max(left - chosen.left, 0);\n"
    "    const to = Math.max(Math.min(left + width - chosen.left, chosen.width), from);\n"
    "    node.setAttribute('x', 100 * from / chosen.width + '%');\n"
    "    node.setAttribute('width', 100 * (to - from) / chosen.width + '%');\n"
    "  }\n"
    "}\n"
    "for (const box of boxes) box.node.onclick = () => zoom(box);\n"
    "</script>\n";

/* The bytes in the character at `text`, or 0 if XML does not allow it. */
static size_t character_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, ' ', 0x80, 0x800, 0x10000};
    size_t length = *text < 0x80 ? 1 : *text < 0xc0 ? 0 : 2 + (*text >= 0xe0) + (*text >= 0xf0);
    uint32_t code = *text & (0xffU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    bool is_character = code <= 0x10ffff && (code | 0x7ff) != 0xdfff && (code | 1) != 0xffff;
    return is_character && code >= least[length] ? length : 0;
}

static void print_text(const char *text, FILE *out)
{
    while (*text) {
        size_t length = character_length((const unsigned char *)text);
        if (!length)
            (void)fputs("&#xfffd;", out);
        else if (strchr("<>&\"'", *text))
            (void)fprintf(out, "&#%d;", *text);
        else
            (void)fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
}

static Box *callee_named(Box *caller, const char *name, Box **unused)
{
    Box **link = &caller->callees;
    while (*link && strcmp((*link)->name, name) < 0)
        link = &(*link)->next;
    if (*link && strcmp((*link)->name, name) == 0)
        return *link;
    **unused = (Box){name, 0, caller->depth + 1, caller, NULL, *link};
    return *link = (*unused)++;
}

/* A caller's tally comes before those of its callees. Gives the greatest depth. */
static unsigned stack_boxes(const Tallies *chains, Box *boxes, Box **of_tally)
{
    Box *unused = boxes + 1;
    unsigned deepest = 0;
    boxes->name = "all";
    for (size_t i = 0; i < chains->count; i++) {
        const Tally *tally = &chains->all[i];
        Box *caller = tally->caller ? of_tally[tally->caller - chains->all] : boxes;
        of_tally[i] = callee_named(caller, tally->key ? tally->key : PROFILE_NO_PLACE, &unused);
        for (Box *box = of_tally[i]; box; box = box->caller)
            box->nanoseconds += tally->costs[MEASURE_NANOSECONDS];
        deepest = of_tally[i]->depth > deepest ? of_tally[i]->depth : deepest;
    }
    return deepest;
}

/* From red to yellow, and the same for a routine wherever it stands. */
static unsigned hue_of(const char *name)
{
    unsigned hash = 0;
    for (; *name; name++)
        hash = hash * 31 + (unsigned char)*name;
    return hash % HUES;
}

static void print_box(const Picture *picture, const Box *box, uint64_t left)
{
    FILE *out = picture->out;
    double share = picture->total > 0 ? 100 * (double)box->nanoseconds / picture->total : 100;
    (void)fprintf(
        out, "<svg class=\"box\" x=\"%.4f%%\" y=\"%u\" width=\"%.4f%%\" height=\"%d\"><g><title>",
        left ? 100 * (double)left / picture->total : 0,
        HEADING_PIXELS + (picture->deepest - box->depth) * ROW_PIXELS, share, ROW_PIXELS);
    print_text(box->name, out);
    (void)fprintf(out,
                  ": %.3f s, %.1f%%</title><rect width=\"100%%\" height=\"100%%\" "
                  "fill=\"hsl(%u,90%%,68%%)\" stroke=\"white\"/><text x=\"4\" y=\"13\">",
                  (double)box->nanoseconds / 1e9, share, hue_of(box->name));
    print_text(box->name, out);
    (void)fputs("</text></g></svg>\n", out);
    for (const Box *callee = box->callees; callee; callee = callee->next) {
        if ((double)callee->nanoseconds * NARROWEST_SHARE > picture->total)
            print_box(picture, callee, left);
        left += callee->nanoseconds;
    }
}

static void print_picture(const Picture *picture, const Box *all, const char *title)
{
    FILE *out = picture->out;
    (void)fprintf(out,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"100%%\" height=\"%u\" "
                  "font-family=\"sans-serif\" font-size=\"12\" cursor=\"pointer\">\n"
                  "<text x=\"4\" y=\"20\" font-size=\"15\">",
                  HEADING_PIXELS + (picture->deepest + 1) * ROW_PIXELS);
    print_text(title, out);
    (void)fprintf(out, ": %.3f s of processor time. A click on a box zooms to it.</text>\n",
                  picture->total / 1e9);
    print_box(picture, all, 0);
    (void)fprintf(out, "%s</svg>\n", script);
}

static const char *program_name(const Tallies *chains)
{
    for (size_t i = 0; i < chains->count; i++)
        if (chains->all[i].place.site)
            return setl_place_source(chains->all[i].place)->name;
    return "SETL";
}

bool setl_profile_print_flames(const Tallies *chains, bool in_page, FILE *out)
{
    Box *boxes = calloc(chains->count + 1, sizeof *boxes);
    Box **of_tally = (Box **)calloc(chains->count, sizeof *of_tally);
    bool has_room = boxes && of_tally;
    if (has_room) {
        unsigned deepest = stack_boxes(chains, boxes, of_tally);
        if (in_page) {
            (void)fputs("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>", out);
            print_text(program_name(chains), out);
            (void)fputs("</title>\n", out);
        }
        print_picture(&(Picture){out, (double)boxes->nanoseconds, deepest}, boxes,
                      program_name(chains));
    }
    free(boxes);
    free((void *)of_tally);
    return has_room;
}
