// Files that only their owner may read. On POSIX systems a file's mode does that, so these are for Windows's sake.
#pragma once

#include <string>

namespace fmsql {

// Takes every other user's rights to a file, or to a folder and what is made in it from then on.
// One that already has an access list of its own keeps it.
void RestrictToOwner(const std::u16string &path);

// Has SQLite make a new database its owner's alone, and give a database's log and journal the database's permissions.
void RestrictNewDatabases();

}  // namespace fmsql
