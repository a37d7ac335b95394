/* The Windows dialog for a data source. The ODBC Administrator and SQLDriverConnect both show it. */
#ifndef FMSQL_SETUP_H
#define FMSQL_SETUP_H

#include "../driver/platform/win32.h"

#include "../driver/connecting/keywords.h"
#include "controls.h"

typedef enum {
  FOR_DSN,       /* the name may be changed */
  FOR_NAMED_DSN, /* the caller chose it */
  FOR_CONNECTION,
} DialogPurpose;

/* dialog.c. `problem` is shown at the start, unless it is NULL. A DSN's name is the keyword DSN. */
PromptOutcome dialog_show(HWND owner, DialogPurpose purpose, Keywords *keywords, const char *problem);

/* form.c: keywords to controls, and back. */
void form_fill(HWND dialog, const Keywords *keywords);
/* Leaves alone the keywords that have no control. One that no longer applies becomes empty. */
void form_read(HWND dialog, Keywords *keywords);
/* Greys out what does not apply. */
void form_enable(HWND dialog);
void form_set_text(HWND dialog, int control, const char *text);
void form_focus(HWND dialog, int control);
/* Scrolls a path to its end, so that the file's name shows. */
void form_show_file_name(HWND dialog, int control);

/* checks.c: each gives false after it has said what is wrong, and has put the focus there. */
/* `original` is the name that the DSN has now, or empty. */
bool check_name(HWND dialog, const char *name, const char *original);
bool check_source(HWND dialog, const Keywords *keywords, bool needs_database);
bool check_log(HWND dialog, const Keywords *keywords);
bool check_whole_paths(HWND dialog, const Keywords *keywords);
/* Says nothing, and may wait for a server. */
bool names_missing_file(const Keywords *keywords);

/* browse.c */
void browse(HWND dialog, int control);
/* Fills an empty Name with that of the file. */
void propose_name(HWND dialog);

/* status.c: the message at the foot of the dialog. */
typedef enum { TONE_PLAIN, TONE_SUCCESS, TONE_WARNING, TONE_FAILURE } Tone;

void status_show(HWND dialog, Tone tone, const char *text);
Tone status_tone(HWND dialog);
/* The answers to WM_CTLCOLORSTATIC and WM_DRAWITEM. */
HBRUSH status_colour(HWND dialog, HDC canvas);
void status_draw_mark(HWND dialog, const DRAWITEMSTRUCT *item);

/* trial.c: a connection that is tried on a thread of its own, so that the dialog stays alive. */
typedef struct {
  HWND dialog;
  Keywords keywords;
  bool wants_names, succeeded, lacks_file;
  size_t count; /* of tables or databases */
  size_t readable_count;
  WireWriter names; /* each ended by a NUL */
  char *message;    /* why it failed, or a warning; may be NULL */
} Trial;

/* Posted to the dialog with the trial, which the dialog then frees. */
#define WM_TRIAL_ENDED (WM_APP + 1)

/* Takes over `keywords`. */
bool trial_start(HWND dialog, Keywords keywords, bool wants_names);
void trial_free(Trial *trial);

/* data_sources.c. Both take the scope from the installer's configuration mode. */
bool dsn_exists(const char *name);
bool dsn_is_valid_name(const char *name);

#endif
