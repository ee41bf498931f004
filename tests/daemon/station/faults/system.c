/* Preloaded into the station, to make its folders misbehave without the right to mount one.
 *
 * Files in $RIG_SCANNER switch the faults. The drop folder must be named "drop".
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))

static int flag(const char *name, int take) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%s", getenv("RIG_SCANNER"), name);
  return (take ? unlink(path) : access(path, F_OK)) == 0;
}

static int fail(int code) { return errno = code, -1; }

static void die_if(const char *name) {
  if (flag(name, 1)) raise(SIGKILL);
}

int fsync(int file) {
  char link[64], path[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/drop/")) {
    while (flag("folder-hangs", 0)) usleep(20000);
    if (flag("folder-full", 0)) return fail(ENOSPC);
  }
  if (strstr(path, "/documents.new/") && flag("spool-full", 0)) return fail(ENOSPC);
  return REAL(fsync)(file);
}

int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned how) {
  if (flag("folder-is-nfs", 0)) return fail(EINVAL);
  die_if("die-before-rename");
  int result = REAL(renameat2)(from_folder, from, to_folder, to, how);
  die_if("die-after-rename");
  return result;
}

int link(const char *from, const char *to) { return flag("folder-has-no-links", 0) ? fail(EPERM) : REAL(link)(from, to); }
