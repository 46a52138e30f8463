/* A package's object defines a symbol that carries the hash of its interface, and each of its users
 * refers to the symbol for the interface that it was compiled against. */
#include "driver/setlc/link_check.h"

#include <ar.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "codegen/llvm/object/elf_object.h"
#include "driver/setlc/files.h"
#include "runtime/core/code_map.h"

static const char package_prefix[] = "setl_";
static const char separator[] = "__";
static const char interface_mark[] = "0init_";

typedef struct {
    const char *file;
    const char *package;
    const char *member; /* a public name, or the initialiser's */
    bool defines;
    bool is_optional; /* in an archive, whose members are linked only if needed */
} Mention;

typedef struct {
    Arena *arena;
    LIST(Mention) mentions;
    const char *main_file;
    const char *foreign_file; /* one that calls C through the package `foreign` */
    bool is_complete;         /* every file could be looked into */
} Survey;

static void check_abi(const ElfObject *elf, const char *name)
{
    const Elf64_Shdr *section = elf_section(elf, CODE_MAP_SECTION);
    uint32_t version;
    if (!section || section->sh_type != SHT_PROGBITS || section->sh_size < sizeof version)
        return;
    memcpy(&version, elf_contents(elf, section), sizeof version);
    if (version != SETL_ABI_VERSION)
        command_fail("%s was compiled for version %u of the runtime's ABI, but this runtime has "
                     "version %d; compile it again",
                     name, version, SETL_ABI_VERSION);
}

static void survey_object(Survey *survey, const ElfObject *elf, const char *name, bool is_optional)
{
    check_abi(elf, name);
    for (size_t i = 0; i < elf->symbol_count; i++) {
        const Elf64_Sym *symbol = &elf->symbols[i];
        const char *text = elf_symbol_name(elf, symbol);
        const char *mark = strstr(text, separator);
        bool defines = symbol->st_shndx != SHN_UNDEF;
        if (ELF64_ST_BIND(symbol->st_info) == STB_LOCAL)
            continue;
        if (defines && strcmp(text, "main") == 0)
            survey->main_file = name;
        if (!defines && !is_optional && strcmp(text, builtins[BI_C_BIND].symbol) == 0)
            survey->foreign_file = name;
        if (!mark || strncmp(text, package_prefix, strlen(package_prefix)) != 0)
            continue;
        const char *package = text + strlen(package_prefix);
        if (mark > package)
            PUSH(survey->arena, survey->mentions,
                 (Mention){name, arena_copy(survey->arena, package, (size_t)(mark - package)),
                           mark + strlen(separator), defines, is_optional});
    }
}

static void survey_archive(Survey *survey, const char *bytes, size_t size, const char *name)
{
    for (size_t at = SARMAG; at + sizeof(struct ar_hdr) <= size;) {
        const struct ar_hdr *header = (const struct ar_hdr *)(bytes + at);
        size_t member_size = strtoul(header->ar_size, NULL, 10);
        at += sizeof *header;
        if (member_size > size - at)
            command_fail("the archive %s is damaged", name);
        ElfObject elf;
        if (elf_open(&elf, arena_copy(survey->arena, bytes + at, member_size), member_size))
            survey_object(survey, &elf, name, true);
        at += member_size + member_size % 2;
    }
}

static void survey_file(Survey *survey, LinkedFile file)
{
    size_t size;
    char *bytes = read_file(survey->arena, file.path, &size);
    if (!bytes && errno == ENOENT)
        command_fail("%s: no such file", file.name);
    if (!bytes)
        command_fail("cannot read %s: %s", file.name, strerror(errno));
    ElfObject elf;
    if (elf_open(&elf, bytes, size))
        survey_object(survey, &elf, file.name, false);
    else if (strncmp(bytes, ARMAG, SARMAG) == 0)
        survey_archive(survey, bytes, size, file.name);
    else
        survey->is_complete = false;
}

static bool is_initialiser(Mention mention)
{
    return strncmp(mention.member, interface_mark, strlen(interface_mark)) == 0;
}

static void check_use(const Survey *survey, Mention use)
{
    const char *other_version = NULL;
    FOR_EACH (mention, survey->mentions) {
        if (!mention.defines || strcmp(mention.package, use.package) != 0)
            continue;
        if (strcmp(mention.member, use.member) == 0)
            return;
        if (is_initialiser(mention) && is_initialiser(use))
            other_version = mention.file;
    }
    if (other_version)
        command_fail("%s and %s were compiled with different interfaces of package %s, so one of "
                     "them is stale; compile it again",
                     use.file, other_version, use.package);
    if (survey->is_complete && !use.is_optional)
        command_fail(
            "%s uses %s%spackage %s, but nothing that is being linked supplies it; add its "
            "source, object or library",
            use.file, is_initialiser(use) ? "" : use.member, is_initialiser(use) ? "" : " of ",
            use.package);
}

void check_linked_files(const Options *options, const LinkedFile *files, size_t count, bool all)
{
    Survey survey = {.arena = options->arena, .is_complete = all};
    for (size_t i = 0; i < count; i++)
        survey_file(&survey, files[i]);
    if (options->is_static && survey.foreign_file)
        command_fail("%s uses the package foreign, but a static executable cannot load libraries; "
                     "leave out -static",
                     survey.foreign_file);
    FOR_EACH (mention, survey.mentions)
        if (!mention.defines && is_initialiser(mention))
            check_use(&survey, mention);
    FOR_EACH (mention, survey.mentions)
        if (!mention.defines && !is_initialiser(mention))
            check_use(&survey, mention);
    if (survey.is_complete && !survey.main_file)
        command_fail("there is no main program to link; for a package, use -c or -shared");
}
