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
#include "model/matrix.h"
#include "structure/faces.h"
#include "structure/pinning.h"

/* A limit of work, shared among the regimes: all the faces of twelve populations. */
enum { MAX_PIECES = 4096 };

/* The entries of a row that are not zero, by ascending state. */
typedef struct {
    int state;
    hz_expr value;
} entry;

typedef HZ_LIST(entry) sparse_row;

typedef struct {
    hz_system *system;
    hz_graph *graph;
    hz_piece piece;
    hz_arena *scratch;    /* lasts for one piece */
    sparse_row *slopes;   /* by free state */
    sparse_row *jacobian; /* only the diagonal blocks of the face are filled */
    bool *eliminated;     /* by a conserved total */
    int *place;           /* of each state in the matrix that is being assembled; or -1 */
    const sparse_row *full_jacobian;
} piece_builder;

static void add_entry(hz_arena *arena, sparse_row *row, int state, hz_expr value)
{
    if (value != HZ_ZERO)
        HZ_APPEND(arena, *row, ((entry){state, value}));
}

static hz_expr entry_of(sparse_row row, int state)
{
    HZ_EACH (const entry, item, row)
        if (item->state == state)
            return item->value;
    return HZ_ZERO;
}

static sparse_row gradient_of(hz_system *system, hz_arena *arena, hz_expr expr)
{
    HZ_SCRATCH(local, arena);
    const hz_ints states = hz_variables_in(&system->graph, &local, 1, &expr, system->n);
    hz_expr *gradient = HZ_NEW(&local, hz_expr, states.count);
    sparse_row row = {0};
    if (local.failed)
        return row;
    hz_gradient(&system->graph, expr, states.count, states.items, gradient);
    for (int k = 0; k < states.count; k++)
        add_entry(arena, &row, states.items[k], gradient[k]);
    return row;
}

static hz_expr on_face(piece_builder *shop, hz_expr expr)
{
    const hz_limit limit = hz_limit_on_face(shop->system, shop->piece.zero, expr);
    shop->piece.singular |= limit.regular != HZ_ONE;
    shop->piece.regular = hz_binary(shop->graph, HZ_OP_AND, shop->piece.regular, limit.regular);
    return limit.value;
}

static void fill_free_rows(piece_builder *shop)
{
    hz_piece *piece = &shop->piece;
    hz_expr trace = HZ_ZERO;
    for (int row = 0; row < piece->size; row++) {
        const int i = piece->free[row];
        const hz_expr x = hz_variable(shop->graph, i),
                      rate = on_face(shop, piece->regime->rates[i]);
        piece->divided[i] = hz_face_extends(shop->system, piece->regime->rates, piece->zero, i);
        piece->equations[row] = piece->divided[i] ? hz_divide_out(shop->graph, rate, x) : rate;
        shop->slopes[i] = gradient_of(shop->system, shop->scratch, piece->equations[row]);
        HZ_EACH (const entry, slope, shop->slopes[i])
            if (!piece->zero[slope->state])
                add_entry(shop->scratch, &shop->jacobian[i], slope->state,
                          hz_mul(shop->graph, piece->divided[i] ? x : HZ_ONE, slope->value));
        trace = hz_add(shop->graph, trace, entry_of(shop->jacobian[i], i));
    }
    piece->conservative = !shop->system->motion && piece->size > 0 && !hz_slides(piece->regime) &&
                          hz_is_identically_zero(shop->graph, trace);
    HZ_EACH (const hz_expr, constraint, piece->regime->constraints)
        HZ_APPEND(&shop->system->arena, piece->implied, on_face(shop, *constraint));
}

/* An invader's rate is x g: its row is g on the diagonal and zero elsewhere, even where the
 * derivative of g has no limit. */
static sparse_row singular_zero_row(piece_builder *shop, int i)
{
    const hz_piece *piece = &shop->piece;
    HZ_SCRATCH(local, &shop->system->arena);
    const bool *none = HZ_NEW(&local, bool, shop->system->n);
    sparse_row row = {0};
    if (none && hz_face_extends(shop->system, piece->regime->rates, none, i)) {
        add_entry(shop->scratch, &row, i,
                  on_face(shop, hz_divide_out(shop->graph, piece->regime->rates[i],
                                              hz_variable(shop->graph, i))));
        return row;
    }
    HZ_EACH (const entry, slope, shop->full_jacobian[i])
        if (piece->zero[slope->state])
            add_entry(shop->scratch, &row, slope->state, on_face(shop, slope->value));
    return row;
}

