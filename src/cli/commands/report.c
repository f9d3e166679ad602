#include "cli/commands.h"
#include "plot/figures/plane.h"
#include "plot/figures/portrait.h"
#include "plot/figures/series.h"
#include "plot/figures/sweep.h"
#include "report/latex.h"
#include "report/paper/paper.h"

#include <ctype.h>
#include <string.h>

static const hz_option OPTIONS[] = {
    {"x", "AXIS",
     "of the diagram and the map: d, d=0:6 or k=1e-9:1e-6:log (the first with a range)"},
    {"y", "AXIS", "the map's other axis (the second with a range, if there is no -x)"},
    {"vary", "a,b", "the parameter that changes each axis that is a definition, as R0=0:3"},
    {NULL, NULL, NULL}};

/* In millimetres: two stand side by side on the page. */
static const double SCENARIO_WIDTH = 78;

/* The figures lie beside the document, under names that LaTeX reads as they are. */
typedef struct {
    hz_call *call;
    const char *folder, *stem;
} album;

static album album_beside(hz_call *call, const char *document)
{
    const char *name = strrchr(document, '/') ? strrchr(document, '/') + 1 : document;
    char *stem = hz_substring(&call->arena, name, (long)(strlen(name) - strlen(".tex")));
    for (char *at = stem; at && *at; at++)
        *at = isalnum((unsigned char)*at) || *at == '_' ? *at : '-';
    return (album){call, hz_format(&call->arena, "%.*s", (int)(name - document), document),
                   stem ? stem : ""};
}

/* The document has the title and the parameters. */
static hz_figure blank_figure(const album *self, const hz_model *model, bool small)
{
    hz_style style = self->call->style;
    hz_figure figure;
    style.title = "";
    style.no_parameters = true;
    style.width = small ? SCENARIO_WIDTH : style.width;
    style.height = small ? 0 : style.height;
    hz_figure_init(&figure, &style, model, (hz_strings){0});
    return figure;
}

/* Frees the figure, and returns the name of its file. */
static const char *keep(const album *self, hz_figure *figure, const char *part)
{
    hz_call *call = self->call;
    const char *name = hz_format(&call->arena, "%s-%s.pdf", self->stem, part);
    hz_output out = {0};
    if (hz_call_ok(call) &&
        hz_open_output(call, hz_format(&call->arena, "%s%s", self->folder, name), &out)) {
        out.written = hz_write_figure(call, figure, &out);
        hz_close_output(call, &out);
    }
    hz_figure_free(figure);
    return name;
}

static const char *draw_map(const album *self, hz_study *study)
{
    hz_figure figure = blank_figure(self, study->model, false);
    hz_plot_planes(
        &figure, 1,
        &(hz_plane){.map = &study->map, .curves = study->has_curves ? &study->curves : NULL});
    for (int k = 0; k < study->scenario_count && figure.panels.count > 0; k++)
        hz_figure_point(&figure, figure.panels.items, hz_mark_look(HZ_CROSS, HZ_BLACK, false),
                        (hz_xy){study->scenarios[k].values[0], study->scenarios[k].values[1]},
                        hz_format(&figure.arena, "(%c)", 'a' + k));
    return keep(self, &figure, "map");
}

static const char *draw_scenario(const album *self, const hz_scenario *own, char letter)
{
    hz_figure figure = blank_figure(self, own->model, true);
    if (own->runs.count > 0) {
        hz_plot_trajectories(&figure, own->portrait.setup.system, own->runs, (hz_strings){0});
    } else {
        hz_plot_portrait(&figure, &own->portrait, NULL);
        figure.style.legend = HZ_LEGEND_NONE;
    }
    figure.title = hz_format(&figure.arena, "(%c)", letter);
    return keep(self, &figure, (char[]){letter, 0});
}

static hz_paper_figures draw_figures(const album *self, hz_study *study)
{
    hz_paper_figures files = {0};
    if (study->axis_count > 0 && study->sweep_error.status == HZ_OK) {
        hz_figure figure = blank_figure(self, study->model, false);
        hz_plot_sweep(&figure, &study->sweep, &(hz_sweep_view){0});
        if (figure.panels.count > 2) {
            figure.columns = 2;
            figure.aspect = 0.6;
            figure.style.width = 2 * SCENARIO_WIDTH;
        }
        files.diagram = keep(self, &figure, "diagram");
    }
    if (study->axis_count > 1 && study->map_error.status == HZ_OK)
        files.map = draw_map(self, study);
    for (int k = 0; k < study->scenario_count; k++)
        if (study->scenarios[k].error.status == HZ_OK)
            files.scenarios[k] = draw_scenario(self, &study->scenarios[k], (char)('a' + k));
    return files;
}

static void run(hz_call *call)
{
    hz_study study = {.model = call->model, .parallel = call->parallel, .stage = hz_ticker_stage};
    hz_paper_figures files = {0};
    if (hz_call_value(call, "y"))
        study.axis_count = 2;
    else if (hz_call_value(call, "x") || hz_call_value(call, "vary"))
        study.axis_count = 1;
    if (study.axis_count > 0)
        hz_call_axes(call, &call->model, study.axis_count, study.axes);
    else
        study.axis_count = hz_default_axes(call->model, study.axes);
    study.traded = call->model;
    if (hz_call_ok(call))
        hz_study_compute(&study, &call->error);
    for (int k = 0; k < study.claims.count && hz_call_ok(call); k++)
        hz_tell_warnings(study.claims.items[k]->claim.system.log.warnings);
    const char *document = hz_output_named(call, HZ_LATEX);
    if (hz_call_ok(call) && document) {
        hz_tell_warnings(hz_latex_clashes(&call->arena, call->model));
        const album pages = album_beside(call, document);
        files = draw_figures(&pages, &study);
    }
    for (hz_output out = {0}; hz_next_output(call, &out);)
        out.written = hz_report_study(&call->arena, &study, &files, out.format, out.file);
    hz_call_gaps(call, study.gaps);
    hz_study_free(&study);
}

const hz_command HZ_REPORT = {"report",
                              "The whole analysis as a LaTeX document, and its theorems as claims",
                              "cases/holling.case -o analysis.tex -o theorems.case",
                              HZ_WRITES_JSON | HZ_WRITES_PAPER,
                              OPTIONS,
                              run};
