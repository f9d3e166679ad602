#include "cli/output.h"

#include "cli/cluster.h"
#include "cli/ticker.h"
#include "plot/page/graphics.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

/* A signal handler can reach nothing else. Empty while no file is being written. */
static char temporary[PATH_MAX];

/* HZ_TEXT for an ending that we do not know. */
static hz_file_format format_of(const char *path)
{
    static const char *const ENDINGS[] = {
        [HZ_JSON] = "json", [HZ_CSV] = "csv", [HZ_LATEX] = "tex", [HZ_CASE] = "case",
        [HZ_PDF] = "pdf",   [HZ_SVG] = "svg", [HZ_EPS] = "eps",   [HZ_PNG] = "png"};
    for (hz_file_format format = HZ_JSON; format <= HZ_PNG; format++)
        if (ENDINGS[format] && !strcasecmp(hz_extension(path), ENDINGS[format]))
            return format;
    return HZ_TEXT;
}

/* Through a symbolic link, so that the link stays one. */
static const char *target_of(hz_call *call, const char *path)
{
    char resolved[PATH_MAX];
    if (call->directory && path[0] != '/')
        path = hz_format(&call->arena, "%s/%s", call->directory, path);
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode) && realpath(path, resolved)
               ? hz_format(&call->arena, "%s", resolved)
               : path;
}

static void write_failed(hz_call *call, const char *path)
{
    hz_fail(&call->error, HZ_IO_FAILED, "cannot write %s: %s", path ? path : "standard output",
            errno ? strerror(errno) : "the output is incomplete");
}

static FILE *open_temporary(const char *path, const struct stat *existing)
{
    const char *slash = strrchr(path, '/');
    const mode_t mask = umask(0);
    umask(mask);
    snprintf(temporary, sizeof temporary, "%.*s.hurwitz-XXXXXX",
             slash ? (int)(slash - path + 1) : 0, path);
    const int descriptor = mkstemp(temporary);
    if (descriptor < 0) {
        temporary[0] = '\0';
        return NULL;
    }
    fchmod(descriptor, existing ? existing->st_mode & 0777 : 0666 & ~mask);
    return fdopen(descriptor, "wb");
}

/* A pipe or a socket may lead to the terminal too. */
static void make_way_for(hz_output *out)
{
    struct stat status;
    const int descriptor = fileno(out->file);
    out->hides_ticker =
        isatty(descriptor) ||
        (fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)));
    if (out->hides_ticker)
        hz_ticker_hide();
    errno = 0;
}

static bool open_file(hz_call *call, const char *path, hz_output *out)
{
    struct stat status;
    out->format = format_of(path);
    out->path = target_of(call, path);
    out->written = false;
    errno = 0;
    const bool exists = stat(out->path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) /* a device or a pipe cannot be replaced */
        out->file = fopen(out->path, "wb");
    else
        out->file = (exists ? access(out->path, W_OK) == 0 : errno == ENOENT)
                        ? open_temporary(out->path, exists ? &status : NULL)
                        : NULL;
    if (!out->file)
        write_failed(call, out->path);
    return out->file != NULL;
}

bool hz_open_output(hz_call *call, const char *path, hz_output *out)
{
    hz_ticker_stage("writing");
    if (open_file(call, path, out))
        make_way_for(out);
    return out->file != NULL;
}

void hz_discard_temporary(void)
{
    if (temporary[0])
        unlink(temporary);
    temporary[0] = '\0';
}

void hz_close_output(hz_call *call, hz_output *out)
{
    bool whole =
        fflush(out->file) == 0 && !ferror(out->file) && out->written && !call->arena.failed;
    if (out->path) {
        whole = whole && (!temporary[0] || fsync(fileno(out->file)) == 0);
        whole =
            fclose(out->file) == 0 && whole && (!temporary[0] || rename(temporary, out->path) == 0);
    }
    if (!whole && hz_call_ok(call))
        write_failed(call, out->path);
    hz_discard_temporary();
    /* JSON that is printed in parts leaves the terminal's line unfinished until the last. */
    const bool in_line = out->format == HZ_JSON && !out->path && isatty(STDOUT_FILENO);
    if (out->hides_ticker && !in_line)
        hz_ticker_unhide();
    out->file = NULL;
}

static void check_path(hz_call *call, const char *path)
{
    hz_output trial = {0};
    struct stat status;
    const bool pipe = stat(target_of(call, path), &status) == 0 && S_ISFIFO(status.st_mode);
    if (!pipe && open_file(call, path, &trial))
        fclose(trial.file);
    hz_discard_temporary();
}

