/* SBML files, against the closed forms of their solutions. */
#include "harness.h"

#include <math.h>
#include <string.h>

#define MATH(body) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" body "</math>"
#define TIME                                                                                       \
    "<csymbol encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>"
#define RATE_OF(name)                                                                              \
    "<apply><csymbol encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/rateOf'>"     \
    "rateOf</csymbol><ci>" name "</ci></apply>"
#define LIST(kind, items) "<listOf" kind ">" items "</listOf" kind ">\n"
#define RULE(kind, name, body) "<" kind "Rule variable='" name "'>" MATH(body) "</" kind "Rule>"

/* Twice the amount k S of A goes to make B, in a cell of size 2. */
#define NETWORK                                                                                    \
    LIST("Compartments", "<compartment id='V' size='2' constant='false'/>")                        \
    LIST(                                                                                          \
        "Species",                                                                                 \
        "<species id='A' compartment='V' initialAmount='6'/>"                                      \
        "<species id='B' compartment='V' initialConcentration='1' hasOnlySubstanceUnits='true'/>")
#define REACTION(attributes)                                                                       \
    LIST("Reactions", "<reaction id='r' " attributes                                               \
                      ">" LIST("Reactants", "<speciesReference species='A' stoichiometry='2'/>")   \
                          LIST("Products", "<speciesReference species='B'/>") "<kineticLaw>" MATH( \
                              "<apply><times/><ci>k</ci><ci>A</ci><ci>V</ci></apply>")             \
                              LIST("Parameters",                                                   \
                                   "<parameter id='k' value='0.25'/>") "</kineticLaw></reaction>")

/* The body begins on line 3. */
static void save_model(const char *body)
{
    save("a.xml",
         text("<?xml version='1.0'?>\n<sbml xmlns='http://www.sbml.org/sbml/level2/version4' "
              "level='2' version='4'><model>\n%s</model></sbml>",
              body));
}

/* The amount of A starts at 6 and falls at the rate `A`. The further lists begin on line 5. */
static void save_decay_of_level_3(const char *compartment, const char *lists)
{
    save(
        "a.xml",
        text("<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'>"
             "<model><listOfCompartments><compartment id='V' constant='false' %s/>"
             "</listOfCompartments>\n"
             "<listOfSpecies><species id='A' compartment='V' initialAmount='6' constant='false' "
             "hasOnlySubstanceUnits='false' boundaryCondition='false'/></listOfSpecies>\n"
             "<listOfReactions><reaction id='r' reversible='false'><listOfReactants>"
             "<speciesReference species='A' stoichiometry='1' constant='true'/></listOfReactants>\n"
             "<kineticLaw>%s</kineticLaw></reaction></listOfReactions>\n%s</model></sbml>",
             compartment, MATH("<ci>A</ci>"), lists));
}

START_TEST(a_network_is_a_model_under_every_command)
{
    EQUILIBRIA(ASK("equilibria cases/infection.xml"), {"unstable", {100, 0}}, {"stable", {25, 15}});
    ck_assert(strstr(printed("show cases/infection.xml"),
                     "\nI' = beta*T*I - a*I\n\ndomain nonnegative\n"));
    save("a.case", "include \"cases/infection.xml\"\nclaim \"a\" for parameters > 0: stable(E_T) "
                   "iff beta*s < d*a");
    ck_assert(boolean(ASK("check a.case"), "claims/0/ok"));
}
END_TEST

