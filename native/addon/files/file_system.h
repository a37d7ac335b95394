// SQLite's file system (its VFS), with fmsql's checks laid over the system's own files.
#pragma once

#include <sqlite3.h>

#include <new>

namespace fmsql {

// Makes it the default. Call it before any database is opened.
void InstallFileSystem();

// The one that it rests on.
sqlite3_vfs &SystemFiles();

// What is laid over one open file: a copy of its methods, in which some are then replaced. The state of each kind of
// file derives from it, and lies after the system's own part of the file.
struct Overlay {
  sqlite3_io_methods methods;
  const sqlite3_io_methods *own;
};

constexpr int kLargestOverlay = 512;

void *OverlayPlace(sqlite3_file *file);

template <typename State>
State &StateOf(sqlite3_file *file) {
  return *static_cast<State *>(OverlayPlace(file));
}

// No destructor is run.
template <typename State>
State &LayOver(sqlite3_file *file) {
  static_assert(sizeof(State) <= kLargestOverlay);
  new (OverlayPlace(file)) State();
  State &state = StateOf<State>(file);
  state.own = file->pMethods;
  state.methods = *state.own;
  file->pMethods = &state.methods;
  return state;
}

}  // namespace fmsql
