// ts/model/values/containers.ts has the layout.
#include <cstring>

#include "../../wire/wire.h"
#include "../rows/text.h"
#include "shortcuts.h"

namespace fmsql {
namespace {

constexpr size_t kCodeSize = 4, kHeaderSize = 8;

bool ReadMainStream(ResultSink result, int count, sqlite3_value **arguments) {
  std::string_view container = BlobOf(arguments[0]), code = container.substr(0, kCodeSize);
  if (container.size() < kHeaderSize || code == "FNAM" || code == "SIZE" || code == "MAIN") return false;
  if (count > 1 && (TextOf(arguments[1]) != code || !IsAscii(code))) return false;
  auto size = static_cast<size_t>(wire_load(reinterpret_cast<const uint8_t *>(&container[kCodeSize]), 4));
  result.Blob(container.substr(kHeaderSize, size));
  return true;
}

bool PutStream(ResultSink result, int, sqlite3_value **arguments) {
  // Far below the limit, which is TypeScript's to enforce.
  constexpr size_t kLargest = 64 * 1024 * 1024;
  std::string_view content = BlobOf(arguments[0]), code = TextOf(arguments[1]);
  if (code.size() != kCodeSize || !IsAscii(code) || content.size() > kLargest) return false;
  auto *container = static_cast<uint8_t *>(sqlite3_malloc64(kHeaderSize + content.size()));
  if (!container) throw std::bad_alloc();
  std::memcpy(container, code.data(), kCodeSize);
  wire_store(container + kCodeSize, content.size(), 4);
  std::memcpy(container + kHeaderSize, content.data(), content.size());
  sqlite3_result_blob64(result.context, container, kHeaderSize + content.size(), sqlite3_free);
  return true;
}

}  // namespace

Shortcut FindContainerShortcut(std::string_view routine) {
  return FindAmong(routine, {
                                {"readStream", ReadMainStream},
                                {"putStream", PutStream},
                            });
}

}  // namespace fmsql
