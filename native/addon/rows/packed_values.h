// SQLite's values, one after another in a few bytes each. Values that `=` finds equal have the same bytes.
#pragma once

#include <sqlite3.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "cells.h"

namespace fmsql {

template <typename Number>
Number Load(const char *bytes) {
  Number number;
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

template <typename Number>
void Save(char *bytes, Number number) {
  std::memcpy(bytes, &number, sizeof number);
}

inline bool IsWhole(double real) {
  return std::fabs(real) < 0x1p63 && static_cast<double>(static_cast<int64_t>(real)) == real;
}

// The first byte of a packed value. Integers are big-endian, so that neighbours lie together in an index.
enum class Tag : char { kNull, kInteger32, kInteger64, kReal, kText, kBlob };

class PackedValues {
 public:
  std::string_view bytes() const { return {room_.data(), size_}; }
  void Clear() { size_ = 0; }

  void Null() { Begin(Tag::kNull, 0); }
  void Integer(int64_t integer) {
    if (integer == static_cast<int32_t>(integer))
      Save(Begin(Tag::kInteger32, 4), __builtin_bswap32(static_cast<uint32_t>(integer)));
    else Save(Begin(Tag::kInteger64, 8), __builtin_bswap64(static_cast<uint64_t>(integer)));
  }
  void Real(double real) {
    if (IsWhole(real)) Integer(static_cast<int64_t>(real));
    else Save(Begin(Tag::kReal, 8), real);
  }
  void Text(std::string_view text) { Sized(Tag::kText, text); }
  void Blob(std::string_view blob) { Sized(Tag::kBlob, blob); }

  // Adds a value that is packed already.
  void Copy(const char *value, const char *end) {
    auto size = static_cast<size_t>(end - value - 1);
    std::memcpy(Begin(static_cast<Tag>(*value), size), value + 1, size);
  }

  // Replaces what it holds.
  void Pack(sqlite3_value **values, int count) {
    Clear();
    for (int at = 0; at < count; at++) PutValue<PackedValues &>(values[at], *this);
  }

 private:
  char *Begin(Tag tag, size_t size) {
    if (size_ + size >= room_.size()) room_.resize(size_ + size + 64 + size_ / 2);
    char *start = room_.data() + size_;
    size_ += size + 1;
    *start = static_cast<char>(tag);
    return start + 1;
  }
  void Sized(Tag tag, std::string_view content) {
    char *start = Begin(tag, 5 + content.size());
    Save(start, static_cast<uint32_t>(content.size()));
    std::memcpy(start + 4, content.data(), content.size());
    // Text that ends in a zero can be lent to SQLite without a copy.
    start[4 + content.size()] = 0;
  }

  std::vector<char> room_;
  size_t size_ = 0;
};

// The bytes of a packed text or blob.
inline std::string_view ContentOf(const char *value) { return {value + 5, Load<uint32_t>(value + 1)}; }

inline int64_t IntegerOf(const char *value) {
  if (static_cast<Tag>(*value) == Tag::kInteger32)
    return static_cast<int32_t>(__builtin_bswap32(Load<uint32_t>(value + 1)));
  return static_cast<int64_t>(__builtin_bswap64(Load<uint64_t>(value + 1)));
}

// Gives where the next value starts.
inline const char *SkipValue(const char *value) {
  switch (static_cast<Tag>(*value)) {
    case Tag::kNull: return value + 1;
    case Tag::kInteger32: return value + 5;
    case Tag::kText:
    case Tag::kBlob: return value + 6 + Load<uint32_t>(value + 1);
    default: return value + 9;
  }
}

// `lifetime` says whether SQLite must copy the bytes.
inline void GivePacked(const char *value, sqlite3_context *context, sqlite3_destructor_type lifetime) {
  ResultSink result{context, lifetime};
  switch (static_cast<Tag>(*value)) {
    case Tag::kNull: return result.Null();
    case Tag::kInteger32:
    case Tag::kInteger64: return result.Integer(IntegerOf(value));
    case Tag::kReal: return result.Real(Load<double>(value + 1));
    case Tag::kText:
      return sqlite3_result_text64(context, value + 5, ContentOf(value).size(), lifetime, SQLITE_UTF8_ZT);
    case Tag::kBlob: return result.Blob(ContentOf(value));
  }
}

}  // namespace fmsql
