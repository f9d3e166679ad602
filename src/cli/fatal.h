/* Endings that the program does not choose: a signal, or a library that gives up.
 *
 * OpenMP exits with 1 when it cannot start a thread, FLINT and GMP abort when memory runs out, and
 * OpenBLAS then retries for ever. Each of these becomes a message and exit status 3. */
#ifndef HZ_CLI_FATAL_H
#define HZ_CLI_FATAL_H

/* First thing in main. */
void hz_guard_process(void);

/* Last thing in main: the exit that follows is ours. */
void hz_release_process(void);

/* How many of the wanted threads (0 for all cores) can call LAPACK within the limits on memory.
 * If not even one can, it ends the program. */
int hz_affordable_threads(int wanted);

#endif
