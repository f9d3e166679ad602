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
PKG_CHECK_MODULES([LAPACKE], [lapacke lapack])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.13])
PKG_CHECK_MODULES([PLOT], [plplot pangocairo cairo >= 1.16])
PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([without Check, 'make check' will not build])])

AC_CHECK_HEADER([flint/fmpz_mpoly_factor.h], [], [AC_MSG_ERROR([FLINT 2.9 or later is needed])])
AC_SEARCH_LIBS([__gmpz_init], [gmp], [], [AC_MSG_ERROR([GMP is needed])])
AC_SEARCH_LIBS([fmpz_mpoly_factor], [flint], [], [AC_MSG_ERROR([FLINT 2.9 or later is needed])])
AC_SEARCH_LIBS([arb_fmpz_poly_complex_roots], [flint-arb arb], [],
               [AC_MSG_ERROR([Arb is needed; it is part of FLINT 3])])

AC_CHECK_HEADER([cvode/cvode.h], [], [AC_MSG_ERROR([SUNDIALS 6 or 7 is needed])])
AC_SEARCH_LIBS([SUNContext_Create], [sundials_core sundials_cvode])
AC_SEARCH_LIBS([CVodeCreate], [sundials_cvode], [], [AC_MSG_ERROR([SUNDIALS CVODE is needed])])

# The loader seeks each symbol through the libraries in order. These two have most of the symbols,
# and naming them first takes a third off the program's start-up.
FIRST_LIBS=-Wl,--push-state,--no-as-needed,-lopenblas,-lflint,--pop-state
saved_LDFLAGS=$LDFLAGS
LDFLAGS="$LDFLAGS $FIRST_LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([], [])], [], [FIRST_LIBS=])
LDFLAGS=$saved_LDFLAGS
AC_SUBST([FIRST_LIBS])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--with-mpi@<:@=PACKAGE@:>@],
            [share maps and checks among MPI processes; PACKAGE is its pkg-config name])])
AS_CASE([$with_mpi], [no|""], [], [
    AS_IF([test "x$with_mpi" = xyes],
          [for with_mpi in mpi-c ompi-c mpich; do $PKG_CONFIG --exists $with_mpi && break; done])
    PKG_CHECK_MODULES([MPI], [$with_mpi])
    AC_DEFINE([HAVE_MPI], [1], [Define to share work among MPI processes.])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])
AS_IF([test "x$enable_werror" = xyes], [AC_SUBST([WERROR], [-Werror])])

AC_CONFIG_FILES([Makefile hurwitz.pc])
AC_OUTPUT
