/* What was computed at given values: the tables and the figures. */
#include "analysis/kind.h"
#include "base/vector.h"
#include "report/paper/writer.h"
#include "report/report.h"

/* The rows of a table, the states in a row, and the digits of a computed value. */
enum { MOST_ROWS = 30, MOST_STATES = 12, DIGITS = 5 };

/* `widths` are shares of the line, and add up to less than 1 by the gaps between the columns. */
static void begin_table(const hz_writer *self, const char *caption, int columns,
                        const double *widths, const char *heading)
{
    fputs("\n\\begin{longtable}{@{}", self->out);
    for (int k = 0; k < columns; k++)
        fprintf(self->out, "L{%s}", hz_shortest(widths[k]).text);
    fprintf(self->out, "@{}}\n\\caption{%s}\\\\*\n\\hline\n%s \\\\*\n\\hline\n\\endfirsthead\n",
            caption, heading);
}

static void end_table(const hz_writer *self, int rows)
{
    fputs("\\hline\n\\end{longtable}\n", self->out);
    if (rows > MOST_ROWS)
        fprintf(self->out, "The table leaves out %d more.\n", rows - MOST_ROWS);
}

static void write_figure(const hz_writer *self, const char *file, const char *label,
                         const char *caption)
{
    fprintf(self->out,
            "\\begin{figure}[!htbp]\n\\centering\\picturefile{\\linewidth}{%s}\n\\caption{%s}"
            "\\label{%s}\n\\end{figure}\n",
            file, caption, label);
}

static const char *axis_symbol(const hz_writer *self, int k)
{
    return hz_latex_name(self->arena, self->study->axes[k].parameter->name);
}

static const char *state_words(const hz_writer *self, const double *point)
{
    const hz_model *model = self->study->model;
    hz_text text = {.arena = self->arena};
    for (int i = 0; i < hz_min(model->states.count, MOST_STATES); i++)
        hz_text_add(&text, "%s$%s = %s$", i ? ", " : "",
                    hz_latex_name(self->arena, hz_model_variable_name(model, i)),
                    hz_latex_number(self->arena, hz_field_mean(model, point, i), DIGITS));
    hz_text_add(&text, "%s", model->states.count > MOST_STATES ? ", \\dots" : "");
    return hz_text_string(&text);
}

static void write_caveat(const hz_writer *self, const hz_search *search,
                         hz_completeness completeness)
{
    if (completeness > HZ_EXHAUSTIVE)
        fprintf(
            self->out, "%s\n",
            hz_latex_text(self->arena, hz_completeness_note(search, completeness, self->arena)));
}

void hz_write_equilibrium_table(hz_writer *self)
{
    const hz_equilibria *found = self->study->equilibria;
    if (hz_write_failure(self, "\nThe equilibria were not computed",
                         &self->study->equilibria_error))
        return;
    double *point = HZ_NEW(self->arena, double, found->system.inputs);
    fputs(found->set.list.count
              ? ""
              : "\n\\status{numerical} There is none at the values of the table.\n",
          self->out);
    if (found->set.list.count > 0)
        begin_table(self,
                    hz_format(self->arena, "The equilibria at the given parameters%s (numerical).",
                              self->study->model->space    ? ", as means over space"
                              : self->study->model->period ? ", at $t = 0$"
                                                           : ""),
                    4, (const double[]){0.12, 0.43, 0.19, 0.15},
                    " & coordinates & type & reproduction");
    for (int k = 0; point && k < hz_min(found->set.list.count, MOST_ROWS); k++) {
        const hz_equilibrium *own = &found->set.list.items[k];
        const bool plain = own->kind == HZ_SADDLE || own->kind == HZ_CENTER;
        hz_coordinates(own, found->system.inputs, point);
        fprintf(self->out, "\\fitted{%s} & %s & %s %s & $%s$ \\\\\n",
                hz_latex_equilibrium(self, own->name), state_words(self, point),
                plain ? "" : hz_stability_name(own->stability),
                own->kind == HZ_DEGENERATE ? "(degenerate)" : hz_equilibrium_kind_name(own->kind),
                hz_latex_number(self->arena, found->reproduction ? found->reproduction[k] : NAN,
                                DIGITS));
    }
    if (found->set.list.count > 0)
        end_table(self, found->set.list.count);
    write_caveat(self, &found->search, found->set.completeness);
}

