/* DWARF through LLVM's DIBuilder. There is always a line table, in which each position carries its
 * site as a discriminator, since the code map is made from that. -g adds the variables. */
#include "codegen/llvm/lower/debug_info.h"

#include <llvm-c/DebugInfo.h>
#include <unistd.h>

#include "codegen/llvm/lower/empty_code_map.h"

enum { DWARF_VERSION = 4, DW_ATE_UNSIGNED = 7, DW_OP_DEREF = 6, VALUE_BITS = 64 };

enum { RECENT_SITES = 256 };

typedef struct {
    uint32_t site;
    LLVMMetadataRef function;
    LLVMMetadataRef location;
} SiteLocation;

struct DebugInfo {
    Arena *arena;
    LLVMContextRef context;
    LLVMDIBuilderRef builder;
    const Sources *sources;
    const SetlSite *sites;
    bool for_debugger;
    bool lines_are_sites;
    bool optimised;
    LLVMValueRef code_map;
    LLVMMetadataRef unit;
    LLVMMetadataRef value_type;
    LLVMMetadataRef *files;            /* by source, made on demand */
    SiteLocation recent[RECENT_SITES]; /* by the site's remainder */
    LLVMMetadataRef function;
};

static LLVMMetadataRef file_of(DebugInfo *info, uint32_t source)
{
    if (info->files[source])
        return info->files[source];
    const char *name = info->sources->all.items[source]->name;
    char folder[4096];
    if (!info->for_debugger || !getcwd(folder, sizeof folder))
        folder[0] = '\0';
    return info->files[source] =
               LLVMDIBuilderCreateFile(info->builder, name, strlen(name), folder, strlen(folder));
}

/* LLVM drops the discriminator of line 0, which `#line` can reach. */
static unsigned line_of(const DebugInfo *info, Span span)
{
    uint32_t line = info->for_debugger ? source_line(info->sources, span) : 1;
    return line ? line : 1;
}

static void add_flag(LLVMModuleRef llvm, const char *name, unsigned value)
{
    LLVMTypeRef int32 = LLVMInt32TypeInContext(LLVMGetModuleContext(llvm));
    LLVMAddModuleFlag(llvm, LLVMModuleFlagBehaviorWarning, name, strlen(name),
                      LLVMValueAsMetadata(LLVMConstInt(int32, value, false)));
}

/* setl-gdb.py knows values by this type's name. It is a structure of C++ so that gdb leaves the
 * operators to that script, and does not compute with the encoded word. */
static LLVMMetadataRef value_type(DebugInfo *info)
{
    static const char word_name[] = "unsigned long";
    static const char name[] = "setl_value";
    LLVMMetadataRef word =
        LLVMDIBuilderCreateBasicType(info->builder, word_name, sizeof word_name - 1, VALUE_BITS,
                                     DW_ATE_UNSIGNED, LLVMDIFlagZero);
    LLVMMetadataRef member =
        LLVMDIBuilderCreateMemberType(info->builder, info->unit, "word", strlen("word"), NULL, 0,
                                      VALUE_BITS, 0, 0, LLVMDIFlagZero, word);
    return LLVMDIBuilderCreateStructType(info->builder, info->unit, name, sizeof name - 1, NULL, 0,
                                         VALUE_BITS, 0, LLVMDIFlagZero, NULL, &member, 1, 0, NULL,
                                         "", 0);
}

DebugInfo *debug_info_begin(LLVMModuleRef llvm, const IrModule *module, const Unit *unit,
                            bool lines_are_sites)
{
    static const char producer[] = "setlc " SETL_VERSION;
    const Program *program = module->program;
    Arena *arena = arena_new();
    DebugInfo *info = NEW(arena, DebugInfo);
    info->arena = arena;
    info->context = LLVMGetModuleContext(llvm);
    info->builder = LLVMCreateDIBuilder(llvm);
    info->sources = program->sources;
    info->sites = module->sites.items;
    info->for_debugger = module->options.debug_info;
    info->lines_are_sites = lines_are_sites;
    info->optimised = module->options.optimise;
    const char *next_map = unit->piece < unit->further_pieces
                               ? unit_code_map_symbol(arena, unit, unit->piece + 1)
                               : NULL;
    info->code_map =
        code_map_declare(llvm, unit_code_map_symbol(arena, unit, unit->piece), next_map);
    if (unit->piece)
        LLVMSetVisibility(info->code_map, LLVMHiddenVisibility);
    info->files = NEW_ARRAY(arena, LLVMMetadataRef, program->sources->all.count);

    add_flag(llvm, "Dwarf Version", DWARF_VERSION);
    add_flag(llvm, "Debug Info Version", LLVMDebugMetadataVersion());
    info->unit = LLVMDIBuilderCreateCompileUnit(
        info->builder, LLVMDWARFSourceLanguageC_plus_plus,
        file_of(info, program->main->span.source), producer, sizeof producer - 1, info->optimised,
        "", 0, 0, "", 0,
        info->for_debugger ? LLVMDWARFEmissionFull : LLVMDWARFEmissionLineTablesOnly, 0, false,
        false, "", 0, "", 0);
    if (info->for_debugger)
        info->value_type = value_type(info);
    return info;
}

LLVMValueRef debug_info_code_map(DebugInfo *info)
{
    return info->code_map;
}

/* gdb would take `main program` for a type and a name, and cannot read its own keywords as names.
 */
