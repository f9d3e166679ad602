#include "problems.h"

#include "model/calculus.h"

hz_equations *equations_of(const char *first, const char *second, bool positive)
{
    static const int UNKNOWNS[] = {X, Y};
    static const bool POSITIVE[2][INPUTS] = {{false, false}, {true, true}};
    const hz_expr values[] = {formula(first), formula(second)};
    hz_expr slopes[4];
    hz_gradient(graph(), values[0], 2, NULL, slopes);
    hz_gradient(graph(), values[1], 2, NULL, slopes + 2);
    hz_equations *equations = NEW(hz_equations, 1);
    *equations = (hz_equations){2,
                                2,
                                UNKNOWNS,
                                POSITIVE[positive],
                                hz_compile(graph(), 2, values),
                                hz_compile(graph(), 4, slopes),
                                NULL};
    return equations;
}

typedef struct {
    hz_curve_problem problem;
    hz_tape equation; /* F, F_x and F_p */
    hz_tape watched;
} plane_curve;

/* By Cramer's rule. */
static bool linearise(hz_curve_problem *self, const double *z, const double *row, double *step,
                      double *tangent)
{
    double f[3];
    hz_run(&((plane_curve *)self)->equation, (double[INPUTS]){[X] = z[0], [P] = z[1]}, f);
    const double determinant = f[1] * row[1] - f[2] * row[0];
    step[0] = f[0] * row[1] / determinant;
    step[1] = -f[0] * row[0] / determinant;
    tangent[0] = -f[2] / determinant;
    tangent[1] = f[1] / determinant;
    return determinant != 0;
}

static void test(hz_curve_problem *self, const double *z, const double *tangent, hz_test *tests)
{
    tests[LOW_END] = (hz_test){z[1], 1e-14};
    tests[HIGH_END] = (hz_test){1 - z[1], 1e-14};
    tests[WATCHED].noise = 1e-14;
    hz_run(&((plane_curve *)self)->watched, (double[INPUTS]){[X] = z[0], [P] = z[1]},
           &tests[WATCHED].value);
    tests[FOLD] = hz_speed_test(self, tangent);
}

hz_curve_problem *curve_of(const char *equation, const char *watched)
{
    static const double WEIGHTS[] = {1, 1};
    plane_curve *curve = NEW(plane_curve, 1);
    hz_expr f[3] = {formula(equation)};
    hz_gradient(graph(), f[0], 2, (int[]){X, P}, f + 1);
    *curve = (plane_curve){{.arena = arena(),
                            .size = 2,
                            .weights = WEIGHTS,
                            .parameters = 1,
                            .tests = CURVE_TESTS,
                            .stops = 2,
                            .guards = 1,
                            .tolerance = 1e-10,
                            .parameter_step = 0.05,
                            .turn = 0.2,
                            .most_steps = 2000,
                            .probes = true,
                            .linearise = linearise,
                            .test = test},
                           hz_compile(graph(), 3, f),
                           tape_of(watched)};
    return &curve->problem;
}

hz_path path_through(hz_curve_problem *curve, double x, double p)
{
    double z[] = {x, p}, tangent[2];
    ck_assert_int_ge(hz_correct(curve, z, (double[]){1, 0}, tangent), 0);
    return hz_follow_both(curve, arena(), z, tangent);
}

hz_path events_of(hz_path path, int test)
{
    hz_path events = {0};
    HZ_EACH (const hz_waypoint, point, path.points)
        if (point->event == test)
            HZ_APPEND(arena(), events.points, *point);
    return events;
}

typedef struct {
    hz_field field;
    double kink;
    const double *decays;
} normal_form;

static void evaluate(const hz_field *self, const double *v, double p, double *out)
{
    const normal_form *form = (const normal_form *)self;
    const int n = self->n;
    const double x = v[0], y = v[1], growth = p - x * x - y * y, bend = x > 0 ? form->kink : 0,
                 speed = 1 + bend * x;
    double *jacobian = out + n, *by_p = jacobian + n * n;
    hz_fill(n * (n + 2), 0, out);
    out[0] = growth * x - speed * y;
    out[1] = growth * y + speed * x;
    jacobian[0] = growth - 2 * x * x - bend * y;
    jacobian[1] = -2 * x * y - speed;
    jacobian[n] = -2 * x * y + speed + bend * x;
    jacobian[n + 1] = growth - 2 * y * y;
    hz_copy(2, v, by_p);
    for (int i = 2; i < n; i++) {
        out[i] = x - form->decays[i - 2] * v[i];
        jacobian[i * n] = 1;
        jacobian[i * n + i] = -form->decays[i - 2];
    }
}

static void locate(const hz_field *self, const double *v, double p, double *out)
{
    (void)p;
    hz_fill(self->n + 2, 0, out);
    out[0] = v[0];
    out[1] = 1;
}

hz_field *hopf_field(int n, double kink, const double *decays)
{
    normal_form *form = NEW(normal_form, 1);
    *form = (normal_form){{n, evaluate, NEW(bool, n), kink != 0, locate}, kink, decays};
    return &form->field;
}

double *circle_on(const hz_mesh *mesh, double radius, double angle, double p)
{
    const int size = hz_mesh_nodes(mesh) * mesh->n;
    double *z = NEW(double, size + 2);
    for (int at = 0; at < size; at += mesh->n) {
        z[at] = radius * cos(angle + 2 * HZ_PI * hz_mesh_place(mesh, at / mesh->n));
        z[at + 1] = radius * sin(angle + 2 * HZ_PI * hz_mesh_place(mesh, at / mesh->n));
    }
    z[size] = log(2 * HZ_PI);
    z[size + 1] = p;
    return z;
}

/* Only quadratic convergence gets there in so few steps. */
double *converge(cycle_solver *solve, const hz_collocation *scheme, double *z)
{
    const int size = hz_collocation_size(scheme);
    double *row = NEW(double, size), *step = NEW(double, size), *tangent = NEW(double, size);
    row[size - 1] = 1;
    hz_collocation_set_phase(scheme, z);
    for (int count = 0; count < 7; count++) {
        ck_assert(solve(scheme, z, row, NULL, step, tangent));
        hz_axpy(size, -1, step, z);
    }
    WITHIN(hz_largest(size, step), 0, 1e-12);
    return tangent;
}

hz_integrator *start_run(const char *model, hz_integration settings, const double *parameters)
{
    hz_flow *flow = NEW(hz_flow, 1);
    *flow = hz_flow_compile(system_of(model));
    double *point = NEW(double, flow->inputs);
    hz_flow_start(flow, parameters, point);
    hz_integrator *run = hz_integrator_new(flow, settings);
    ck_assert(run &&
              hz_integrator_start(run, point, 0, parameters && settings.variations ? 0 : -1));
    return run;
}

double *run_to(hz_integrator *run, double time)
{
    enum { MOST_INPUTS = 32 };
    double *point = NEW(double, MOST_INPUTS);
    ck_assert_int_eq(hz_integrator_run(run, time, 20000), HZ_ARRIVED);
    hz_integrator_point(run, time, point);
    return point;
}
