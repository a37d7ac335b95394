// Makes Buffers. A small one comes from Node's pool, which is several times cheaper than memory of its own.
#pragma once

#include <napi.h>

#include <algorithm>

#include "cells.h"

namespace fmsql {

inline void PrepareBuffers(Napi::Env env) {
  Napi::Value allocate = env.Global().Get("Buffer").As<Napi::Object>().Get("allocUnsafe");
  env.SetInstanceData(new Napi::FunctionReference(Napi::Persistent(allocate.As<Napi::Function>())));
}

inline Napi::Value CopyToBuffer(Napi::Env env, Bytes bytes) {
  Napi::Value size = Napi::Number::New(env, static_cast<double>(bytes.size));
  auto buffer = env.GetInstanceData<Napi::FunctionReference>()->Call({size}).As<Napi::Uint8Array>();
  std::copy_n(bytes.data, bytes.size, buffer.Data());
  return buffer;
}

// Gives `room`, with the bytes at its start, if it is a Buffer that holds them. Otherwise gives a new one.
inline Napi::Value CopyInto(Napi::Value room, Bytes bytes) {
  Bytes held = BytesOf(room);
  if (!held.data || bytes.size > held.size) return CopyToBuffer(room.Env(), bytes);
  std::copy_n(bytes.data, bytes.size, const_cast<uint8_t *>(held.data));
  return room;
}

}  // namespace fmsql
