/* The frame of the document, and the summary of a study as text and as JSON. */
#include "report/json.h"
#include "report/paper/writer.h"
#include "report/report.h"
#include "report/table.h"

/* Only packages of a basic TeX Live. A formula breaks at its operators, and what cannot break is
 * scaled to fit. */
static const char PREAMBLE[] =
    "\\documentclass[a4paper]{article}\n"
    "\\usepackage{amsmath,amsthm,array,graphicx,longtable}\n"
    "\\setlength{\\textwidth}{16cm}\\setlength{\\oddsidemargin}{0pt}\n"
    "\\setlength{\\textheight}{24cm}\\setlength{\\topmargin}{-1cm}\n"
    "\\setlength{\\emergencystretch}{6em}\\tolerance=9999\\setlength{\\LTcapwidth}{\\textwidth}\n"
    "\\renewcommand{\\arraystretch}{1.15}\\renewcommand{\\floatpagefraction}{0.85}\n"
    "\\newtheorem{theorem}{Theorem}\n"
    "\\newcolumntype{L}[1]{>{\\raggedright\\arraybackslash}p{#1\\textwidth}}\n"
    "\\newcommand{\\status}[1]{\\par\\addvspace{\\medskipamount}\\noindent\\textbf{Result} "
    "(#1)\\textbf{.}}\n"
    "\\newenvironment{formulas}{\\list{}{\\leftmargin=4em\\itemindent=-2em\\listparindent=-2em\n"
    "  "
    "\\topsep=1ex\\parsep=1ex}\\item\\raggedright\\parindent=-2em\\lineskiplimit=3pt\\lineskip=6pt}"
    "{\\endlist}\n"
    "\\newsavebox{\\measured}\n"
    "\\newcommand{\\formula}[1]{\\sbox{\\measured}{$\\displaystyle #1$}%\n"
    "  \\ifdim\\wd\\measured>\\linewidth $\\displaystyle "
    "#1$\\else\\leavevmode\\usebox{\\measured}\\fi\\hskip1.5em\\ignorespaces}\n"
    "\\newcommand{\\fitted}[2][0.97]{{\\sbox0{$#2$}\\ifdim\\wd0>#1\\linewidth\n"
    "  \\resizebox{#1\\linewidth}{!}{\\usebox0}\\else\\leavevmode\\usebox0\\fi}}\n"
    "\\newcommand{\\picturefile}[3][0.8]{{\\sbox0{\\includegraphics{#3}}%\n"
    "  \\includegraphics[width=\\ifdim\\wd0>#2 "
    "#2\\else\\wd0\\fi,height=#1\\textheight,keepaspectratio]{#3}}}\n"
    "\\begin{document}\n";

static void write_document(hz_writer *self)
{
    const char *title = self->study->model->title;
    fputs(PREAMBLE, self->out);
    if (title && *title)
        fprintf(self->out, "\\begin{center}\\Large\\bfseries\\boldmath %s\\end{center}\n\n",
                hz_latex_text(self->arena, title));
    hz_write_model(self);
    hz_write_boundedness(self);
    hz_write_equilibria(self);
    hz_write_stability(self);
    hz_write_sweep(self);
    hz_write_map(self);
    hz_write_scenarios(self);
    hz_write_claims(self);
    fputs("\n\\end{document}\n", self->out);
}

static hz_strings figure_files(hz_arena *arena, const hz_paper_figures *figures)
{
    hz_strings files = {0};
    if (figures->diagram)
        HZ_APPEND(arena, files, figures->diagram);
    if (figures->map)
        HZ_APPEND(arena, files, figures->map);
    for (int k = 0; k < HZ_MOST_SCENARIOS; k++)
        if (figures->scenarios[k])
            HZ_APPEND(arena, files, figures->scenarios[k]);
    return files;
}

static void print_summary(hz_arena *arena, const hz_study *study, hz_strings files, FILE *out)
{
    hz_table table = {.arena = arena, .columns = 3};
    int as_stated = 0;
    hz_table_row(&table, "verdict", "theorem", "evidence");
    HZ_EACH (const hz_theorem, own, study->theorems.list)
        hz_table_row(&table, hz_stays_open(own) ? "open" : hz_verdict_name(own->result->verdict),
                     own->result->claim.statement->name, hz_verdict_summary(arena, own->result));
    if (study->theorems.list.count > 0)
        hz_table_print(&table, "", out);
    else
        fputs("No theorem was proposed for this model.\n", out);
    for (int k = 0; k < study->claims.count; k++)
        as_stated += study->claims.items[k]->as_stated;
    if (study->claims.count > 0)
        fprintf(out, "\nOf the case's own claims, %d of %d are as stated.\n", as_stated,
                study->claims.count);
    fprintf(out, "\n%s%s.\n", files.count ? "Figures: " : "'-o analysis.tex' writes the document",
            hz_listed(arena, files, "and"));
}

static json_t *study_json(hz_arena *arena, const hz_study *study, hz_strings files)
{
    json_t *object = hz_json_header("report", study->model), *theorems = json_array();
    HZ_EACH (const hz_theorem, own, study->theorems.list)
        json_array_append_new(theorems,
                              json_pack("{ss ss ss ss}", "name", own->result->claim.statement->name,
                                        "claim", own->claim, "verdict",
                                        hz_verdict_name(own->result->verdict), "summary",
                                        hz_verdict_summary(arena, own->result)));
    json_object_update_new(object,
                           json_pack("{so so so}", "theorems", theorems, "figures",
                                     hz_json_strings(files), "gaps", hz_json_strings(study->gaps)));
    return object;
}

bool hz_report_study(hz_arena *arena, const hz_study *study, const hz_paper_figures *figures,
                     hz_file_format format, FILE *out)
{
    if (format == HZ_JSON)
        return hz_json_write(study_json(arena, study, figure_files(arena, figures)), out);
    if (format == HZ_LATEX)
        write_document(
            &(hz_writer){.arena = arena, .study = study, .figures = figures, .out = out});
    else if (format == HZ_CASE)
        fputs(hz_theorems_text(arena, &study->theorems), out);
    else
        print_summary(arena, study, figure_files(arena, figures), out);
    return true;
}
