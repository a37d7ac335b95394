#include "writer_line.h"

#include <list>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace fmsql {
namespace {

constexpr std::chrono::milliseconds kLongWait(200);

struct Lines {
  std::mutex mutex;
  std::unordered_map<std::string, std::list<PlaceInLine *>> by_file;
};

// Never destroyed, as threads may still be in line while the process exits.
Lines &lines = *new Lines;

}  // namespace

bool HasWaitedLong(const std::string &file) {
  std::lock_guard lock(lines.mutex);
  auto line = lines.by_file.find(file);
  return line != lines.by_file.end() && std::chrono::steady_clock::now() - line->second.front()->since() > kLongWait;
}

PlaceInLine::PlaceInLine(std::string file) : file_(std::move(file)) {
  std::lock_guard lock(lines.mutex);
  lines.by_file[file_].push_back(this);
}

PlaceInLine::~PlaceInLine() {
  std::lock_guard lock(lines.mutex);
  auto &line = lines.by_file[file_];
  line.remove(this);
  if (line.empty()) lines.by_file.erase(file_);
  else line.front()->moved_up_.notify_one();
}

bool PlaceInLine::WaitForTurn(std::chrono::milliseconds timeout) {
  std::unique_lock lock(lines.mutex);
  return moved_up_.wait_for(lock, timeout, [this] { return lines.by_file[file_].front() == this; });
}

}  // namespace fmsql
