#include "key_table.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <utility>

namespace fmsql {
namespace {

constexpr size_t kMebibyte = 1024 * 1024, kLargestTable = 512 * kMebibyte;
// A statement gets this much whatever the others hold, so that they cannot slow a small one.
constexpr size_t kAssuredBytes = 2 * kMebibyte;

std::atomic<size_t> statement_limit = 0, process_limit = 0, process_taken = 0, process_allocated = 0;

// A large table is read all over, which is a third quicker in huge pages.
void *Allocate(size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kHugePage = 2 * kMebibyte;
  void *block = nullptr;
  if (size >= kHugePage) {
    if (posix_memalign(&block, kHugePage, size) != 0) return nullptr;
    madvise(block, size / kHugePage * kHugePage, MADV_HUGEPAGE);
    return block;
  }
#endif
  return std::malloc(size);
}

}  // namespace

void Allowance::Limit(size_t statement_bytes, size_t process_bytes) {
  statement_limit = std::min(statement_bytes, kLargestTable);
  process_limit = process_bytes;
}

Allowance::Allowance() : most_(statement_limit) {}

bool Allowance::Take(size_t bytes) {
  size_t wanted = taken_ + bytes;
  if (wanted > most_ || (wanted > kAssuredBytes && process_taken + bytes > process_limit)) return false;
  taken_ = wanted;
  process_taken += bytes;
  return true;
}

void Allowance::GiveBack(size_t bytes) {
  taken_ -= bytes;
  process_taken -= bytes;
}

KeyTable::~KeyTable() {
  std::free(bytes_);
  std::free(buckets_);
  process_allocated -= capacity_;
  allowance_.GiveBack(taken_);
}

bool KeyTable::Afford(size_t bytes) {
  is_full_ = is_full_ || !allowance_.Take(bytes);
  if (!is_full_) taken_ += bytes;
  return !is_full_;
}

// Large steps are quickest, since each holds two copies for a moment. But `ulimit -d` and Windows also count memory
// that is never touched, so the steps are small once the process's tables have allocated as much as they may use.
size_t KeyTable::NextCapacity() const {
  size_t most = allowance_.most(), roomy = 64 * paid_ < most ? 16 * paid_ : most;
  return process_allocated - capacity_ + roomy <= process_limit ? roomy : std::min(2 * paid_, most);
}

KeyTable::Place KeyTable::MakeRoom(size_t size) {
  if (is_full_) return 0;
  size_t end = size_ + (size + alignof(Head) - 1) / alignof(Head) * alignof(Head);
  // Memory is paid for as it is used, in smaller steps than it is allocated in.
  if (end > paid_) {
    size_t step = end - paid_ + std::min(end, kMebibyte / 4);
    if (!Afford(step)) return 0;
    paid_ += step;
  }
  if (end > capacity_) {
    size_t capacity = NextCapacity();
    auto *moved = static_cast<char *>(Allocate(capacity));
    is_full_ = !moved;
    if (is_full_) return 0;
    if (bytes_) std::copy_n(bytes_, size_, moved);
    std::free(std::exchange(bytes_, moved));
    process_allocated += capacity - capacity_;
    capacity_ = capacity;
  }
  auto place = static_cast<Place>(size_);
  size_ = end;
  return place;
}

bool KeyTable::AddBuckets() {
  uint32_t count = bucket_count_ == 0 ? 256 : bucket_count_ * (bucket_count_ < kMebibyte ? 4 : 2);
  if (!Afford((count - bucket_count_) * sizeof(Place))) return false;
  auto *buckets = static_cast<uint32_t *>(Allocate(count * sizeof(Place)));
  is_full_ = !buckets;
  if (is_full_) return false;
  std::free(buckets_);
  buckets_ = buckets;
  std::fill_n(buckets_, count, 0);
  bucket_count_ = count;
  for (Place record = first_; record; record = After(record)) Enter(record);
  return true;
}

void KeyTable::Enter(Place record) {
  Head &head = HeadOf(record);
  uint32_t &bucket = BucketOf(head.hash);
  head.in_bucket = PlaceIn(bucket);
  bucket = record << 3 | (bucket & kMarks) | MarkOf(head.hash);
}

KeyTable::Place KeyTable::Add(const Key &key) {
  std::string_view bytes = key.bytes();
  if (key_count_ >= bucket_count_ / 4 * 3 && !AddBuckets()) return 0;
  Place start = MakeRoom(sizeof(Head) + record_size_ + bytes.size());
  if (!start) return 0;
  Place record = start + sizeof(Head);
  HeadOf(record) = {0, 0, key.hash(), static_cast<uint32_t>(bytes.size())};
  std::fill_n(At(record), record_size_, 0);
  std::copy(bytes.begin(), bytes.end(), At(record) + record_size_);
  Enter(record);
  (last_ ? HeadOf(last_).later : first_) = record;
  last_ = record;
  key_count_++;
  return record;
}

}  // namespace fmsql
