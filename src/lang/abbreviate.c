#include "lang/abbreviate.h"

#include "base/names.h"
#include "lang/print.h"

#include <string.h>

/* In characters, a formula that fits a line; and in names and numbers, what a name must save. */
enum { LONGEST_FORMULA = 84, LEAST_SAVING = 3 };

/* A difference must save so many more, since a name would hide what decides its sign. */
enum { DIFFERENCE_COST = 4 };

/* Begins a name that awaits its number. */
static const char DRAFT = '#';

/* A limit of work. */
enum { MAX_NAMES = 60 };

const hz_let *hz_find_let(hz_lets lets, const char *name)
{
    HZ_EACH (const hz_let, let, lets)
        if (hz_same(let->name, name))
            return let;
    return NULL;
}

static bool is_free(hz_lets lets, hz_reserved_names reserved, const char *name)
{
    return !hz_find_let(lets, name) && !reserved.holds(reserved.context, name);
}

hz_tree hz_add_let(hz_arena *arena, hz_lets *lets, hz_reserved_names reserved, const char *wish,
                   hz_tree value)
{
    const char *name = wish;
    for (int k = 2; !is_free(*lets, reserved, name) && !arena->failed; k++)
        name = hz_format(arena, "%s_%d", wish, k);
    return HZ_PUSH(arena, *lets, ((hz_let){name, value})) ? hz_name_tree(arena, name) : NULL;
}

static void replace_everywhere(const hz_abbreviator *self, hz_slots slots, hz_tree from, hz_tree to)
{
    HZ_EACH (hz_tree *const, slot, slots)
        **slot = hz_replace(self->arena, **slot, from, to);
    HZ_EACH (hz_let, let, *self->lets)
        let->value = hz_replace(self->arena, let->value, from, to);
}

static void name_part(const hz_abbreviator *self, hz_slots slots, hz_tree part)
{
    const char *name = NULL;
    HZ_EACH (const hz_let, let, *self->lets)
        name = hz_same_tree(let->value, part) ? let->name : name;
    if (!name &&
        HZ_PUSH(self->arena, *self->lets,
                ((hz_let){hz_format(self->arena, "%c%d", DRAFT, self->lets->count), part})))
        name = self->lets->items[self->lets->count - 1].name;
    replace_everywhere(self, slots, part, name ? hz_name_tree(self->arena, name) : NULL);
    HZ_EACH (hz_let, let, *self->lets)
        let->value = let->name == name ? part : let->value;
}

static void number_names(const hz_abbreviator *self, hz_slots slots)
{
    hz_lets order = {0};
    int number = 0;
    HZ_EACH (hz_tree *const, slot, slots)
        hz_gather_lets(self->arena, *self->lets, **slot, &order);
    HZ_EACH (const hz_let, draft, order) {
        const char *name = draft->name;
        while (*draft->name == DRAFT &&
               (name == draft->name || !is_free(*self->lets, self->reserved, name)) &&
               !self->arena->failed)
            name = hz_format(self->arena, "%s%d", self->letter, ++number);
        replace_everywhere(self, slots, hz_name_tree(self->arena, draft->name),
                           hz_name_tree(self->arena, name));
        HZ_EACH (hz_let, let, *self->lets)
            let->name = let->name == draft->name ? name : let->name;
    }
}

typedef struct {
    hz_tree part;
    long length, count;
} tally;

typedef struct {
    const hz_abbreviator *abbreviator;
    hz_arena arena;
    hz_names seen;
    HZ_LIST(tally) tallies;
} part_counts;

/* Sums and calls only, which an author would name too. */
static void count_parts(part_counts *self, hz_tree tree)
{
    if (!tree)
        return;
    if ((hz_tree_level(tree) == HZ_LEVEL_SUM || tree->kind == HZ_SYNTAX_CALL) &&
        self->abbreviator->admits(self->abbreviator->reserved.context, tree)) {
        const char *text = hz_tree_text(&self->arena, tree);
        const int index = hz_names_find(&self->seen, text);
        if (index >= 0)
            self->tallies.items[index].count++;
        else if (HZ_PUSH(&self->arena, self->tallies, ((tally){tree, hz_leaf_count(tree), 1})))
            hz_names_put(&self->arena, &self->seen, text, self->tallies.count - 1);
    }
    for (int k = 0; k < tree->count; k++)
        count_parts(self, tree->items[k]);
}

