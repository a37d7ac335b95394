#include "text.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace fmsql {
namespace {

bool IsContinuation(char byte) { return (byte & 0xC0) == 0x80; }

size_t NextCharacter(std::string_view text, size_t at) {
  do at++;
  while (at < text.size() && IsContinuation(text[at]));
  return at;
}

}  // namespace

bool IsAscii(std::string_view text) {
  uint8_t bits = 0;
  for (char byte : text) bits |= static_cast<uint8_t>(byte);
  return bits < 0x80;
}

bool IsUtf8(std::string_view text) {
  if (IsAscii(text)) return true;
  constexpr uint32_t kSmallest[] = {0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < text.size();) {
    auto lead = static_cast<uint8_t>(text[at++]);
    if (lead < 0x80) continue;
    size_t following = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0xC0 || lead > 0xF4 || text.size() - at < following) return false;
    uint32_t point = lead & (0x3F >> following);
    for (size_t i = 0; i < following; i++, at++) {
      if (!IsContinuation(text[at])) return false;
      point = point << 6 | (text[at] & 0x3F);
    }
    if (point < kSmallest[following] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return false;
  }
  return true;
}

int CompareAsUtf16(std::string_view left, std::string_view right) {
  // A sort calls this many times for each row.
  size_t same = 0;
  for (size_t shorter = std::min(left.size(), right.size()); same + 8 <= shorter; same += 8)
    if (std::memcmp(&left[same], &right[same], 8) != 0) break;
  auto [in_left, in_right] = std::mismatch(left.begin() + same, left.end(), right.begin() + same, right.end());
  if (in_left == left.end() || in_right == right.end()) return (in_left != left.end()) - (in_right != right.end());
  // EE and EF lead U+E000 to U+FFFF, which come after the surrogate pairs that F0 to F4 lead.
  auto rank = [](uint8_t byte) { return byte == 0xEE || byte == 0xEF ? byte + 0x10 : byte; };
  return rank(*in_left) - rank(*in_right);
}

// Only the latest % is ever tried again, so the time is at most the product of the two lengths.
bool MatchesPattern(std::string_view text, std::string_view pattern) {
  constexpr size_t kNone = std::string_view::npos;
  size_t at = 0, next = 0, retry_at = 0, retry_next = kNone;
  while (at < text.size()) {
    bool in_pattern = next < pattern.size();
    if (in_pattern && pattern[next] == '%') {
      if (++next == pattern.size()) return true;
      retry_at = at;
      retry_next = next;
    } else if (in_pattern && pattern[next] == '_') {
      at = NextCharacter(text, at);
      next++;
    } else if (in_pattern && pattern[next] == text[at]) {
      at++;
      next++;
    } else if (retry_next == kNone) {
      return false;
    } else {
      next = retry_next;
      retry_at = NextCharacter(text, retry_at);
      if (pattern[next] != '%' && pattern[next] != '_') retry_at = text.find(pattern[next], retry_at);
      if (retry_at == kNone) return false;
      at = retry_at;
    }
  }
  return pattern.find_first_not_of('%', next) == kNone;
}

}  // namespace fmsql
