/* Finds names in the manual's Markdown: in the first cells of tables, and in paragraphs. */
#include "driver/common/reference.h"

#include <ctype.h>
#include <string.h>

#define EMBED(name)                                   \
    extern const char reference_page_##name[];        \
    __asm__(".pushsection .rodata.reference, \"a\"\n" \
            "reference_page_" #name ":\n"             \
            ".incbin \"docs/" #name ".md\"\n"         \
            ".byte 0\n"                               \
            ".popsection");
EMBED(library)
EMBED(packages)
EMBED(classic)

typedef LIST(char *) Texts;

typedef struct {
    const char *usages, *meaning;
} Row;

typedef LIST(Row) Rows;

static bool starts_with(const char *text, const char *prefix)
{
    return !strncmp(text, prefix, strlen(prefix));
}

static Texts split(Arena *arena, const char *text, const char *separator)
{
    Texts pieces = {0};
    for (const char *end; (end = strstr(text, separator)); text = end + strlen(separator))
        PUSH(arena, pieces, arena_copy(arena, text, (size_t)(end - text)));
    PUSH(arena, pieces, arena_copy(arena, text, strlen(text)));
    return pieces;
}

static const char *add_paragraph(Arena *arena, const char *text, const char *paragraph)
{
    return text ? arena_format(arena, "%s\n\n%s", text, paragraph) : paragraph;
}

/* A link's target means nothing away from its page. */
static const char *without_links(Arena *arena, const char *text)
{
    char *plain = arena_allocate(arena, strlen(text) + 1), *out = plain;
    bool is_code = false;
    for (; *text; text++) {
        is_code ^= *text == '`';
        const char *close = *text == '[' && !is_code ? strchr(text, ']') : NULL;
        const char *end = close && close[1] == '(' ? strchr(close, ')') : NULL;
        if (end)
            out = mempcpy(out, text + 1, (size_t)(close - text - 1)), text = end;
        else
            *out++ = *text;
    }
    return plain;
}

/* The rows of two cells, in the tables whose heading starts so. */
static Rows rows_under(Arena *arena, const char *page, const char *heading)
{
    Rows rows = {0};
    Texts paragraphs = split(arena, page, "\n\n");
    FOR_EACH (paragraph, paragraphs) {
        Texts lines = starts_with(paragraph, heading) ? split(arena, paragraph, "\n") : (Texts){0};
        FOR_EACH (line, lines) {
            Texts cells = split(arena, arena_format(arena, " %s ", line), " | ");
            if (line_at > 1 && cells.count == 4)
                PUSH(arena, rows, (Row){cells.items[1], cells.items[2]});
        }
    }
    return rows;
}

/* What a usage such as `lpad(s, n)`, `abs x`, `a max b` or `#c` is about. */
static bool is_usage_of(Arena *arena, const char *usage, const char *name)
{
    Texts words = split(arena, arena_copy(arena, usage, strcspn(usage, "(")), " ");
    const char *head = words.items[words.count == 3];
    return !strcmp(head, name) || (ispunct((unsigned char)*head) && *name == *head && !name[1] &&
                                   isalpha((unsigned char)head[1]));
}

static ReferenceUsages usages_in(Arena *arena, const char *text, const char *name)
{
    ReferenceUsages usages = {0};
    Texts pieces = split(arena, text, "`");
    for (uint32_t i = 1; i < pieces.count; i += 2)
        if (is_usage_of(arena, pieces.items[i], name))
            PUSH(arena, usages, pieces.items[i]);
    return usages;
}

static bool leans_on_row_above(Row row)
{
    return starts_with(row.meaning, "Likewise") ||
           strcasestr(row.meaning, "the same") == row.meaning ||
           starts_with(row.meaning, "The reverse") || starts_with(row.meaning, "the first `k`");
}

