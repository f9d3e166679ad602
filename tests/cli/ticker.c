/* The line of progress, seen through a pseudo-terminal. A job that waits for a FIFO is as slow as
 * the test needs, on any machine. */
#include "cli/models.h"
#include "harness.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process;
    int terminal;
    char received[1 << 16];
    size_t length;
} job;

/* The command has the terminal as both of its output streams, and a process group of its own. */
static job *start(unsigned short columns, const char *command)
{
    job *self = HZ_NEW(test_arena(), job, 1);
    self->terminal = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(self->terminal >= 0 && grantpt(self->terminal) == 0 && unlockpt(self->terminal) == 0);
    const int side = open(ptsname(self->terminal), O_RDWR | O_NOCTTY);
    ck_assert(ioctl(side, TIOCSWINSZ, &(struct winsize){.ws_row = 24, .ws_col = columns}) == 0);
    self->process = fork();
    if (self->process == 0) {
        setpgid(0, 0);
        alarm(600);              /* so that a failed test leaves no job for ever */
        signal(SIGINT, SIG_DFL); /* the suite may have been started with these ignored */
        signal(SIGTSTP, SIG_DFL);
        dup2(side, STDOUT_FILENO);
        dup2(side, STDERR_FILENO);
        execl("/bin/sh", "sh", "-c", text("exec %s", command), (char *)NULL);
        _exit(127);
    }
    close(side);
    return self;
}

static bool receive(job *self)
{
    const ssize_t count = read(self->terminal, self->received + self->length,
                               sizeof self->received - 1 - self->length);
    self->length += count > 0 ? (size_t)count : 0;
    return count > 0;
}

/* What a person sees: each return goes back to the margin, and later characters cover earlier. */
static const char *screen(const job *self)
{
    char *seen = HZ_NEW(test_arena(), char, (long)self->length + 1), *line = seen, *cursor = seen;
    for (const char *at = self->received;; at++) {
        if (*at == '\n' || !*at) {
            line += strlen(line);
            while (line > seen && line[-1] == ' ')
                *--line = '\0';
            if (!*at)
                return seen;
            *line++ = '\n';
        }
        if (*at == '\n' || *at == '\r')
            cursor = line;
        else
            *cursor++ = *at;
    }
}

static void await(job *self, const char *words)
{
    while (!strstr(screen(self), words))
        ck_assert_msg(receive(self), "no '%s' in: %.900s", words, self->received);
}

static int finish(job *self)
{
    int status = 0;
    while (receive(self))
        continue;
    ck_assert(waitpid(self->process, &status, 0) == self->process);
    close(self->terminal);
    return status;
}

static void make_fifo(const char *path)
{
    ck_assert(mkfifo(path, 0600) == 0);
}

static const char *const CALLS[][2] = {{"equilibria", ""},
                                       {"map", "-x r -y E --grid 8"},
                                       {"sweep", "-x E"},
                                       {"curves", "-x r -y E"},
                                       {"check", "--samples 20"},
                                       {"conditions", ""},
                                       {"simulate", "--until 1 --points 4"},
                                       {"portrait", ""},
                                       {"orbit", ""},
                                       {"optimize", "-x E --maximize 'E*N'"},
                                       {"sweep", "-x unknown"},
                                       {"run", ""}};

/* They all wait at once. One more, whose standard error is a file, waits longest. */
START_TEST(every_command_shows_a_line_and_leaves_only_its_output)
{
    job *jobs[COUNT(CALLS)];
    make_fifo("unseen.case");
    job *unseen = start(80, "hurwitz equilibria unseen.case 2>told");
    for (int i = 0; i < COUNT(CALLS); i++) {
        make_fifo(text("%d.case", i));
        jobs[i] = start(80, text("hurwitz %s %d.case %s", CALLS[i][0], i, CALLS[i][1]));
    }
    for (int i = 0; i < COUNT(CALLS); i++) {
        const char *path = text("%d.case", i);
        await(jobs[i], "reading the case");
        ck_assert(strstr(screen(jobs[i]), text("hurwitz %s ", CALLS[i][0])));
        save(path, STOCK);
        const int status = finish(jobs[i]);
        ck_assert(unlink(path) == 0);
        save(path, STOCK);
        ck_assert_int_eq(WEXITSTATUS(status),
                         shell("hurwitz %s %s %s 2>&1", CALLS[i][0], path, CALLS[i][1]));
        ck_assert_str_eq(screen(jobs[i]), contents("out"));
    }
    save("unseen.case", STOCK);
    ck_assert_int_eq(finish(unseen), 0);
    ck_assert_str_eq(contents("told"), "");
}
END_TEST

START_TEST(signals_erase_the_line)
{
    int status = 0;
    make_fifo("a.case");
    job *interrupted = start(80, "hurwitz show a.case"), *narrow = start(20, "hurwitz show a.case");
    await(interrupted, "reading the case");
    kill(interrupted->process, SIGTSTP);
    ck_assert(waitpid(interrupted->process, &status, WUNTRACED) > 0 && WIFSTOPPED(status));
    while (*screen(interrupted))
        ck_assert(receive(interrupted));
    kill(interrupted->process, SIGCONT);
    await(interrupted, "reading the case");
    kill(interrupted->process, SIGINT);
    ck_assert_int_eq(WTERMSIG(finish(interrupted)), SIGINT);
    ck_assert_str_eq(screen(interrupted), "");

    await(narrow, "hurwitz show");
    kill(narrow->process, SIGTERM);
    ck_assert_int_eq(WTERMSIG(finish(narrow)), SIGTERM);
    ck_assert_str_eq(screen(narrow), "");
    for (const char *at = narrow->received; at; at = strchr(at + 1, '\r'))
        ck_assert_uint_lt(strcspn(at + 1, "\r"), 20);
}
END_TEST

/* The second claim would take days. */
START_TEST(counted_work_shows_its_fraction_and_a_run_line_its_command)
{
    save("a.case", "include \"cases/holling.case\"\nclaim \"c\": exists(Estar)\n"
                   "claim \"c\" for K in [1, 2]: liminf(x) > 0\n"
                   "run check --claim c --samples 1e8\n");
    job *slow = start(80, "hurwitz run a.case --threads 1 >verdicts");
    await(slow, "%");
    ck_assert(strstr(screen(slow), "[##########          ] 50%"));
    ck_assert(strstr(screen(slow), "\nhurwitz check "));
    kill(slow->process, SIGTERM);
    finish(slow);
    ck_assert_str_eq(screen(slow), "a.case:4: run check --claim c --samples 1e8\n");
}
END_TEST

TEST_GROUP(ticker)
{
    tcase_add_test(group, every_command_shows_a_line_and_leaves_only_its_output);
    tcase_add_test(group, signals_erase_the_line);
    tcase_add_test(group, counted_work_shows_its_fraction_and_a_run_line_its_command);
}
