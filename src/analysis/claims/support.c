/* A piece that is not divided by its states may seem to hold a name such as `free: I = 0`. But a
 * rate that is a sum of inflows vanishes only with each of them, and so the zeros spread until the
 * point lies on a smaller face. This is shown by the rule of signs, for each pattern of zeros. */
#include "analysis/claims/support.h"

#include "algebra/signs.h"
#include "analysis/equilibria/naming.h"

/* The nodes that may be visited for one name on one piece. */
enum { MAX_WORK = 200000 };

typedef struct {
    hz_claim *claim;
    const hz_piece *piece;
    const char *name;
    int reached;          /* the nodes of its rates, in the graph's order */
    int *signs;           /* by node */
    int *given;           /* by input */
    bool *zero, *divided; /* by state: it is taken to be zero, or not to be */
    long work;
    hz_zero_patterns *found; /* if all are wanted, and not just one */
} pattern_search;

static int signs_of_range(hz_interval x)
{
    return hz_is_empty(x) ? HZ_ALL_SIGNS
                          : (x.lo < 0 ? HZ_MINUS : 0) | (hz_contains(x, 0) ? HZ_NIL : 0) |
                                (x.hi > 0 ? HZ_PLUS : 0);
}

static int signs_of_sum(int a, int b)
{
    return hz_signs_product(a, b) & HZ_MINUS ? HZ_ALL_SIGNS
                                             : ((a | b) & ~HZ_NIL) | (a & b & HZ_NIL);
}

static int signs_of_node(const pattern_search *run, const hz_node *node)
{
    if (node->constant)
        return signs_of_range(node->range);
    if (node->op == HZ_OP_VARIABLE)
        return run->given[node->variable];
    const int a = run->signs[node->operands[0]],
              b = hz_arity(node->op) > 1 ? run->signs[node->operands[1]] : 0;
    switch (node->op) {
    case HZ_OP_ADD:
        return signs_of_sum(a, b);
    case HZ_OP_SUB:
        return signs_of_sum(a, hz_signs_product(b, HZ_MINUS));
    case HZ_OP_NEG:
        return hz_signs_product(a, HZ_MINUS);
    case HZ_OP_MUL:
        return hz_signs_product(a, b);
    case HZ_OP_DIV:
        return b & HZ_NIL ? HZ_ALL_SIGNS : hz_signs_product(a, b);
    case HZ_OP_POW:
    case HZ_OP_POWI:
        return a == HZ_PLUS || (b == HZ_PLUS && !(a & HZ_MINUS)) ? a : HZ_ALL_SIGNS;
    case HZ_OP_EXP:
    case HZ_OP_LOGISTIC:
        return HZ_PLUS;
    default:
        return HZ_ALL_SIGNS;
    }
}

static bool may_rest(pattern_search *run)
{
    const hz_system *system = &run->claim->system;
    for (int i = 0; i < system->n; i++)
        run->given[i] = run->zero[i]              ? HZ_NIL
                        : !system->nonnegative[i] ? HZ_ALL_SIGNS
                        : run->divided[i]         ? HZ_PLUS
                                                  : HZ_NIL | HZ_PLUS;
    for (int k = 0; k < run->reached; k++)
        run->signs[system->graph.order[k]] =
            signs_of_node(run, &system->graph.nodes[system->graph.order[k]]);

    for (int i = 0; i < system->n; i++)
        if (!(run->signs[run->piece->rates[i]] & HZ_NIL))
            return false;
    return true;
}

/* Takes each state from `first` on to be zero, and then not to be. */
static bool may_hold_name(pattern_search *run, int first)
{
    const hz_system *system = &run->claim->system;
    const hz_search *search = &run->claim->search;
    const hz_piece pattern = {.zero = run->zero, .divided = run->divided};
    run->work += run->reached;
    if ((run->name && !hz_may_be_named(system, &search->names, &pattern, run->name)) ||
        hz_on_smaller_face(&search->pieces, run->piece, system->n, run->zero) ||
        (!run->piece->singular && !may_rest(run)))
        return false;
    while (first < system->n &&
           (run->zero[first] || run->divided[first] || !system->nonnegative[first]))
        first++;
    bool possible =
        first == system->n || (!run->found && run->piece->singular) || run->work > MAX_WORK;
    if (run->found && first == system->n)
        return !HZ_PUSH(&run->claim->system.arena, *run->found,
                        (bool *)HZ_COPY(&run->claim->system.arena, run->zero, system->n));
    for (int side = 0; side < 2 && !possible; side++) {
        bool *flags = side ? run->zero : run->divided;
        flags[first] = true;
        possible = may_hold_name(run, first + 1);
        flags[first] = false;
    }
    return possible;
}

void hz_input_signs(const hz_claim *claim, int *given)
{
    const hz_system *system = &claim->system;
    for (int i = system->n; i < system->inputs; i++)
        given[i] = HZ_ALL_SIGNS;
    HZ_EACH (const hz_bound, bound, claim->bounds) {
        const hz_node *low = &system->graph.nodes[bound->limits[0]];
        if (bound->free >= 0 && bound->binding->kind != HZ_BIND_BELOW && low->constant &&
            low->range.lo >= 0)
            given[system->n + 1 + bound->free] =
                low->range.lo > 0 || bound->binding->strict ? HZ_PLUS : HZ_NIL | HZ_PLUS;
    }
}

/* With `found`, true if the list could not be finished. */
static bool search_patterns(hz_claim *claim, const hz_piece *piece, const char *name,
                            hz_zero_patterns *found)
{
    hz_system *system = &claim->system;
    if (name && !hz_may_be_named(system, &claim->search.names, piece, name))
        return false;
    HZ_SCRATCH(local, &system->arena);
    pattern_search run = {.claim = claim,
                          .piece = piece,
                          .name = name,
                          .found = found,
                          .reached = hz_reach(&system->graph, system->n, piece->rates),
                          .signs = HZ_NEW(&local, int, system->graph.count),
                          .given = HZ_NEW(&local, int, system->inputs),
                          .zero = HZ_COPY(&local, piece->zero, system->n),
                          .divided = HZ_COPY(&local, piece->divided, system->n)};
    if (local.failed)
        return true;
    hz_input_signs(claim, run.given);
    return may_hold_name(&run, 0);
}

bool hz_may_hold_name(hz_claim *claim, const hz_piece *piece, const char *name)
{
    return search_patterns(claim, piece, name, NULL);
}

bool hz_list_zero_patterns(hz_claim *claim, const hz_piece *piece, const char *name,
                           hz_zero_patterns *found)
{
    return !search_patterns(claim, piece, name, found);
}

/* All are needed by a run, by count(), by the audit of a line, and where one piece pins the
 * continuum of another. */
const bool *hz_pieces_of_claim(hz_claim *claim)
{
    const hz_pieces *pieces = &claim->search.pieces;
    bool *needed = HZ_NEW(&claim->system.arena, bool, pieces->list.count), all = true;
    if (!needed || hz_is_costly(claim) || claim->system.n == 1)
        return NULL;
    for (int i = 0; i < pieces->list.count; i++) {
        if (pieces->list.items[i].dimension > 0)
            return NULL;
        HZ_EACH (const hz_term, term, claim->terms)
            needed[i] = needed[i] || !term->name ||
                        search_patterns(claim, &pieces->list.items[i], term->name, NULL);
        all &= needed[i];
    }
    return all ? NULL : needed;
}
