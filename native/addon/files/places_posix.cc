#include <fcntl.h>
#include <sys/stat.h>

#ifdef __APPLE__
#include <sys/mount.h>
#else
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <iterator>

#include "places.h"

namespace fmsql {

FileIdentity IdentityOf(const char *path) {
#ifdef STATX_INO
  // Asking for a log's times, as stat does, has Linux write its inode at the next flush, which slows a commit.
  struct statx brief;
  if (statx(AT_FDCWD, path, 0, STATX_INO, &brief) == 0)
    return {makedev(brief.stx_dev_major, brief.stx_dev_minor), brief.stx_ino};
#endif
  struct stat status;
  return stat(path, &status) == 0 ? FileIdentity(status.st_dev, status.st_ino) : FileIdentity();
}

uint64_t SizeOf(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? status.st_size : 0;
}

bool MayBeOnNetwork(const std::string &path) {
  struct statfs system;
  if (statfs(path.c_str(), &system) != 0) return false;
#ifdef __APPLE__
  return !(system.f_flags & MNT_LOCAL);
#else
  constexpr uint32_t kNfs = 0x6969, kSmb = 0x517B, kCifs = 0xFF534D42, kSmb2 = 0xFE534D42, kCeph = 0x00C36400,
                     kAfs = 0x6B414653, kOpenAfs = 0x5346414F, kCoda = 0x73757245, kLustre = 0x0BD00BD0,
                     kFuse = 0x65735546;
  constexpr uint32_t kTypes[] = {kNfs, kSmb, kCifs, kSmb2, kCeph, kAfs, kOpenAfs, kCoda, kLustre, kFuse};
  return std::count(std::begin(kTypes), std::end(kTypes), static_cast<uint32_t>(system.f_type)) > 0;
#endif
}

}  // namespace fmsql
