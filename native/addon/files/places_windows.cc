#include "places_windows.h"

#include <windows.h>

#include <vector>

#include "places.h"

namespace fmsql {
namespace {

std::wstring Widened(const std::string &utf8) {
  int size = static_cast<int>(utf8.size());
  std::wstring wide(utf8.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, wide.data(), size));
  return wide;
}

// \\server\share or \\?\UNC\server\share, but not \\?\C:\ or \\.\C:\ and their like.
bool NamesServer(const std::wstring &path) {
  if (path.rfind(LR"(\\?\UNC\)", 0) == 0) return true;
  return path.rfind(LR"(\\)", 0) == 0 && path[2] != L'?' && path[2] != L'.';
}

}  // namespace

bool IsOnShare(const std::wstring &path) {
  if (NamesServer(path)) return true;
  std::vector<wchar_t> volume(path.size() + MAX_PATH);
  return GetVolumePathNameW(path.c_str(), volume.data(), static_cast<DWORD>(volume.size())) &&
         GetDriveTypeW(volume.data()) == DRIVE_REMOTE;
}

FileIdentity IdentityOf(const char *) { return {}; }

// The size in a folder's listing lags while a file is open, so the file itself is asked.
uint64_t SizeOf(const char *path) {
  HANDLE file = CreateFileW(Widened(path).c_str(), 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                            OPEN_EXISTING, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) return 0;
  LARGE_INTEGER size{};
  GetFileSizeEx(file, &size);
  CloseHandle(file);
  return size.QuadPart;
}

bool MayBeOnNetwork(const std::string &path) { return IsOnShare(Widened(path)); }

}  // namespace fmsql
