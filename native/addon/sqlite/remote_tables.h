// The virtual tables through which plans read and write other sources. TypeScript does all the work.
#pragma once

#include <napi.h>

namespace fmsql {

// Takes a Database and the object that answers for its tables. ts/external/client/addon.ts declares both.
void DefineRemoteTables(const Napi::CallbackInfo &info);

}  // namespace fmsql
