/* The SANE backend `rig`: a scanner that is operated through files in the folder $RIG_SCANNER.
 *
 *   devices           one name a line; empty when unplugged
 *   glass.pnm         what lies on the flatbed; feeder/ holds sheets, taken in order of name
 *   scan              a latched button: reading it removes the file
 *   email, button-count, message, function    the values of a held button, a counter, a string and a dial
 *   pace              scanlines a second
 *   hold, carriage    while these exist, the last scanline is held back, and sane_cancel does not return
 *   fault             "CALL KIND SKIP": once, at open, sensor, start or read (mid-page), after SKIP pages
 *   wedged, no-sensors, unknown-length, empty-at-read    switches
 *   log               what the backend did
 *
 * Its modes have a maker's own names, and choosing a source shrinks the page to Letter, as real backends do.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <fcntl.h>
#include <sane/sane.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum { COUNT, MODE, SOURCE, RESOLUTION, PAGE_HEIGHT, BR_Y, BRIGHTNESS,
       SCAN, EMAIL, BUTTON_COUNT, MESSAGE, FUNCTION, PAGE_LOADED, OPTIONS };
#define TEXT 64
#define LETTER SANE_FIX(279.4)
#define SETTING(name_, type_, size_, kind, field, value) \
  {name_, name_, name_, type_, SANE_UNIT_NONE, size_, SANE_CAP_SOFT_SELECT | SANE_CAP_SOFT_DETECT, kind, {.field = value}}
#define SENSOR(name_, type_, size_) \
  {name_, name_, name_, type_, SANE_UNIT_NONE, size_, SANE_CAP_HARD_SELECT | SANE_CAP_SOFT_DETECT, 0, {0}}

static const SANE_String_Const modes[] = {"Black & White", "Gray[Error Diffusion]", "True Gray", "24bit Color", 0};
static const SANE_String_Const sources[] = {"FlatBed", "ADF Back", "ADF Duplex", "ADF Front", 0};
static const SANE_Word resolutions[] = {4, 100, 200, 300, 600};
static const SANE_Range lengths = {0, SANE_FIX(900), 0}, percent = {-100, 100, 1};
static SANE_Range area = {0, LETTER, 0};
static SANE_Option_Descriptor options[OPTIONS] = {
    {"", "", "", SANE_TYPE_INT, SANE_UNIT_NONE, 4, SANE_CAP_SOFT_DETECT, 0, {0}},
    SETTING("mode", SANE_TYPE_STRING, TEXT, SANE_CONSTRAINT_STRING_LIST, string_list, modes),
    SETTING("source", SANE_TYPE_STRING, TEXT, SANE_CONSTRAINT_STRING_LIST, string_list, sources),
    SETTING("resolution", SANE_TYPE_INT, 4, SANE_CONSTRAINT_WORD_LIST, word_list, resolutions),
    SETTING("page-height", SANE_TYPE_FIXED, 4, SANE_CONSTRAINT_RANGE, range, &lengths),
    SETTING("br-y", SANE_TYPE_FIXED, 4, SANE_CONSTRAINT_RANGE, range, &area),
    SETTING("brightness", SANE_TYPE_INT, 4, SANE_CONSTRAINT_RANGE, range, &percent),
    SENSOR("scan", SANE_TYPE_BOOL, 4),        SENSOR("email", SANE_TYPE_BOOL, 4),
    SENSOR("button-count", SANE_TYPE_INT, 4), SENSOR("message", SANE_TYPE_STRING, TEXT),
    SENSOR("function", SANE_TYPE_INT, 4),     SENSOR("page-loaded", SANE_TYPE_BOOL, 4)};

static union { SANE_Word word; char text[TEXT]; } values[OPTIONS];
static int folder = -1, lock = -1;
static char opened[TEXT], sheet[300];
static FILE *page;
static SANE_Parameters frame;
static long sent, total;
static double started, pace;

static int exists(const char *name) { return faccessat(folder, name, F_OK, 0) == 0; }

static char *content(const char *name) {
  static char text[1024];
  int file = openat(folder, name, O_RDONLY);
  ssize_t length = file < 0 ? 0 : read(file, text, sizeof text - 1);
  if (file >= 0) close(file);
  text[length < 0 ? 0 : length] = 0;
  return text;
}

static void put(const char *name, int how, const char *format, ...) {
  va_list arguments;
  int file = openat(folder, name, O_WRONLY | O_CREAT | how, 0644);
  va_start(arguments, format);
  vdprintf(file, format, arguments);
  va_end(arguments);
  close(file);
}
#define note(...) put("log", O_APPEND, __VA_ARGS__)

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

static SANE_Status fault(const char *call) {
  char where[TEXT], kind[TEXT];
  int skip;
  if (exists("wedged") || !strstr(content("devices"), opened)) return SANE_STATUS_IO_ERROR;
  if (sscanf(content("fault"), "%63s %63s %d", where, kind, &skip) != 3 || strcmp(where, call)) return SANE_STATUS_GOOD;
  if (skip > 0) {
    put("fault", O_TRUNC, "%s %s %d", where, kind, skip - 1);
    return SANE_STATUS_GOOD;
  }
  unlinkat(folder, "fault", 0);
  note("fault %s %s\n", where, kind);
  if (!strcmp(kind, "segfault")) raise(SIGSEGV);
  while (!strcmp(kind, "hang")) pause();
  return !strcmp(kind, "jam")     ? SANE_STATUS_JAMMED
         : !strcmp(kind, "cover") ? SANE_STATUS_COVER_OPEN
         : !strcmp(kind, "busy")  ? SANE_STATUS_DEVICE_BUSY
                                  : SANE_STATUS_IO_ERROR;
}

static int is_sheet(const struct dirent *entry) { return entry->d_name[0] != '.'; }

/* Puts the path of the feeder's top sheet into `sheet`. */
static int top_sheet(void) {
  struct dirent **entries;
  int count = scandirat(folder, "feeder", &entries, is_sheet, alphasort);
  if (count > 0) snprintf(sheet, sizeof sheet, "feeder/%s", entries[0]->d_name);
  for (int i = 0; i < count; i++) free(entries[i]);
  if (count >= 0) free(entries);
  return count > 0;
}

