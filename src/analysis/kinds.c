/* The table of the kinds of model. */
#include "analysis/dynamics/omega_limit.h"
#include "analysis/equilibria/box_search.h"
#include "analysis/equilibria/delayed.h"
#include "analysis/equilibria/piece_plan.h"
#include "analysis/equilibria/sampled.h"
#include "analysis/equilibria/steady_problem.h"
#include "model/calculus.h"
#include "numeric/continuer.h"
#include "numeric/solver.h"
#include "structure/totals.h"

/* A cell that needs a search of its own costs a thousand that are carried. */
enum { CARRIED_GRID = 200, SAMPLED_GRID = 40 };

/* What follows where the equilibria are the roots of pieces. */
#define BY_PIECES                                                                                  \
    .plan = hz_plan_pieces, .release = hz_free_piece_plans, .find = hz_search_pieces,              \
    .algebraic = true, .curves = true, .portraits = true, .map_grid = CARRIED_GRID,                \
    .least_gap = HZ_LEAST_GAP

static const hz_kind KINDS[] = {
    [HZ_FLOW] = {.adjective = "an autonomous",
                 .feature = "no period",
                 .lumped = {BY_PIECES, .classify = hz_classify_on_piece,
                            .describe = hz_describe_on_piece, .open = hz_flow_problem,
                            .hurwitz = true, .theorems = true},
                 .on_grid = {.plan = hz_sampled_plan,
                             .release = hz_sampled_free,
                             .find = hz_sampled_run,
                             .describe = hz_sampled_describe,
                             .open = hz_spatial_problem,
                             .map_grid = SAMPLED_GRID},
                 .omega_limit = hz_flow_omega_limit,
                 .cycles = HZ_HOPF_CYCLES,
                 .ordinary = true},
    [HZ_FORCED] = {.adjective = "a forced",
                   .feature = "a period",
                   .lumped = {.plan = hz_sampled_plan,
                              .release = hz_sampled_free,
                              .find = hz_sampled_run,
                              .describe = hz_sampled_describe,
                              .open = hz_forced_problem,
                              .map_grid = SAMPLED_GRID,
                              .least_gap =
                                  10 * HZ_LEAST_GAP /* shooting is less accurate than a formula */},
                   .omega_limit = hz_forced_omega_limit,
                   .cycles = HZ_SUBHARMONICS,
                   .repeated = hz_subharmonic_problem,
                   .ordinary = true,
                   .stroboscopic = true,
                   .forced = true},
    [HZ_DELAYED] = {.adjective = "a delayed",
                    .feature = "delays",
                    .lumped = {BY_PIECES, .classify = hz_classify_delayed,
                               .describe = hz_describe_delayed, .open = hz_delayed_problem},
                    .omega_limit = hz_solver_omega_limit,
                    .cycles = HZ_SIMULATED_CYCLES,
                    .solver = hz_delay_solver},
    [HZ_DISCRETE] = {.adjective = "a discrete",
                     .feature = "discrete time",
                     .lumped = {BY_PIECES, .classify = hz_classify_on_piece,
                                .describe = hz_describe_on_piece, .open = hz_flow_problem,
                                .hurwitz = true},
                     .omega_limit = hz_solver_omega_limit,
                     .cycles = HZ_SUBHARMONICS,
                     .solver = hz_map_solver,
                     .repeated = hz_iterated_problem,
                     .stroboscopic = true,
                     .discrete = true}};

const hz_kind *hz_kind_of(const hz_model *model)
{
    return &KINDS[model->kind];
}

const hz_methods *hz_methods_of(const hz_model *model)
{
    return model->space ? &hz_kind_of(model)->on_grid : &hz_kind_of(model)->lumped;
}

const char *hz_feature_of(const hz_model *model)
{
    return model->space ? "space" : hz_kind_of(model)->feature;
}

static hz_status refuse_kind(hz_system *system, const char *layout)
{
    hz_mistake(&system->log, system->model->kind_place, "'simulate' takes any model",
               "this command does not take %s model%s", hz_kind_of(system->model)->adjective,
               layout);
    return hz_system_status(system);
}

/* As R' = g I - g I(t - tau) does. The history then picks the equilibrium, and `init` alone would
 * pick a wrong one. */
static bool conserves_an_integral(hz_system *system)
{
    const hz_parameter_span parameters = hz_parameters_of(system);
    return system->model->kind == HZ_DELAYED &&
           hz_linear_relations(&system->graph, parameters, system->n, system->rates).count >
               hz_linear_relations(&system->graph, parameters, system->n, system->motion->right)
                   .count;
}

hz_status hz_require_equilibria(hz_system *system)
{
    const hz_model *model = system->model;
    if (!hz_methods_of(model)->plan)
        return refuse_kind(system, " with space");
    if (system->motion && system->n > HZ_MAX_MOTION_STATES)
        return refuse_kind(system, " past the limit of 40 states");
    if (conserves_an_integral(system))
        return refuse_kind(system, " that conserves an integral over the past");
    for (int i = 0;
         i < model->states.count && !hz_kind_of(model)->forced && system->log.mistakes == 0; i++)
        if (hz_depends(&system->graph, 1, &system->rates[i], system->n, system->n))
            hz_mistake(&system->log, model->symbols.items[model->states.items[i]].statement->place,
                       "if it is periodic, say so with a line such as 'period 1'; otherwise use "
                       "'simulate'",
                       "this rate depends on t, so the model has no equilibria");
    return hz_system_status(system);
}

hz_status hz_require_rest_points(hz_system *system)
{
    return hz_kind_of(system->model)->forced ? refuse_kind(system, "")
                                             : hz_require_equilibria(system);
}

hz_status hz_require_flow(hz_system *system)
{
    return hz_kind_of(system->model)->ordinary ? hz_require_rest_points(system)
                                               : refuse_kind(system, "");
}