/* The amount of A is 6 exp(-t/2), however the cell grows. */
START_TEST(amounts_and_concentrations_are_kept_apart)
{
    static const char *const GROWTH[] = {
        "", LIST("Rules", RULE("rate", "V", "<cn>1</cn>")),
        LIST("Rules", RULE("assignment", "V", "<apply><plus/><cn>2</cn>" TIME "</apply>"))};
    for (int k = 0; k < COUNT(GROWTH); k++) {
        save_model(text("%s%s%s", NETWORK, GROWTH[k], REACTION("")));
        json_t *values = at(
            ASK("simulate a.xml --until 2 -y A -y 'amount(A)' -y 'concentration(B)' -y r_k -y r"),
            "values");
        CLOSE(number(values, "amount(A)/-1"), 6 / exp(1), 1e-8);
        CLOSE(number(values, "A/-1"), 6 / exp(1) / (k ? 4 : 2), 1e-8);
        CLOSE(number(values, "concentration(B)/-1"), (5 - 3 / exp(1)) / (k ? 4 : 2), 1e-8);
        CLOSE(number(values, "r/-1"), number(values, "r_k/0") * 6 / exp(1), 1e-8);
        save("b.case", printed("show a.xml"));
        CLOSE(number(ASK("simulate b.case --until 2"), "state/B/-1"), 5 - 3 / exp(1), 1e-8);
    }
}
END_TEST

START_TEST(formulas_mean_what_mathml_says)
{
    const struct {
        const char *formula;
        double value;
    } cases[] = {{"<apply><root/><degree><cn>3</cn></degree><cn>8</cn></apply>", 2},
                 {"<apply><root/><degree><cn>3</cn></degree><cn>-8</cn></apply>", -2},
                 {"<apply><root/><degree><ci>pi</ci></degree><cn>-32</cn></apply>", -2},
                 {"<apply><log/><logbase><cn>2</cn></logbase><cn>8</cn></apply>", 3},
                 {"<apply><log/><cn type='e-notation'>1<sep/>-2</cn></apply>", -2},
                 {"<apply><ceiling/><cn type='rational'>-3<sep/>2</cn></apply>", -1},
                 {"<apply><factorial/><cn>0</cn></apply>", 1},
                 {"<apply><divide/><cn>60</cn><apply><factorial/><cn>5</cn></apply></apply>", 0.5},
                 {"<apply><factorial/><cn>25</cn></apply>", 15511210043330985984e6},
                 {"<apply><arcsec/><cn>2</cn></apply>", acos(0.5)},
                 {"<apply><plus/><pi/><ci>pi</ci><apply><times/><cn>-1</cn><ci>and</"
                  "ci><apply><power/><ci>t</ci><cn>-1</cn></apply></apply>" TIME "</apply>",
                  acos(-1) + 5 - 3.0 / 4},
                 {"<piecewise><piece><cn>1</cn><apply><lt/><cn>1</cn><cn>3</cn><cn>2</cn></apply></"
                  "piece><piece><cn>2</cn><apply><xor/><true/><true/><true/></apply></"
                  "piece><otherwise><cn>3</cn></otherwise></piecewise>",
                  2},
                 {"<apply><ci>min</ci><ci>t</ci><ci>pi</ci></apply>", -1}};
    for (int k = 0; k < COUNT(cases); k++) {
        save_model(
            text(LIST("FunctionDefinitions",
                      "<functionDefinition id='min'>" MATH(
                          "<lambda><bvar><ci>pi</ci></bvar><bvar><ci>t</ci></bvar><apply><minus/"
                          "><ci>pi</ci><ci>t</ci></apply></lambda>") "</functionDefinition>")
                     LIST("Parameters",
                          "<parameter id='x' constant='false'/><parameter id='pi' "
                          "value='5'/><parameter id='and' value='3'/><parameter id='t' value='4'/>")
                         LIST("InitialAssignments",
                              "<initialAssignment symbol='x'>" MATH("%s") "</initialAssignment>")
                             LIST("Rules", RULE("rate", "x", "<cn>1</cn>")),
                 cases[k].formula));
        CLOSE(number(ASK("simulate a.xml --until 1"), "state/x/0"), cases[k].value, 1e-14);
    }
}
END_TEST

