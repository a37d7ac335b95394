// A hosted database's locks, which all of the host's threads share. docs/architecture.md gives the design.
// Nobody sleeps here for long: a client that must wait is noted, and the switchboard wakes it when its wait is over.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "../channels/switchboard.h"

namespace fmsql {

class LockTable {
 public:
  // What is locked in a table: a ROWID, a negative number for a unique key, or kWholeTable.
  using Item = int64_t;
  static constexpr Item kWholeTable = 0;

  // A client's locks are given back group by group: its transaction's, and each cursor's.
  using Group = double;

  // A client that is held back has no place in the line, and must ask again by itself. The numbers are those of TURNS
  // in ts/storage/lock-table.ts.
  enum class Turn { kTaken, kInLine, kHeldBack };

  struct Conflict {
    ClientId holder = kNobody;
    bool is_deadlock = false;
  };

  struct Holdings {
    bool has_database = false;
    ClientId waits_for = kNobody;
    // The ROWIDs or kWholeTable, by the table's name.
    std::map<std::string, std::unordered_set<Item>> records;
  };

  // The one table for this name, for as long as anyone has it.
  static std::shared_ptr<LockTable> Named(const std::string &database);

  // A turn lets the client hold SQLite's write lock.
  Turn TakeTurn(ClientId client);
  void EndTurn(ClientId client);
  bool IsTurnWanted();
  // Notes that the client whose turn it is cannot give it up before its transaction ends.
  void KeepTurn();
  // Gives that client, if there is one.
  ClientId TurnKeeper();

  bool OthersHold(ClientId client);
  // Finds another's lock on one of the items. Unless that would be a deadlock, the client then waits for its holder.
  Conflict Claim(ClientId client, int64_t table, const std::vector<Item> &items);
  // The same for any lock in any table.
  Conflict ClaimAll(ClientId client);
  void Hold(ClientId client, Group group, int64_t table, const std::string &name, const std::vector<Item> &items);
  void Release(ClientId client, Group group);
  void StopWaiting(ClientId client);
  void Forget(ClientId client);
  Holdings HoldingsOf(ClientId client);

 private:
  using Clock = std::chrono::steady_clock;
  using ItemsByTable = std::map<int64_t, std::unordered_set<Item>>;

  struct Lock {
    ClientId holder;
    // How many of the holder's groups have it.
    int count;
  };

  struct Table {
    std::string name;
    std::unordered_map<Item, Lock> locks;
  };

  bool MayTakeTurn(ClientId client) const;
  void LeaveLine(ClientId client);
  ClientId HolderOf(ClientId client, const Table &table, const std::vector<Item> &items) const;
  Conflict WaitFor(ClientId client, ClientId holder, bool needs_many);
  void StartDrain(ClientId client);
  void Drop(const ItemsByTable &held);
  void WakeWaitersFor(ClientId holder);

  std::mutex mutex_;
  std::condition_variable turn_ended_;
  ClientId writer_ = kNobody;
  bool writer_keeps_turn_ = false;
  std::deque<ClientId> line_;
  Clock::time_point first_in_line_since_;
  // Transactions that overlap would keep a client that needs many locks waiting for ever. So during the start of its
  // wait, clients that have no locks get no turn. They then have as long again before the next such drain.
  ClientId drainer_ = kNobody;
  Clock::time_point drain_start_, drain_end_;
  std::unordered_map<int64_t, Table> tables_;
  std::unordered_map<ClientId, std::map<Group, ItemsByTable>> groups_;
  // Each waiter and the holder that it waits for, the earliest first.
  std::vector<std::pair<ClientId, ClientId>> waits_;
};

}  // namespace fmsql
