AC_INIT([hurwitz], [0.1.0])
AC_CONFIG_SRCDIR([src/cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([foreign subdir-objects serial-tests -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static pic-only])
AC_OPENMP

AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([dlopen], [dl])
PKG_CHECK_MODULES([LAPACKE], [lapacke lapack])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.13])
PKG_CHECK_MODULES([PLOT], [plplot pangocairo cairo >= 1.16])
PKG_CHECK_MODULES([SBML], [libsbml >= 5.18])
PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([without Check, 'make check' will not build])])

# HZ_REQUIRE(WHAT, PROGRAM, HINT) stops with the compiler's own words unless PROGRAM links.
AC_DEFUN([HZ_REQUIRE], [AC_MSG_CHECKING([for $1])
    AC_LINK_IFELSE([$2], [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])
        AC_MSG_ERROR([a program that uses $1 does not build:
$(sed 's/^/    /; 12q' conftest.err)
$3])])])

# HZ_ON_DEMAND(NAME, STEM, FUNCTION, LIBS) defines HZ_NAME_LIBRARY for dlopen. It is the file STEM*
# that a program would need if it called FUNCTION, with its folder if that is one given by -L.
AC_DEFUN([HZ_ON_DEMAND], [AC_ARG_VAR([$1_LIBRARY], [the file of $2 to load at run time])
    AC_MSG_CHECKING([for the file of $2])
    AS_IF([test "x$$1_LIBRARY" = x], [
        saved_LIBS=$LIBS
        LIBS="$4 $LIBS"
        AC_LINK_IFELSE([AC_LANG_CALL([], [$3])],
            [$1_LIBRARY=$($OBJDUMP -p conftest$EXEEXT | sed -n '/NEEDED  *$2/{s/.* //p;q;}')])
        LIBS=$saved_LIBS
        AS_IF([test "x$$1_LIBRARY" = x],
              [AC_MSG_ERROR([no shared $2 was found; install it, or set $1_LIBRARY to its file])])
        for flag in $LDFLAGS $4; do
            AS_CASE([$flag], [-L/*],
                    [test -f "${flag@%:@-L}/$$1_LIBRARY" && $1_LIBRARY=${flag@%:@-L}/$$1_LIBRARY && break])
        done])
    AC_MSG_RESULT([$$1_LIBRARY])
    AC_DEFINE_UNQUOTED([HZ_$1_LIBRARY], ["$$1_LIBRARY"], [The file of $2.])])

HZ_ON_DEMAND([PLPLOT], [libplplot], [c_plinit], [$PLOT_LIBS])
HZ_ON_DEMAND([SBML], [libsbml], [readSBMLFromString], [$SBML_LIBS])
HZ_ON_DEMAND([PANGOCAIRO], [libpangocairo], [pango_cairo_font_map_get_default], [$PLOT_LIBS])

AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported],
      [AC_MSG_WARN([$CC has no OpenMP, so Hurwitz will use one thread; clang needs libomp-dev])])
AS_IF([test "x$OPENMP_CFLAGS" = x], [OPENMP_CFLAGS=-Wno-unknown-pragmas])

# Arb is a library of its own before FLINT 3.
AC_SEARCH_LIBS([__gmpz_init], [gmp])
AC_SEARCH_LIBS([fmpz_mpoly_factor], [flint], [], [LIBS="-lflint $LIBS"])
HZ_REQUIRE([FLINT], [AC_LANG_PROGRAM([[#include <flint/fmpz_mpoly_factor.h>
#if __FLINT_RELEASE < 20900
#error FLINT is older than 2.9
#endif]], [[return fmpz_mpoly_factor(0, 0, 0);]])], [FLINT 2.9 or later is needed, with GMP.])
AC_SEARCH_LIBS([arb_fmpz_poly_complex_roots], [flint-arb arb])
HZ_REQUIRE([Arb], [AC_LANG_PROGRAM([[#include <flint/flint.h>
#if __FLINT_VERSION >= 3
#include <flint/arb_fmpz_poly.h>
#else
#include <arb_fmpz_poly.h>
#endif]], [[arb_fmpz_poly_complex_roots(0, 0, 0, 0);]])], [FLINT 3 includes Arb; FLINT 2 needs it too.])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi@<:@=PACKAGE@:>@],
            [share maps and checks among MPI processes; PACKAGE is its pkg-config name])],
            [], [with_mpi=no])
AS_IF([test "x$with_mpi" != xno],
      [AC_DEFINE([HAVE_MPI], [1], [Define to share work among MPI processes.])])

# The headers of a SUNDIALS 7 that was built with MPI need it, even though we call it serially.
AC_MSG_CHECKING([whether SUNDIALS needs MPI])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <sundials/sundials_config.h>
#if SUNDIALS_VERSION_MAJOR < 7 || !SUNDIALS_MPI_ENABLED
#error it does not
#endif]])], [sundials_mpi=yes], [sundials_mpi=no])
AC_MSG_RESULT([$sundials_mpi])

AS_IF([test "x$with_mpi$sundials_mpi" != xnono], [
    mpi_package=$with_mpi
    AS_CASE([$with_mpi], [yes|no],
            [for mpi_package in mpi-c ompi-c mpich; do
                 $PKG_CONFIG --exists $mpi_package && break
             done])
    PKG_CHECK_MODULES([MPI], [$mpi_package], [], [
        AS_IF([test $sundials_mpi = yes], [asker="this SUNDIALS"], [asker=--with-mpi])
        AC_MSG_ERROR([$asker needs MPI, and pkg-config says:
$MPI_PKG_ERRORS
Install MPI, or set MPI_CFLAGS and MPI_LIBS.])])])
AS_IF([test $sundials_mpi = yes], [LIBS="$MPI_LIBS $LIBS"])

saved_CPPFLAGS=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $MPI_CFLAGS"
AC_SEARCH_LIBS([SUNContext_Create], [sundials_core sundials_cvode])
LIBS="-lsundials_cvode $LIBS"
HZ_REQUIRE([SUNDIALS], [AC_LANG_PROGRAM([[#include <cvode/cvode.h>
#if SUNDIALS_VERSION_MAJOR < 6
#error SUNDIALS is older than 6
#endif]], [[return !CVodeCreate(CV_BDF, 0);]])], [CVODE from SUNDIALS 6 or 7 is needed.])
CPPFLAGS=$saved_CPPFLAGS

# The loader seeks each symbol through the libraries in order. These two have most of the symbols,
# and naming them first takes a third off the program's start-up.
FIRST_LIBS=-Wl,--as-needed,--push-state,--no-as-needed,-lopenblas,-lflint,--pop-state
saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS $FIRST_LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])], [], [FIRST_LIBS=])
LDFLAGS=$saved_LDFLAGS
AC_SUBST([FIRST_LIBS])

# The shared LAPACKE binds its 2,500 functions as it loads, and brings three more libraries. The
# program takes the few wrappers that it calls from the archive, if there is one.
LAPACKE_ARCHIVE=-l:liblapacke.a
saved_LIBS=$LIBS
LIBS="$LAPACKE_ARCHIVE $LAPACKE_LIBS $LIBS"
AC_LINK_IFELSE([AC_LANG_CALL([], [LAPACKE_dgeevx_work])], [], [LAPACKE_ARCHIVE=])
LIBS=$saved_LIBS
AC_SUBST([LAPACKE_ARCHIVE])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])
AS_IF([test "x$enable_werror" = xyes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile hurwitz.pc])
AC_OUTPUT
