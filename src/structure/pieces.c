/* The rates of the zero states vanish all over their face. So with the free states first, the
 * Jacobian there is
 *
 *     [ F  x ]     F: along the face
 *     [ 0  Z ]     Z: of invasion
 *
 * and only F and Z bear on its eigenvalues. A divided rate is x_i g_i with g_i = 0 at an
 * equilibrium, so its row of F is x_i grad g_i. Each total removes one row and column, and what is
 * left splits into irreducible blocks. */
#include "structure/pieces.h"

#include "base/vector.h"
#include "model/calculus.h"
#include "structure/faces.h"
#include "structure/pinning.h"

/* A limit of work, shared among the regimes: all the faces of twelve populations. */
enum { MAX_PIECES = 4096 };

typedef struct {
    hz_system *system;
    hz_graph *graph;
    hz_piece piece;
    hz_expr *jacobian; /* n by n; only the diagonal blocks of the face are filled */
    bool *eliminated;  /* by a conserved total */
    const hz_expr *full_jacobian;
} piece_builder;

static hz_expr on_face(piece_builder *shop, hz_expr expr)
{
    const hz_limit limit = hz_limit_on_face(shop->system, shop->piece.zero, expr);
    shop->piece.singular |= limit.needed;
    return limit.value;
}

static void fill_free_rows(piece_builder *shop)
{
    hz_piece *piece = &shop->piece;
    const long n = shop->system->n, m = piece->size;
    hz_expr trace = HZ_ZERO;
    for (long row = 0; row < m; row++) {
        const int i = piece->free[row];
        const hz_expr x = hz_variable(shop->graph, i),
                      rate = on_face(shop, piece->regime->rates[i]);
        piece->divided[i] = hz_face_extends(shop->system, piece->regime->rates, piece->zero, i);
        piece->equations[row] = piece->divided[i] ? hz_divide_out(shop->graph, rate, x) : rate;
        hz_gradient(shop->graph, piece->equations[row], piece->size, piece->free,
                    &piece->slopes[row * m]);
        for (long column = 0; column < m; column++)
            shop->jacobian[i * n + piece->free[column]] = hz_mul(
                shop->graph, piece->divided[i] ? x : HZ_ONE, piece->slopes[row * m + column]);
        trace = hz_add(shop->graph, trace, shop->jacobian[i * n + i]);
    }
    piece->conservative =
        m > 0 && !hz_slides(piece->regime) && hz_is_identically_zero(shop->graph, trace);
    HZ_EACH (const hz_expr, constraint, piece->regime->constraints)
        HZ_APPEND(&shop->system->arena, piece->implied, on_face(shop, *constraint));
}

/* An invader's rate is x g: its row is g on the diagonal and zero elsewhere, even where the
 * derivative of g has no limit. */
static void fill_zero_rows(piece_builder *shop)
{
    const hz_piece *piece = &shop->piece;
    const int n = shop->system->n;
    HZ_SCRATCH(local, &shop->system->arena);
    const bool *none = HZ_NEW(&local, bool, n);
    for (long i = 0; none && i < n; i++) {
        hz_expr *row = &shop->jacobian[i * n];
        if (!piece->zero[i])
            continue;
        for (int j = 0; j < n; j++)
            row[j] = piece->zero[j] ? shop->full_jacobian[i * n + j] : HZ_ZERO;
        hz_restrict(shop->system, piece->zero, n, row, row);
        bool singular = false;
        for (int j = 0; j < n; j++)
            singular |= shop->graph->nodes[row[j]].singular;
        const bool per_capita =
            singular && hz_face_extends(shop->system, piece->regime->rates, none, (int)i);
        for (int j = 0; singular && j < n; j++) {
            if (!per_capita)
                row[j] = piece->zero[j] ? on_face(shop, shop->full_jacobian[i * n + j]) : HZ_ZERO;
            else
                row[j] = j == i ? on_face(shop, hz_divide_out(shop->graph, piece->regime->rates[i],
                                                              hz_variable(shop->graph, j)))
                                : HZ_ZERO;
        }
    }
}

/* The variable that a law eliminates: a free one if it has any; for choice one whose weight is a
 * constant, which cannot vanish, and then an undivided one. */
static int choose_pivot(const piece_builder *shop, const hz_expr *weights)
{
    int best = -1, best_score = -1;
    for (int i = 0; i < shop->system->n; i++) {
        const int score = shop->piece.zero[i] ? 0
                                              : (shop->piece.divided[i] ? 1 : 2) +
                                                    2 * shop->graph->nodes[weights[i]].constant;
        if (!shop->eliminated[i] && !hz_is_identically_zero(shop->graph, weights[i]) &&
            score >= best_score) {
            best = i;
            best_score = score;
        }
    }
    return best;
}

