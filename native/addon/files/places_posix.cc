#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#include <sys/mount.h>
#else
#include <sys/vfs.h>
#endif

#include <algorithm>
#include <iterator>

#include "places.h"

namespace fmsql {

FileIdentity IdentityOf(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? FileIdentity(status.st_dev, status.st_ino) : FileIdentity();
}

bool IsStillThere(const char *path) { return access(path, F_OK) == 0; }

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