START_TEST(what_is_beyond_odes_is_refused_by_name_and_line)
{
    save_model(NETWORK REACTION("fast='true'"));
    refused("show a.xml", "a.xml:5:1: a fast reaction");
    save_model(NETWORK LIST("Rules", "<algebraicRule>" MATH("<ci>A</ci>") "</algebraicRule>"));
    refused("show a.xml", "a.xml:5:1: an algebraic rule");
    save_model(NETWORK LIST("Events", "<event><trigger>" MATH("<true/>") "</trigger></event>"));
    refused("show a.xml", "a.xml:5:1: an event");
    save_model(NETWORK LIST("Rules", RULE("rate", "A", "<ci>C</ci>")));
    refused("show a.xml", "'C' is not defined");
    save_model(NETWORK LIST("Rules", RULE("rate", "A", "<apply><factorial/><ci>B</ci></apply>")));
    refused("show a.xml", "a.xml:5:1: a factorial");
    save_model(NETWORK "<listOfRules>");
    refused("show a.xml", "not valid SBML");
    save_model(NETWORK LIST("Rules", RULE("assignment", "A", "<ci>B</ci>")
                                         RULE("assignment", "B", "<ci>A</ci>")));
    refused("show a.xml", "circular");
}
END_TEST

START_TEST(entities_and_endless_formulas_are_not_read)
{
    save("secret", "hidden");
    save("a.xml", "<?xml version='1.0'?>\n<!DOCTYPE sbml [<!ENTITY e SYSTEM "
                  "'secret'>]>\n<sbml><model name='&e;'/></sbml>");
    refused("show a.xml", "a.xml:2:1: a document type");
    const char *deep = "<cn>1</cn>", *wide = "<cn>1</cn>", *doubled = "<cn>1</cn>";
    for (int k = 0; k < 300; k++)
        deep = text("<apply><minus/>%s</apply>", deep);
    for (int k = 0; k < 12; k++)
        wide = text("%s%s", wide, wide);
    for (int k = 0; k < 60; k++)
        doubled = text("<apply><lt/><cn>0</cn>%s<cn>2</cn></apply>", doubled);
    const char *formulas[] = {deep, text("<apply><plus/>%s</apply>", wide), doubled};
    for (int k = 0; k < COUNT(formulas); k++) {
        save_model(text(NETWORK LIST("Rules", RULE("rate", "A", "%s")), formulas[k]));
        refused("show a.xml", "limit");
    }
}
END_TEST

START_TEST(constant_assigned_and_delayed_species_keep_their_meaning)
{
    save_model(LIST("Compartments", "<compartment id='V' size='1' constant='false'/>") LIST(
        "Species", "<species id='A' compartment='V' initialAmount='3' constant='true'/>")
                   LIST("Rules", RULE("rate", "V", "<cn>1</cn>")));
    CLOSE(number(ASK("simulate a.xml --until 2 -y A"), "values/A/-1"), 1, 1e-9);
    save_model(NETWORK LIST(
        "Rules",
        RULE("assignment", "B", "<apply><minus/><cn>1</cn><ci>A</ci></apply>")
            RULE("rate", "A",
                 "<apply><times/><ci>A</ci><apply><minus/><cn>2</cn><ci>A</ci></apply></apply>")));
    EQUILIBRIA(ASK("equilibria a.xml"), {"unstable", {0}});
    save_model(NETWORK LIST("InitialAssignments",
                            "<initialAssignment symbol='A'>" MATH(
                                "<apply><plus/><cn>1</cn>" TIME "</apply>") "</initialAssignment>")
                   LIST("Rules", RULE("rate", "A", "<cn>1</cn>")
                                     RULE("rate", "B",
                                          "<apply><csymbol encoding='text' "
                                          "definitionURL='http://www.sbml.org/sbml/symbols/"
                                          "delay'>d</csymbol><ci>A</ci><cn>1</cn></apply>")));
    CLOSE(number(ASK("simulate a.xml --until 1"), "state/B/-1"), 2.5, 1e-9);
    save_model(NETWORK LIST("Rules", RULE("rate", "A", "<cn>1</cn>")) REACTION(""));
    refused("show a.xml", "which has a rule");
}
END_TEST

