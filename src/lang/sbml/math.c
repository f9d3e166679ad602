/* MathML as formulas of the case language. */
#include "lang/sbml/library.h"

#include "base/limits.h"
#include "base/vector.h"

/* In names and numbers: a function is written out where it is called, unless that is longer. */
enum { LONGEST_INLINED = 80 };

/* The factorial of the next number is past the range of doubles. */
enum { MAX_FACTORIAL = 170 };

/* As level 3 defines it. */
static const char AVOGADRO[] = "6.02214179e23";

/* An inner or an outer reciprocal makes one function of another. */
static const struct {
    ASTNodeType_t type;
    const char *name;
    enum { PLAIN, OF_RECIPROCAL, RECIPROCAL } form;
} FUNCTIONS[] = {
    {AST_FUNCTION_ABS, "abs", PLAIN},
    {AST_FUNCTION_EXP, "exp", PLAIN},
    {AST_FUNCTION_FLOOR, "floor", PLAIN},
    {AST_FUNCTION_LN, "ln", PLAIN},
    {AST_FUNCTION_SIN, "sin", PLAIN},
    {AST_FUNCTION_COS, "cos", PLAIN},
    {AST_FUNCTION_TAN, "tan", PLAIN},
    {AST_FUNCTION_SINH, "sinh", PLAIN},
    {AST_FUNCTION_COSH, "cosh", PLAIN},
    {AST_FUNCTION_TANH, "tanh", PLAIN},
    {AST_FUNCTION_ARCSIN, "asin", PLAIN},
    {AST_FUNCTION_ARCCOS, "acos", PLAIN},
    {AST_FUNCTION_ARCTAN, "atan", PLAIN},
    {AST_FUNCTION_ARCSINH, "asinh", PLAIN},
    {AST_FUNCTION_ARCCOSH, "acosh", PLAIN},
    {AST_FUNCTION_ARCTANH, "atanh", PLAIN},
    {AST_FUNCTION_CSC, "sin", RECIPROCAL},
    {AST_FUNCTION_SEC, "cos", RECIPROCAL},
    {AST_FUNCTION_COT, "tan", RECIPROCAL},
    {AST_FUNCTION_CSCH, "sinh", RECIPROCAL},
    {AST_FUNCTION_SECH, "cosh", RECIPROCAL},
    {AST_FUNCTION_COTH, "tanh", RECIPROCAL},
    {AST_FUNCTION_ARCCSC, "asin", OF_RECIPROCAL},
    {AST_FUNCTION_ARCSEC, "acos", OF_RECIPROCAL},
    {AST_FUNCTION_ARCCOT, "atan", OF_RECIPROCAL},
    {AST_FUNCTION_ARCCSCH, "asinh", OF_RECIPROCAL},
    {AST_FUNCTION_ARCSECH, "acosh", OF_RECIPROCAL},
    {AST_FUNCTION_ARCCOTH, "atanh", OF_RECIPROCAL},
};

/* `empty` is the value with no operand; one without it takes just two. */
static const struct {
    ASTNodeType_t type;
    const char *sign, *empty;
} OPERATORS[] = {{AST_PLUS, "+", "0"},          {AST_TIMES, "*", "1"},
                 {AST_MINUS, "-", NULL},        {AST_DIVIDE, "/", NULL},
                 {AST_POWER, "^", NULL},        {AST_FUNCTION_POWER, "^", NULL},
                 {AST_LOGICAL_AND, "and", "1"}, {AST_LOGICAL_OR, "or", "0"},
                 {AST_RELATIONAL_EQ, "=", "1"}, {AST_RELATIONAL_NEQ, "!=", NULL},
                 {AST_RELATIONAL_LT, "<", "1"}, {AST_RELATIONAL_LEQ, "<=", "1"},
                 {AST_RELATIONAL_GT, ">", "1"}, {AST_RELATIONAL_GEQ, ">=", "1"}};

static hz_tree refuse(const hz_math_scope *scope, const char *format, const char *name)
{
    hz_mistake(scope->network->log, scope->place, NULL, format, name ? name : "?");
    return NULL;
}

static hz_tree node_of(const hz_math_scope *scope, hz_syntax_kind kind, const char *text, int count,
                       const hz_tree *items)
{
    return hz_tree_new(scope->network->log->arena, kind, scope->place, text, count, items);
}

