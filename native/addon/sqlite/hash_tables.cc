#include "hash_tables.h"

#include <utility>

#include "virtual_tables.h"

namespace fmsql {
namespace {

// As in ts/dialect/optimizing/hash-tables.ts.
constexpr int kMostKeys = 8, kMostColumns = 250;
// The hidden columns come first: the table's number, and a key.
constexpr int kArguments = 1 + kMostKeys;

inline HashTables &TablesOf(Connection &connection) {
  // Only a Statement's step has a run.
  if (!connection.run) throw Napi::Error::New(connection.env(), "No statement is running");
  std::unique_ptr<HashTables> &tables = connection.run->hash_tables;
  if (!tables) tables = std::make_unique<HashTables>(connection);
  return *tables;
}

template <void (*kFunction)(HashTables &, sqlite3_context *, int, sqlite3_value **)>
void Call(sqlite3_context *context, int count, sqlite3_value **arguments) {
  auto &connection = *static_cast<Connection *>(sqlite3_user_data(context));
  if (!connection.Shield([&] { kFunction(TablesOf(connection), context, count, arguments); }))
    sqlite3_result_error(context, "a function failed", -1);
}

// What SQLite holds for an aggregate while it runs.
struct Building {
  void *table;
  size_t number;
};

template <typename Table, typename Make>
Table &Built(sqlite3_context *context, std::vector<std::unique_ptr<Table>> &all, Make make) {
  auto *building = static_cast<Building *>(sqlite3_aggregate_context(context, sizeof(Building)));
  if (!building) throw std::bad_alloc();
  if (!building->table) *building = {all.emplace_back(make()).get(), all.size() - 1};
  return *static_cast<Table *>(building->table);
}

// SQLite also calls this when a statement is abandoned, so it must not touch the table.
void GiveNumber(sqlite3_context *context) {
  auto *building = static_cast<Building *>(sqlite3_aggregate_context(context, 0));
  if (building && building->table) sqlite3_result_int64(context, static_cast<int64_t>(building->number));
}

template <typename Table>
Table *Numbered(std::vector<std::unique_ptr<Table>> &all, sqlite3_value *number) {
  return sqlite3_value_type(number) == SQLITE_NULL ? nullptr
                                                   : all.at(static_cast<size_t>(sqlite3_value_int(number))).get();
}

template <bool kIsSet>
void HashRow(HashTables &tables, sqlite3_context *context, int count, sqlite3_value **arguments) {
  auto make = [&] {
    return std::make_unique<Matches>(tables.allowance, tables.owner, sqlite3_value_int(arguments[0]), count - 1,
                                     kIsSet);
  };
  Built(context, tables.matches, make).Add(arguments + 1);
}

void HashGroup(HashTables &tables, sqlite3_context *context, int count, sqlite3_value **arguments) {
  auto make = [&] {
    Groups::Layout layout{sqlite3_value_int(arguments[0]), sqlite3_value_int(arguments[1]),
                          sqlite3_value_int(arguments[2]), count - 3};
    return std::make_unique<Groups>(tables.allowance, tables.owner, layout);
  };
  Built(context, tables.groups, make).Add(arguments + 3);
}

void IsAmong(HashTables &tables, sqlite3_context *context, int, sqlite3_value **arguments) {
  Matches *matches = Numbered(tables.matches, arguments[0]);
  if (std::optional<bool> holds = matches ? matches->Holds(arguments + 1) : false) sqlite3_result_int(context, *holds);
}

std::string &KeptAt(HashTables &tables, sqlite3_value *number) {
  auto at = static_cast<size_t>(sqlite3_value_int(number));
  if (at >= tables.kept.size()) tables.kept.resize(at + 1);
  return tables.kept[at];
}

void Keep(HashTables &tables, sqlite3_context *context, int, sqlite3_value **arguments) {
  tables.scratch.Pack(arguments + 1, 1);
  KeptAt(tables, arguments[0]) = tables.scratch.bytes();
  sqlite3_result_int(context, 1);
}

// An empty string's final zero reads as NULL.
void GiveKept(HashTables &tables, sqlite3_context *context, int, sqlite3_value **arguments) {
  GivePacked(KeptAt(tables, arguments[0]).c_str(), context, SQLITE_TRANSIENT);
}

Memo &MemoOf(HashTables &tables, sqlite3_value *number) {
  return tables.memos.try_emplace(sqlite3_value_int(number), tables.allowance).first->second;
}

void Recall(HashTables &tables, sqlite3_context *context, int count, sqlite3_value **arguments) {
  const char *result = MemoOf(tables, arguments[0]).Recall(arguments + 1, count - 1);
  if (result) KeptAt(tables, arguments[0]).assign(result, SkipValue(result));
  sqlite3_result_int(context, result != nullptr);
}

void Remember(HashTables &tables, sqlite3_context *context, int, sqlite3_value **arguments) {
  MemoOf(tables, arguments[0]).Remember(arguments[1]);
  sqlite3_result_value(context, arguments[1]);
}

struct Table : sqlite3_vtab {
  Connection &connection;
};

struct Cursor : sqlite3_vtab_cursor {
  size_t row;
  std::optional<Matches::Search> search;
  std::optional<Groups::Reader> groups;
  int keys, width;
  bool has_row;
  PackedRow current;
  // The column that was read last, from which a later one is the quickest to reach.
  int column;
  const char *value;

