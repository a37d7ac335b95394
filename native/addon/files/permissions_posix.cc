// Each file is given its mode as it is made: see SQLITE_DEFAULT_FILE_PERMISSIONS and ts/storage/permissions.ts.
#include "permissions.h"

namespace fmsql {

void RestrictToOwner(const std::u16string &) {}

void RestrictNewDatabases() {}

}  // namespace fmsql
