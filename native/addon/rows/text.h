// What the per-row code needs to know of UTF-8.
#pragma once

#include <string_view>

namespace fmsql {

bool IsAscii(std::string_view text);
bool IsUtf8(std::string_view text);

// FileMaker's order, that of UTF-16 code units. It is that of the bytes, but for putting emoji before U+E000.
int CompareAsUtf16(std::string_view left, std::string_view right);

// LIKE with no escape character.
bool MatchesPattern(std::string_view text, std::string_view pattern);

}  // namespace fmsql