  void Advance() {
    has_row = search ? search->Next(current) : groups && groups->Next(current);
    column = width;
    row++;
  }
};

Cursor &Own(sqlite3_vtab_cursor *cursor) { return *static_cast<Cursor *>(cursor); }
Connection &ConnectionOf(sqlite3_vtab_cursor *cursor) { return static_cast<Table *>(cursor->pVtab)->connection; }

int Connect(sqlite3 *, void *owner, int, const char *const *, sqlite3_vtab **table, char **) {
  auto &connection = *static_cast<Connection *>(owner);
  const char *hidden =
      "n HIDDEN, k0 HIDDEN, k1 HIDDEN, k2 HIDDEN, k3 HIDDEN, k4 HIDDEN, k5 HIDDEN, k6 HIDDEN, k7 HIDDEN, ";
  return ConnectTable(connection, hidden, kMostColumns, Table{{}, connection}, table);
}

int BestIndex(sqlite3_vtab *, sqlite3_index_info *index) {
  for (int i = 0; i < index->nConstraint; i++) {
    const auto &constraint = index->aConstraint[i];
    if (constraint.op != SQLITE_INDEX_CONSTRAINT_EQ || constraint.iColumn < 0 || constraint.iColumn >= kArguments)
      continue;
    if (!constraint.usable) return SQLITE_CONSTRAINT;
    index->aConstraintUsage[i] = {constraint.iColumn + 1, 1};
  }
  // Taking the rows to be many makes SQLite index what it joins to them.
  index->estimatedCost = static_cast<double>(index->estimatedRows = 1000);
  return SQLITE_OK;
}

void StartSearch(Cursor &cursor, HashTables &tables, sqlite3_value **arguments) {
  Matches *matches = Numbered(tables.matches, arguments[0]);
  if (!matches) return cursor.search.reset();
  if (!cursor.search || &cursor.search->matches() != matches) cursor.search.emplace(*matches);
  cursor.search->Start(arguments + 1);
  cursor.keys = matches->keys();
  cursor.width = matches->width();
}

template <bool kReadsLeftOver>
void StartGroups(Cursor &cursor, HashTables &tables, sqlite3_value **arguments) {
  Groups *groups = Numbered(tables.groups, arguments[0]);
  if (!groups) return cursor.groups.reset();
  cursor.groups.emplace(*groups, kReadsLeftOver);
  cursor.keys = groups->layout().keys;
  cursor.width = groups->layout().width;
}

int GiveColumn(sqlite3_vtab_cursor *base, sqlite3_context *context, int position) {
  Cursor &cursor = Own(base);
  int column = position - kArguments;
  if (column < 0 || column >= cursor.width) return SQLITE_OK;
  int first = column < cursor.keys ? 0 : cursor.keys;
  if (cursor.column > column || cursor.column < first) {
    cursor.column = first;
    cursor.value = column < cursor.keys ? cursor.current.key : cursor.current.values;
  }
  for (; cursor.column < column; cursor.column++) cursor.value = SkipValue(cursor.value);
  bool lasts = cursor.search ? cursor.search->is_lasting() : column < cursor.keys && cursor.groups->has_lasting_keys();
  GivePacked(cursor.value, context, lasts ? SQLITE_STATIC : SQLITE_TRANSIENT);
  return SQLITE_OK;
}

template <void (*kStart)(Cursor &, HashTables &, sqlite3_value **)>
sqlite3_module Rows() {
  sqlite3_module methods = CommonMethods<Table, Cursor>();
  methods.xConnect = Connect;
  methods.xBestIndex = BestIndex;
  methods.xClose = [](sqlite3_vtab_cursor *cursor) { return delete &Own(cursor), SQLITE_OK; };
  methods.xFilter = [](sqlite3_vtab_cursor *cursor, int, const char *, int, sqlite3_value **arguments) {
    Connection &connection = ConnectionOf(cursor);
    bool has_started = connection.Shield([&] {
      kStart(Own(cursor), TablesOf(connection), arguments);
      Own(cursor).Advance();
    });
    return has_started ? SQLITE_OK : SQLITE_ERROR;
  };
  methods.xNext = [](sqlite3_vtab_cursor *cursor) {
    return ConnectionOf(cursor).Shield([&] { Own(cursor).Advance(); }) ? SQLITE_OK : SQLITE_ERROR;
  };
  methods.xEof = [](sqlite3_vtab_cursor *cursor) -> int { return !Own(cursor).has_row; };
  methods.xColumn = GiveColumn;
  return methods;
}

}  // namespace

HashTables::HashTables(Connection &connection)
    : owner{[&connection] { return connection.WantsToStop(); },
            [&connection](sqlite3 *failed) { connection.FailWith(failed); }} {}

int DefineHashTables(Connection &connection) {
  using Function = void (*)(sqlite3_context *, int, sqlite3_value **);
  static const sqlite3_module matches = Rows<StartSearch>(), groups = Rows<StartGroups<false>>(),
                              left_over = Rows<StartGroups<true>>();
  sqlite3 *handle = connection.handle();
  auto define = [&](const char *name, Function scalar, Function step = nullptr) {
    return sqlite3_create_function(handle, name, -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, &connection, scalar, step,
                                   step ? GiveNumber : nullptr);
  };
  for (int status : {
           sqlite3_create_module(handle, "fm_matches", &matches, &connection),
           sqlite3_create_module(handle, "fm_groups", &groups, &connection),
           sqlite3_create_module(handle, "fm_leftOver", &left_over, &connection),
           define("fm_hashRows", nullptr, Call<HashRow<false>>),
           define("fm_hashKeys", nullptr, Call<HashRow<true>>),
           define("fm_hashGroups", nullptr, Call<HashGroup>),
           define("fm_isAmong", Call<IsAmong>),
           define("fm_keep", Call<Keep>),
           define("fm_kept", Call<GiveKept>),
           define("fm_recall", Call<Recall>),
           define("fm_remember", Call<Remember>),
       })
    if (status != SQLITE_OK) return status;
  return SQLITE_OK;
}

}  // namespace fmsql
