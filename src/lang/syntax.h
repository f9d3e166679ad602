/* What a case says, before any name is resolved. */
#ifndef HZ_LANG_SYNTAX_H
#define HZ_LANG_SYNTAX_H

#include "lang/source.h"

typedef enum {
    HZ_SYNTAX_NUMBER,
    HZ_SYNTAX_STRING,
    HZ_SYNTAX_NAME,
    HZ_SYNTAX_CALL,   /* text(items) */
    HZ_SYNTAX_INDEX,  /* text[items] */
    HZ_SYNTAX_MEMBER, /* text.items[0] */
    HZ_SYNTAX_LIST,   /* [items] */
    HZ_SYNTAX_RANGE,  /* text in items[0]..items[1] */
    HZ_SYNTAX_UNARY,  /* text is "-" or "not" */
    HZ_SYNTAX_BINARY  /* text is the operator; "~" has a third item after `within` */
} hz_syntax_kind;

/* The text of the call N[i](t - tau), whose items are the member and the time. */
#define HZ_MEMBER_AT "()"

/* What stands for an infinite number of another format. */
#define HZ_ENDLESS "1e300"

typedef struct hz_syntax hz_syntax;
typedef const hz_syntax *hz_tree;
typedef HZ_LIST(hz_tree) hz_trees;

struct hz_syntax {
    hz_syntax_kind kind;
    hz_place place;
    const char *text;
    const hz_tree *items;
    int count, depth;
};

typedef enum { HZ_BIND_RANGE, HZ_BIND_ABOVE, HZ_BIND_BELOW, HZ_BIND_VALUE } hz_binding_kind;

/* One name after the `for` of a claim: in [bound, upper], > bound, < bound or = bound. */
typedef struct {
    hz_binding_kind kind;
    bool strict;
    hz_tree name, bound, upper;
} hz_binding;

typedef enum {
    HZ_STATEMENT_COMMENT,     /* name; kept only from the head of an .ode file */
    HZ_STATEMENT_TITLE,       /* name */
    HZ_STATEMENT_INCLUDE,     /* name; replaced by the file's statements on loading */
    HZ_STATEMENT_PARAM,       /* name = value in [low, high] */
    HZ_STATEMENT_PERIOD,      /* value */
    HZ_STATEMENT_SPACE,       /* name in [low, high] cells value */
    HZ_STATEMENT_DEFINITION,  /* name(arguments) = value, or name[arguments] = value for ranges */
    HZ_STATEMENT_RATE,        /* name[arguments]' = value for ranges */
    HZ_STATEMENT_DOMAIN,      /* value, or none for `nonnegative` */
    HZ_STATEMENT_INIT,        /* name[arguments] = value for ranges */
    HZ_STATEMENT_EQUILIBRIUM, /* name: value */
    HZ_STATEMENT_CLAIM,       /* name for bindings: if hypothesis then value */
    HZ_STATEMENT_ERRATUM,
    HZ_STATEMENT_RUN /* name is the rest of the line */
} hz_statement_kind;

typedef struct {
    hz_statement_kind kind;
    hz_place place;
    const char *name;
    hz_tree value, low, high, hypothesis;
    hz_trees arguments, ranges;
    bool indexed;  /* the arguments are in square brackets */
    bool next;     /* a rate written x(t+1) = value */
    bool unlisted; /* a definition that SBML implies, and that is not shown */
    bool included; /* from another file than the one named by the user */
    HZ_LIST(hz_binding) bindings;
} hz_statement;

typedef HZ_LIST(hz_statement) hz_statements;

/* NULL if an item is NULL or memory has run out, so failure passes up through a tree. */
hz_tree hz_tree_new(hz_arena *arena, hz_syntax_kind kind, hz_place place, const char *text,
                    int count, const hz_tree *items);
hz_tree hz_tree_leaf(hz_arena *arena, hz_syntax_kind kind, hz_place place, const char *text);
hz_tree hz_tree_binary(hz_arena *arena, hz_place place, const char *sign, hz_tree left,
                       hz_tree right);

enum {
    HZ_LEVEL_IFF = 1,
    HZ_LEVEL_OR,
    HZ_LEVEL_AND,
    HZ_LEVEL_NOT,
    HZ_LEVEL_COMPARE,
    HZ_LEVEL_SUM,
    HZ_LEVEL_PRODUCT,
    HZ_LEVEL_NEGATE,
    HZ_LEVEL_POWER,
    HZ_LEVEL_ATOM
};

/* How tightly a binary operator binds; 0 for anything else. */
int hz_operator_level(const char *sign);
int hz_tree_level(hz_tree tree);

#endif
