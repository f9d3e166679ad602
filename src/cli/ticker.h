/* One line on the terminal while a command takes long: its name, the time so far, its stage, and
 * the fraction done where that is counted. Only the first process shows it, and only if standard
 * error is a terminal. */
#ifndef HZ_CLI_TICKER_H
#define HZ_CLI_TICKER_H

/* One command at a time. The words given here and for a stage must outlast it. */
void hz_ticker_start(const char *command);
void hz_ticker_stop(void);

/* NULL where the stage has no name. It begins with no fraction. */
void hz_ticker_stage(const char *stage);
void hz_ticker_fraction(double fraction);

/* The line is erased, and stays away until each hiding is undone. Whatever may reach the terminal
 * is written between these two. A signal handler may call them. */
void hz_ticker_hide(void);
void hz_ticker_unhide(void);

#endif
