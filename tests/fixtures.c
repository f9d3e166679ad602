#include "fixtures.h"

#include "lang/parser.h"

/* Each test is a process of its own. */
static hz_arena memory;
static hz_error error;
static HZ_LIST(hz_model *) models;
static HZ_LIST(hz_system *) systems;
static hz_system *common;

static void free_fixtures(void)
{
    ck_assert(!memory.failed);
    for (int i = 0; i < systems.count; i++) {
        ck_assert_int_eq(hz_system_status(systems.items[i]), HZ_OK);
        hz_system_close(systems.items[i]);
        hz_model_free(models.items[i]);
    }
    hz_arena_free(&memory);
    memset(&models, 0, sizeof models);
    memset(&systems, 0, sizeof systems);
    common = NULL;
}

void use_fixtures(TCase *group)
{
    tcase_add_checked_fixture(group, NULL, free_fixtures);
}

hz_arena *arena(void)
{
    return &memory;
}

hz_system *system_of(const char *model)
{
    hz_model *parsed = NULL;
    hz_system *system = NEW(hz_system, 1);
    ck_assert_msg(hz_model_parse("m", model, NULL, &parsed, &error) == HZ_OK, "%s", error.message);
    const hz_symbol **varying = NEW(const hz_symbol *, parsed->parameters.count + 1);
    for (int i = 0; i < parsed->parameters.count; i++)
        varying[i] = &parsed->symbols.items[parsed->parameters.items[i]];
    ck_assert_msg(hz_system_make(system, parsed, parsed->parameters.count, varying, &error) ==
                      HZ_OK,
                  "%s", error.message);
    HZ_APPEND(&memory, models, parsed);
    HZ_APPEND(&memory, systems, system);
    return system;
}

hz_graph *graph(void)
{
    if (!common)
        common = system_of("param p = 1, q = 1\nx' = p\ny' = q\nz' = 0");
    return &common->graph;
}

static hz_expr lowered(const char *source, hz_expr (*lower)(hz_scope *, hz_tree))
{
    graph();
    hz_tree tree = hz_parse_formula(&common->log, "formula", source);
    const hz_expr expr = tree ? lower(&common->scope, tree) : HZ_NONE;
    ck_assert_msg(hz_system_status(common) == HZ_OK, "%s", error.message);
    return expr;
}

hz_expr formula(const char *source)
{
    return lowered(source, hz_lower);
}

hz_expr condition(const char *source)
{
    return lowered(source, hz_lower_condition);
}

hz_tape tape_of(const char *source)
{
    const hz_expr expr = formula(source);
    return hz_compile(graph(), 1, &expr);
}

double value_at(hz_expr expr, const double *point)
{
    const hz_tape tape = hz_compile(graph(), 1, &expr);
    double value = NAN;
    hz_run(&tape, point, &value);
    return value;
}

int random_integer(int low, int high)
{
    return (int)floor(uniform(low, high + 1));
}

double *random_vector(int n, double low, double high)
{
    double *x = NEW(double, n);
    for (int i = 0; i < n; i++)
        x[i] = uniform(low, high);
    return x;
}

/* I + u v^T with |u| |v| = 0.3, whose inverse is Sherman and Morrison's. */
void random_basis(int n, double *basis, double *inverse)
{
    double *u = random_vector(n, -1, 1), *v = random_vector(n, -1, 1);
    hz_scale(n, 0.3 / hz_norm(n, u) / hz_norm(n, v), u);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            basis[i * n + j] = (i == j) + u[i] * v[j];
            inverse[i * n + j] = (i == j) - u[i] * v[j] / (1 + hz_dot(n, u, v));
        }
}

double *matrix_product(int n, const double *a, const double *b)
{
    double *product = NEW(double, n *n);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            hz_axpy(n, a[i * n + k], &b[k * n], &product[i * n]);
    return product;
}
