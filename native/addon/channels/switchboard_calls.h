// The Switchboard as JavaScript sees it. NativeSwitchboard in ts/storage/switchboard.ts declares it.
#pragma once

#include <napi.h>

namespace fmsql {

Napi::Object DefineSwitchboardCalls(Napi::Env env);

}  // namespace fmsql