static void choose_source(const char *source) {
  int flatbed = !strcmp(source, "FlatBed");
  strcpy(values[SOURCE].text, source);
  options[PAGE_HEIGHT].cap = SANE_CAP_SOFT_SELECT | SANE_CAP_SOFT_DETECT | (flatbed ? SANE_CAP_INACTIVE : 0);
  values[PAGE_HEIGHT].word = values[BR_Y].word = LETTER;
  area.max = flatbed ? SANE_FIX(297) : LETTER;
}

static void drop_page(void) {
  if (page) fclose(page);
  page = 0;
}

SANE_Status sane_rig_init(SANE_Int *version, SANE_Auth_Callback authorize) {
  if (version) *version = SANE_VERSION_CODE(1, 0, 0);
  folder = open(getenv("RIG_SCANNER") ?: "", O_RDONLY | O_DIRECTORY);
  return folder < 0 ? SANE_STATUS_INVAL : SANE_STATUS_GOOD;
}

void sane_rig_exit(void) { close(folder); }

SANE_Status sane_rig_get_devices(const SANE_Device ***list, SANE_Bool local) {
  static char names[1024];
  static SANE_Device devices[4];
  static const SANE_Device *pointers[5];
  int count = 0;
  for (char *name = strtok(strcpy(names, content("devices")), "\n"); name && count < 4; name = strtok(0, "\n")) {
    devices[count] = (SANE_Device){name, "Scanwright", "Test Rig", "flatbed scanner"};
    pointers[count] = &devices[count];
    count++;
  }
  pointers[count] = 0;
  *list = pointers;
  return SANE_STATUS_GOOD;
}

SANE_Status sane_rig_open(SANE_String_Const name, SANE_Handle *handle) {
  snprintf(opened, sizeof opened, "%s", name);
  SANE_Status status = fault("open");
  if (status) return status;
  lock = openat(folder, "lock", O_WRONLY | O_CREAT, 0644);
  if (flock(lock, LOCK_EX | LOCK_NB)) return close(lock), SANE_STATUS_DEVICE_BUSY;
  memset(values, 0, sizeof values);
  values[COUNT].word = OPTIONS;
  values[RESOLUTION].word = 100;
  strcpy(values[MODE].text, modes[0]);
  choose_source(sources[0]);
  for (int i = SCAN; i < OPTIONS; i++)
    options[i].cap = SANE_CAP_HARD_SELECT | SANE_CAP_SOFT_DETECT | (exists("no-sensors") ? SANE_CAP_INACTIVE : 0);
  note("open %s\n", name);
  *handle = values;
  return SANE_STATUS_GOOD;
}

void sane_rig_close(SANE_Handle handle) {
  drop_page();
  close(lock);
  note("close\n");
}

const SANE_Option_Descriptor *sane_rig_get_option_descriptor(SANE_Handle handle, SANE_Int number) {
  return number >= 0 && number < OPTIONS ? &options[number] : 0;
}

static SANE_Status read_sensor(int number) {
  static int failing;  /* a scanner that does not answer does so for every sensor of the round */
  if (number == SCAN) failing = fault("sensor");
  if (failing) return failing;
  if (number == SCAN) values[number].word = unlinkat(folder, "scan", 0) == 0;
  else if (number == PAGE_LOADED) values[number].word = exists("empty-at-read") || top_sheet();
  else if (number == MESSAGE) snprintf(values[number].text, TEXT, "%.63s", content("message"));
  else values[number].word = atoi(content(options[number].name));
  if (number == FUNCTION) unlinkat(folder, "unseen", 0);  /* tells the operator that a round has ended */
  return SANE_STATUS_GOOD;
}

