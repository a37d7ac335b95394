// What ts/storage/arrival.ts asks of a database's own file, before SQLite first reads it and applies a log.
// It cannot open the file itself: closing a descriptor would drop the locks of every connection in the process.
#pragma once

#include <napi.h>

namespace fmsql {

// Gives the object that ts/storage/addon.ts declares as NativeFiles.
Napi::Object DefineFileCalls(Napi::Env env);

}  // namespace fmsql
