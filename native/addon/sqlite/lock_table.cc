#include "lock_table.h"

#include <algorithm>
#include <utility>

#include "read_locks.h"

namespace fmsql {
namespace {

using namespace std::chrono_literals;

// A short statement is over sooner than a request could be put back and taken up again.
constexpr auto kBriefWait = 500us;
// A client that is being served goes before those that must first be woken, but not for longer than this.
constexpr auto kLongestOvertaking = 10ms;
// docs/locking.md lists this.
constexpr auto kLongestDrain = 1s;

template <typename Waits>
auto WaitOf(Waits &waits, ClientId client) {
  return std::find_if(waits.begin(), waits.end(), [client](const auto &wait) { return wait.first == client; });
}

}  // namespace

std::shared_ptr<LockTable> LockTable::Named(const std::string &database) {
  // Never destroyed, as threads may still run while the process exits.
  static auto &mutex = *new std::mutex;
  static auto &tables = *new std::map<std::string, std::weak_ptr<LockTable>>;
  std::lock_guard lock(mutex);
  std::shared_ptr<LockTable> table = tables[database].lock();
  if (!table) tables[database] = table = std::make_shared<LockTable>();
  return table;
}

bool LockTable::MayTakeTurn(ClientId client) const {
  if (writer_ != kNobody) return writer_ == client;
  return line_.empty() || line_.front() == client || Clock::now() - first_in_line_since_ < kLongestOvertaking;
}

LockTable::Turn LockTable::TakeTurn(ClientId client) {
  std::unique_lock lock(mutex_);
  if (drainer_ != kNobody && drainer_ != client && groups_.count(client) == 0 && Clock::now() < drain_end_) {
    LeaveLine(client);
    return Turn::kHeldBack;
  }
  if (!MayTakeTurn(client) && !writer_keeps_turn_ && (line_.empty() || line_.front() == client)) {
    ReleaseReadLock();
    turn_ended_.wait_for(lock, kBriefWait, [&] { return MayTakeTurn(client); });
  }
  if (MayTakeTurn(client)) {
    writer_ = client;
    LeaveLine(client);
    return Turn::kTaken;
  }
  if (line_.empty()) first_in_line_since_ = Clock::now();
  if (std::find(line_.begin(), line_.end(), client) == line_.end()) line_.push_back(client);
  return Turn::kInLine;
}

void LockTable::LeaveLine(ClientId client) {
  auto place = std::find(line_.begin(), line_.end(), client);
  if (place == line_.end()) return;
  bool was_first = place == line_.begin();
  line_.erase(place);
  if (was_first) first_in_line_since_ = Clock::now();
  if (was_first && writer_ == kNobody && !line_.empty()) Switchboard::Shared().Wake(line_.front());
}

void LockTable::EndTurn(ClientId client) {
  std::lock_guard lock(mutex_);
  if (writer_ != client) return;
  writer_ = kNobody;
  writer_keeps_turn_ = false;
  turn_ended_.notify_one();
  if (!line_.empty()) Switchboard::Shared().Wake(line_.front());
}

bool LockTable::IsTurnWanted() {
  std::lock_guard lock(mutex_);
  return !line_.empty();
}

void LockTable::KeepTurn() {
  std::lock_guard lock(mutex_);
  if (std::exchange(writer_keeps_turn_, true)) return;
  // Those in line may have less patience for a whole transaction than they had for a statement.
  for (ClientId waiter : line_) Switchboard::Shared().Wake(waiter);
}

ClientId LockTable::TurnKeeper() {
  std::lock_guard lock(mutex_);
  return writer_keeps_turn_ ? writer_ : kNobody;
}

bool LockTable::OthersHold(ClientId client) {
  std::lock_guard lock(mutex_);
  return groups_.size() > groups_.count(client);
}

ClientId LockTable::HolderOf(ClientId client, const Table &table, const std::vector<Item> &items) const {
  auto other_holding = [&](Item item) {
    auto found = table.locks.find(item);
    return found == table.locks.end() || found->second.holder == client ? kNobody : found->second.holder;
  };
  if (ClientId holder = other_holding(kWholeTable)) return holder;
  for (Item item : items) {
    if (ClientId holder = other_holding(item)) return holder;
    if (item != kWholeTable) continue;
    auto is_others = [client](const auto &entry) { return entry.second.holder != client; };
    auto any = std::find_if(table.locks.begin(), table.locks.end(), is_others);
    if (any != table.locks.end()) return any->second.holder;
  }
  return kNobody;
}

LockTable::Conflict LockTable::Claim(ClientId client, int64_t table, const std::vector<Item> &items) {
  std::lock_guard lock(mutex_);
  auto found = tables_.find(table);
  ClientId holder = found == tables_.end() ? kNobody : HolderOf(client, found->second, items);
  if (holder == kNobody) return {};
  return WaitFor(client, holder, items.size() == 1 && items[0] == kWholeTable);
}

LockTable::Conflict LockTable::ClaimAll(ClientId client) {
  std::lock_guard lock(mutex_);
  auto other =
      std::find_if(groups_.begin(), groups_.end(), [client](const auto &held) { return held.first != client; });
  return other == groups_.end() ? Conflict{} : WaitFor(client, other->first, true);
}

LockTable::Conflict LockTable::WaitFor(ClientId client, ClientId holder, bool needs_many) {
  if (auto earlier = WaitOf(waits_, client); earlier != waits_.end()) waits_.erase(earlier);
  // Each client waits for one other at most, and no wait that closes a circle is ever noted.
  for (auto wait = WaitOf(waits_, holder); wait != waits_.end(); wait = WaitOf(waits_, wait->second))
    if (wait->second == client) return {holder, true};
  waits_.emplace_back(client, holder);
  if (needs_many && drainer_ != client) StartDrain(client);
  return {holder, false};
}

void LockTable::StartDrain(ClientId client) {
  Clock::time_point now = Clock::now();
  if (now < drain_end_ + (drain_end_ - drain_start_)) return;
  drainer_ = client;
  drain_start_ = now;
  drain_end_ = now + kLongestDrain;
}

void LockTable::Hold(ClientId client, Group group, int64_t table, const std::string &name,
                     const std::vector<Item> &items) {
  if (items.empty()) return;
  std::lock_guard lock(mutex_);
  std::unordered_set<Item> &held = groups_[client][group][table];
  Table &locked = tables_[table];
  locked.name = name;
  for (Item item : items) {
    Lock &entry = locked.locks.try_emplace(item, Lock{client, 0}).first->second;
    if (entry.holder == client && held.insert(item).second) entry.count++;
  }
}

void LockTable::Drop(const ItemsByTable &held) {
  for (const auto &[table, items] : held) {
    auto &locks = tables_[table].locks;
    for (Item item : items)
      if (--locks.at(item).count == 0) locks.erase(item);
    if (locks.empty()) tables_.erase(table);
  }
}

// The switchboard puts each in front of the last, so the earliest is woken last.
void LockTable::WakeWaitersFor(ClientId holder) {
  for (size_t at = waits_.size(); at-- > 0;) {
    if (waits_[at].second != holder) continue;
    Switchboard::Shared().Wake(waits_[at].first);
    waits_.erase(waits_.begin() + static_cast<ptrdiff_t>(at));
  }
}

void LockTable::Release(ClientId client, Group group) {
  std::lock_guard lock(mutex_);
  auto groups = groups_.find(client);
  if (groups == groups_.end() || groups->second.count(group) == 0) return;
  Drop(groups->second.extract(group).mapped());
  if (groups->second.empty()) groups_.erase(groups);
  WakeWaitersFor(client);
}

void LockTable::StopWaiting(ClientId client) {
  std::lock_guard lock(mutex_);
  LeaveLine(client);
  if (drainer_ == client) {
    drainer_ = kNobody;
    drain_end_ = std::min(drain_end_, Clock::now());
  }
  if (auto wait = WaitOf(waits_, client); wait != waits_.end()) waits_.erase(wait);
}

void LockTable::Forget(ClientId client) {
  StopWaiting(client);
  EndTurn(client);
  std::lock_guard lock(mutex_);
  if (auto groups = groups_.extract(client))
    for (const auto &group : groups.mapped()) Drop(group.second);
  WakeWaitersFor(client);
}

LockTable::Holdings LockTable::HoldingsOf(ClientId client) {
  std::lock_guard lock(mutex_);
  Holdings holdings;
  holdings.has_database = writer_ == client && writer_keeps_turn_;
  if (auto wait = WaitOf(waits_, client); wait != waits_.end()) holdings.waits_for = wait->second;
  else if (std::find(line_.begin(), line_.end(), client) != line_.end()) holdings.waits_for = writer_;
  auto groups = groups_.find(client);
  if (groups == groups_.end()) return holdings;
  for (const auto &group : groups->second)
    for (const auto &[table, items] : group.second)
      for (Item item : items)
        if (item >= kWholeTable) holdings.records[tables_[table].name].insert(item);
  return holdings;
}

}  // namespace fmsql
