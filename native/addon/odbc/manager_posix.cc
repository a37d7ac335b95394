#include <dlfcn.h>

#include <clocale>
#include <stdexcept>

#include "manager.h"

namespace fmsql::odbc {
namespace {

void *chosen = nullptr;

// Only unixODBC will do for wide calls: iODBC's wide characters have 32 bits.
void *Load() {
  if (chosen) return chosen;
  for (const char *name :
       {"libodbc.so.2", "libodbc.so.1", "/opt/homebrew/lib/libodbc.2.dylib", "/usr/local/lib/libodbc.2.dylib"})
    if (void *library = dlopen(name, RTLD_NOW | RTLD_LOCAL)) return library;
  throw std::runtime_error("There is no ODBC driver manager. Install unixODBC.");
}

}  // namespace

void KeepAddonLoaded() {
  Dl_info self;
  if (!dladdr(reinterpret_cast<void *>(&Load), &self)) return;
  if (void *addon = dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE)) dlclose(addon);
}

bool UseManager(const std::string &library) {
  // iODBC widens narrow text by the process's locale, and Node leaves that at "C", which has only ASCII.
  if (!std::setlocale(LC_CTYPE, "C.UTF-8")) std::setlocale(LC_CTYPE, "en_US.UTF-8");
  chosen = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  return chosen != nullptr;
}

void *FindFunction(const std::string &name) {
  static void *library = Load();
  if (void *function = dlsym(library, name.c_str())) return function;
  throw std::runtime_error("The ODBC driver manager lacks " + name + ". Upgrade unixODBC.");
}

}  // namespace fmsql::odbc
