#include <windows.h>

#include <stdexcept>

#include "manager.h"

namespace fmsql::odbc {

void KeepAddonLoaded() {
  static const wchar_t anchor = 0;
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &anchor, &self);
}

bool UseManager(const std::string &library) { return library == "odbc32.dll"; }

void *FindFunction(const std::string &name) {
  static HMODULE library = LoadLibraryExW(L"odbc32.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  FARPROC function = library ? GetProcAddress(library, name.c_str()) : nullptr;
  if (!function) throw std::runtime_error("The ODBC driver manager, odbc32.dll, could not be loaded.");
  return reinterpret_cast<void *>(function);
}

}  // namespace fmsql::odbc