static hz_tree join(const hz_math_scope *scope, hz_tree a, const char *sign, hz_tree b)
{
    return node_of(scope, HZ_SYNTAX_BINARY, sign, 2, (hz_tree[]){a, b});
}

static hz_tree call(const hz_math_scope *scope, const char *name, hz_tree argument)
{
    return node_of(scope, HZ_SYNTAX_CALL, name, 1, &argument);
}

static hz_tree negative(const hz_math_scope *scope, hz_tree a)
{
    return node_of(scope, HZ_SYNTAX_UNARY, "-", 1, &a);
}

static hz_tree negation(const hz_math_scope *scope, hz_tree a)
{
    return node_of(scope, HZ_SYNTAX_UNARY, "not", 1, &a);
}

static hz_tree digits(const hz_math_scope *scope, const char *text)
{
    return node_of(scope, HZ_SYNTAX_NUMBER, text, 0, NULL);
}

hz_tree hz_read_number(const hz_math_scope *scope, double value)
{
    if (isnan(value))
        return refuse(scope, "%s has no value", "a number here");
    hz_tree size = digits(scope, isinf(value) ? HZ_ENDLESS
                                              : hz_format(scope->network->log->arena, "%s",
                                                          hz_shortest(fabs(value)).text));
    return value < 0 ? negative(scope, size) : size;
}

static hz_tree read_name(const hz_math_scope *scope, const char *id)
{
    hz_network *network = scope->network;
    for (int k = 0; id && k < scope->arguments.count; k += 2)
        if (hz_same(scope->arguments.items[k]->text, id))
            return scope->arguments.items[k + 1];
    const int local = id ? hz_names_find(&scope->locals, id) : -1,
              at = local >= 0 || !id ? local : hz_names_find(&network->by_id, id);
    if (at < 0 || scope->in_function || network->all.items[at].kind == HZ_LAMBDA)
        return refuse(scope, "'%.60s' is not defined here", id);
    network->all.items[at].named = true;
    return node_of(scope, HZ_SYNTAX_NAME, network->all.items[at].name, 0, NULL);
}

static hz_tree with_arguments(const hz_math_scope *scope, hz_tree body, hz_trees formals,
                              hz_trees actuals)
{
    hz_trees items = {0};
    for (int k = 0; body->kind == HZ_SYNTAX_NAME && k < formals.count; k++)
        if (hz_same(formals.items[k]->text, body->text))
            return actuals.items[k];
    for (int k = 0; k < body->count; k++)
        HZ_APPEND(scope->network->log->arena, items,
                  with_arguments(scope, body->items[k], formals, actuals));
    scope->network->work++;
    return node_of(scope, body->kind, body->text, items.count, items.items);
}

/* Tools wrap each law in a function of its own, which a reader would not. */
static hz_tree read_call(const hz_math_scope *scope, const char *id, hz_trees actuals)
{
    hz_network *network = scope->network;
    const int at = id ? hz_names_find(&network->by_id, id) : -1;
    hz_quantity *function = at < 0 ? NULL : &network->all.items[at];
    if (!function || function->kind != HZ_LAMBDA || !function->rule)
        return refuse(scope, "the function '%.60s' is not defined, or calls itself", id);
    if (function->arguments.count != actuals.count)
        return refuse(scope, "'%.60s' is given the wrong number of arguments", id);
    hz_tree whole = node_of(scope, HZ_SYNTAX_CALL, function->name, actuals.count, actuals.items),
            inlined =
                whole && hz_leaf_count(whole) + hz_leaf_count(function->rule) <= LONGEST_INLINED
                    ? with_arguments(scope, function->rule, function->arguments, actuals)
                    : NULL;
    if (inlined && hz_leaf_count(inlined) <= LONGEST_INLINED)
        return inlined;
    function->named = true;
    return actuals.count > 0 ? whole : node_of(scope, HZ_SYNTAX_NAME, function->name, 0, NULL);
}

static bool is_minus_one(hz_tree tree)
{
    return hz_tree_level(tree) == HZ_LEVEL_NEGATE && hz_same(tree->items[0]->text, "1");
}