static const char *point_words(const hz_writer *self, const hz_special_point *point)
{
    const char *direction = hz_threshold_direction(point),
               *criticality = hz_point_criticality(point);
    hz_text text = {.arena = self->arena};
    hz_text_add(&text, "%s",
                direction     ? direction
                : criticality ? criticality
                : point->kind ? point->kind
                              : "");
    if (point->partner)
        hz_text_add(&text, "%s%s $%s$", text.length ? "; " : "",
                    point->exchange ? "exchanges stability with" : "meets",
                    hz_latex_equilibrium(self, point->partner));
    if (point->type == HZ_HOPF)
        hz_text_add(&text, "%s$\\omega = %s$", text.length ? "; " : "",
                    hz_latex_number(self->arena, point->omega, DIGITS));
    if (point->period > 0 && point->type != HZ_CONNECTION)
        hz_text_add(&text, "%speriod $%s$", text.length ? "; " : "",
                    hz_latex_number(self->arena, point->period, DIGITS));
    return hz_text_string(&text);
}

void hz_write_sweep(hz_writer *self)
{
    const hz_study *study = self->study;
    const hz_diagram *diagram = &study->sweep.diagram;
    fputs("\n\\section{Bifurcations}\n", self->out);
    hz_write_thresholds(self);
    fputs(study->axis_count ? "\n" : "\nNo diagram is drawn, since no parameter has a range.\n",
          self->out);
    if (study->axis_count == 0 ||
        hz_write_failure(self, "No diagram is drawn", &study->sweep_error))
        return;
    fprintf(self->out,
            "\\status{numerical} Figure~\\ref{diagram} follows the equilibria%s as $%s$ runs from "
            "$%s$ to $%s$. %s\n",
            study->sweep.families.count ? " and the cycles" : "", axis_symbol(self, 0),
            hz_latex_number(self->arena, study->axes->low, DIGITS),
            hz_latex_number(self->arena, study->axes->high, DIGITS),
            diagram->points.count ? "Table~\\ref{points} lists the bifurcations."
                                  : "No bifurcation was found.");
    write_caveat(self, &study->sweep.explorer.search, diagram->completeness);
    if (diagram->points.count > 0)
        begin_table(
            self,
            hz_format(self->arena, "The bifurcations along $%s$ (numerical).\\label{points}",
                      axis_symbol(self, 0)),
            4, (const double[]){0.15, 0.18, 0.12, 0.44},
            hz_format(self->arena, "$%s$ & bifurcation & of & details", axis_symbol(self, 0)));
    for (const hz_special_point *point = diagram->points.items;
         point && point < diagram->points.items + hz_min(diagram->points.count, MOST_ROWS); point++)
        fprintf(self->out, "\\fitted{%s} & %s & \\fitted{%s} & %s \\\\\n",
                hz_latex_number(self->arena, point->p, DIGITS + 1),
                point->type == HZ_HOPF ? "Hopf" : hz_bifurcation_name(point->type),
                hz_latex_equilibrium(self, point->name), point_words(self, point));
    if (diagram->points.count > 0)
        end_table(self, diagram->points.count);
    write_figure(
        self, self->figures->diagram, "diagram",
        hz_format(self->arena, "The bifurcation diagram in $%s$%s (numerical).",
                  axis_symbol(self, 0),
                  study->sweep.families.count ? "; a cycle is shown by its extremes" : ""));
}

