// What the system knows of where a file lies. Paths are UTF-8.
#pragma once

#include <cstdint>
#include <string>
#include <utility>

namespace fmsql {

// Tells files apart, whatever their names. It is zeros for a path that leads nowhere, and on Windows, where a file
// that SQLite has open cannot be moved or deleted.
using FileIdentity = std::pair<uint64_t, uint64_t>;
FileIdentity IdentityOf(const char *path);

// 0 if there is no such file.
uint64_t SizeOf(const char *path);

// On Linux this is also true of every FUSE file system, which only the table of mounts tells apart.
bool MayBeOnNetwork(const std::string &path);

}  // namespace fmsql