/* Tools write a + -1*b and a*b^-1. */
static hz_tree join_plainly(const hz_math_scope *scope, hz_tree a, const char *sign, hz_tree b)
{
    hz_arena *arena = scope->network->log->arena;
    hz_tree size = a && *sign == '+' ? hz_unsigned_part(arena, b) : NULL;
    if (size)
        return join(scope, a, "-", size);
    if (a && *sign == '*' && hz_tree_level(b) == HZ_LEVEL_POWER && is_minus_one(b->items[1]))
        return join(scope, a, "/", b->items[0]);
    return a && *sign == '*' && is_minus_one(a) ? hz_negated(arena, b) : join(scope, a, sign, b);
}

static hz_tree fold(const hz_math_scope *scope, const char *sign, const char *empty, hz_trees x)
{
    const bool chain = hz_operator_level(sign) == HZ_LEVEL_COMPARE;
    if (!empty && x.count != 2)
        return refuse(scope, "'%s' needs two operands", sign);
    if (x.count < 1 + chain)
        return digits(scope, empty);
    hz_tree whole = chain ? join(scope, x.items[0], sign, x.items[1]) : x.items[0];
    for (int k = 1 + chain; k < x.count; k++)
        whole = chain ? join(scope, whole, "and", join(scope, x.items[k - 1], sign, x.items[k]))
                      : join_plainly(scope, whole, sign, x.items[k]);
    return whole;
}

/* With no `otherwise`, the last piece serves where SBML gives no value. */
static hz_tree read_pieces(const hz_math_scope *scope, hz_trees x)
{
    const int last = (x.count - 1) / 2 * 2;
    hz_tree whole = x.items[last];
    if (x.count % 2 == 0)
        hz_warn(scope->network->log, scope->place,
                "a piecewise has no 'otherwise', so its last piece is taken where none applies");
    for (int k = last - 2; k >= 0; k -= 2)
        whole =
            node_of(scope, HZ_SYNTAX_CALL, "if", 3, (hz_tree[]){x.items[k + 1], x.items[k], whole});
    return whole;
}

static hz_tree read_parity(const hz_math_scope *scope, hz_trees x)
{
    hz_tree whole = digits(scope, "0");
    HZ_EACH (const hz_tree, item, x)
        whole = join(scope, whole, "=", negation(scope, *item));
    return whole;
}

/* Towards zero. */
static hz_tree whole_quotient(const hz_math_scope *scope, hz_trees x)
{
    hz_tree ratio = join(scope, x.items[0], "/", x.items[1]);
    return join(scope, call(scope, "sign", ratio), "*",
                call(scope, "floor", call(scope, "abs", ratio)));
}

/* NaN unless the formula is a plain number, which is then not negative. */
static double literal_value(hz_tree tree)
{
    return tree->kind == HZ_SYNTAX_NUMBER ? hz_parse_double(tree->text, NULL) : NAN;
}

/* A negative number has no fractional power, but it has a root of odd degree: -(-x)^(1/n). */
static hz_tree read_root(const hz_math_scope *scope, hz_tree degree, hz_tree x)
{
    const double n = literal_value(degree);
    if (n == 2)
        return call(scope, "sqrt", x);
    hz_tree one = digits(scope, "1"), exponent = join(scope, one, "/", degree);
    hz_tree power = join(scope, x, "^", exponent);
    if (x->kind == HZ_SYNTAX_NUMBER || (!isnan(n) && fmod(n, 2) != 1))
        return power;
    hz_tree is_mirrored = join(scope, x, "<", digits(scope, "0"));
    if (isnan(n)) {
        hz_tree parity =
            node_of(scope, HZ_SYNTAX_CALL, "mod", 2, (hz_tree[]){degree, digits(scope, "2")});
        is_mirrored = join(scope, is_mirrored, "and", join(scope, parity, "=", one));
    }
    hz_tree mirrored = negative(scope, join(scope, negative(scope, x), "^", exponent));
    return node_of(scope, HZ_SYNTAX_CALL, "if", 3, (hz_tree[]){is_mirrored, mirrored, power});
}

/* As a product, which stays exact. That of a formula would need the gamma function. */
static hz_tree read_factorial(const hz_math_scope *scope, hz_tree operand)
{
    const double n = literal_value(operand);
    if (n != floor(n) || n > MAX_FACTORIAL) {
        hz_mistake(scope->network->log, scope->place, NULL,
                   "a factorial of anything but a whole number from 0 to %d is not supported",
                   MAX_FACTORIAL);
        return NULL;
    }
    hz_tree product = digits(scope, "1");
    for (int k = 2; k <= n; k++)
        product = join(scope, product, "*", hz_read_number(scope, k));
    return product;
}