static void subtract_row(hz_graph *graph, int n, hz_expr factor, const hz_expr *row, hz_expr *from)
{
    for (int j = 0; j < n; j++)
        from[j] = hz_sub(graph, from[j], hz_mul(graph, factor, row[j]));
}

static void impose_total(piece_builder *shop, const hz_expr *weights, int pivot)
{
    hz_piece *piece = &shop->piece;
    const hz_expr excess = hz_excess(shop->system, weights, piece->zero);
    hz_expr implied = excess;
    for (long row = 0; row < piece->size; row++)
        if (piece->free[row] == pivot) {
            implied = piece->equations[row];
            piece->equations[row] = excess;
            hz_gradient(shop->graph, excess, piece->size, piece->free,
                        &piece->slopes[row * piece->size]);
        }
    HZ_APPEND(&shop->system->arena, piece->implied, implied);
}

/* The gradients of the totals, and of a sliding regime's constraints where there are several. A
 * single one stays in the Jacobian, whose eigenvalue across it is the regime's attraction. */
static hz_exprs normals_of(piece_builder *shop, hz_laws laws)
{
    const int n = shop->system->n;
    const hz_exprs constraints = shop->piece.regime->constraints;
    hz_exprs normals = {0};
    for (int at = 0; at < laws.count * n; at++)
        HZ_APPEND(&shop->system->arena, normals, laws.weights[at]);
    for (int at = 0; constraints.count > 1 && at < constraints.count * n; at++)
        HZ_APPEND(&shop->system->arena, normals,
                  on_face(shop, hz_derivative(shop->graph, constraints.items[at / n], at % n)));
    return normals;
}

/* Along a set with the normal w, dx[pivot] = -sum of w[j] dx[j], which removes that column of the
 * Jacobian. */
static void impose_laws(piece_builder *shop, hz_laws laws)
{
    const int n = shop->system->n;
    const hz_exprs normals = normals_of(shop, laws);
    hz_expr *weights = normals.items;
    for (long law = 0; law < normals.count / n; law++) {
        hz_expr *own = &weights[law * n];
        const int pivot = choose_pivot(shop, own);
        if (pivot < 0)
            continue;
        shop->eliminated[pivot] = true;
        if (law < laws.count)
            impose_total(shop, own, pivot);
        for (long other = law + 1; other < normals.count / n; other++)
            subtract_row(shop->graph, n,
                         hz_div(shop->graph, weights[other * n + pivot], own[pivot]), own,
                         &weights[other * n]);
        for (long i = 0; i < n; i++)
            subtract_row(shop->graph, n,
                         hz_div(shop->graph, shop->jacobian[i * n + pivot], own[pivot]), own,
                         &shop->jacobian[i * n]);
    }
}

/* Appends the unmarked states reached from i, each after all that it reaches. */
static void explore(const piece_builder *shop, int i, bool backward, bool *marked, int *order,
                    int *count)
{
    const long n = shop->system->n;
    marked[i] = true;
    for (int j = 0; j < n; j++)
        if (!marked[j] && shop->piece.zero[j] == shop->piece.zero[i] &&
            shop->jacobian[backward ? j * n + i : i * n + j] != HZ_ZERO)
            explore(shop, j, backward, marked, order, count);
    order[(*count)++] = i;
}

static void add_block(piece_builder *shop, int size, const int *members)
{
    const long n = shop->system->n;
    const hz_jacobian_block block = {size, HZ_NEW(&shop->system->arena, hz_expr, (long)size * size),
                                     shop->piece.zero[members[0]], members[0]};
    if (!HZ_PUSH(&shop->system->arena, shop->piece.blocks, block))
        return;
    for (long i = 0; i < (long)size * size; i++) {
        block.entries[i] = shop->jacobian[members[i / size] * n + members[i % size]];
        shop->piece.singular |= shop->graph->nodes[block.entries[i]].singular;
    }
}