static bool is_an_input(hz_call *call, const char *path)
{
    struct stat output, input;
    bool same = false;
    for (int k = 0; k < call->cases.count && stat(target_of(call, path), &output) == 0; k++)
        same |= stat(call->cases.items[k], &input) == 0 && S_ISREG(input.st_mode) &&
                input.st_dev == output.st_dev && input.st_ino == output.st_ino;
    return same;
}

/* 0 for an ending that no command writes. */
static int trait_needed(hz_file_format format)
{
    switch (format) {
    case HZ_JSON:
        return HZ_WRITES_JSON;
    case HZ_CSV:
        return HZ_WRITES_CSV;
    case HZ_LATEX:
    case HZ_CASE:
        return HZ_WRITES_PAPER;
    default:
        return hz_is_figure(format) ? HZ_DRAWS : 0;
    }
}

static void refuse_format(hz_call *call, const char *path)
{
    const int traits = call->command->traits;
    hz_fail(&call->error, HZ_BAD_INPUT,
            "cannot write %s: %s knows no '.%s' format\n    hint: end the name in .json%s%s", path,
            call->command->name, hz_extension(path), traits & HZ_WRITES_CSV ? ", .csv" : "",
            traits & HZ_DRAWS          ? ", .pdf, .svg, .eps or .png"
            : traits & HZ_WRITES_PAPER ? ", .tex or .case"
                                       : "");
}

void hz_check_outputs(hz_call *call)
{
    HZ_EACH (const hz_setting, setting, call->settings) {
        const char *path = setting->value;
        const bool output = hz_same(setting->option->name, "o");
        if (output && !(call->command->traits & trait_needed(format_of(path))))
            refuse_format(call, path);
        else if (output && is_an_input(call, path))
            hz_fail(&call->error, HZ_BAD_INPUT,
                    "cannot write %s: it is the case itself\n    hint: choose another name", path);
        else if (hz_same(setting->option->argument, "FILE") && !hz_is_silent())
            check_path(call, path);
    }
    if (hz_call_ok(call) && (hz_wants_figure(call) || hz_output_named(call, HZ_LATEX)))
        hz_graphics_load(&(hz_graphics){0}, &call->error);
}

const char *hz_output_named(hz_call *call, hz_file_format format)
{
    const hz_strings paths = hz_call_values(call, "o");
    for (int i = 0; i < paths.count; i++)
        if (format_of(paths.items[i]) == format)
            return paths.items[i];
    return NULL;
}

bool hz_wants_json(hz_call *call)
{
    return hz_call_value(call, "json") || hz_output_named(call, HZ_JSON);
}

bool hz_wants_figure(hz_call *call)
{
    const hz_strings paths = hz_call_values(call, "o");
    for (int i = 0; i < paths.count; i++)
        if (hz_is_figure(format_of(paths.items[i])) && !hz_is_silent())
            return true;
    return false;
}

hz_output hz_standard_output(hz_file_format format)
{
    hz_output out = {.format = format, .file = stdout};
    make_way_for(&out);
    return out;
}

bool hz_next_file(hz_call *call, hz_output *out)
{
    const hz_strings paths = hz_call_values(call, "o");
    if (out->file)
        hz_close_output(call, out);
    return hz_call_ok(call) && out->next < paths.count && !hz_is_silent() &&
           hz_open_output(call, paths.items[out->next++], out);
}

bool hz_next_output(hz_call *call, hz_output *out)
{
    const bool last = out->file == stdout;
    if (hz_next_file(call, out))
        return true;
    if (last || !hz_call_ok(call) || hz_is_silent())
        return false;
    const int next = out->next;
    hz_ticker_stage("writing");
    *out = hz_standard_output(hz_call_value(call, "json") ? HZ_JSON : HZ_TEXT);
    out->next = next;
    return true;
}

bool hz_next_report(hz_call *call, hz_figure *figure, hz_output *out)
{
    while (hz_next_output(call, out)) {
        if (!hz_is_figure(out->format))
            return true;
        out->written = hz_write_figure(call, figure, out);
    }
    return false;
}

bool hz_begin_figure(hz_call *call, hz_figure *figure, hz_strings varying)
{
    if (!hz_call_ok(call) || !hz_wants_figure(call))
        return false;
    hz_ticker_stage("drawing");
    hz_figure_init(figure, &call->style, call->model, varying);
    return true;
}

bool hz_write_figure(hz_call *call, hz_figure *figure, const hz_output *out)
{
    hz_ticker_stage("drawing");
    return hz_figure_write(figure, out->format, out->file, &call->error) == HZ_OK;
}
