// The driver manager, loaded on first use. Nothing links to it, so the few declarations that the client needs are here.
#pragma once

#include <cstdint>
#include <string>

namespace fmsql::odbc {

using Handle = void *;
using Status = int16_t;
using Length = intptr_t;
// UTF-16 for a function whose name ends in W, and otherwise UTF-8.
using Text = const void *;

constexpr Status kSuccess = 0, kSuccessWithInfo = 1, kNoData = 100;
constexpr int16_t kEnvironment = 1, kConnection = 2, kStatement = 3;
constexpr int16_t kChar = 1, kWideChar = -8, kBinary = -2, kDouble = 8;
constexpr int16_t kVarchar = 12, kWideVarchar = -9, kVarbinary = -3, kLongVarbinary = -4;
constexpr int16_t kRollback = 1;
constexpr int16_t kTerminated = -3;
constexpr Length kNull = -1;

constexpr bool Succeeded(Status status) { return status == kSuccess || status == kSuccessWithInfo; }

// Node unloads an addon with the last thread that uses it, and a stalled call may return later than that.
void KeepAddonLoaded();

// Chooses the library that the process calls, before its first connection. False if that does not load.
bool UseManager(const std::string &library);

// Each platform has its own. Throws std::runtime_error if there is no driver manager, or it lacks the function.
void *FindFunction(const std::string &name);

// The arguments' types must be exactly the function's.
template <typename... Arguments>
Status Call(void *function, Arguments... arguments) {
  return reinterpret_cast<Status (*)(Arguments...)>(function)(arguments...);
}

}  // namespace fmsql::odbc