/* The strongly connected components of the Jacobian's pattern, by Kosaraju's two passes. */
static void find_blocks(piece_builder *shop)
{
    const int n = shop->system->n;
    HZ_SCRATCH(local, &shop->system->arena);
    bool *forward = HZ_NEW(&local, bool, n), *backward = HZ_NEW(&local, bool, n);
    int *order = HZ_NEW(&local, int, n), *members = HZ_NEW(&local, int, n), count = 0;
    if (local.failed)
        return;
    for (int i = 0; i < n; i++)
        forward[i] = backward[i] = shop->eliminated[i];
    for (int i = n - 1; i >= 0; i--)
        if (!forward[i])
            explore(shop, i, false, forward, order, &count);
    while (count-- > 0) {
        int size = 0;
        if (backward[order[count]])
            continue;
        explore(shop, order[count], true, backward, members, &size);
        add_block(shop, size, members);
    }
}

/* It stands for all the directions across the constraints. */
static void add_attraction(piece_builder *shop)
{
    hz_expr *entry = HZ_NEW(&shop->system->arena, hz_expr, 1);
    int order = 0;
    HZ_EACH (const hz_jacobian_block, block, shop->piece.blocks)
        order += block->size;
    if (!entry || order == shop->system->n)
        return;
    *entry = on_face(shop, shop->piece.regime->attraction);
    HZ_APPEND(&shop->system->arena, shop->piece.blocks,
              ((hz_jacobian_block){.size = 1, .entries = entry}));
}

static void build_piece(piece_builder *shop, const hz_regime *regime, const bool *zero,
                        hz_laws laws)
{
    hz_arena *arena = &shop->system->arena;
    const int n = shop->system->n;
    hz_piece *piece = &shop->piece;
    *piece = (hz_piece){.regime = regime,
                        .zero = zero,
                        .rates = hz_face_rates(shop->system, regime->rates, zero),
                        .divided = HZ_NEW(arena, bool, n),
                        .free = HZ_NEW(arena, int, n)};
    for (int i = 0; piece->free && i < n; i++) {
        shop->eliminated[i] = false;
        if (!zero[i])
            piece->free[piece->size++] = i;
    }
    piece->equations = HZ_NEW(arena, hz_expr, piece->size);
    piece->slopes = HZ_NEW(arena, hz_expr, (long)piece->size * piece->size);
    if (arena->failed)
        return;
    for (long i = 0; i < (long)n * n; i++)
        shop->jacobian[i] = HZ_ZERO;
    fill_free_rows(shop);
    fill_zero_rows(shop);
    impose_laws(shop, laws);
    find_blocks(shop);
    if (regime->constraints.count > 1)
        add_attraction(shop);
}

hz_pieces hz_find_pieces(hz_system *system)
{
    const long n = system->n;
    hz_pieces pieces = {.regimes = hz_find_regimes(system)};
    pieces.laws = hz_find_laws(system);
    hz_expr *full = HZ_NEW(&system->arena, hz_expr, n * n);
    piece_builder shop = {.system = system, .graph = &system->graph, .full_jacobian = full};
    shop.jacobian = HZ_NEW(&system->arena, hz_expr, n * n);
    shop.eliminated = HZ_NEW(&system->arena, bool, n);
    HZ_EACH (const hz_regime, regime, pieces.regimes) {
        const hz_faces faces =
            hz_find_faces(system, regime->rates, MAX_PIECES / pieces.regimes.count);
        pieces.partial = faces.partial ? faces.partial : pieces.partial;
        for (long i = 0; i < n && !system->arena.failed; i++) {
            bool ever_zero = false;
            HZ_EACH (bool *const, face, faces.list)
                ever_zero |= (*face)[i];
            if (ever_zero)
                hz_gradient(&system->graph, regime->rates[i], system->n, NULL, &full[i * n]);
        }
        HZ_EACH (bool *const, face, faces.list) {
            build_piece(&shop, regime, *face, pieces.laws);
            const hz_piece pinned = hz_pin_continuum(system, &shop.piece);
            if (pinned.dimension > 0)
                HZ_APPEND(&system->arena, pieces.list, pinned);
            HZ_APPEND(&system->arena, pieces.list, shop.piece);
        }
    }
    return pieces;
}

bool hz_on_smaller_face(const hz_pieces *pieces, const hz_piece *piece, int n, const bool *zero)
{
    bool extra_zero = false;
    for (int i = 0; i < n; i++)
        extra_zero |= zero[i] && !piece->zero[i];
    for (int k = 0; extra_zero && k < pieces->list.count; k++) {
        const hz_piece *other = &pieces->list.items[k];
        bool holds = other->regime == piece->regime && other->size < piece->size;
        for (int i = 0; holds && i < n; i++)
            holds = other->zero[i] ? zero[i] : !piece->zero[i];
        if (holds)
            return true;
    }
    return false;
}
