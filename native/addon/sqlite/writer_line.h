// SQLite's write lock goes to whoever happens to try next, which starves some of many writers. So the threads of this
// process line up for each file, and only the first in the line tries.
#pragma once

#include <chrono>
#include <condition_variable>
#include <string>

namespace fmsql {

// Whether the first in the file's line has waited so long that no newcomer may go before it.
bool HasWaitedLong(const std::string &file);

class PlaceInLine {
 public:
  explicit PlaceInLine(std::string file);
  ~PlaceInLine();
  PlaceInLine(const PlaceInLine &) = delete;
  PlaceInLine &operator=(const PlaceInLine &) = delete;

  // Gives whether this place is now the first.
  bool WaitForTurn(std::chrono::milliseconds timeout);

  std::chrono::steady_clock::time_point since() const { return since_; }

 private:
  std::chrono::steady_clock::time_point since_ = std::chrono::steady_clock::now();
  std::string file_;
  std::condition_variable moved_up_;
};

}  // namespace fmsql
