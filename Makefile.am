ACLOCAL_AMFLAGS = -I build-aux/m4

# Other people's headers are system headers, so that the strict warnings judge only our code.
AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src \
	$(patsubst -I%,-isystem %,$(filter-out -pthread,$(LAPACKE_CFLAGS) $(JANSSON_CFLAGS) $(PLOT_CFLAGS) \
	$(SBML_CFLAGS) $(MPI_CFLAGS)))

# No fused multiply-add: results must not depend on the processor. No traps: that lets
# comparisons be vectorised.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Wvla $(WERROR) $(OPENMP_CFLAGS) \
	-ffp-contract=off -fno-trapping-math -fno-math-errno -fvisibility=hidden

include sources.am
include tests/modules.am
include tests/commands.am

noinst_LTLIBRARIES = libcore.la libpresent.la
libcore_la_SOURCES = $(core_sources)
libcore_la_LIBADD = $(LAPACKE_LIBS)
libpresent_la_SOURCES = $(present_sources)
libpresent_la_LIBADD = $(JANSSON_LIBS)

lib_LTLIBRARIES = libhurwitz.la
libhurwitz_la_SOURCES =
libhurwitz_la_LIBADD = libcore.la
libhurwitz_la_LDFLAGS = -version-info 1:0:1 -no-undefined -export-symbols-regex '^hz_'
pkginclude_HEADERS = $(public_headers)
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = hurwitz.pc

bin_PROGRAMS = hurwitz
hurwitz_SOURCES = $(cli_sources)
hurwitz_LDFLAGS = $(FIRST_LIBS)
hurwitz_LDADD = libpresent.la libcore.la $(LAPACKE_ARCHIVE) $(LAPACKE_LIBS) $(MPI_LIBS)

casesdir = $(pkgdatadir)/cases
dist_cases_DATA = $(case_files)
dist_man_MANS = man/hurwitz.1 man/hurwitz-case.5
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/hurwitz
dist_doc_DATA = README.md docs/architecture.md docs/bifurcations.md docs/dynamics.md docs/formats.md \
	docs/library.md docs/methods.md docs/performance.md docs/proofs.md docs/tutorial.md

# The examples link as a user's program does, and the tests run them.
examples = docs/examples/claims docs/examples/map docs/examples/parameters docs/examples/spectra docs/examples/sweep
LDADD = libhurwitz.la
exampledir = $(docdir)/examples
dist_example_DATA = $(examples:=.c)

check_PROGRAMS = tests/unit $(examples)
TESTS = tests/unit
tests_unit_SOURCES = $(test_sources) $(module_tests) $(command_tests)
tests_unit_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests -DTOP_SOURCE='"$(abs_srcdir)"' -DTOP_BUILD='"$(abs_builddir)"'
tests_unit_CFLAGS = $(filter-out -Wconversion,$(AM_CFLAGS)) $(CHECK_CFLAGS)
tests_unit_LDADD = libcore.la $(JANSSON_LIBS) $(CHECK_LIBS)

EXTRA_PROGRAMS = bench/maps
bench_maps_SOURCES = bench/maps.c bench/loop.c bench/loop.h bench/agreement.c bench/agreement.h \
	bench/models/models.h bench/models/cannibalism.c bench/models/chain.c \
	bench/models/feedback_loop.c bench/models/hodgkin_huxley.c bench/models/isola.c \
	bench/models/malaria.c bench/models/morris_lecar.c bench/models/patches.c bench/models/reactor.c \
	bench/models/gestation.c bench/models/parasitoid.c
bench_maps_LDADD = libcore.la

EXTRA_DIST = quickstart $(srcdir)/plots/*.png $(srcdir)/plots/*.pdf \
	tests/bare-debian tests/fuzz tests/installed tests/leaks.supp \
	$(srcdir)/bench/*.py $(srcdir)/bench/*.case $(srcdir)/bench/*.f90
CLEANFILES = $(EXTRA_PROGRAMS)

# Where the benchmark builds the first release.
distclean-local:
	rm -rf build/6298b30

installcheck-local:
	CC='$(CC)' $(srcdir)/tests/installed '$(abs_srcdir)' '$(DESTDIR)$(bindir)' \
		'$(DESTDIR)$(libdir)' '$(DESTDIR)$(casesdir)'

plots: hurwitz$(EXEEXT)
	./hurwitz run $(srcdir)/cases/*.case --dir $(srcdir)/plots
	rm -rf build/report && mkdir -p build/report
	./hurwitz report $(srcdir)/cases/holling.case -o build/report/holling.tex
	cd build/report && pdflatex -interaction=batchmode holling && pdflatex -interaction=batchmode holling
	pdftoppm -png -r 110 -f 2 -singlefile build/report/holling.pdf $(srcdir)/plots/holling-report

PYTHON = python3
bench: hurwitz$(EXEEXT) bench/maps$(EXEEXT)
	cd $(srcdir) && $(PYTHON) -B bench/run.py $(abs_builddir)

FUZZ_SECONDS = 600
fuzz:
	LIBS='$(LIBS)' $(srcdir)/tests/fuzz/run $(srcdir) $(FUZZ_SECONDS)

JOBS = 2
# The paths that the analyser may explore in one function. Its default takes several times as long.
TIDY_NODES = 20000
tidy:
	cd $(srcdir) && find src tests bench docs -name '*.c' | xargs -P $(JOBS) -n 8 sh -c 'clang-tidy --quiet \
		"$$@" -- -std=c11 -fopenmp $(AM_CPPFLAGS) -Itests -DPACKAGE_VERSION=\"\" $(filter -DHAVE_MPI% -DHZ_%,$(DEFS)) \
		-DTOP_SOURCE=\"\" -DTOP_BUILD=\"\" \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)' sh

.PHONY: plots bench fuzz tidy
