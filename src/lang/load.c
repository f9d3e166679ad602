#include "lang/load.h"

#include "base/limits.h"
#include "lang/parser.h"
#include "lang/sbml/reader.h"
#include "lang/xpp/reader.h"

#include <strings.h>
#include <sys/stat.h>

typedef struct {
    dev_t device;
    ino_t inode;
    bool open;
} file_identity;

typedef struct {
    hz_log *log;
    hz_statements statements;
    HZ_LIST(file_identity) files;
    int depth;
} loader;

static void load_source(loader *load, const hz_source *source);

static const file_identity *seen_before(const loader *load, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    HZ_EACH (const file_identity, file, load->files)
        if (file->device == status.st_dev && file->inode == status.st_ino)
            return file;
    return NULL;
}

static void include(loader *load, const hz_statement *statement)
{
    const char *path =
        hz_source_resolve(load->log->arena, statement->place.source, statement->name);
    const file_identity *seen = seen_before(load, path);
    if (seen && seen->open) {
        hz_mistake(load->log, statement->place, "remove this line", "circular include of %s", path);
    } else if (load->depth > HZ_MAX_INCLUDE_DEPTH || load->files.count > HZ_MAX_FILES) {
        hz_mistake(load->log, statement->place, NULL,
                   "this include is past the limit of %d levels or %d files", HZ_MAX_INCLUDE_DEPTH,
                   HZ_MAX_FILES);
    } else if (!seen) {
        const hz_source *source = hz_source_read(load->log, path, statement->place);
        if (source)
            load_source(load, source);
    }
}

static void load_source(loader *load, const hz_source *source)
{
    struct stat status = {0};
    const int index = load->files.count;
    const bool on_disk = stat(source->name, &status) == 0;
    if (!HZ_PUSH(load->log->arena, load->files,
                 ((file_identity){status.st_dev, status.st_ino, on_disk})))
        return;
    hz_statements own = {0};
    const char *ending = hz_extension(source->name);
    if (!strcasecmp(ending, "xml") || !strcasecmp(ending, "sbml"))
        hz_parse_sbml(load->log, source, &own);
    else if (!strcasecmp(ending, "ode"))
        hz_parse_xpp(load->log, source, &own);
    else
        hz_parse_case(load->log, source, &own);
    load->depth++;
    HZ_EACH (hz_statement, statement, own) {
        statement->included = load->depth > 1;
        if (statement->kind == HZ_STATEMENT_INCLUDE)
            include(load, statement);
        else
            HZ_APPEND(load->log->arena, load->statements, *statement);
    }
    load->depth--;
    load->files.items[index].open = false;
}

hz_statements hz_load_statements(hz_log *log, const hz_source *source)
{
    loader load = {.log = log};
    load_source(&load, source);
    return load.statements;
}
