// What the host does with a stream before and after a Channel has it. NativeStreams in ts/storage/addon.ts declares it.
#pragma once

#include <napi.h>

namespace fmsql {

Napi::Object DefineStreamCalls(Napi::Env env);

}  // namespace fmsql
