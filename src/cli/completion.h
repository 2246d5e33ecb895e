/* Completion for bash, generated from the commands and the option tables. */
#ifndef PF_CLI_COMPLETION_H
#define PF_CLI_COMPLETION_H

/* `topics` are those of help, separated by spaces. */
void pf_print_completion(const char *topics);

#endif
