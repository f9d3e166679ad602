ACLOCAL_AMFLAGS = -I build-aux/m4

# Other people's headers are system headers, so that the strict warnings judge only our code.
AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I$(srcdir)/include -I$(srcdir)/src \
	$(patsubst -I%,-isystem %,$(filter-out -pthread,$(LAPACKE_CFLAGS) $(JANSSON_CFLAGS) $(PLOT_CFLAGS) \
	$(MPI_CFLAGS)))

# No fused multiply-add: results must not depend on the processor. No traps: that lets
# comparisons be vectorised.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion $(WERROR) $(OPENMP_CFLAGS) \
	-ffp-contract=off -fno-trapping-math -fno-math-errno -fvisibility=hidden

include sources.am

noinst_LTLIBRARIES = libcore.la libpresent.la
libcore_la_SOURCES = $(core_sources)
libcore_la_LIBADD = $(LAPACKE_LIBS)
libpresent_la_SOURCES = $(present_sources)
libpresent_la_LIBADD = $(JANSSON_LIBS) $(PLOT_LIBS)

lib_LTLIBRARIES = libhurwitz.la
libhurwitz_la_SOURCES =
libhurwitz_la_LIBADD = libcore.la
libhurwitz_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^hz_'
pkginclude_HEADERS = $(public_headers)
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = hurwitz.pc

bin_PROGRAMS = hurwitz
hurwitz_SOURCES = $(cli_sources)
hurwitz_LDADD = libpresent.la libcore.la $(MPI_LIBS)

EXTRA_PROGRAMS = bench/maps
bench_maps_SOURCES = bench/maps.c bench/models.c bench/models.h
bench_maps_LDADD = libcore.la
