// Connects a host's clients to its few workers. A client *rests* here, with its session's state, until it has a request
// or is woken; any free worker then takes it. One free worker waits for the streams, and the others for their turn.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "line.h"
#include "readiness.h"

namespace fmsql {

using ClientId = uint32_t;
using WorkerId = uint32_t;
constexpr uint32_t kNobody = 0;

class Switchboard {
 public:
  using Clock = std::chrono::steady_clock;

  struct Client {
    ClientId id = kNobody;
    std::shared_ptr<Line> line;
    // These belong to the worker that has taken the client. `version` counts the changes of `state`.
    std::string state;
    uint32_t version = 0;

   private:
    friend class Switchboard;
    enum class Place { kResting, kQueued, kServed } place = Place::kResting;
    WorkerId last_worker = kNobody;
    bool is_woken = false, awaits_flush = false;
    Clock::time_point wake_at = Clock::time_point::max();
    // A commit's reply, which waits for the disk.
    std::string held_message, held_rows;
  };

  // A process has one host.
  static Switchboard &Shared();

  // Takes the stream over, and has a worker take the client. Gives false on failure.
  bool Admit(ClientId id, Stream stream, std::string state);
  // Has a worker take the client before all others, or again as soon as it rests.
  void Wake(ClientId id);
  // Wakes the clients whose time has come, and gives how many workers have been busy with one for `long_time`.
  size_t Survey(Clock::duration long_time);
  // Ends each worker's present or next Take.
  void Nudge();
  // For a worker that has ended. Gives the clients that it leaves stranded, which are removed.
  std::vector<ClientId> Dismiss(WorkerId id);

  // Gives nothing after `timeout` or a nudge.
  Client *Take(WorkerId id, Clock::duration timeout);
  // The client that the worker has taken.
  Client *ClientOf(WorkerId id);
  // Whether another worker is free. If so, this one may stay with its client, and that does not count as long work.
  bool MayStay(WorkerId id);
  // Gives whether the worker's client was woken within that time.
  bool AwaitWaking(WorkerId id, Clock::duration timeout);
  // With `is_due`, the client has more to be done at once.
  void Rest(WorkerId id, std::optional<Clock::duration> wake_in, bool is_due);
  // Removes the worker's client.
  void Finish(WorkerId id);

  // Gives true if the worker is now the one that flushes this database's log. Otherwise its client's reply is held, and
  // sent after the next flush.
  bool LeadOrJoinFlush(WorkerId id, const std::string &database, Bytes message, Bytes rows);
  // Ends one flush, and gives whether the leader must make another. `failure` replaces the replies, if it has bytes.
  bool EndFlush(const std::string &database, Bytes failure);

 private:
  struct Worker {
    std::condition_variable called;
    bool is_nudged = false;
    // Also set by another worker, which hands a client over while this one sleeps.
    Client *client = nullptr;
    Clock::time_point busy_since = Clock::time_point::max();
  };

  struct Flush {
    WorkerId leader;
    // Those that committed before the flush in progress began, and since.
    std::vector<ClientId> covered, waiting;
  };

  using Lock = std::unique_lock<std::mutex>;
  void Enqueue(Client &client, bool goes_first);
  void MarkWoken(Client &client, bool goes_first);
  void CallWorker();
  bool HandToLastWorker(Client &client);
  void AwaitStreams(Lock &lock, WorkerId id, Clock::duration timeout);
  void Settle(Lock &lock, Client &client);
  void Remove(ClientId id);

  std::mutex mutex_;
  Readiness readiness_;
  std::unordered_map<ClientId, Client> clients_;
  std::map<WorkerId, Worker> workers_;
  std::deque<Client *> queue_;
  // The last of them was busy last, and has the warmest caches.
  std::vector<Worker *> sleepers_;
  WorkerId poller_ = kNobody;
  std::condition_variable served_woken_;
  std::map<std::string, Flush> flushes_;
};

}  // namespace fmsql
