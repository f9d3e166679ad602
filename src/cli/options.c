#include "cli/options.h"

#include "base/limits.h"
#include "cli/cluster.h"
#include "cli/ticker.h"
#include "report/table.h"

#include <getopt.h>
#include <math.h>

enum { MAX_OPTIONS = 64, FIRST_LONG = 256 };

static const hz_option COMMON[] = {{"set", "a=1,b=2", "override parameters; repeatable"},
                                   {"init", "x=1,y=2", "override starting values; repeatable"},
                                   {"domain", "CONDITION", "replace the case's domain; repeatable"},
                                   {"threads", "N", "how many cores to use (all)"},
                                   {"help", NULL, "print this help"},
                                   {NULL, NULL, NULL}};

static const hz_option OUTPUT[] = {
    {"json", NULL, "print JSON in place of the table"},
    {"o", "FILE", "also write a file, in the format of its ending; repeatable"},
    {NULL, NULL, NULL}};

static const hz_option FIGURE[] = {
    {"size", "SIZE", "single, double, or as 120mm, 120x90mm, 5x4in (120mm)"},
    {"dpi", "N", "of a PNG (300)"},
    {"title", "TEXT", "in place of the case's; \"\" for none"},
    {"xlabel", "TEXT", "in place of the horizontal axis's name"},
    {"ylabel", "TEXT", "in place of the vertical axis's name"},
    {"legend", "PLACE", "below, right or none (below)"},
    {"no-parameters", NULL, "leave out the line of parameters"},
    {"full-names", NULL, "do not abbreviate the names of equilibria"},
    {NULL, NULL, NULL}};

/* Those that also suit the figures of a document. */
static const hz_option INK[] = {{"font-size", "POINTS", "of the figure's text (9)"},
                                {"font", "serif|sans", "of the figure's text (serif)"},
                                {"region-labels", NULL, "letter the regions in place"},
                                {"grey", NULL, "shades of grey and hatching, for print"},
                                {NULL, NULL, NULL}};

/* In millimetres: a narrower figure has no room for its labels, and the largest is a poster. */
static const double LEAST_WIDTH = 30, LARGEST_SIDE = 2000;

static int gather_options(const hz_command *command, const hz_option **options)
{
    const hz_option *groups[] = {command->options, command->traits & HZ_WRITES_JSON ? OUTPUT : NULL,
                                 command->traits & HZ_DRAWS ? FIGURE : NULL,
                                 command->traits & (HZ_DRAWS | HZ_WRITES_PAPER) ? INK : NULL,
                                 COMMON};
    int count = 0;
    for (int g = 0; g < HZ_COUNT(groups); g++)
        for (const hz_option *option = groups[g]; option && option->name; option++)
            options[count++] = option;
    return count;
}

void hz_print_command_help(const hz_command *command)
{
    const hz_option *options[MAX_OPTIONS];
    const int count = gather_options(command, options);
    HZ_SCRATCH(local, NULL);
    hz_table table = {.arena = &local, .columns = 2};
    printf("Usage: hurwitz %s CASE%s [options]\n\n%s.\n\n", command->name,
           command->traits & HZ_MANY_CASES ? "..." : "", command->summary);
    for (int i = 0; i < count; i++) {
        hz_table_cell(&table, "%s%s %s", options[i]->name[1] ? "--" : "-", options[i]->name,
                      options[i]->argument ? options[i]->argument : "");
        hz_table_cell(&table, "%s", options[i]->help);
    }
    hz_table_print(&table, "  ", stdout);
    if (command->traits & HZ_WRITES_JSON)
        printf("\nFiles: .json%s%s\n", command->traits & HZ_WRITES_CSV ? " .csv" : "",
               command->traits & HZ_DRAWS          ? " .pdf .svg .eps .png"
               : command->traits & HZ_WRITES_PAPER ? " .tex .case"
                                                   : "");
    printf("\nExample:\n  hurwitz %s %s\n", command->name, command->example);
}

