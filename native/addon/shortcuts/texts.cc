#include <algorithm>
#include <optional>

#include "../rows/text.h"
#include "shortcuts.h"

namespace fmsql {
namespace {

constexpr size_t kLongestShortText = 1 << 20;

// A count of characters, cut down to `most`.
std::optional<size_t> CountOf(sqlite3_value *value, size_t most) {
  int64_t count = IsInteger(value) ? sqlite3_value_int64(value) : -1;
  if (count < 0) return std::nullopt;
  return static_cast<size_t>(std::min(count, static_cast<int64_t>(most)));
}

// Whether each of the first `count` bytes is a whole character. One more is read, as an accent would join the last.
bool StartsPlainly(std::string_view text, size_t count) { return IsAscii(text.substr(0, count + 1)); }

bool EndsPlainly(std::string_view text, size_t count) {
  return IsAscii(text.substr(text.size() - std::min(count + 1, text.size())));
}

// Text never has more characters than bytes.
bool FitText(ResultSink result, int, sqlite3_value **arguments) {
  return sqlite3_value_bytes(arguments[0]) <= sqlite3_value_int64(arguments[1]) && Give(result, arguments[0]);
}

bool Like(ResultSink result, int count, sqlite3_value **arguments) {
  // Past this, only TypeScript's matcher can be cancelled.
  constexpr size_t kMostSteps = 100'000'000;
  std::string_view text = TextOf(arguments[0]), pattern = TextOf(arguments[1]);
  if (count > 2 || text.size() * pattern.size() > kMostSteps) return false;
  result.Integer(MatchesPattern(text, pattern));
  return true;
}

bool Concatenate(ResultSink result, int count, sqlite3_value **arguments) {
  std::string joined;
  for (int i = 0; i < count; i++) {
    std::string_view part = TextOf(arguments[i]);
    if (joined.size() + part.size() > kLongestShortText) return false;
    joined += part;
  }
  result.Text(joined);
  return true;
}

template <char kFirst, char kLast>
bool ChangeCase(ResultSink result, int, sqlite3_value **arguments) {
  std::string text(TextOf(arguments[0]));
  if (!IsAscii(text)) return false;
  for (char &letter : text)
    if (letter >= kFirst && letter <= kLast) letter ^= 'a' - 'A';
  result.Text(text);
  return true;
}

bool Length(ResultSink result, int, sqlite3_value **arguments) {
  std::string_view text = TextOf(arguments[0]);
  if (!IsAscii(text)) return false;
  result.Integer(static_cast<int64_t>(text.size()));
  return true;
}

template <bool kIsLeft>
bool Side(ResultSink result, int, sqlite3_value **arguments) {
  std::string_view text = TextOf(arguments[0]);
  std::optional<size_t> length = CountOf(arguments[1], text.size());
  if (!length || !(kIsLeft ? StartsPlainly(text, *length) : EndsPlainly(text, *length))) return false;
  result.Text(text.substr(kIsLeft ? 0 : text.size() - *length, *length));
  return true;
}

bool Substring(ResultSink result, int count, sqlite3_value **arguments) {
  std::string_view text = TextOf(arguments[0]);
  std::optional<size_t> start = CountOf(arguments[1], text.size() + 1);
  std::optional<size_t> length = count > 2 ? CountOf(arguments[2], text.size()) : text.size();
  if (!start || !length) return false;
  size_t skipped = std::max<size_t>(*start, 1) - 1;
  if (!StartsPlainly(text, count > 2 ? skipped + *length : skipped)) return false;
  result.Text(text.substr(skipped, *length));
  return true;
}

template <bool kStart, bool kEnd>
bool Trim(ResultSink result, int count, sqlite3_value **arguments) {
  if (count > 1) return false;
  std::string_view text = TextOf(arguments[0]);
  while (kStart && !text.empty() && text.front() == ' ') text.remove_prefix(1);
  while (kEnd && !text.empty() && text.back() == ' ') text.remove_suffix(1);
  result.Text(text);
  return true;
}

// `find` may take as many steps as the product of the two lengths.
bool IsQuickToSearch(std::string_view text, std::string_view sought) {
  constexpr size_t kLongestSought = 64;
  return !sought.empty() && sought.size() <= kLongestSought && text.size() <= kLongestShortText;
}

bool Locate(ResultSink result, int count, sqlite3_value **arguments) {
  std::string_view sought = TextOf(arguments[0]), text = TextOf(arguments[1]);
  if (count > 2 || !IsQuickToSearch(text, sought)) return false;
  size_t at = text.find(sought);
  if (at != std::string_view::npos && !IsAscii(text.substr(0, at))) return false;
  result.Integer(at == std::string_view::npos ? 0 : static_cast<int64_t>(at) + 1);
  return true;
}

bool Replace(ResultSink result, int, sqlite3_value **arguments) {
  std::string_view text = TextOf(arguments[0]), sought = TextOf(arguments[1]), replacement = TextOf(arguments[2]);
  if (!IsQuickToSearch(text, sought)) return false;
  std::string replaced;
  for (size_t at; (at = text.find(sought)) != std::string_view::npos; text.remove_prefix(at + sought.size()))
    if (replaced.append(text.substr(0, at)).append(replacement).size() > kLongestShortText) return false;
  result.Text(replaced.append(text));
  return true;
}

}  // namespace

Shortcut FindTextShortcut(std::string_view routine) {
  return FindAmong(routine, {
                                {"fitText", FitText},
                                {"like", Like},
                                {"concatenate", Concatenate},
                                {"upper", ChangeCase<'a', 'z'>},
                                {"lower", ChangeCase<'A', 'Z'>},
                                {"length", Length},
                                {"left", Side<true>},
                                {"right", Side<false>},
                                {"substring", Substring},
                                {"trim", Trim<true, true>},
                                {"trimStart", Trim<true, false>},
                                {"trimEnd", Trim<false, true>},
                                {"locate", Locate},
                                {"replace", Replace},
                            });
}

}  // namespace fmsql
