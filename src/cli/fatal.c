#include "cli/fatal.h"

#include "base/threads.h"
#include "base/vector.h"
#include "cli/cluster.h"
#include "cli/output.h"
#include "cli/ticker.h"

#include <jansson.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#undef I /* of <complex.h>; FLINT has parameters of that name */
#include <flint/flint.h>
#include <gmp.h>

/* Present if LAPACK is OpenBLAS. */
extern void openblas_set_num_threads(int count) __attribute__((weak));
extern int blas_thread_shutdown_(void) __attribute__((weak));
extern void *blas_memory_alloc(int position) __attribute__((weak));
extern void blas_memory_free(void *buffer) __attribute__((weak));

/* OpenBLAS maps a buffer of at most this size for each thread inside it, and has room to list
 * twice this many. */
enum { BLAS_BUFFER = 129 << 20, MAX_BLAS_BUFFERS = 64 };

static const char NO_ROOM_FOR_BLAS[] =
    "hurwitz: out of memory: the limit leaves no room for OpenBLAS\n";

static atomic_bool released;

/* NOLINTBEGIN(bugprone-signal-handler): the calls only unlink, erase a line and end the job. */
static void give_up(const char *message)
{
    if (atomic_exchange(&released, true))
        return;
    hz_discard_temporary();
    hz_ticker_hide();
    (void)!write(STDERR_FILENO, message, strlen(message));
    hz_abort_cluster(HZ_EXIT_INCOMPLETE);
    _exit(HZ_EXIT_INCOMPLETE);
}

static void library_gave_up(void)
{
    give_up("hurwitz: stopped by the library error above\n"
            "    hint: if threads or memory ran out, try a smaller --threads\n");
}

static void on_abort(int signal_number)
{
    (void)signal_number;
    library_gave_up();
    _exit(HZ_EXIT_INCOMPLETE);
}

static void on_interrupt(int signal_number)
{
    hz_discard_temporary();
    hz_ticker_hide();
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* NOLINTEND(bugprone-signal-handler) */

static void *granted(void *memory, size_t size)
{
    while (!memory && size > 0) {
        give_up("hurwitz: out of memory\n");
        pause(); /* another thread is already ending the program */
    }
    return memory;
}

static void *allocate(size_t size)
{
    return granted(malloc(size), size);
}

static void *allocate_zeros(size_t count, size_t size)
{
    return granted(calloc(count, size), count * size);
}

static void *reallocate(void *old, size_t size)
{
    return granted(realloc(old, size), size);
}

static void *reallocate_sized(void *old, size_t old_size, size_t size)
{
    (void)old_size;
    return reallocate(old, size);
}

static bool memory_is_limited(void)
{
    struct rlimit space, data;
    return (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) ||
           (getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur != RLIM_INFINITY);
}

static bool has_room_for(int buffers)
{
    const size_t size = (size_t)buffers * BLAS_BUFFER;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

#if defined(__GLIBC__) && !HZ_SANITIZED
extern int blas_num_threads __attribute__((weak)), blas_cpu_number __attribute__((weak));

/* As it loads, OpenBLAS starts a thread and maps a buffer for each core, unless these two counts
 * are already set. Its variable in the environment cannot be set so early. */
static void prepare_blas(void)
{
    if (&blas_num_threads && &blas_cpu_number)
        blas_num_threads = blas_cpu_number = 1;
    if (blas_memory_alloc && memory_is_limited() && !has_room_for(2)) {
        (void)!write(STDERR_FILENO, NO_ROOM_FOR_BLAS, sizeof NO_ROOM_FOR_BLAS - 1);
        _exit(HZ_EXIT_INCOMPLETE);
    }
}

__attribute__((section(".preinit_array"),
               used)) static void (*const BEFORE_LIBRARIES)(void) = prepare_blas;
#endif

/* If they did start, they would fight ours over tiny matrices. */
static void stop_blas_threads(void)
{
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    if (blas_thread_shutdown_) /* or they spin for a tenth of a second */
        blas_thread_shutdown_();
}

void hz_guard_process(void)
{
    const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    stop_blas_threads();
    for (int i = 0; i < HZ_COUNT(interrupts); i++)
        if (signal(interrupts[i], on_interrupt) == SIG_IGN)
            signal(interrupts[i], SIG_IGN);
    signal(SIGPIPE, SIG_IGN); /* these two become failed writes */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGABRT, on_abort);
    signal(SIGTRAP, on_abort); /* GLib's way to abort */
    atexit(library_gave_up);
    __flint_set_memory_functions(allocate, allocate_zeros, reallocate, free);
    mp_set_memory_functions(allocate, reallocate_sized, NULL);
    json_set_alloc_funcs(allocate, free);
}

void hz_release_process(void)
{
    released = true;
}

/* A freed buffer stays mapped, so mapping them now is the only allocation that OpenBLAS needs.
 * They get at most half of the room that there is. */
int hz_affordable_threads(int wanted)
{
    static int mapped;
    void *buffers[MAX_BLAS_BUFFERS];
    if (!blas_memory_alloc || !blas_memory_free || !memory_is_limited())
        return wanted;
    const int most = hz_min(hz_thread_count(wanted), MAX_BLAS_BUFFERS);
    int count = 0;
    for (; count < most && (count < mapped || has_room_for(count ? count + 2 : 1)); count++)
        buffers[count] = blas_memory_alloc(0);
    for (int i = 0; i < count; i++)
        blas_memory_free(buffers[i]);
    mapped = hz_max(mapped, count);
    if (count == 0)
        give_up(NO_ROOM_FOR_BLAS);
    return count;
}
