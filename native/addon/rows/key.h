// The key of a hash table: packed values, and their hash.
#pragma once

#include <chrono>

#include "packed_values.h"

namespace fmsql {

class Key {
 public:
  // Replaces what it holds. Gives false if a value is NULL.
  bool Pack(sqlite3_value **values, int count) {
    packed_.Clear();
    mixed_ = kSeed;
    last_ = 0;
    is_whole_ = true;
    for (int at = 0; at < count; at++) PutValue<Key &>(values[at], *this);
    return is_whole_;
  }

  std::string_view bytes() const { return packed_.bytes(); }
  // An integer's last byte is added and not mixed in. Keys that count upwards then have buckets side by side, which
  // stay in the cache.
  uint32_t hash() const { return static_cast<uint32_t>(mixed_ + last_); }

  void Null() {
    packed_.Null();
    is_whole_ = false;
    Mix(kSeed);
  }
  void Integer(int64_t integer) {
    packed_.Integer(integer);
    Mix(static_cast<uint64_t>(integer) >> 8 | last_ << 56);
    last_ = static_cast<uint8_t>(integer);
  }
  void Real(double real) {
    if (IsWhole(real)) return Integer(static_cast<int64_t>(real));
    packed_.Real(real);
    Mix(Load<uint64_t>(reinterpret_cast<const char *>(&real)));
  }
  void Text(std::string_view text) {
    packed_.Text(text);
    MixBytes(text);
  }
  void Blob(std::string_view blob) {
    packed_.Blob(blob);
    MixBytes(blob);
  }

 private:
  // Differs from process to process, so that no file's keys can be chosen to collide.
  static inline const uint64_t kSeed =
      static_cast<uint64_t>(std::chrono::steady_clock::now().time_since_epoch().count()) * 0xD6E8FEB86659FD93 | 1;

  void Mix(uint64_t word) {
    __extension__ using Wide = unsigned __int128;
    Wide product = static_cast<Wide>(mixed_ ^ word) * 0x9E3779B97F4A7C15;
    mixed_ = static_cast<uint64_t>(product >> 64) ^ static_cast<uint64_t>(product);
  }
  void MixBytes(std::string_view bytes) {
    uint64_t rest = bytes.size();
    for (; bytes.size() >= 8; bytes.remove_prefix(8)) Mix(Load<uint64_t>(bytes.data()));
    for (char byte : bytes) rest = rest << 8 | static_cast<uint8_t>(byte);
    Mix(rest);
  }

  PackedValues packed_;
  uint64_t mixed_ = 0, last_ = 0;
  bool is_whole_ = true;
};

}  // namespace fmsql