static const char *name_for_gdb(const DebugInfo *info, const char *name)
{
    static const char keywords[] =
        " and_eq bitand bitor compl const_cast decltype delete dynamic_cast enum long namespace "
        "new "
        "not_eq or_eq reinterpret_cast restrict short signed sizeof static_cast struct template "
        "this typeid typeof union unsigned volatile xor xor_eq ";
    bool is_keyword = strstr(keywords, arena_format(info->arena, " %s ", name));
    char *joined = arena_format(info->arena, "%s%s", name, is_keyword ? "_" : "");
    for (char *blank = joined; (blank = strchr(blank, ' '));)
        *blank = '_';
    return joined;
}

void debug_info_function(DebugInfo *info, LLVMValueRef function, const char *name, Span span)
{
    name = info->for_debugger ? name_for_gdb(info, name) : name;
    LLVMMetadataRef file = file_of(info, span.source);
    unsigned line = line_of(info, span);
    LLVMMetadataRef type =
        LLVMDIBuilderCreateSubroutineType(info->builder, file, NULL, 0, LLVMDIFlagZero);
    info->function = LLVMDIBuilderCreateFunction(
        info->builder, file, name, strlen(name), name, info->for_debugger ? strlen(name) : 0, file,
        line, type, true, true, line, LLVMDIFlagZero, info->optimised);
    LLVMSetSubprogram(function, info->function);
    LLVMSetSection(function, CODE_SECTION);
}

static LLVMMetadataRef make_location(DebugInfo *info, uint32_t index)
{
    if (index == 0 || info->lines_are_sites)
        return LLVMDIBuilderCreateDebugLocation(info->context, index, 0, info->function, NULL);
    const SetlSite *site = &info->sites[index];
    LLVMMetadataRef scope = LLVMDIBuilderCreateLexicalBlockFile(info->builder, info->function,
                                                                file_of(info, site->source), index);
    Span span = {site->source, site->whole.begin, site->whole.end};
    return LLVMDIBuilderCreateDebugLocation(info->context, line_of(info, span), 0, scope, NULL);
}

void debug_info_locate(DebugInfo *info, LLVMBuilderRef builder, uint32_t site)
{
    SiteLocation *known = &info->recent[site % RECENT_SITES];
    if (known->site != site || known->function != info->function)
        *known = (SiteLocation){site, info->function, make_location(info, site)};
    LLVMSetCurrentDebugLocation2(builder, known->location);
}

/* Which parameter `local` is, from 1; or 0. */
static unsigned parameter_number(const Variable *local)
{
    FOR_EACH (parameter, local->owner->parameters)
        if (parameter.variable == local)
            return parameter_at + 1;
    return 0;
}

void debug_info_local(DebugInfo *info, LLVMBuilderRef builder, const Variable *local,
                      LLVMValueRef slot)
{
    if (!info->for_debugger || !local->name)
        return;
    LLVMMetadataRef file = file_of(info, local->span.source);
    unsigned line = line_of(info, local->span);
    unsigned number = local->owner ? parameter_number(local) : 0;
    const char *name = name_for_gdb(info, local->name);
    size_t length = strlen(name);
    LLVMMetadataRef variable =
        number ? LLVMDIBuilderCreateParameterVariable(info->builder, info->function, name, length,
                                                      number, file, line, info->value_type, true,
                                                      LLVMDIFlagZero)
               : LLVMDIBuilderCreateAutoVariable(info->builder, info->function, name, length, file,
                                                 line, info->value_type, true, LLVMDIFlagZero, 0);
    LLVMDIBuilderInsertDeclareRecordAtEnd(info->builder, slot, variable,
                                          LLVMDIBuilderCreateExpression(info->builder, NULL, 0),
                                          make_location(info, 0), LLVMGetInsertBlock(builder));
}

/* The C API attaches one variable to a global, so each of ours gets a pointer to be attached to.
 * Being visible to the linker keeps the optimiser from deleting it. */
static LLVMValueRef add_pointer(DebugInfo *info, LLVMValueRef roots, size_t offset,
                                const char *name)
{
    LLVMValueRef bytes = LLVMConstInt(LLVMInt64TypeInContext(info->context), offset, false);
    LLVMValueRef address = LLVMConstGEP2(LLVMInt8TypeInContext(info->context), roots, &bytes, 1);
    size_t length;
    const char *symbol =
        arena_format(info->arena, "%s.%s", LLVMGetValueName2(info->code_map, &length), name);
    LLVMValueRef pointer = LLVMAddGlobal(LLVMGetGlobalParent(roots), LLVMTypeOf(address), symbol);
    LLVMSetInitializer(pointer, address);
    LLVMSetVisibility(pointer, LLVMHiddenVisibility);
    return pointer;
}

void debug_info_global(DebugInfo *info, const Variable *global, LLVMValueRef roots, size_t offset)
{
    if (!info->for_debugger || !global->name)
        return;
    const char *name = name_for_gdb(info, global->name);
    LLVMMetadataRef variable = LLVMDIBuilderCreateGlobalVariableExpression(
        info->builder, info->unit, name, strlen(name), "", 0, file_of(info, global->span.source),
        line_of(info, global->span), info->value_type, true,
        LLVMDIBuilderCreateExpression(info->builder, &(uint64_t){DW_OP_DEREF}, 1), NULL, 0);
    LLVMGlobalSetMetadata(add_pointer(info, roots, offset, global->name),
                          LLVMGetMDKindIDInContext(info->context, "dbg", 3), variable);
}

void debug_info_finish(DebugInfo *info)
{
    LLVMDIBuilderFinalize(info->builder);
    LLVMDisposeDIBuilder(info->builder);
}

void debug_info_free(DebugInfo *info)
{
    arena_free(info->arena);
}
