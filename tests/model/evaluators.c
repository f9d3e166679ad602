/* The evaluators of the expression graph agree with one another on random expressions. */
#include "harness.h"

#include "model/block.h"
#include "model/calculus.h"
#include "model/system.h"

static const char *random_formula(int depth)
{
    static const char *const SHAPES[] = {"(A + B)",       "(A - B)",        "(A*B)",
                                         "(A/(2 + B^2))", "sin(A)",         "exp(-A^2)",
                                         "sqrt(1 + A^2)", "ln(2 + cos(A))", "tanh(A)",
                                         "min(A, B)",     "abs(A)",         "(1.5 + sin(A))^cos(B)",
                                         "atan(A)^3"};
    static const char *const LEAVES[] = {"x", "y", "x", "y", "0.3", "pi"};
    if (depth == 0)
        return LEAVES[(int)uniform(0, COUNT(LEAVES))];
    const char *shape =
        replaced(SHAPES[(int)uniform(0, COUNT(SHAPES))], "A", random_formula(depth - 1));
    return replaced(text("(%s)", shape), "B", random_formula(depth - 1));
}

static void intervals_enclose(const hz_tape *tape, const double *point, const double *values)
{
    const double width = uniform(0, 0.5);
    const hz_interval box[] = {
        {point[0] - width, point[0] + width}, {point[1] - width / 9, point[1] + width}, {0, 0}};
    hz_interval ranges[2];
    hz_run_intervals(tape, box, ranges);
    ck_assert(ranges[0].lo <= values[0] && values[0] <= ranges[0].hi);
    ck_assert(ranges[1].lo <= values[1] && values[1] <= ranges[1].hi);
}

static void slope_matches_differences(const hz_tape *tape, const double *point, double slope)
{
    double left[2], right[2];
    hz_run(tape, (const double[]){point[0] - 1e-6, point[1], 0}, left);
    hz_run(tape, (const double[]){point[0] + 1e-6, point[1], 0}, right);
    ck_assert_double_eq_tol(slope, (right[0] - left[0]) / 2e-6, 1e-6 * (1 + fabs(slope)));
}

static void kernels_match(hz_arena *arena, const hz_tape *tape, const double *point,
                          const double *values)
{
    hz_row *inputs = hz_rows(arena, 3), *work = hz_rows(arena, tape->slots);
    for (int lane = 0; lane < HZ_LANES; lane++) {
        inputs[0][lane] = point[0];
        inputs[1][lane] = point[1];
    }
    for (int kernel = HZ_KERNEL_PORTABLE; kernel <= (int)hz_best_kernel(); kernel++) {
        const hz_block block = hz_block_bind(arena, tape, inputs, work, (hz_kernel)kernel);
        hz_block_run(&block);
        ck_assert(block.outputs[0][0] == values[0] && block.outputs[1][HZ_LANES - 1] == values[1]);
    }
}

START_TEST(random_expressions)
{
    hz_error error = {0};
    hz_model *model;
    hz_system system;
    seed(_i);
    ck_assert(hz_model_parse("m", text("x' = %s\ny' = 0", random_formula(4)), NULL, &model,
                             &error) == HZ_OK);
    ck_assert(hz_system_make(&system, model, 0, NULL, &error) == HZ_OK);
    const hz_expr outputs[] = {system.rates[0], hz_derivative(&system.graph, system.rates[0], 0)};
    const hz_tape tape = hz_compile(&system.graph, 2, outputs);
    for (int trial = 0; trial < 20; trial++) {
        const double point[] = {uniform(-2, 2), uniform(-2, 2), 0};
        double values[2];
        hz_run(&tape, point, values);
        intervals_enclose(&tape, point, values);
        slope_matches_differences(&tape, point, values[1]);
        kernels_match(&system.arena, &tape, point, values);
    }
    hz_system_close(&system);
    hz_model_free(model);
}
END_TEST

TEST_GROUP(evaluators)
{
    tcase_add_loop_test(group, random_expressions, 0, 60);
}
