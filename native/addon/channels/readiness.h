// Tells which of many streams can be read. Linux has epoll for that; elsewhere a small thread watches each stream.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "stream.h"

namespace fmsql {

class Readiness {
 public:
  Readiness();
  ~Readiness();
  Readiness(const Readiness &) = delete;
  Readiness &operator=(const Readiness &) = delete;

  // `id` is above 0. Gives false on failure.
  bool Add(uint32_t id, Stream stream);
  // Has Wait give the id, once, when the stream can be read.
  void Arm(uint32_t id, Stream stream);
  // The stream cannot be read afterwards.
  void Remove(uint32_t id, Stream stream);
  // One thread waits at a time.
  std::vector<uint32_t> Wait(int timeout_ms);
  // Ends the present Wait, or else the next.
  void Interrupt();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace fmsql
