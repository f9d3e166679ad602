/* A thread of its own draws the line, so the analyses need know nothing of it.
 *
 * The thread sets `drawing` and then reads `hidings`; hz_ticker_hide raises `hidings` and then
 * reads `drawing`. So one of them sees the other, without a lock that a signal handler could not
 * take. The thread blocks every signal, so a handler never waits for the thread that it is on. */
#include "cli/ticker.h"

#include "base/vector.h"
#include "cli/cluster.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* In milliseconds: a shorter job shows nothing; the time between two drawings; and how long an
 * erasure waits for a terminal that takes no output, which must not keep a signal from acting. */
enum { DELAY = 1000, INTERVAL = 200, PATIENCE = 1000 };

/* In columns. A terminal echoes a key such as ^C after the line. */
enum { USUAL_WIDTH = 80, BAR = 20, ECHOED = 2 };

/* Enough for snprintf and the libraries' thread-local data, and little of a limit on memory. */
enum { STACK = 512 << 10 };

enum { NO_FRACTION = -1 };

static struct {
    const char *command;
    _Atomic(const char *) stage;
    atomic_int percent, hidings;
    atomic_int shown; /* the columns that the line takes on the terminal */
    atomic_bool drawing;
    atomic_bool disturbed; /* hidden at some time since the last tick */
    bool running;
    pthread_t thread;
    pthread_mutex_t lock; /* of `running` */
    pthread_cond_t stopped;
} ticker = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

static bool put(const char *bytes, int length, int patience)
{
    return poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, patience) > 0 &&
           write(STDERR_FILENO, bytes, (size_t)length) > 0;
}

/* With spaces, which every terminal understands. */
static void erase(void)
{
    char blank[USUAL_WIDTH + 2];
    const int shown = ticker.shown, length = shown + ECHOED + 2;
    if (shown == 0)
        return;
    memset(blank, ' ', sizeof blank);
    blank[0] = blank[length - 1] = '\r';
    put(blank, length, PATIENCE);
    ticker.shown = 0;
}

void hz_ticker_hide(void)
{
    const int saved = errno;
    ticker.hidings++;
    for (int waited = 0; ticker.drawing && waited < PATIENCE; waited++)
        poll(NULL, 0, 1);
    erase();
    errno = saved;
}

void hz_ticker_unhide(void)
{
    ticker.disturbed = true;
    ticker.hidings--;
}

/* A line that wrapped could not be erased. */
static int room(void)
{
    struct winsize size = {0};
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return hz_min(known ? size.ws_col : USUAL_WIDTH, USUAL_WIDTH) - ECHOED - 1;
}

static void draw(long seconds)
{
    char bar[2 * BAR] = "", words[2 * USUAL_WIDTH], line[USUAL_WIDTH];
    const char *stage = ticker.stage;
    const int percent = ticker.percent, filled = percent * BAR / 100;
    if (percent != NO_FRACTION)
        snprintf(bar, sizeof bar, " [%.*s%*s] %d%%", filled, "####################", BAR - filled,
                 "", percent);
    const int length =
                  snprintf(words, sizeof words, "hurwitz %s %ld:%02ld%s%s%s", ticker.command,
                           seconds / 60, seconds % 60, stage ? " " : "", stage ? stage : "", bar),
              width = hz_min(hz_max(length, ticker.shown), room());
    if (width > 0 && put(line, snprintf(line, sizeof line, "\r%-*.*s", width, width, words), 0))
        ticker.shown = width;
}

/* A terminal that does not control this process has no foreground to ask about. */
static bool in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

/* After other output it lets a tick pass, in which a pipe's reader can print what it was given. */
static void tick(long seconds)
{
    ticker.drawing = true;
    if (ticker.hidings == 0 && !atomic_exchange(&ticker.disturbed, false) && !in_background())
        draw(seconds);
    ticker.drawing = false;
}

static long long milliseconds(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return 1000LL * now.tv_sec + now.tv_nsec / 1000000;
}

/* False if the ticker is stopped meanwhile. */
static bool rest(int duration)
{
    const long long end = milliseconds(CLOCK_REALTIME) + duration;
    const struct timespec deadline = {(time_t)(end / 1000), (long)(end % 1000) * 1000000};
    pthread_mutex_lock(&ticker.lock);
    while (ticker.running && pthread_cond_timedwait(&ticker.stopped, &ticker.lock, &deadline) == 0)
        continue;
    const bool running = ticker.running;
    pthread_mutex_unlock(&ticker.lock);
    return running;
}

static void *keep_ticking(void *unused)
{
    const long long start = milliseconds(CLOCK_MONOTONIC);
    for (int duration = DELAY; rest(duration); duration = INTERVAL)
        tick((long)((milliseconds(CLOCK_MONOTONIC) - start + INTERVAL / 2) / 1000));
    return unused;
}

/* NOLINTBEGIN(bugprone-signal-handler): POSIX allows each of these calls. */
static void on_suspend(int signal_number)
{
    const int saved = errno;
    sigset_t own;
    hz_ticker_hide();
    sigemptyset(&own);
    sigaddset(&own, signal_number);
    signal(signal_number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &own, NULL);
    raise(signal_number); /* it returns when the job is continued */
    signal(signal_number, on_suspend);
    hz_ticker_unhide();
    errno = saved;
}

/* NOLINTEND(bugprone-signal-handler) */

/* If no thread can be had, the command runs without the line. */
void hz_ticker_start(const char *command)
{
    pthread_attr_t attributes;
    sigset_t all, before;
    if (hz_is_silent() || !isatty(STDERR_FILENO) || pthread_attr_init(&attributes) != 0)
        return;
    if (signal(SIGTSTP, on_suspend) == SIG_IGN)
        signal(SIGTSTP, SIG_IGN);
    ticker.command = command;
    ticker.hidings = 0;
    ticker.disturbed = false;
    ticker.running = true;
    hz_ticker_stage(NULL);
    pthread_attr_setstacksize(&attributes, STACK);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    if (pthread_create(&ticker.thread, &attributes, keep_ticking, NULL) != 0)
        ticker.running = false;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
}

void hz_ticker_stop(void)
{
    if (!ticker.running)
        return;
    pthread_mutex_lock(&ticker.lock);
    ticker.running = false;
    pthread_cond_signal(&ticker.stopped);
    pthread_mutex_unlock(&ticker.lock);
    pthread_join(ticker.thread, NULL);
    erase();
}

void hz_ticker_stage(const char *stage)
{
    ticker.percent = NO_FRACTION;
    ticker.stage = stage;
}

/* What follows the last of the counted tasks is of unknown length. */
void hz_ticker_fraction(double fraction)
{
    ticker.percent = fraction < 1 ? (int)(100 * fraction) : NO_FRACTION;
}
