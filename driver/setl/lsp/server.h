/* What the parts of the language server share.
 *
 * It has one thread. After an edit the frontend reads the whole document afresh, into an arena that
 * replaces the last one: an Analysis. The optimiser's passes are slower, and keep their types for
 * good, so they run in a child process once typing pauses, and send back Facts. */
#ifndef SETL_LSP_SERVER_H
#define SETL_LSP_SERVER_H

#include <sys/types.h>

#include "driver/common/options.h"
#include "driver/setl/lsp/dialects.h"
#include "driver/setl/lsp/positions.h"
#include "driver/setl/lsp/reader.h"
#include "frontend/core/name_index.h"

typedef struct Server Server;

/* What goes with a Source. */
typedef struct {
    const char *path; /* the real one, which tells it from others; NULL for a bundled package */
    const char *uri;
    uint32_t original; /* the first source with this text: `#include` and `#line` make more */
    uint32_t marks;
    uint64_t stamp; /* of a file that is not open: it changes when that does */
    Lines lines;    /* these two are made when first needed */
    Lexemes lexemes;
} SourceFile;

/* What some files would hold after a rename, by their paths, as Buffers. */
typedef Table Drafts;

typedef struct {
    Sources sources; /* first, so that its `load` can find the rest */
    Server *server;
    const Drafts *drafts; /* may be NULL */
    Dialect asked;        /* the dialect that it was compiled for, if any */
    LIST(SourceFile) files;
    uint32_t focus;   /* the document's source. The first is that of its host, if it has one. */
    Program *program; /* NULL if there were errors */
    Diagnostics diagnostics;
    NameIndex names;
    bool is_sorted; /* by mentions_of */
} Analysis;

typedef struct Document {
    struct Document *next;
    char *uri;
    char *name; /* the path as the client has it, or the URI if it is not a file */
    char *path; /* the real one */
    char *host; /* a file that includes it, and is compiled in its place; or NULL */
    Buffer text;
    json_int_t version;
    Dialect dialect; /* of the last text that compiled */
    Analysis *analysis;
    Buffer facts; /* moved along with the text, until they are found afresh */
    bool is_stale, needs_publishing, needs_facts;
} Document;

/* The child that runs the passes. */
typedef struct {
    Document *document; /* NULL if there is none */
    pid_t pid;
    int pipe;
    Buffer facts;
} Worker;

/* A request that waits for facts. */
typedef struct Waiting {
    struct Waiting *next;
    Document *document;
    Buffer message;
    char *id;         /* as JSON */
    int64_t deadline; /* as from milliseconds_now */
} Waiting;

struct Server {
    const CompileOptions *options;
    void (*send)(const char *bytes, size_t length);
    bool runs_passes;
    Arena *arena; /* for one message, or one piece of work between messages */
    Reader reader;
    enum { SERVER_NEW, SERVER_RUNNING, SERVER_SHUT_DOWN } state;
    bool has_exited;
    struct {
        Units units;
        bool has_markdown, has_nested_symbols, has_inlay_hints, refreshes_hints;
        bool watches_files, renames_files;
    } client;
    Buffer folders; /* of the workspace, each ending in a zero */
    Document *documents;
    Worker worker;
    Waiting *waiting;
    int64_t last_edit;
    json_int_t requests_sent;
};

enum {
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_NO_METHOD = -32601,
    ERROR_INVALID_PARAMS = -32602,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_CANCELLED = -32800,
    ERROR_FAILED = -32803,
};

typedef struct {
    Server *server;
    Arena *arena;
    json_t *params;
    /* As far as the method has them. */
    Document *document;
    Analysis *analysis;
    uint32_t offset;

    int error;
    const char *problem;
} Request;

/* Gives the result, where NULL is null. */
typedef json_t *Handler(Request *request);

/* messages.c */
void server_receive(Server *server, const void *bytes, size_t length);
void server_notify(Server *server, const char *method, json_t *params);
void server_ask(Server *server, const char *method, json_t *params);
__attribute__((format(printf, 2, 3))) void server_log(Server *server, const char *format, ...);
__attribute__((format(printf, 3, 4))) json_t *refuse_request(Request *request, int error,
                                                             const char *format, ...);

/* Answers those whose facts have come, or whose deadline is no later than `now`. */
void answer_waiting(Server *server, int64_t now);

/* Starts a fresh `arena`. Nothing from the last one may be in use. */
void server_renew_arena(Server *server);
void server_free(Server *server);
int64_t milliseconds_now(void);

/* lifecycle.c */
Handler on_initialize, on_initialized, on_shutdown, on_exit_notice, on_folders_changed;

/* documents.c */
Handler on_open, on_change, on_close, on_files_changed;
Document *document_at(const Server *server, const char *uri);
Document *document_named(const Server *server, const char *name);
Document *document_of_path(const Server *server, const char *path);
void document_refresh(Server *server, Document *document); /* its analysis, if that is stale */
void document_check_disk(Server *server, Document *document);
void document_free(Server *server, Document *document);