/* Of a part with two names or numbers: a + b is a rate of its own, but 1 + x or a - b reads better
 * as it stands. */
static bool is_worth_a_name(hz_tree part)
{
    return part->kind == HZ_SYNTAX_CALL ||
           (hz_same(part->text, "+") && part->items[0]->kind == HZ_SYNTAX_NAME &&
            part->items[1]->kind == HZ_SYNTAX_NAME);
}

static hz_tree most_repeated(const hz_abbreviator *self, hz_slots slots)
{
    part_counts parts = {self, .arena = {.owner = self->arena}};
    hz_tree best = NULL;
    long most = LEAST_SAVING - 1;
    HZ_EACH (hz_tree *const, slot, slots)
        count_parts(&parts, **slot);
    HZ_EACH (const hz_let, let, *self->lets)
        count_parts(&parts, let->value);
    HZ_EACH (const tally, own, parts.tallies) {
        const long saving = (own->count - 1) * (own->length - 1) -
                            (hz_same(own->part->text, "-") ? DIFFERENCE_COST : 0);
        if (saving > most && (own->length > 2 || is_worth_a_name(own->part))) {
            most = saving;
            best = own->part;
        }
    }
    hz_arena_free(&parts.arena);
    return best;
}

static void name_repeated_parts(const hz_abbreviator *self, hz_slots slots)
{
    hz_tree part = NULL;
    for (int count = 0; count < MAX_NAMES && (part = most_repeated(self, slots)); count++)
        name_part(self, slots, part);
}

static long length_of(const hz_arena *owner, hz_tree tree)
{
    HZ_SCRATCH(local, owner);
    return (long)strlen(hz_tree_text(&local, tree));
}

/* The longest part that fits a line, of a formula that does not; or NULL. */
static hz_tree longest_part(const hz_arena *owner, hz_tree tree)
{
    hz_tree longest = NULL;
    if (!tree || length_of(owner, tree) <= LONGEST_FORMULA)
        return NULL;
    for (int k = 0; k < tree->count; k++)
        longest =
            length_of(owner, tree->items[k]) > length_of(owner, longest) ? tree->items[k] : longest;
    hz_tree inner = longest_part(owner, longest);
    if (inner)
        return inner;
    return longest && longest->count > 0 && hz_tree_level(longest) > HZ_LEVEL_COMPARE ? longest
                                                                                      : NULL;
}

static void name_long_parts(const hz_abbreviator *self, hz_slots slots)
{
    for (int k = 0; k < slots.count + self->lets->count && !self->arena->failed; k++) {
        hz_tree part =
            longest_part(self->arena, k < slots.count ? *slots.items[k]
                                                      : self->lets->items[k - slots.count].value);
        if (part) {
            name_part(self, slots, part);
            k--;
        }
    }
}

void hz_name_parts_of(const hz_abbreviator *self, hz_slots repeated, hz_slots bounded)
{
    name_repeated_parts(self, repeated);
    name_long_parts(self, bounded);
    number_names(self, repeated);
}

void hz_gather_lets(hz_arena *arena, hz_lets known, hz_tree formula, hz_lets *used)
{
    const hz_let *let =
        formula && formula->kind == HZ_SYNTAX_NAME && !hz_find_let(*used, formula->text)
            ? hz_find_let(known, formula->text)
            : NULL;
    if (let) {
        hz_gather_lets(arena, known, let->value, used);
        HZ_APPEND(arena, *used, *let);
    }
    for (int k = 0; formula && k < formula->count; k++)
        hz_gather_lets(arena, known, formula->items[k], used);
}