static sparse_row zero_row(piece_builder *shop, int i)
{
    sparse_row row = {0};
    HZ_EACH (const entry, slope, shop->full_jacobian[i]) {
        hz_expr value = HZ_ZERO;
        if (shop->piece.zero[slope->state])
            hz_restrict(shop->system, shop->piece.zero, 1, &slope->value, &value);
        if (shop->graph->nodes[value].singular)
            return singular_zero_row(shop, i);
        add_entry(shop->scratch, &row, slope->state, value);
    }
    return row;
}

/* The variable that a law eliminates: a free one if it has any; for choice one whose weight is a
 * constant, which cannot vanish, and then an undivided one. */
static int choose_pivot(const piece_builder *shop, const hz_expr *weights)
{
    int best = -1, best_score = -1;
    for (int i = 0; i < shop->system->n; i++) {
        const int constant = shop->graph->nodes[weights[i]].constant,
                  undivided = !shop->piece.divided[i];
        const int score = shop->piece.zero[i] ? 0 : 1 + 2 * constant + undivided;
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

static void remove_column(piece_builder *shop, const hz_expr *weights, int pivot)
{
    const int n = shop->system->n;
    hz_expr *dense = HZ_NEW(shop->scratch, hz_expr, n);
    for (sparse_row *row = shop->jacobian; dense && row < shop->jacobian + n; row++) {
        memset(dense, HZ_ZERO, (size_t)n * sizeof *dense);
        HZ_EACH (const entry, item, *row)
            dense[item->state] = item->value;
        subtract_row(shop->graph, n, hz_div(shop->graph, dense[pivot], weights[pivot]), weights,
                     dense);
        row->count = 0;
        for (int j = 0; j < n; j++)
            add_entry(shop->scratch, row, j, dense[j]);
    }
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
            shop->slopes[pivot] = gradient_of(shop->system, shop->scratch, excess);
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
        remove_column(shop, own, pivot);
    }
}

/* The rows and columns of these states. With `sides_apart`, no entry joins a zero state to a free
 * one. */
static hz_sparse_matrix submatrix(const piece_builder *shop, const sparse_row *rows, int size,
                                  const int *states, bool sides_apart)
{
    const bool *zero = shop->piece.zero;
    long most = 0;
    for (int k = 0; k < size; k++)
        most += rows[states[k]].count;
    const hz_sparse_matrix matrix = {
        {size, HZ_NEW(shop->scratch, int, size + 1), HZ_NEW(shop->scratch, int, most)},
        HZ_NEW(shop->scratch, hz_expr, most)};
    if (shop->scratch->failed)
        return (hz_sparse_matrix){0};
    for (int k = 0; k < size; k++)
        shop->place[states[k]] = k;
    for (int k = 0, count = 0; k < size; k++) {
        HZ_EACH (const entry, item, rows[states[k]])
            if (shop->place[item->state] >= 0 &&
                (!sides_apart || zero[item->state] == zero[states[k]])) {
                matrix.pattern.columns[count] = shop->place[item->state];
                matrix.entries[count++] = item->value;
            }
        matrix.pattern.starts[k + 1] = count;
    }
    for (int k = 0; k < size; k++)
        shop->place[states[k]] = -1;
    return matrix;
}

static hz_expr *dense_form(hz_system *system, const hz_sparse_matrix *matrix)
{
    const long n = matrix->pattern.n;
    if (system->search_only && n > HZ_MAX_DENSE_ORDER)
        return NULL;
    hz_expr *dense = HZ_NEW(&system->arena, hz_expr, n * n);
    for (long i = 0; dense && i < n; i++)
        for (int k = matrix->pattern.starts[i]; k < matrix->pattern.starts[i + 1]; k++)
            dense[i * n + matrix->pattern.columns[k]] = matrix->entries[k];
    return dense;
}

static hz_sparse_matrix sparse_form(hz_arena *arena, const hz_sparse_matrix *matrix)
{
    const int n = matrix->pattern.n, count = hz_entry_count(&matrix->pattern);
    if (n < HZ_LEAST_SPARSE_ORDER)
        return (hz_sparse_matrix){0};
    const hz_sparse_matrix copy = {{n, HZ_COPY(arena, matrix->pattern.starts, n + 1),
                                    HZ_COPY(arena, matrix->pattern.columns, count)},
                                   HZ_COPY(arena, matrix->entries, count)};
    return arena->failed ? (hz_sparse_matrix){0} : copy;
}

static void add_block(piece_builder *shop, int size, const int *members)
{
    const hz_sparse_matrix matrix = submatrix(shop, shop->jacobian, size, members, false);
    const hz_jacobian_block block = {.size = size,
                                     .entries = dense_form(shop->system, &matrix),
                                     .transverse = shop->piece.zero[members[0]],
                                     .members = HZ_COPY(&shop->system->arena, members, size),
                                     .sparse = sparse_form(&shop->system->arena, &matrix)};
    HZ_APPEND(&shop->system->arena, shop->piece.blocks, block);
    for (int k = 0; k < hz_entry_count(&matrix.pattern); k++)
        shop->piece.singular |= shop->graph->nodes[matrix.entries[k]].singular;
}

static void find_blocks(piece_builder *shop)
{
    int *kept = HZ_NEW(shop->scratch, int, shop->system->n), count = 0;
    for (int i = 0; kept && i < shop->system->n; i++)
        if (!shop->eliminated[i])
            kept[count++] = i;
    const hz_sparse_matrix whole = submatrix(shop, shop->jacobian, count, kept, true);
    const hz_block_order blocks = hz_irreducible_blocks(shop->scratch, &whole.pattern);
    if (shop->scratch->failed)
        return;
    for (int k = 0; k < count; k++)
        blocks.members[k] = kept[blocks.members[k]];
    for (int b = 0; b < blocks.count; b++)
        add_block(shop, blocks.starts[b + 1] - blocks.starts[b], &blocks.members[blocks.starts[b]]);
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
                        .regular = HZ_ONE,
                        .rates = hz_face_rates(shop->system, regime->rates, zero),
                        .divided = HZ_NEW(arena, bool, n),
                        .free = HZ_NEW(arena, int, n)};
    for (int i = 0; piece->free && i < n; i++) {
        shop->eliminated[i] = false;
        if (!zero[i])
            piece->free[piece->size++] = i;
    }
    piece->equations = HZ_NEW(arena, hz_expr, piece->size);
    hz_arena_reset(shop->scratch);
    shop->slopes = HZ_NEW(shop->scratch, sparse_row, n);
    shop->jacobian = HZ_NEW(shop->scratch, sparse_row, n);
    if (arena->failed)
        return;
    fill_free_rows(shop);
    for (int i = 0; i < n; i++)
        if (zero[i])
            shop->jacobian[i] = zero_row(shop, i);
    impose_laws(shop, laws);
    const hz_sparse_matrix slopes = submatrix(shop, shop->slopes, piece->size, piece->free, false);
    piece->slopes = dense_form(shop->system, &slopes);
    piece->sparse_slopes = sparse_form(arena, &slopes);
    find_blocks(shop);
    if (regime->constraints.count > 1)
        add_attraction(shop);
}

