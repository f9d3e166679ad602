#include "model/block.h"

#include "base/vector.h"

enum { CACHE_LINE = 64 }; /* in bytes */

struct hz_block_step {
    hz_op op;
    double *out;
    const double *a, *b, *c;
};

hz_row *hz_rows(hz_arena *arena, int count)
{
    char *bytes = hz_alloc(arena, count + 1, sizeof(hz_row));
    return bytes ? (hz_row *)(void *)(bytes +
                                      (CACHE_LINE - (uintptr_t)bytes % CACHE_LINE) % CACHE_LINE)
                 : NULL;
}

hz_block hz_block_bind(hz_arena *arena, const hz_tape *tape, hz_row *inputs, hz_row *work,
                       hz_kernel kernel)
{
    hz_block block = {.kernel = kernel};
    block.steps = HZ_NEW(arena, struct hz_block_step, tape->length);
    block.outputs = HZ_NEW(arena, const double *, tape->outputs);
    double **rows = HZ_NEW(arena, double *, tape->length);
    for (int i = 0; i < tape->length && !arena->failed; i++) {
        const hz_instruction *step = &tape->code[i];
        if (step->op == HZ_OP_VARIABLE) {
            rows[i] = inputs[step->slots[0]];
        } else if (step->op == HZ_OP_CONSTANT) {
            rows[i] = (double *)hz_rows(arena, 1);
            hz_fill(rows[i] ? HZ_LANES : 0, step->value, rows[i]);
        } else {
            rows[i] = work[step->target];
            block.steps[block.length++] =
                (struct hz_block_step){step->op, rows[i], rows[step->sources[0]],
                                       rows[step->sources[1]], rows[step->sources[2]]};
        }
    }
    for (int i = 0; i < tape->outputs && !arena->failed; i++)
        block.outputs[i] = rows[tape->results[i]];
    return block;
}

#define INLINE static inline __attribute__((always_inline))

/* Inlined with a constant `op`, this is one vector loop. */
INLINE void run_lanes(hz_op op, double *restrict out, const double *a, const double *b,
                      const double *c)
{
#pragma omp simd
    for (int lane = 0; lane < HZ_LANES; lane++)
        out[lane] = hz_operate(op, a[lane], b[lane], c[lane]);
}

INLINE void run_power(double *restrict out, const double *base, int exponent)
{
    const hz_op op = exponent > 0 ? HZ_OP_MUL : HZ_OP_DIV;
    hz_fill(HZ_LANES, 1, out);
    for (int left = exponent > 0 ? exponent : -exponent; left > 0; left--)
#pragma omp simd
        for (int lane = 0; lane < HZ_LANES; lane++)
            out[lane] = op == HZ_OP_MUL ? out[lane] * base[lane] : out[lane] / base[lane];
}

#define VECTOR_CASE(op)                                                                            \
    case op:                                                                                       \
        run_lanes(op, step->out, step->a, step->b, step->c);                                       \
        break

INLINE void run_steps(const hz_block *block)
{
    for (const struct hz_block_step *step = block->steps; step < block->steps + block->length;
         step++) {
        switch (step->op) {
            VECTOR_CASE(HZ_OP_ADD);
            VECTOR_CASE(HZ_OP_SUB);
            VECTOR_CASE(HZ_OP_MUL);
            VECTOR_CASE(HZ_OP_DIV);
            VECTOR_CASE(HZ_OP_NEG);
            VECTOR_CASE(HZ_OP_LESS);
            VECTOR_CASE(HZ_OP_LESS_EQUAL);
            VECTOR_CASE(HZ_OP_EQUAL);
            VECTOR_CASE(HZ_OP_AND);
            VECTOR_CASE(HZ_OP_OR);
            VECTOR_CASE(HZ_OP_NOT);
            VECTOR_CASE(HZ_OP_SELECT);
        case HZ_OP_POWI:
            if (step->b[0] == 2)
                run_lanes(HZ_OP_MUL, step->out, step->a, step->a, step->a);
            else
                run_power(step->out, step->a, (int)step->b[0]);
            break;
        default:
            for (int lane = 0; lane < HZ_LANES; lane++)
                step->out[lane] = hz_operate(step->op, step->a[lane], step->b[lane], 0);
        }
    }
}

/* The same source compiled for each instruction set. Each step is one IEEE operation, so all
 * kernels give the same bits. */
#if defined(__x86_64__)
__attribute__((target("avx2"))) static void run_avx2(const hz_block *block)
{
    run_steps(block);
}

__attribute__((target("avx512f"))) static void run_avx512(const hz_block *block)
{
    run_steps(block);
}
#endif

hz_kernel hz_best_kernel(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f"))
        return HZ_KERNEL_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return HZ_KERNEL_AVX2;
#endif
    return HZ_KERNEL_PORTABLE;
}

void hz_block_run(const hz_block *block)
{
#if defined(__x86_64__)
    if (block->kernel != HZ_KERNEL_PORTABLE) {
        (block->kernel == HZ_KERNEL_AVX512 ? run_avx512 : run_avx2)(block);
        return;
    }
#endif
    run_steps(block);
}
