// Native answers for the common cases of the busiest routines. ts/dialect/routines defines what each one means, and
// takes over whenever its shortcut declines.
#pragma once

#include <sqlite3.h>

#include <initializer_list>
#include <string_view>
#include <utility>

#include "../rows/cells.h"

namespace fmsql {

// Gives false to decline.
using Shortcut = bool (*)(ResultSink result, int count, sqlite3_value **arguments);

// Each gives nullptr for a routine that has none.
Shortcut FindNumberShortcut(std::string_view routine);
Shortcut FindTextShortcut(std::string_view routine);
Shortcut FindMomentShortcut(std::string_view routine);
Shortcut FindContainerShortcut(std::string_view routine);

inline Shortcut FindShortcut(std::string_view routine) {
  for (auto find : {FindNumberShortcut, FindTextShortcut, FindMomentShortcut, FindContainerShortcut})
    if (Shortcut shortcut = find(routine)) return shortcut;
  return nullptr;
}

inline Shortcut FindAmong(std::string_view routine, std::initializer_list<std::pair<std::string_view, Shortcut>> all) {
  for (auto [name, shortcut] : all)
    if (name == routine) return shortcut;
  return nullptr;
}

inline bool IsInteger(sqlite3_value *value) { return sqlite3_value_type(value) == SQLITE_INTEGER; }

inline bool Give(ResultSink result, sqlite3_value *value) {
  sqlite3_result_value(result.context, value);
  return true;
}

}  // namespace fmsql
