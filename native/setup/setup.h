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

/* trial.c: a connection that is tried on a thread of its own, so that the dialog stays alive. */
typedef struct {
  HWND dialog;
  Keywords keywords;
  bool wants_names, succeeded;
  size_t count;     /* of tables or databases */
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