/* analysis.c */

/* Compiles the file or document that has this name. NULL if it cannot be read. */
Analysis *analyse(Server *server, const char *name, Dialect dialect, const Drafts *drafts);
Analysis *analysis_new(Server *server, const char *name, const Drafts *drafts); /* only reads */
void analysis_free(Analysis *analysis);

/* The first source that was read from this real path, or UINT32_MAX. */
uint32_t source_of_path(const Analysis *analysis, const char *path);
bool has_changed_on_disk(const Analysis *analysis);
bool is_classic_source(const Analysis *analysis, uint32_t source);
Dialect dialect_of(const Analysis *analysis);
bool read_regular_file(const char *path, Buffer *text); /* sets errno */
const char *real_path(Arena *arena, const char *name);

/* The same place, in the `original` of its source. */
Span original_span(const Analysis *analysis, Span span);
const char *text_of_span(Arena *arena, const Analysis *analysis, Span span);
const Lines *lines_of_source(Analysis *analysis, uint32_t source);
json_t *range_of_span(Analysis *analysis, Span span);
json_t *location_of_span(Analysis *analysis, Span span); /* NULL in a bundled package */

/* lexemes.c */
Lexemes lexemes_of(Analysis *analysis, uint32_t source);

/* How many of them begin before `offset`. */
uint32_t lexemes_before(Lexemes lexemes, uint32_t offset);

/* The one under the cursor, or else a word that ends there; or NULL. */
const Lexeme *lexeme_at(Analysis *analysis, uint32_t offset);
bool lexeme_is(const Lexeme *lexeme, const char *word);
bool is_in_comment_or_string(Analysis *analysis, uint32_t offset);

/* mentions.c */

/* In the order of the text, each once, with original spans. */
typedef LIST(Mention) Mentions;
Mentions mentions_of(Analysis *analysis);

/* The one that the cursor is in or just after, in the document; or NULL. */
const Mention *mention_at(Analysis *analysis, uint32_t offset);

/* The scopes in which a name is sought there, in order. */
typedef LIST(const Sight *) Sights;
Sights sights_at(Arena *arena, Analysis *analysis, Span place);
Entity *package_in_sight(Sights sights, const char *name);

/* workspace.c */

/* The SETL files of the workspace and those beside the open documents, with the editor's text. */
typedef struct {
    const char *name, *path, *text;
} WorkspaceFile;

typedef struct {
    LIST(WorkspaceFile) files;
    bool is_cut_short; /* there were too many to look at */
} Workspace;

Workspace read_workspace(Server *server);
Workspace open_files(const Server *server);
bool is_program_name(const char *name);
const char *base_name(const char *path);

/* The name of the file to compile for a document that is included; or NULL. */
const char *find_host(Server *server, const Document *document, Workspace workspace);

/* Whether `word` stands in the text as a whole word, in any letter case. */
bool has_word(const char *text, const char *word);

/* usages.c: every place that names one thing, in all the files that can see it. */
typedef struct {
    Analysis *analysis; /* one that has it */
    Span span;
    bool is_declaration;
} Usage;

typedef struct {
    LIST(Analysis *) analyses; /* the request's first */
    LIST(Usage) all;           /* those of a file are together, and in order */
    bool is_cut_short;
    bool has_unwritten; /* it is also named in a bundled package, or by pasting */
} Usages;

Usages find_usages(Request *request, const Mention *mention);
void usages_free(Usages usages);

/* publishing.c */
void publish_diagnostics(Server *server, Document *document);
void withdraw_diagnostics(Server *server, const Document *document);
Handler on_inlay_hints;

/* navigation.c, outline.c, rename.c, hover.c, signatures.c, completion.c and formatting.c */
Handler on_definition, on_declaration, on_references, on_highlight;
Handler on_outline;
Handler on_prepare_rename, on_rename;
Handler on_hover;
Handler on_signature_help;
Handler on_completion, on_resolve_completion;
Handler on_formatting;

/* describing.c */
const char *name_of(Arena *arena, const Analysis *analysis, const Entity *entity); /* as written */
const char *header_of(Arena *arena, Analysis *analysis, const Entity *entity);

/* These give NULL if there is none. */
const char *bundled_package_of(Arena *arena, const char *title);
const char *documentation_of(Arena *arena, Analysis *analysis, const Entity *entity);
const char *documentation_of_word(Arena *arena, const char *word, bool is_classic);
json_t *markup(const Server *server, const char *markdown);

typedef struct {
    const char *noun;
    int symbol_kind, completion_kind; /* the protocol's numbers */
} EntityTraits;

extern const EntityTraits entity_traits[];

#endif
