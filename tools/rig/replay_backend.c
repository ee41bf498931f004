/* A SANE backend that plays a report of `scanwright doctor --report`. replay.py writes report.h, which has
 * ENTRY(name), `device`, `options`, their first `values`, and the `trace` of `Change`s.
 *
 * The trace begins once the file $RIG_REPLAY/go exists, and then moves on by one reading whenever a sensor is asked for
 * a second time. So no reading is missed, however slow the machine. After the last, `go` is removed.
 */
#include <sane/sane.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { SANE_Word word; const char *text; } Value;
typedef struct { int reading, option; Value value; } Change; /* the last has the reading -1 */
#include "report.h"

enum { OPTIONS = sizeof options / sizeof *options, SIDE = 64 };
static const SANE_Device *devices[] = {&device, 0};
static const Change *next = trace;
static char asked[OPTIONS];
static int sheets, unread;

static void move_on(void) {
  char go[4096];
  snprintf(go, sizeof go, "%s/go", getenv("RIG_REPLAY"));
  memset(asked, 0, sizeof asked);
  if (access(go, F_OK)) return;
  if (next->reading < 0) unlink(go);
  for (int reading = next->reading; reading >= 0 && next->reading == reading; next++) values[next->option] = next->value;
}

SANE_Status ENTRY(control_option)(SANE_Handle handle, SANE_Int number, SANE_Action action, void *value, SANE_Int *info) {
  if (info) *info = 0;
  if (number < 0 || number >= OPTIONS) return SANE_STATUS_INVAL;
  const SANE_Option_Descriptor *option = &options[number];
  if (option->type > SANE_TYPE_STRING || action == SANE_ACTION_SET_AUTO) return SANE_STATUS_GOOD;
  if (action == SANE_ACTION_SET_VALUE) {
    values[number] = option->type == SANE_TYPE_STRING ? (Value){0, strdup(value)} : (Value){*(SANE_Word *)value, ""};
    return SANE_STATUS_GOOD;
  }
  if (number > 0 && !SANE_OPTION_IS_SETTABLE(option->cap)) {
    if (asked[number]) move_on();
    asked[number] = 1;
  }
  if (option->type == SANE_TYPE_STRING) snprintf(value, option->size, "%s", values[number].text);
  else *(SANE_Word *)value = values[number].word;
  return SANE_STATUS_GOOD;
}

const SANE_Option_Descriptor *ENTRY(get_option_descriptor)(SANE_Handle handle, SANE_Int number) {
  return number >= 0 && number < OPTIONS ? &options[number] : 0;
}

/* A report holds no picture. Every scan is one small grey sheet, whatever the source. */
SANE_Status ENTRY(start)(SANE_Handle handle) {
  unread = SIDE * SIDE;
  return sheets++ ? SANE_STATUS_NO_DOCS : SANE_STATUS_GOOD;
}

SANE_Status ENTRY(get_parameters)(SANE_Handle handle, SANE_Parameters *parameters) {
  *parameters = (SANE_Parameters){SANE_FRAME_GRAY, SANE_TRUE, SIDE, SIDE, SIDE, 8};
  return SANE_STATUS_GOOD;
}

SANE_Status ENTRY(read)(SANE_Handle handle, SANE_Byte *data, SANE_Int most, SANE_Int *length) {
  unread -= *length = unread < most ? unread : most;
  memset(data, 240, *length);
  return *length ? SANE_STATUS_GOOD : SANE_STATUS_EOF;
}

SANE_Status ENTRY(init)(SANE_Int *version, SANE_Auth_Callback authorize) {
  if (version) *version = SANE_VERSION_CODE(1, 0, 0);
  return SANE_STATUS_GOOD;
}
SANE_Status ENTRY(get_devices)(const SANE_Device ***list, SANE_Bool local) { return *list = devices, SANE_STATUS_GOOD; }
SANE_Status ENTRY(open)(SANE_String_Const name, SANE_Handle *handle) { return *handle = values, SANE_STATUS_GOOD; }
void ENTRY(cancel)(SANE_Handle handle) { sheets = 0; }
void ENTRY(close)(SANE_Handle handle) {}
void ENTRY(exit)(void) {}
SANE_Status ENTRY(set_io_mode)(SANE_Handle handle, SANE_Bool non_blocking) { return SANE_STATUS_UNSUPPORTED; }
SANE_Status ENTRY(get_select_fd)(SANE_Handle handle, SANE_Int *descriptor) { return SANE_STATUS_UNSUPPORTED; }
