#include "switchboard.h"

#include <algorithm>
#include <utility>

#include "../sqlite/read_locks.h"

namespace fmsql {
namespace {

constexpr auto kNever = Switchboard::Clock::time_point::max();

Bytes BytesIn(const std::string &text) { return {reinterpret_cast<const uint8_t *>(text.data()), text.size()}; }

std::string CopyOf(Bytes bytes) { return {bytes.data, bytes.data + bytes.size}; }

}  // namespace

Switchboard &Switchboard::Shared() {
  // Never destroyed, as workers may still wait here while the process exits.
  static auto &shared = *new Switchboard;
  return shared;
}

bool Switchboard::Admit(ClientId id, Stream stream, std::string state) {
  auto line = std::make_shared<Line>(stream);
  Lock lock(mutex_);
  if (clients_.count(id) > 0 || !readiness_.Add(id, stream)) return false;
  Client &client = clients_[id];
  client.id = id;
  client.line = std::move(line);
  client.state = std::move(state);
  // Each worker's V8 compiles the engine for itself, so a quiet host keeps to its oldest free worker.
  auto free = std::find_if(workers_.begin(), workers_.end(), [](const auto &entry) { return !entry.second.client; });
  if (free != workers_.end()) client.last_worker = free->first;
  MarkWoken(client, false);
  CallWorker();
  return true;
}

void Switchboard::Enqueue(Client &client, bool goes_first) {
  client.place = Client::Place::kQueued;
  if (goes_first) queue_.push_front(&client);
  else queue_.push_back(&client);
}

void Switchboard::MarkWoken(Client &client, bool goes_first) {
  client.is_woken = true;
  if (client.place == Client::Place::kServed) served_woken_.notify_all();
  else if (client.place == Client::Place::kResting && !client.awaits_flush) Enqueue(client, goes_first);
}

// Finds a worker for the queue, or for the streams if nobody waits for those.
void Switchboard::CallWorker() {
  if (queue_.empty() && poller_ != kNobody) return;
  bool is_pollers = queue_.size() == 1 && poller_ != kNobody && queue_.front()->last_worker == poller_;
  if (!sleepers_.empty() && !is_pollers) {
    sleepers_.back()->called.notify_one();
    sleepers_.pop_back();
  } else if (poller_ != kNobody) {
    readiness_.Interrupt();
  }
}

void Switchboard::Wake(ClientId id) {
  Lock lock(mutex_);
  auto found = clients_.find(id);
  if (found == clients_.end() || found->second.is_woken) return;
  MarkWoken(found->second, true);
  CallWorker();
}

size_t Switchboard::Survey(Clock::duration long_time) {
  Lock lock(mutex_);
  Clock::time_point now = Clock::now();
  for (auto &[id, client] : clients_)
    if (client.place == Client::Place::kResting && client.wake_at <= now) MarkWoken(client, false);
  if (!queue_.empty()) CallWorker();
  auto is_held = [&](const auto &entry) { return entry.second.busy_since <= now - long_time; };
  return static_cast<size_t>(std::count_if(workers_.begin(), workers_.end(), is_held));
}

void Switchboard::Nudge() {
  Lock lock(mutex_);
  for (auto &[id, worker] : workers_) {
    worker.is_nudged = true;
    worker.called.notify_one();
  }
  readiness_.Interrupt();
}

void Switchboard::Remove(ClientId id) {
  Client &client = clients_.at(id);
  readiness_.Remove(id, client.line->stream());
  client.line->Close();
  clients_.erase(id);
}

std::vector<ClientId> Switchboard::Dismiss(WorkerId id) {
  Lock lock(mutex_);
  std::vector<ClientId> stranded;
  if (Client *client = workers_[id].client) stranded.push_back(client->id);
  workers_.erase(id);
  auto is_led = [id](const auto &entry) { return entry.second.leader == id; };
  if (auto flush = std::find_if(flushes_.begin(), flushes_.end(), is_led); flush != flushes_.end()) {
    // Nobody knows whether their commits are on the disk, which is what a lost connection tells a client.
    for (const auto *list : {&flush->second.covered, &flush->second.waiting}) {
      for (ClientId waiter : *list) {
        auto found = clients_.find(waiter);
        if (found == clients_.end()) continue;
        InterruptStream(found->second.line->stream(), true);
        found->second.awaits_flush = false;
        MarkWoken(found->second, true);
      }
    }
    flushes_.erase(flush);
  }
  for (ClientId client : stranded) Remove(client);
  CallWorker();
  return stranded;
}

void Switchboard::AwaitStreams(Lock &lock, WorkerId id, Clock::duration timeout) {
  poller_ = id;
  lock.unlock();
  ReleaseReadLock();
  std::vector<ClientId> ready =
      readiness_.Wait(static_cast<int>(std::chrono::ceil<std::chrono::milliseconds>(timeout).count()));
  lock.lock();
  poller_ = kNobody;
  for (ClientId client : ready)
    if (auto found = clients_.find(client); found != clients_.end()) MarkWoken(found->second, false);
}

// That worker has the client's plans and pages at hand.
bool Switchboard::HandToLastWorker(Client &client) {
  auto last = workers_.find(client.last_worker);
  if (last == workers_.end()) return false;
  auto sleeper = std::find(sleepers_.begin(), sleepers_.end(), &last->second);
  if (sleeper == sleepers_.end()) return false;
  sleepers_.erase(sleeper);
  client.is_woken = false;
  last->second.client = &client;
  last->second.busy_since = Clock::now();
  last->second.called.notify_one();
  return true;
}

Switchboard::Client *Switchboard::Take(WorkerId id, Clock::duration timeout) {
  Lock lock(mutex_);
  Worker &worker = workers_[id];
  for (Clock::time_point deadline = Clock::now() + timeout;;) {
    Clock::time_point now = Clock::now();
    worker.busy_since = kNever;
    if (std::exchange(worker.is_nudged, false) || now >= deadline) return CallWorker(), nullptr;
    if (queue_.empty() && poller_ == kNobody) {
      AwaitStreams(lock, id, deadline - now);
    } else if (queue_.empty()) {
      ReleaseReadLock();
      sleepers_.push_back(&worker);
      worker.called.wait_until(lock, deadline);
      sleepers_.erase(std::remove(sleepers_.begin(), sleepers_.end(), &worker), sleepers_.end());
      if (worker.client) return worker.client;
    } else {
      Client &client = *queue_.front();
      queue_.pop_front();
      client.place = Client::Place::kServed;
      if (client.held_message.empty() && HandToLastWorker(client)) continue;
      worker.busy_since = now;
      CallWorker();
      if (client.held_message.empty()) {
        client.is_woken = false;
        client.last_worker = id;
        return worker.client = &client;
      }
      lock.unlock();
      std::string message = std::exchange(client.held_message, {}), rows = std::exchange(client.held_rows, {});
      if (!client.line->Send(BytesIn(message), BytesIn(rows))) InterruptStream(client.line->stream(), true);
      lock.lock();
      Settle(lock, client);
    }
  }
}

Switchboard::Client *Switchboard::ClientOf(WorkerId id) {
  Lock lock(mutex_);
  return workers_[id].client;
}

bool Switchboard::MayStay(WorkerId id) {
  Lock lock(mutex_);
  if (!queue_.empty() || (poller_ == kNobody && sleepers_.empty())) return false;
  workers_[id].busy_since = Clock::now();
  return true;
}

bool Switchboard::AwaitWaking(WorkerId id, Clock::duration timeout) {
  ReleaseReadLock();
  Lock lock(mutex_);
  Client &client = *workers_[id].client;
  served_woken_.wait_for(lock, timeout, [&client] { return client.is_woken; });
  return std::exchange(client.is_woken, false);
}

// Gives up a client that is being served. It is armed while it still is, since nobody else can remove it then.
void Switchboard::Settle(Lock &lock, Client &client) {
  if (!client.is_woken && client.held_message.empty()) {
    lock.unlock();
    readiness_.Arm(client.id, client.line->stream());
    lock.lock();
  }
  client.place = Client::Place::kResting;
  if (client.awaits_flush || (!client.is_woken && client.held_message.empty())) return;
  Enqueue(client, !client.held_message.empty());
  CallWorker();
}

void Switchboard::Rest(WorkerId id, std::optional<Clock::duration> wake_in, bool is_due) {
  Lock lock(mutex_);
  Client &client = *std::exchange(workers_[id].client, nullptr);
  client.line->Shrink();
  client.wake_at = wake_in ? Clock::now() + *wake_in : kNever;
  client.is_woken |= is_due;
  Settle(lock, client);
}

void Switchboard::Finish(WorkerId id) {
  Lock lock(mutex_);
  Remove(std::exchange(workers_[id].client, nullptr)->id);
}

bool Switchboard::LeadOrJoinFlush(WorkerId id, const std::string &database, Bytes message, Bytes rows) {
  ReleaseReadLock();
  Lock lock(mutex_);
  auto [flush, is_new] = flushes_.try_emplace(database, Flush{id, {}, {}});
  if (is_new) return true;
  Client &client = *workers_[id].client;
  client.awaits_flush = true;
  client.held_message = CopyOf(message);
  client.held_rows = CopyOf(rows);
  flush->second.waiting.push_back(client.id);
  return false;
}

bool Switchboard::EndFlush(const std::string &database, Bytes failure) {
  Lock lock(mutex_);
  Flush &flush = flushes_.at(database);
  // A failed flush may have dropped the pages of commits that came while it ran, which no later one would report.
  if (failure.size > 0) flush.covered.insert(flush.covered.end(), flush.waiting.begin(), flush.waiting.end());
  if (failure.size > 0) flush.waiting.clear();
  for (ClientId id : flush.covered) {
    auto found = clients_.find(id);
    if (found == clients_.end()) continue;
    Client &client = found->second;
    client.awaits_flush = false;
    if (failure.size > 0) client.held_message = CopyOf(failure), client.held_rows.clear();
    if (client.place == Client::Place::kResting) Enqueue(client, true);
  }
  if (!queue_.empty()) CallWorker();
  flush.covered = std::exchange(flush.waiting, {});
  if (!flush.covered.empty()) return true;
  flushes_.erase(database);
  return false;
}

}  // namespace fmsql