/* `lead` comes before each meaning. */
static const char *entries_for(Arena *arena, Rows rows, const char *name, const char *lead)
{
    const char *text = NULL;
    uint32_t next = 0;
    FOR_EACH (row, rows) {
        if (!usages_in(arena, row.usages, name).count)
            continue;
        uint32_t first = row_at;
        while (first > next && leans_on_row_above(rows.items[first]))
            first--;
        for (next = first; next <= row_at; next++)
            text = add_paragraph(arena, text,
                                 arena_format(arena, "%s: %s%s", rows.items[next].usages, lead,
                                              without_links(arena, rows.items[next].meaning)));
    }
    return text;
}

static Rows library_rows(Arena *arena)
{
    return rows_under(arena, reference_page_library, "| entry | meaning |");
}

const char *reference_of_builtin(Arena *arena, const char *name)
{
    const char *text = entries_for(arena, library_rows(arena), name, "");
    if (!text &&
        entries_for(arena, rows_under(arena, reference_page_library, "| entry | used as |"), name,
                    ""))
        return arena_format(arena, "`%s`: Reserved, with no meaning. Reaching it is a fault.",
                            name);
    return text;
}

ReferenceUsages reference_usages(Arena *arena, const char *name)
{
    ReferenceUsages all = {0};
    Rows rows = library_rows(arena);
    FOR_EACH (row, rows) {
        ReferenceUsages usages = usages_in(arena, row.usages, name);
        FOR_EACH (usage, usages)
            PUSH(arena, all, usage);
    }
    return all;
}

const char *reference_of_classic_word(Arena *arena, const char *name)
{
    return entries_for(arena, rows_under(arena, reference_page_classic, "| Operators |"), name, "");
}

/* The packages' sections are those whose titles are in lower case. */
static const char *package_section(Arena *arena, const char *package)
{
    const char *title = arena_format(arena, "\n## %s\n\n", package);
    const char *start =
        islower((unsigned char)*package) ? strstr(reference_page_packages, title) : NULL;
    return start ? split(arena, start + strlen(title), "\n\n## ").items[0] : NULL;
}

const char *reference_of_package(Arena *arena, const char *package)
{
    const char *section = package_section(arena, package);
    return section ? without_links(arena, section) : NULL;
}

static bool shows_call(Arena *arena, const char *paragraph, const char *name)
{
    return strstr(paragraph, arena_format(arena, "`%s(", name));
}

static const char *constant_entry(Arena *arena, const char *section, const char *name)
{
    const char *phrase = arena_format(arena, "the constant `%s`", name);
    const char *start = strstr(section, phrase);
    return start ? arena_format(arena, "`%s`: %s", name, split(arena, start, " |").items[0]) : NULL;
}

const char *reference_of_member(Arena *arena, const char *package, const char *name)
{
    const char *section = package_section(arena, package);
    if (!section)
        return NULL;
    const char *text =
        entries_for(arena, rows_under(arena, section, "| Routine | Does |"), name, "");
    if (!text)
        text = entries_for(arena, rows_under(arena, section, "| Routine | Gives a tuple of |"),
                           name, "gives a tuple of ");
    Texts paragraphs = split(arena, section, "\n\n");
    FOR_EACH (paragraph, paragraphs)
        if (*paragraph != '|' && !starts_with(paragraph, "```") &&
            shows_call(arena, paragraph, name))
            text = add_paragraph(arena, text, without_links(arena, paragraph));
    return text ? text : constant_entry(arena, section, name);
}

const char *reference_package_with(Arena *arena, const char *name)
{
    Texts sections = split(arena, reference_page_packages, "\n## ");
    FOR_EACH (section, sections) {
        section[strcspn(section, "\n")] = '\0';
        if (reference_of_member(arena, section, name))
            return section;
    }
    return NULL;
}

const char *reference_of(Arena *arena, const char *name)
{
    Texts parts = split(arena, name, ".");
    if (parts.count == 2)
        return reference_of_member(arena, parts.items[0], parts.items[1]);
    const char *text = reference_of_builtin(arena, name);
    if (!text)
        text = reference_of_package(arena, name);
    const char *package = text ? NULL : reference_package_with(arena, name);
    if (package)
        return arena_format(arena, "%s\n\nIt needs `use %s;`.",
                            reference_of_member(arena, package, name), package);
    return text;
}
