// The hash table behind joins, groups and remembered subqueries: distinct keys, each with a record of fixed size.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "key.h"

namespace fmsql {

// The memory that the hash tables of one statement share. All statements of the process have a limit too.
class Allowance {
 public:
  // For the statements that start from now on.
  static void Limit(size_t statement_bytes, size_t process_bytes);

  Allowance();
  ~Allowance() { GiveBack(taken_); }
  Allowance(const Allowance &) = delete;
  Allowance &operator=(const Allowance &) = delete;

  size_t most() const { return most_; }
  bool Take(size_t bytes);
  void GiveBack(size_t bytes);

 private:
  size_t most_, taken_ = 0;
};

class KeyTable {
 public:
  // Where a record or a piece of room lies, which stays the same while the table grows. 0 stands for none.
  using Place = uint32_t;

  KeyTable(Allowance &allowance, size_t record_size) : allowance_(allowance), record_size_(record_size) {}
  ~KeyTable();
  KeyTable(const KeyTable &) = delete;
  KeyTable &operator=(const KeyTable &) = delete;

  Place Find(const Key &key) const {
    uint32_t hash = key.hash(), bucket = buckets_ ? BucketOf(hash) : 0;
    Place record = bucket & MarkOf(hash) ? PlaceIn(bucket) : 0;
    while (record && (HeadOf(record).hash != hash || KeyOf(record) != key.bytes())) record = HeadOf(record).in_bucket;
    return record;
  }
  // A new key's record is all zeros. These two give 0 once memory has been refused, and from then on.
  Place FindOrAdd(const Key &key) {
    Place found = Find(key);
    return found ? found : Add(key);
  }
  Place MakeRoom(size_t size);

  // These have the processor load what a search for the key will soon read.
  void FetchBucket(const Key &key) const { __builtin_prefetch(&BucketOf(key.hash())); }
  void FetchRecord(const Key &key) const {
    if (!(BucketOf(key.hash()) & MarkOf(key.hash()))) return;
    const char *record = At(PlaceIn(BucketOf(key.hash())));
    __builtin_prefetch(record - sizeof(Head));
    __builtin_prefetch(record + record_size_ + key.bytes().size());
  }

  // Valid until the table next grows.
  char *At(Place place) const { return bytes_ + place; }
  std::string_view KeyOf(Place record) const { return {At(record) + record_size_, HeadOf(record).key_size}; }
  size_t size() const { return size_; }

  // The records, in the order in which their keys came.
  Place First() const { return first_; }
  Place After(Place record) const { return HeadOf(record).later; }

 private:
  // Lies before each record. The key's bytes follow the record.
  struct Head {
    Place in_bucket, later;
    uint32_t hash, key_size;
  };

  // A place is a multiple of 4 below 2^29, which leaves a bucket five bits. Each key marks one of them, so that a
  // search for an absent key seldom reads a record.
  static constexpr uint32_t kMarks = 31;
  static uint32_t MarkOf(uint32_t hash) { return 1u << ((hash >> 24) * 5 >> 8); }
  static Place PlaceIn(uint32_t bucket) { return (bucket & ~kMarks) >> 3; }

  uint32_t &BucketOf(uint32_t hash) const { return buckets_[hash & (bucket_count_ - 1)]; }
  Place Add(const Key &key);
  void Enter(Place record);
  Head &HeadOf(Place record) const { return *reinterpret_cast<Head *>(bytes_ + record - sizeof(Head)); }
  bool Afford(size_t bytes);
  size_t NextCapacity() const;
  bool AddBuckets();

  Allowance &allowance_;
  size_t record_size_;
  char *bytes_ = nullptr;
  size_t size_ = sizeof(Place), paid_ = 0, capacity_ = 0, taken_ = 0;
  uint32_t *buckets_ = nullptr;
  uint32_t bucket_count_ = 0, key_count_ = 0;
  Place first_ = 0, last_ = 0;
  bool is_full_ = false;
};

}  // namespace fmsql