static const char *stable_words(const hz_writer *self, const hz_region *region)
{
    hz_strings names = {0};
    const hz_region stable = hz_stable_part(self->arena, region);
    for (int k = 0; k < stable.count; k++)
        HZ_APPEND(self->arena, names,
                  hz_format(self->arena, "%s$%s$",
                            k > 0 && hz_same(stable.labels[k].name, stable.labels[k - 1].name)
                                ? "another "
                                : "",
                            hz_latex_equilibrium(self, stable.labels[k].name)));
    return names.count == 0
               ? "no equilibrium is stable"
               : hz_format(self->arena, "%s %s stable", hz_listed(self->arena, names, "and"),
                           names.count > 1 ? "are" : "is");
}

/* Regions with the same stable equilibria are counted together. */
static const char *shares_of_map(const hz_writer *self)
{
    const hz_map *map = &self->study->map;
    hz_strings kinds = {0}, parts = {0};
    long *cells = HZ_NEW(self->arena, long, map->regions.list.count + 1);
    HZ_EACH (const hz_region, region, map->regions.list) {
        const char *words = region->unresolved ? "the search failed" : stable_words(self, region);
        const int k = cells && region->cells > 0 ? hz_list_once(self->arena, &kinds, words) : -1;
        if (k >= 0)
            cells[k] += region->cells;
    }
    for (int k = 0; k < hz_min(kinds.count, MOST_ROWS); k++)
        HZ_APPEND(
            self->arena, parts,
            hz_format(self->arena, "%s in $%s$\\%%", kinds.items[k],
                      hz_latex_number(
                          self->arena,
                          100.0 * (double)cells[k] / map->request.grid / map->request.grid, 3)));
    return hz_listed(self->arena, parts, "and");
}

void hz_write_map(hz_writer *self)
{
    const hz_study *study = self->study;
    hz_strings points = {0};
    if (study->axis_count < 2)
        return;
    fputs("\n\\section{The map of stability}\n", self->out);
    if (hz_write_failure(self, "No map is drawn", &study->map_error))
        return;
    fprintf(self->out,
            "\\status{numerical} Figure~\\ref{map} divides the plane of $%s$ and $%s$ by the "
            "equilibria and their stability. Of that window, %s.\n",
            axis_symbol(self, 0), axis_symbol(self, 1), shares_of_map(self));
    for (int k = 0; k < hz_min(study->curves.points.count, MOST_ROWS); k++) {
        static const char *const NAMES[] = {"Bogdanov--Takens", "cusp", "Bautin", "zero-Hopf",
                                            "double Hopf"};
        const hz_codim2_point *point = &study->curves.points.items[k];
        HZ_APPEND(self->arena, points,
                  hz_format(self->arena, "a %s point at $(%s, %s)$",
                            NAMES[point->type - HZ_BOGDANOV_TAKENS],
                            hz_latex_number(self->arena, point->place.x, DIGITS),
                            hz_latex_number(self->arena, point->place.y, DIGITS)));
    }
    if (points.count > 0)
        fprintf(self->out, "There is %s.\n", hz_listed(self->arena, points, "and"));
    HZ_EACH (const char *const, gap, study->curves.gaps)
        fprintf(self->out, "A line may be missing: %s.\n", hz_latex_prose(self, *gap));
    write_caveat(self, &study->map.search, study->map.completeness);
    write_figure(self, self->figures->map, "map",
                 "The regions of existence and stability (numerical). Small letters mark the "
                 "places of Figure~\\ref{solutions}.");
}

static const char *scenario_words(const hz_writer *self, const hz_scenario *own)
{
    const hz_equilibrium_set *set = &own->portrait.setup.equilibria->set;
    const hz_region region = hz_region_of(set, HZ_NEW(self->arena, hz_label, set->list.count + 1));
    const char *end = own->runs.count > 0 ? hz_progress_words(own->runs.items->end) : NULL;
    hz_text text = {.arena = self->arena};
    for (int k = 0; k < self->study->axis_count; k++)
        hz_text_add(&text, "$%s = %s$%s", axis_symbol(self, k),
                    hz_latex_number(self->arena, own->values[k], DBL_DIG),
                    k + 1 < self->study->axis_count ? ", " : ": ");
    hz_text_add(&text, "%s%s%s.",
                region.unresolved ? "the search failed" : stable_words(self, &region),
                end ? "; " : "", end ? end : "");
    return hz_text_string(&text);
}