START_TEST(only_an_odd_root_has_negative_values)
{
    save_model(LIST("Parameters", "<parameter id='x' value='1' constant='false'/>"
                                  "<parameter id='n' value='3'/>")
                   LIST("Rules", RULE("rate", "x",
                                      "<apply><minus/><cn>-2</cn><apply><root/>"
                                      "<degree><ci>n</ci></degree><ci>x</ci></apply></apply>")));
    EQUILIBRIA(ASK("equilibria a.xml"), {"stable", {-8}});
    ck_assert_int_eq(length(ASK("equilibria a.xml --set n=4"), "equilibria"), 0);
}
END_TEST

/* The amount n has n' = -n/V; or n' = -n, where the id can only mean the amount. */
START_TEST(a_point_with_a_size_has_concentrations)
{
    const struct {
        const char *attributes, *lists;
        double size;
    } cases[] = {{"size='2'", "", 2},
                 {"", LIST("Rules", RULE("assignment", "V", "<cn>3</cn>")), 3},
                 {"", "", 1}};
    for (int k = 0; k < COUNT(cases); k++) {
        save_decay_of_level_3(text("spatialDimensions='0' %s", cases[k].attributes),
                              cases[k].lists);
        json_t *values = at(ASK("simulate a.xml --until 1 -y A -y 'amount(A)'"), "values");
        CLOSE(number(values, "A/0"), 6 / cases[k].size, 1e-14);
        CLOSE(number(values, "amount(A)/-1"), 6 * exp(-1 / cases[k].size), 1e-8);
    }
}
END_TEST

#define X_AND(rules)                                                                               \
    LIST("Parameters", "<parameter id='x' value='0' constant='false'/>") LIST("Rules", rules)

/* x' = A' gives x = A - 3. With V = 2 + t, the amount is 12/V, and so A = 12/V^2. */
START_TEST(rate_of_is_the_derivative_of_an_id)
{
    save_decay_of_level_3("size='2'", X_AND(RULE("rate", "x", RATE_OF("A"))));
    CLOSE(number(ASK("simulate a.xml --until 2"), "state/x/-1"), 3 / exp(1) - 3, 1e-8);
    save_decay_of_level_3("size='2'",
                          X_AND(RULE("rate", "x", RATE_OF("A")) RULE("rate", "V", "<cn>1</cn>")));
    save("b.case", printed("show a.xml"));
    CLOSE(number(ASK("simulate b.case --until 2"), "state/x/-1"), 0.75 - 3, 1e-8);
    save_decay_of_level_3("size='2'", X_AND(RULE("assignment", "x", RATE_OF("V"))));
    CLOSE(number(ASK("simulate a.xml --until 2 -y x"), "values/x/-1"), 0, 0);
    save_decay_of_level_3("", X_AND(RULE("rate", "x", RATE_OF("A")) RULE("assignment", "V", TIME)));
    refused("show a.xml", "a.xml:6:1: rateOf 'A'");
    save_decay_of_level_3("size='2'", X_AND(RULE("rate", "x", RATE_OF("x"))));
    refused("show a.xml", "circular");
}
END_TEST

START_TEST(a_renamed_species_is_pointed_to)
{
    save_model(replaced(NETWORK LIST("Rules", RULE("rate", "A", TIME)), "'A'", "'t'"));
    refused("simulate a.xml --until 1 -y 'amount(t)'", "did you mean amount(t_)?");
    CLOSE(number(ASK("simulate a.xml --until 1 -y 'amount(t_)'"), "values/amount(t_)/-1"), 7, 1e-8);
}
END_TEST

