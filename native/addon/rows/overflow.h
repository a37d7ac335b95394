// The rows for which a hash table had no memory. They lie in a temporary database, which SQLite deletes by itself.
#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

namespace fmsql {

// A row of a hash table: its key, and its other values, all packed.
struct PackedRow {
  const char *key, *values;
};

class Overflow {
  struct Finalize {
    void operator()(sqlite3_stmt *statement) const { sqlite3_finalize(statement); }
  };
  using Prepared = std::unique_ptr<sqlite3_stmt, Finalize>;

 public:
  // How the statement that owns the rows is consulted and told.
  struct Owner {
    // Asked now and then during long work.
    std::function<bool()> wants_to_stop;
    // Throws.
    std::function<void(sqlite3 *failed)> fail;
  };

  // Gives rows in the order in which they were added. Each is valid until the next.
  class Reader {
   public:
    // No row may be added from then on.
    Reader(Overflow &overflow, bool by_key);
    void Seek(std::string_view key);
    bool Next(PackedRow &row);

   private:
    Overflow &overflow_;
    Prepared select_;
  };

  explicit Overflow(const Owner &owner) : owner_(owner) {}
  ~Overflow() { sqlite3_close_v2(database_); }
  Overflow(const Overflow &) = delete;
  Overflow &operator=(const Overflow &) = delete;

  bool is_empty() const { return count_ == 0; }
  void Add(std::string_view key, std::string_view values);

 private:
  void Open();
  void Check(int status) const;
  Prepared Prepare(const char *sql) const;
  void Bind(sqlite3_stmt *statement, int index, std::string_view bytes, sqlite3_destructor_type lifetime) const;

  const Owner &owner_;
  sqlite3 *database_ = nullptr;
  Prepared insert_;
  int64_t count_ = 0;
  bool is_indexed_ = false;
};

}  // namespace fmsql
