#include "overflow.h"

#include <utility>

namespace fmsql {

void Overflow::Check(int status) const {
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE) owner_.fail(database_);
}

Overflow::Prepared Overflow::Prepare(const char *sql) const {
  sqlite3_stmt *statement = nullptr;
  Check(sqlite3_prepare_v2(database_, sql, -1, &statement, nullptr));
  return Prepared(statement);
}

void Overflow::Bind(sqlite3_stmt *statement, int index, std::string_view bytes,
                    sqlite3_destructor_type lifetime) const {
  Check(sqlite3_bind_blob64(statement, index, bytes.empty() ? "" : bytes.data(), bytes.size(), lifetime));
}

void Overflow::Open() {
  constexpr int kStepsBetweenQuestions = 2000;
  Check(sqlite3_open_v2("", &database_, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr));
  auto on_progress = [](void *self) -> int { return static_cast<Overflow *>(self)->owner_.wants_to_stop(); };
  sqlite3_progress_handler(database_, kStepsBetweenQuestions, on_progress, this);
  // The transaction is never committed, so pages are written only when the cache has no room for them.
  const char *set_up =
      "PRAGMA journal_mode = OFF; PRAGMA cache_size = -8192;"
      "BEGIN; CREATE TABLE packed (number INTEGER PRIMARY KEY, key, rest)";
  Check(sqlite3_exec(database_, set_up, nullptr, nullptr, nullptr));
  insert_ = Prepare("INSERT INTO packed VALUES (NULL, ?, ?)");
}

void Overflow::Add(std::string_view key, std::string_view values) {
  if (!insert_) Open();
  Bind(insert_.get(), 1, key, SQLITE_STATIC);
  Bind(insert_.get(), 2, values, SQLITE_STATIC);
  Check(sqlite3_step(insert_.get()));
  sqlite3_reset(insert_.get());
  count_++;
}

Overflow::Reader::Reader(Overflow &overflow, bool by_key) : overflow_(overflow) {
  if (by_key && !std::exchange(overflow.is_indexed_, true))
    overflow.Check(sqlite3_exec(overflow.database_, "CREATE INDEX by_key ON packed (key, number, rest)", nullptr,
                                nullptr, nullptr));
  select_ = overflow.Prepare(by_key ? "SELECT key, rest FROM packed WHERE key = ? ORDER BY number"
                                    : "SELECT key, rest FROM packed ORDER BY number");
}

void Overflow::Reader::Seek(std::string_view key) {
  sqlite3_reset(select_.get());
  overflow_.Bind(select_.get(), 1, key, SQLITE_TRANSIENT);
}

bool Overflow::Reader::Next(PackedRow &row) {
  int status = sqlite3_step(select_.get());
  overflow_.Check(status);
  if (status != SQLITE_ROW) return false;
  auto column = [&](int at) { return static_cast<const char *>(sqlite3_column_blob(select_.get(), at)); };
  row = {column(0), column(1)};
  if (sqlite3_errcode(overflow_.database_) == SQLITE_NOMEM) overflow_.Check(SQLITE_NOMEM);
  return true;
}

}  // namespace fmsql
