// Preloaded into scalefit, this makes the file system refuse what the variable FAULT names.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

// Says so when it strikes, so that a test can tell that it did.
static int strikes(const char *fault, int error) {
    const char *wanted = getenv("FAULT");
    if (!wanted || strcmp(wanted, fault) != 0) return 0;
    fprintf(stderr, "fault: %s\n", fault);
    errno = error;
    return 1;
}

int fsync(int file) {
    struct stat status;
    int is_folder = fstat(file, &status) == 0 && S_ISDIR(status.st_mode);
    if (is_folder && strikes("folder-fsync", EINVAL)) return -1;
    if (strikes("fsync", EINVAL) || strikes("late-quota", EDQUOT)) return -1;
    return REAL(fsync)(file);
}

int fchmod(int file, mode_t mode) {
    return strikes("fchmod", EPERM) ? -1 : REAL(fchmod)(file, mode);
}

int fchown(int file, uid_t user, gid_t group) {
    return strikes("fchown", EOPNOTSUPP) ? -1 : REAL(fchown)(file, user, group);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to) {
    if (faccessat(to_folder, to, F_OK, 0) == 0 && strikes("replace", EEXIST)) return -1;
    return REAL(renameat)(from_folder, from, to_folder, to);
}

int rename(const char *from, const char *to) {
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int flock(int file, int operation) {
    int is_read_only = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY;
    if (is_read_only && (operation & LOCK_EX) && strikes("nfs-locks", EBADF)) return -1;
    return strikes("no-locks", ENOLCK) ? -1 : REAL(flock)(file, operation);
}