hz_pieces hz_find_pieces(hz_system *system)
{
    const long n = system->n;
    hz_pieces pieces = {.regimes = hz_find_regimes(system)};
    pieces.laws = hz_find_laws(system);
    HZ_SCRATCH(local, &system->arena);
    HZ_SCRATCH(scratch, &system->arena);
    sparse_row *full = HZ_NEW(&local, sparse_row, n);
    piece_builder shop = {.system = system,
                          .graph = &system->graph,
                          .scratch = &scratch,
                          .eliminated = HZ_NEW(&local, bool, n),
                          .place = HZ_NEW(&local, int, n),
                          .full_jacobian = full};
    if (local.failed)
        return pieces;
    for (long i = 0; i < n; i++)
        shop.place[i] = -1;
    HZ_EACH (const hz_regime, regime, pieces.regimes) {
        const hz_faces faces =
            hz_find_faces(system, regime->rates, MAX_PIECES / pieces.regimes.count);
        pieces.partial = faces.partial ? faces.partial : pieces.partial;
        for (long i = 0; i < n && !system->arena.failed; i++) {
            bool ever_zero = false;
            HZ_EACH (bool *const, face, faces.list)
                ever_zero |= (*face)[i];
            if (ever_zero)
                full[i] = gradient_of(system, &local, regime->rates[i]);
        }
        HZ_EACH (bool *const, face, faces.list) {
            build_piece(&shop, regime, *face, pieces.laws);
            const hz_piece pinned = hz_pin_continuum(system, &shop.piece);
            if (pinned.dimension > 0)
                HZ_APPEND(&system->arena, pieces.list, pinned);
            HZ_APPEND(&system->arena, pieces.list, shop.piece);
        }
    }
    HZ_EACH (hz_piece, piece, pieces.list) {
        HZ_EACH (hz_jacobian_block, block, piece->blocks)
            block->discrete = system->model->kind == HZ_DISCRETE;
        piece->level = system->motion ? hz_level_slopes(system, &pieces.laws, piece->zero) : NULL;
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

void hz_stability_polynomial(hz_graph *graph, const hz_jacobian_block *block, hz_expr *a)
{
    hz_symbolic_charpoly(graph, block->size, block->entries, a);
    if (!block->discrete)
        return;
    hz_symbolic_half_plane(graph, block->size, a);
    for (int k = block->size; k >= 0; k--)
        a[k] = k == 0 ? HZ_ONE : hz_div(graph, a[k], a[0]);
}