/* Only a flow has a phase line, nullclines and manifolds. */
static const char *portrait_caption(const hz_model *model)
{
    const hz_kind *kind = hz_kind_of(model);
    if (model->states.count > 1)
        return kind->ordinary
                   ? "Phase portraits, with the nullclines dashed in red and green, the saddles' "
                     "manifolds in purple and cycles in black"
                   : "Phase portraits, with the orbits in blue and cycles in black";
    if (kind->ordinary)
        return "Phase lines";
    return kind->discrete ? "Cobwebs, with the map in red"
                          : "The delayed state against the present one";
}

void hz_write_scenarios(hz_writer *self)
{
    const hz_study *study = self->study;
    hz_text pictures = {.arena = self->arena}, caption = {.arena = self->arena};
    bool series = false;
    fputs("\n\\section{Solutions}\n", self->out);
    for (int k = 0, shown = 0; k < study->scenario_count && !self->arena->failed; k++) {
        if (hz_write_failure(self, hz_format(self->arena, "Case (%c) is not drawn", 'a' + k),
                             &study->scenarios[k].error))
            continue;
        hz_text_add(&pictures, "%s\\picturefile[0.26]{0.49\\linewidth}{%s}",
                    shown == 0  ? ""
                    : shown % 2 ? "\\hfill\n"
                                : "\\par\\medskip\n",
                    self->figures->scenarios[k]);
        hz_text_add(&caption, " (%c)~%s", 'a' + k, scenario_words(self, &study->scenarios[k]));
        series = study->scenarios[k].runs.count > 0;
        shown++;
    }
    if (pictures.length == 0)
        return;
    fprintf(self->out, "\\status{numerical} Figure~\\ref{solutions} shows %s %s.\n",
            series ? "a solution" : "the phase portrait",
            study->scenario_count == 1 ? "at one set of values"
            : study->axis_count > 1    ? "in each of the main regions of the map"
                                       : "between the changes of stability");
    fprintf(self->out,
            "\\begin{figure}[!htbp]\n\\centering\n%s\n\\caption{%s "
            "(numerical).%s}\\label{solutions}\n\\end{figure}\n",
            hz_text_string(&pictures),
            series ? "Solutions against time"
                   : hz_format(self->arena, "%s; stable equilibria are filled",
                               portrait_caption(study->model)),
            hz_text_string(&caption));
}

void hz_write_claims(hz_writer *self)
{
    const hz_study *study = self->study;
    if (study->claims.count > 0) {
        fputs("\n\\section{The claims of the case}\nAn erratum is a statement that the case "
              "expects to be false.\n",
              self->out);
        begin_table(self,
                    "The verdicts. Only \\emph{proved} is a proof; \\emph{holds} is numerical.", 3,
                    (const double[]){0.3, 0.13, 0.49}, "claim & verdict & evidence");
    }
    for (int k = 0; k < study->claims.count; k++) {
        const hz_claim_result *result = study->claims.items[k];
        fprintf(self->out, "%s%s & %s%s & %s \\\\\n",
                hz_latex_text(self->arena, result->claim.statement->name),
                result->claim.statement->kind == HZ_STATEMENT_ERRATUM ? " (erratum)" : "",
                hz_verdict_name(result->verdict),
                result->as_stated ? "" : ", \\textbf{not as stated}",
                hz_latex_prose(self, hz_verdict_summary(self->arena, result)));
    }
    if (study->claims.count > 0)
        end_table(self, 0);
    fputs(study->gaps.count > 0 ? "\n\\section{Left undone}\n" : "", self->out);
    HZ_EACH (const char *const, gap, study->gaps)
        fprintf(self->out, "In the numerical results, %s.\n\n", hz_latex_prose(self, *gap));
}
