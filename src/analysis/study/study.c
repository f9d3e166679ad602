#include "analysis/study/study.h"

#include "analysis/kind.h"

/* A paper's diagram shows the start of a cascade, and no more. */
enum { DOUBLINGS = 2 };

int hz_default_axes(const hz_model *model, hz_axis *axes)
{
    int count = 0;
    HZ_EACH (const int, index, model->parameters) {
        const hz_symbol *parameter = &model->symbols.items[*index];
        if (count < 2 && parameter->low < parameter->high && hz_is_free_parameter(model, parameter))
            axes[count++] =
                (hz_axis){.parameter = parameter, .low = parameter->low, .high = parameter->high};
    }
    return count;
}

static void add_gaps(hz_study *self, hz_strings gaps)
{
    HZ_EACH (const char *const, gap, gaps)
        HZ_APPEND(&self->arena, self->gaps, *gap);
}

static void derive(hz_study *self)
{
    self->stage("deriving");
    const bool derived = hz_derive_conditions(&self->conditions, self->model, NULL, false,
                                              &self->conditions_error) == HZ_OK;
    self->stage("proving");
    hz_find_theorems(&self->theorems, self->model, derived ? &self->conditions : NULL,
                     &self->parallel, &self->arena, &self->theorems_error);
    self->stage("searching");
    if (hz_equilibria_find(self->model, &self->equilibria, &self->equilibria_error) != HZ_OK)
        return;
    hz_add_reproduction_numbers(self->equilibria);
    if (self->equilibria->set.gap)
        HZ_APPEND(&self->arena, self->gaps, self->equilibria->set.gap);
}

static void sweep(hz_study *self)
{
    self->stage("following equilibria");
    if (hz_sweep_open(&self->sweep, self->traded, self->axes, (hz_doubles){0},
                      &self->sweep_error) == HZ_OK &&
        hz_sweep_compute(&self->sweep) == HZ_OK &&
        self->sweep.explorer.system.n <= HZ_MAX_CYCLE_STATES &&
        hz_kind_of(self->model)->cycles != HZ_NO_CYCLES) {
        self->stage("following cycles");
        hz_sweep_add_cycles(&self->sweep, (hz_family_request){.most_doublings = DOUBLINGS});
    }
    add_gaps(self, self->sweep.diagram.gaps);
}

static void map(hz_study *self)
{
    const hz_map_request request = {.axes = {self->axes[0], self->axes[1]},
                                    .grid = hz_methods_of(self->model)->map_grid,
                                    .parallel = self->parallel,
                                    .kernel = hz_best_kernel()};
    self->stage("mapping");
    if (hz_map_plan(&self->map, self->traded, &request, &self->map_error) != HZ_OK ||
        hz_map_compute(&self->map, &self->map_error) != HZ_OK)
        return;
    if (self->map.unresolved > 0)
        HZ_APPEND(
            &self->arena, self->gaps,
            hz_format(&self->arena, "%ld cells of the map are unresolved", self->map.unresolved));
    self->has_curves =
        hz_methods_of(self->model)->curves &&
        hz_curves_compute(&self->curves, self->traded, self->axes, NULL, &self->map_error) == HZ_OK;
}

/* A model that a part refuses is no failure of the whole; a lack of memory is. */
static hz_status status_of(const hz_study *self, hz_error *error)
{
    const hz_error *parts[] = {&self->conditions_error, &self->theorems_error,
                               &self->equilibria_error, &self->sweep_error, &self->map_error};
    bool failed = self->arena.failed;
    for (int k = 0; k < HZ_COUNT(parts); k++)
        failed |= parts[k]->status == HZ_NO_MEMORY;
    for (int k = 0; k < self->scenario_count; k++)
        failed |= self->scenarios[k].error.status == HZ_NO_MEMORY;
    return failed ? hz_out_of_memory(error) : HZ_OK;
}

hz_status hz_study_compute(hz_study *self, hz_error *error)
{
    if (hz_compile_claims(&self->arena, self->model, NULL, &self->claims, error) != HZ_OK)
        return error->status;
    derive(self);
    if (self->axis_count > 0)
        sweep(self);
    if (self->axis_count > 1)
        map(self);
    self->stage("following solutions");
    hz_add_scenarios(self);
    self->stage("checking claims");
    const hz_status status =
        hz_check_claims(self->claims, &(hz_check_request){.parallel = self->parallel}, NULL, NULL);
    return status != HZ_OK ? status : status_of(self, error);
}

void hz_study_free(hz_study *self)
{
    for (hz_scenario *own = self->scenarios; own < self->scenarios + self->scenario_count; own++) {
        hz_simulation_free(&own->portrait.setup);
        hz_model_free(own->model);
    }
    hz_claim_results_free(self->claims);
    hz_curves_free(&self->curves);
    hz_map_close(&self->map);
    hz_sweep_close(&self->sweep);
    hz_equilibria_free(self->equilibria);
    hz_theorems_free(&self->theorems);
    hz_system_close(&self->conditions.system);
    hz_arena_free(&self->arena);
}