/* NULL unless the formula is the name of one. */
static hz_quantity *as_quantity(const hz_math_scope *scope, hz_tree tree)
{
    return tree->kind == HZ_SYNTAX_NAME && !scope->in_function
               ? hz_quantity_named(scope->network, tree->text)
               : NULL;
}

/* A name, which reader.c defines once every rate is known. */
static hz_tree read_derivative(const hz_math_scope *scope, hz_tree operand)
{
    const hz_quantity *own = as_quantity(scope, operand);
    if (own && own->local && own->kind == HZ_CONSTANT)
        return digits(scope, "0");
    if (!own || !own->derivative)
        return refuse(scope, "%s of a formula, a reaction or an argument is not supported",
                      "rateOf");
    hz_quantity *derivative = &scope->network->all.items[own->derivative];
    derivative->named = true;
    derivative->place = scope->place;
    return node_of(scope, HZ_SYNTAX_NAME, derivative->name, 0, NULL);
}

static hz_tree read_delay(const hz_math_scope *scope, hz_trees x)
{
    hz_quantity *own = as_quantity(scope, x.items[0]);
    if (!own || (own->kind != HZ_SPECIES && own->kind != HZ_CONSTANT))
        return refuse(scope, "%s of anything but a state is not supported", "a delay");
    own->lagged = scope->network->delayed = true;
    return call(scope, own->name,
                join(scope, node_of(scope, HZ_SYNTAX_NAME, "t", 0, NULL), "-", x.items[1]));
}

/* NULL and no mistake if it is none of these. */
static hz_tree read_binary(const hz_math_scope *scope, ASTNodeType_t type, hz_trees x)
{
    hz_tree a = x.items[0], b = x.items[1];
    switch (type) {
    case AST_FUNCTION_ROOT:
        return read_root(scope, a, b);
    case AST_FUNCTION_LOG:
        return hz_same(a->text, "10")
                   ? call(scope, "log10", b)
                   : join(scope, call(scope, "ln", b), "/", call(scope, "ln", a));
    case AST_FUNCTION_QUOTIENT:
        return whole_quotient(scope, x);
    case AST_FUNCTION_REM:
        return join(scope, a, "-", join(scope, b, "*", whole_quotient(scope, x)));
    case AST_LOGICAL_IMPLIES:
        return join(scope, negation(scope, a), "or", b);
    case AST_FUNCTION_DELAY:
        return read_delay(scope, x);
    default:
        return NULL;
    }
}

static hz_tree read_unary(const hz_math_scope *scope, ASTNodeType_t type, hz_tree a)
{
    hz_tree one = digits(scope, "1");
    for (int k = 0; k < HZ_COUNT(FUNCTIONS); k++) {
        if (FUNCTIONS[k].type != type)
            continue;
        hz_tree value = call(scope, FUNCTIONS[k].name,
                             FUNCTIONS[k].form == OF_RECIPROCAL ? join(scope, one, "/", a) : a);
        return FUNCTIONS[k].form == RECIPROCAL ? join(scope, one, "/", value) : value;
    }
    switch (type) {
    case AST_MINUS:
        return negative(scope, a);
    case AST_LOGICAL_NOT:
        return negation(scope, a);
    case AST_FUNCTION_FACTORIAL:
        return read_factorial(scope, a);
    case AST_FUNCTION_RATE_OF:
        return read_derivative(scope, a);
    case AST_FUNCTION_CEILING:
        return negative(scope, call(scope, "floor", negative(scope, a)));
    case AST_FUNCTION_ROOT:
    case AST_FUNCTION_LOG:
        return call(scope, type == AST_FUNCTION_ROOT ? "sqrt" : "log10", a);
    case AST_FUNCTION_MAX:
    case AST_FUNCTION_MIN:
        return a;
    default:
        return NULL;
    }
}

