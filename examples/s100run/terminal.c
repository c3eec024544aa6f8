/* Raw mode, and the ways out of it. */
#include "runner.h"

#include <signal.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

static struct termios as_found, raw;
static volatile sig_atomic_t taken;

void terminal_restore(void)
{
    if (taken)
        tcsetattr(STDIN_FILENO, TCSANOW, &as_found);
    taken = false;
}

static void handle(int number, void (*handler)(int))
{
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_NODEFER | SA_RESTART};
    sigaction(number, &action, NULL);
}

/* Lets the signal do what it would have done, with the terminal as it was. Only SIGTSTP comes back. */
static void step_aside(int number)
{
    const bool was_taken = taken;
    terminal_restore();
    handle(number, SIG_DFL);
    raise(number);
    handle(number, step_aside);
    taken = was_taken && tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0;
}

bool terminal_take(void)
{
    /* A job in the background would be stopped for touching its terminal. */
    const pid_t foreground = tcgetpgrp(STDIN_FILENO);
    if (tcgetattr(STDIN_FILENO, &as_found) != 0 || (foreground != -1 && foreground != getpgrp()))
        return false;

    static const int signals[] = {SIGQUIT, SIGILL,  SIGTRAP, SIGABRT, SIGBUS,  SIGFPE, SIGSEGV,
                                  SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGTSTP, SIGSYS};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        handle(signals[i], step_aside);
    atexit(terminal_restore);

    /* Ctrl-C, Ctrl-S and RETURN mean something to the program, so they reach it unchanged. */
    raw = as_found;
    raw.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IGNCR | IXON | ISTRIP | BRKINT);
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG | IEXTEN);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    taken = true;
    return tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0;
}