SANE_Status sane_rig_control_option(SANE_Handle handle, SANE_Int number, SANE_Action action, void *value, SANE_Int *info) {
  if (info) *info = 0;
  if (number < 0 || number >= OPTIONS || !SANE_OPTION_IS_ACTIVE(options[number].cap)) return SANE_STATUS_INVAL;
  if (action == SANE_ACTION_GET_VALUE) {
    SANE_Status status = number >= SCAN ? read_sensor(number) : SANE_STATUS_GOOD;
    memcpy(value, &values[number], options[number].size);
    return status;
  }
  if (action != SANE_ACTION_SET_VALUE || !SANE_OPTION_IS_SETTABLE(options[number].cap)) return SANE_STATUS_INVAL;
  if (number == BR_Y && *(SANE_Word *)value > area.max) return SANE_STATUS_INVAL;
  memcpy(&values[number], value, options[number].size);
  if (number == SOURCE) choose_source(value);
  if (number == PAGE_HEIGHT) area.max = values[PAGE_HEIGHT].word;
  if (info) *info = SANE_INFO_RELOAD_OPTIONS | SANE_INFO_RELOAD_PARAMS;
  return SANE_STATUS_GOOD;
}

SANE_Status sane_rig_start(SANE_Handle handle) {
  int feeder = values[SOURCE].text[0] == 'A', kind, width, height;
  drop_page();
  frame = (SANE_Parameters){SANE_FRAME_GRAY, SANE_TRUE, 1, 1, 1, 8};
  if (feeder && !top_sheet()) return exists("empty-at-read") ? SANE_STATUS_GOOD : SANE_STATUS_NO_DOCS;
  SANE_Status status = fault("start");
  if (status) return status;
  if (!feeder) strcpy(sheet, "glass.pnm");
  page = fdopen(openat(folder, sheet, O_RDONLY), "rb");
  if (!page || fscanf(page, "P%d %d %d 255%*c", &kind, &width, &height) != 3) return SANE_STATUS_IO_ERROR;
  note("start %s source=%s;mode=%s;dpi=%d;length=%.0f;brightness=%d\n", sheet, values[SOURCE].text, values[MODE].text,
       values[RESOLUTION].word, SANE_UNFIX(values[BR_Y].word), values[BRIGHTNESS].word);
  if (feeder) unlinkat(folder, sheet, 0);
  frame = (SANE_Parameters){kind == 6 ? SANE_FRAME_RGB : SANE_FRAME_GRAY, SANE_TRUE, width * (kind == 6 ? 3 : 1), width,
                            exists("unknown-length") ? -1 : height, 8};
  sent = 0, total = (long)frame.bytes_per_line * height, started = now(), pace = atof(content("pace"));
  return SANE_STATUS_GOOD;
}

SANE_Status sane_rig_get_parameters(SANE_Handle handle, SANE_Parameters *parameters) {
  *parameters = frame;
  return SANE_STATUS_GOOD;
}

SANE_Status sane_rig_read(SANE_Handle handle, SANE_Byte *data, SANE_Int most, SANE_Int *length) {
  long middle = total / 2, last_line = total - frame.bytes_per_line;
  *length = 0;
  if (!page) return SANE_STATUS_NO_DOCS;
  if (sent == total) return note("end %s\n", sheet), SANE_STATUS_EOF;
  SANE_Status status = sent == middle ? fault("read") : SANE_STATUS_GOOD;
  if (status) return status;
  if (sent == last_line && exists("hold")) note("holding\n");
  while (sent == last_line && exists("hold")) usleep(5000);
  long count = (sent < middle ? middle : sent < last_line ? last_line : total) - sent;
  long usual = 16L * frame.bytes_per_line + 7; /* so that reads end in the middle of a line */
  count = count < usual ? count : usual;
  *length = fread(data, 1, count < most ? count : most, page);
  sent += *length;
  double early = pace > 0 ? started + (double)sent / frame.bytes_per_line / pace - now() : 0;
  if (early > 0) usleep(early * 1e6);
  return *length ? SANE_STATUS_GOOD : SANE_STATUS_IO_ERROR;
}

void sane_rig_cancel(SANE_Handle handle) {
  drop_page();
  while (exists("carriage")) usleep(5000);
}

SANE_Status sane_rig_set_io_mode(SANE_Handle handle, SANE_Bool non_blocking) {
  return non_blocking ? SANE_STATUS_UNSUPPORTED : SANE_STATUS_GOOD;
}

SANE_Status sane_rig_get_select_fd(SANE_Handle handle, SANE_Int *descriptor) { return SANE_STATUS_UNSUPPORTED; }