/* Multiplying by a power of ten would round twice. */
static hz_tree read_scientific(const hz_math_scope *scope, const ASTNode_t *node)
{
    const double mantissa = scope->sbml->ASTNode_getMantissa(node);
    const char *front = hz_format(scope->network->log->arena, "%s", hz_shortest(mantissa).text);
    return hz_read_number(
        scope, strchr(front, 'e')
                   ? scope->sbml->ASTNode_getValue(node)
                   : hz_parse_double(hz_format(scope->network->log->arena, "%se%ld", front,
                                               scope->sbml->ASTNode_getExponent(node)),
                                     NULL));
}

static hz_tree read_leaf(const hz_math_scope *scope, const ASTNode_t *node)
{
    const hz_sbml_library *sbml = scope->sbml;
    switch (sbml->ASTNode_getType(node)) {
    case AST_INTEGER:
    case AST_REAL:
    case AST_CONSTANT_TRUE:
    case AST_CONSTANT_FALSE:
        return hz_read_number(scope, sbml->ASTNode_getValue(node));
    case AST_REAL_E:
        return read_scientific(scope, node);
    case AST_RATIONAL:
        return join(scope, hz_read_number(scope, (double)sbml->ASTNode_getNumerator(node)), "/",
                    hz_read_number(scope, (double)sbml->ASTNode_getDenominator(node)));
    case AST_NAME:
        return read_name(scope, sbml->ASTNode_getName(node));
    case AST_NAME_TIME:
        return node_of(scope, HZ_SYNTAX_NAME, "t", 0, NULL);
    case AST_NAME_AVOGADRO:
        return digits(scope, AVOGADRO);
    case AST_CONSTANT_E:
        return call(scope, "exp", digits(scope, "1"));
    case AST_CONSTANT_PI:
        return scope->in_function || hz_quantity_named(scope->network, "pi")
                   ? call(scope, "acos", hz_read_number(scope, -1))
                   : node_of(scope, HZ_SYNTAX_NAME, "pi", 0, NULL);
    default:
        return NULL;
    }
}

static hz_tree read_application(const hz_math_scope *scope, const ASTNode_t *node, hz_trees x)
{
    const ASTNodeType_t type = scope->sbml->ASTNode_getType(node);
    const int mistakes = scope->network->log->mistakes;
    hz_tree known = x.count == 0   ? read_leaf(scope, node)
                    : x.count == 1 ? read_unary(scope, type, *x.items)
                    : x.count == 2 ? read_binary(scope, type, x)
                                   : NULL;
    if (known || scope->network->log->mistakes > mistakes)
        return known;
    for (int k = 0; k < HZ_COUNT(OPERATORS); k++)
        if (OPERATORS[k].type == type)
            return fold(scope, OPERATORS[k].sign, OPERATORS[k].empty, x);
    if (type == AST_FUNCTION)
        return read_call(scope, scope->sbml->ASTNode_getName(node), x);
    if (type == AST_LOGICAL_XOR)
        return read_parity(scope, x);
    if (type == AST_FUNCTION_PIECEWISE && x.count > 0)
        return read_pieces(scope, x);
    if ((type == AST_FUNCTION_MAX || type == AST_FUNCTION_MIN) && x.count > 0)
        return node_of(scope, HZ_SYNTAX_CALL, type == AST_FUNCTION_MAX ? "max" : "min", x.count,
                       x.items);
    return refuse(scope, "'%.60s' is not supported, or has the wrong operands",
                  scope->sbml->ASTNode_getName(node));
}

/* Some operands are written twice, so a short formula could stand for an endless one. */
static bool is_within_limit(hz_network *network, hz_tree tree)
{
    bool within = ++network->work < HZ_MAX_EXPANSION;
    for (int k = 0; within && k < tree->count; k++)
        within = is_within_limit(network, tree->items[k]);
    return within;
}

hz_tree hz_read_math(hz_math_scope *scope, const ASTNode_t *node)
{
    hz_trees operands = {0};
    if (!node)
        return refuse(scope, "%s is missing", "a formula");
    for (unsigned k = 0; k < scope->sbml->ASTNode_getNumChildren(node); k++) {
        hz_tree own = hz_read_math(scope, scope->sbml->ASTNode_getChild(node, k));
        if (!own || !HZ_PUSH(scope->network->log->arena, operands, own))
            return NULL;
    }
    hz_tree tree = read_application(scope, node, operands);
    return !tree || (tree->depth <= HZ_MAX_TREE_DEPTH && is_within_limit(scope->network, tree))
               ? tree
               : refuse(scope, "%s is past the limit of size", "this formula");
}