START_TEST(a_quotient_rounds_towards_zero)
{
    save_decay_of_level_3(
        "size='2'",
        X_AND(RULE("assignment", "x", "<apply><quotient/><cn>-7</cn><cn>2</cn></apply>")));
    CLOSE(number(ASK("simulate a.xml --until 1 -y x"), "values/x/0"), -3, 0);
    save_decay_of_level_3(
        "size='2'", X_AND(RULE("assignment", "x", "<apply><rem/><cn>-7</cn><cn>2</cn></apply>")));
    CLOSE(number(ASK("simulate a.xml --until 1 -y x"), "values/x/0"), -1, 0);
}
END_TEST

START_TEST(a_stoichiometry_may_be_a_fraction)
{
    save_model(replaced(
        NETWORK REACTION(""), "stoichiometry='2'/>",
        "><stoichiometryMath>" MATH(
            "<cn type='rational'>3<sep/>2</cn>") "</stoichiometryMath></speciesReference>"));
    CLOSE(number(ASK("simulate a.xml --until 2"), "state/A/-1"), 3 * exp(-0.25 * 1.5 * 2), 1e-8);
}
END_TEST

/* The amount stays 3*2, while the cell grows to the size 3. */
START_TEST(a_delay_elsewhere_does_not_stop_dilution)
{
    save_model(LIST("Compartments", "<compartment id='V' constant='false'/>")
                   LIST("Species", "<species id='A' compartment='V' initialConcentration='3'/>")
                       LIST("Parameters", "<parameter id='x' value='1' constant='false'/>")
                           LIST("Rules",
                                RULE("assignment", "V", "<apply><plus/><cn>2</cn>" TIME "</apply>")
                                    RULE("rate", "x",
                                         "<apply><csymbol encoding='text' "
                                         "definitionURL='http://www.sbml.org/sbml/symbols/"
                                         "delay'>delay</csymbol><ci>x</ci><cn>1</cn></apply>")));
    CLOSE(number(ASK("simulate a.xml --until 1 -y A"), "values/A/-1"), 2, 1e-12);
}
END_TEST

/* The rate is 5 - t. */
START_TEST(renamed_ids_stay_apart)
{
    save_model(
        LIST("FunctionDefinitions",
             "<functionDefinition id='f'>" MATH(
                 "<lambda><bvar><ci>t</ci></bvar><bvar><ci>t_</ci></bvar><apply><minus/><ci>t</"
                 "ci><ci>t_</ci></apply></lambda>") "</functionDefinition>")
            LIST("Parameters",
                 "<parameter id='x' value='0' constant='false'/><parameter id='NOT' value='5'/>")
                LIST("Rules", RULE("rate", "x", "<apply><ci>f</ci><ci>NOT</ci>" TIME "</apply>")));
    CLOSE(number(ASK("simulate a.xml --until 1"), "state/x/-1"), 4.5, 1e-8);
    save("a.case", printed("show a.xml"));
    CLOSE(number(ASK("simulate a.case --until 1"), "state/x/-1"), 4.5, 1e-8);
}
END_TEST

TEST_GROUP(sbml)
{
    tcase_add_test(group, a_network_is_a_model_under_every_command);
    tcase_add_test(group, amounts_and_concentrations_are_kept_apart);
    tcase_add_test(group, formulas_mean_what_mathml_says);
    tcase_add_test(group, what_is_beyond_odes_is_refused_by_name_and_line);
    tcase_add_test(group, entities_and_endless_formulas_are_not_read);
    tcase_add_test(group, constant_assigned_and_delayed_species_keep_their_meaning);
    tcase_add_test(group, only_an_odd_root_has_negative_values);
    tcase_add_test(group, a_point_with_a_size_has_concentrations);
    tcase_add_test(group, rate_of_is_the_derivative_of_an_id);
    tcase_add_test(group, a_renamed_species_is_pointed_to);
    tcase_add_test(group, a_quotient_rounds_towards_zero);
    tcase_add_test(group, a_stoichiometry_may_be_a_fraction);
    tcase_add_test(group, a_delay_elsewhere_does_not_stop_dilution);
    tcase_add_test(group, renamed_ids_stay_apart);
}
