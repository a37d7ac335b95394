// A LockTable as JavaScript sees it. NativeLockTable in ts/storage/lock-table.ts declares it.
#pragma once

#include <napi.h>

namespace fmsql {

Napi::Function DefineLockTable(Napi::Env env);

}  // namespace fmsql