static void take_option(hz_call *call, int code, int count, const hz_option *const *options,
                        const char *word)
{
    for (int i = 0; i < count; i++)
        if (code == FIRST_LONG + i || (code == options[i]->name[0] && !options[i]->name[1]) ||
            (code == 'h' && hz_same(options[i]->name, "help"))) {
            HZ_APPEND(&call->arena, call->settings,
                      ((hz_setting){options[i], options[i]->argument ? optarg : ""}));
            return;
        }
    if (code == 1)
        HZ_APPEND(&call->arena, call->cases, optarg);
    else if (code == ':')
        hz_fail(&call->error, HZ_BAD_INPUT, "%s needs a value", word);
    else
        hz_fail(&call->error, HZ_BAD_INPUT,
                "%s has no option %s\n    hint: 'hurwitz %s --help' lists them",
                call->command->name,
                optopt > 0 && optopt < FIRST_LONG ? hz_format(&call->arena, "-%c", optopt) : word,
                call->command->name);
}

static void read_words(hz_call *call, int argc, char **argv)
{
    const hz_option *options[MAX_OPTIONS];
    struct option longs[MAX_OPTIONS + 1] = {{0}};
    const int count = gather_options(call->command, options);
    hz_text shorts = {.arena = &call->arena};
    hz_text_add(&shorts, "-:h");
    for (int i = 0, used = 0; i < count; i++) {
        if (options[i]->name[1])
            longs[used++] = (struct option){options[i]->name,
                                            options[i]->argument ? required_argument : no_argument,
                                            NULL, FIRST_LONG + i};
        else
            hz_text_add(&shorts, "%s:", options[i]->name);
    }
    optind = 0;
    for (int code = 0; hz_call_ok(call) && (code = getopt_long(argc, argv, hz_text_string(&shorts),
                                                               longs, NULL)) != -1;)
        take_option(call, code, count, options, argv[optind - 1]);
    for (; hz_call_ok(call) && optind < argc; optind++)
        HZ_APPEND(&call->arena, call->cases, argv[optind]);
}

static void read_size(hz_call *call, const char *text)
{
    hz_style *style = &call->style;
    const char *unit = "mm";
    style->width = hz_same(text, "single")   ? 85
                   : hz_same(text, "double") ? 175
                                             : hz_parse_double(text, &unit);
    if (*unit == 'x')
        style->height = hz_parse_double(unit + 1, &unit);
    const double scale = hz_same(unit, "mm")   ? 1
                         : hz_same(unit, "cm") ? 10
                         : hz_same(unit, "in") ? 25.4
                                               : NAN;
    style->width *= scale;
    style->height *= scale;
    if (!(style->width >= LEAST_WIDTH && style->width <= LARGEST_SIDE && style->height >= 0 &&
          style->height <= LARGEST_SIDE))
        hz_fail(&call->error, HZ_BAD_INPUT,
                "--size %s: write single, double, 120mm, 120x90mm or 5x4in, within the limits of "
                "30 and 2000 mm",
                text);
}

/* The index of the option's value among the words of `choices`; 0 if it is not given. */
static int read_choice(hz_call *call, const char *option, const char *choices)
{
    const char *value = hz_call_value(call, option);
    const hz_strings words = hz_call_split(call, choices);
    for (int i = 0; i < words.count; i++)
        if (!value || hz_same(value, words.items[i]))
            return i;
    hz_fail(&call->error, HZ_BAD_INPUT, "--%s %s: choose one of %s", option, value, choices);
    return 0;
}

void hz_parse_arguments(hz_call *call, int argc, char **argv)
{
    read_words(call, argc, argv);
    call->parallel =
        (hz_parallel){.threads = hz_call_integer(call, "threads", 0, 1, HZ_MAX_THREADS),
                      .progress = hz_ticker_fraction,
                      .group = hz_cluster()};
    call->style =
        (hz_style){.font_size = hz_call_number(call, "font-size", 0, 4, 48),
                   .dpi = hz_call_number(call, "dpi", 0, 30, 2400),
                   .sans = read_choice(call, "font", "serif,sans"),
                   .grey = hz_call_value(call, "grey"),
                   .region_labels = hz_call_value(call, "region-labels"),
                   .full_names = hz_call_value(call, "full-names"),
                   .no_parameters = hz_call_value(call, "no-parameters"),
                   .title = hz_call_value(call, "title"),
                   .x_label = hz_call_value(call, "xlabel"),
                   .y_label = hz_call_value(call, "ylabel"),
                   .legend = (hz_legend_place)read_choice(call, "legend", "below,right,none")};
    if (hz_call_value(call, "size"))
        read_size(call, hz_call_value(call, "size"));
}
