#include "plot/figures/claims.h"

#include "analysis/tolerances.h"
#include "base/vector.h"
#include "plot/figures/areas.h"

/* The parts of the first range at whose ends the second is found. */
enum { FRAME_PARTS = 20 };

/* The cells along a side, and how closely a boundary is outlined in the unit square: usually, and
 * where each point needs a simulation. */
enum { GRID = 90, COSTLY_GRID = 16 };
static const double RESOLUTION = 1.0 / 2048, COSTLY_RESOLUTION = 1.0 / 200;

typedef struct {
    const hz_claim *claim;
    hz_axis axes[2];
} plane;

bool hz_can_plot_claim(const hz_claim *claim)
{
    return hz_parameter_count(&claim->system) == 2;
}

/* The rectangle that holds the bound ranges, one of which may depend on the other. */
static plane frame_claim(const hz_claim *claim)
{
    plane frame = {claim,
                   {{.low = INFINITY, .high = -INFINITY}, {.low = INFINITY, .high = -INFINITY}}};
    for (int step = 0; step <= FRAME_PARTS; step++)
        for (int end = 0; end < 2; end++) {
            double values[2];
            hz_claim_values(claim, (double[]){(double)step / FRAME_PARTS, end}, values);
            for (int j = 0; j < 2; j++) {
                frame.axes[j].low = fmin(frame.axes[j].low, values[j]);
                frame.axes[j].high = fmax(frame.axes[j].high, values[j]);
            }
        }
    HZ_EACH (const hz_bound, bound, claim->bounds)
        if (bound->free >= 0) {
            hz_axis *axis = &frame.axes[bound->free];
            axis->parameter = bound->symbol;
            axis->high = axis->high > axis->low ? axis->high : axis->low + 1;
            axis->log = axis->low > 0 && axis->high > HZ_LOG_RANGE_RATIO * axis->low;
        }
    return frame;
}

static int classify(void *context, hz_xy point)
{
    const plane *frame = context;
    hz_arena scratch = {.owner = &frame->claim->system.arena};
    const hz_outcome outcome = hz_try_claim(frame->claim,
                                            (double[]){hz_axis_value(&frame->axes[0], point.x),
                                                       hz_axis_value(&frame->axes[1], point.y)},
                                            0, &scratch)
                                   .outcome;
    hz_arena_free(&scratch);
    return outcome == HZ_UNCONFIRMED ? HZ_TOO_CLOSE : (int)outcome;
}

static void draw_claim(hz_figure *figure, const hz_claim_result *result,
                       const hz_parallel *parallel)
{
    static const struct {
        const char *words;
        hz_colour colour;
        int hatch;
    } CLASSES[] = {[HZ_NOT_MET] = {"hypothesis not met", 0xFFFFFF, 0},
                   [HZ_PASSED] = {"holds", 0x99CCEE, 0},
                   [HZ_FAILED] = {"fails", 0xEE8866, 1},
                   [HZ_TOO_CLOSE] = {"cannot tell", 0xDDDDDD, 6}};
    plane frame = frame_claim(&result->claim);
    const bool costly = hz_is_costly(&result->claim);
    const hz_strips strips = hz_outline(
        &figure->arena, &(hz_partition){.classify = classify,
                                        .context = &frame,
                                        .grid = costly ? COSTLY_GRID : GRID,
                                        .resolution = costly ? COSTLY_RESOLUTION : RESOLUTION,
                                        .threads = parallel->threads});
    hz_panel *panel = hz_figure_panel(figure, hz_scale_of_axis(figure, &frame.axes[0]),
                                      hz_scale_of_axis(figure, &frame.axes[1]));
    panel->caption = hz_format(&figure->arena, "%s: %s",
                               hz_valid_text(&figure->arena, result->claim.statement->name),
                               hz_verdict_name(result->verdict));
    for (int class = 0; class < HZ_COUNT(CLASSES); class ++) {
        const hz_look look = {
            .kind = HZ_AREA, .colour = CLASSES[class].colour, .hatch = CLASSES[class].hatch};
        hz_add_strips(figure, panel, strips, class, look, NULL);
        if (hz_strips_have(strips, class))
            hz_figure_explain(figure, look, CLASSES[class].words);
    }
    hz_add_strip_edges(figure, panel, strips);
    if (result->sampling.counterexample) {
        hz_figure_point(
            figure, panel, hz_mark_look(HZ_CROSS, HZ_BLACK, false),
            (hz_xy){result->sampling.counterexample[0], result->sampling.counterexample[1]}, NULL);
        hz_figure_explain(figure, hz_mark_look(HZ_CROSS, HZ_BLACK, false), "counterexample");
    }
}

void hz_plot_claims(hz_figure *figure, const hz_style *style, hz_claim_results results,
                    const hz_parallel *parallel)
{
    for (int i = 0; i < results.count; i++) {
        const hz_claim *claim = &results.items[i]->claim;
        HZ_SCRATCH(local, &figure->arena);
        const char **bound = HZ_NEW(&local, const char *, claim->bounds.count + 1);
        if (local.failed)
            return;
        for (int k = 0; k < claim->bounds.count; k++)
            bound[k] = claim->bounds.items[k].symbol->name;
        if (hz_can_plot_claim(claim) && figure->panels.count == 0)
            hz_figure_init(figure, style, claim->system.model,
                           (hz_strings){bound, claim->bounds.count, 0});
        if (hz_can_plot_claim(claim))
            draw_claim(figure, results.items[i], parallel);
    }
    figure->columns = hz_min(figure->panels.count, 2);
    figure->aspect = 0.75;
    figure->note = figure->panels.count > 1 ? NULL : figure->note;
}
