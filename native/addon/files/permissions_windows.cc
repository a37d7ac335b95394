// Windows ignores modes: a new file inherits its folder's access list, unless it is given one.
#include <windows.h>

#include <aclapi.h>
#include <sddl.h>
#include <sqlite3.h>

#include <memory>
#include <mutex>

#include "permissions.h"
#include "places_windows.h"

namespace fmsql {
namespace {

using Descriptor = std::unique_ptr<void, decltype(&LocalFree)>;

std::wstring UserSid() {
  HANDLE token;
  if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token)) return {};
  alignas(TOKEN_USER) char user[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
  DWORD size;
  wchar_t *text = nullptr;
  if (GetTokenInformation(token, TokenUser, user, sizeof user, &size)) {
    ConvertSidToStringSidW(reinterpret_cast<TOKEN_USER *>(user)->User.Sid, &text);
  }
  CloseHandle(token);
  Descriptor owned(text, LocalFree);
  return text ? text : L"";
}

// A list that inherits nothing was chosen, by fmsql or by hand. Were it replaced, an administrator who starts a host
// once would lock out the service that usually runs it.
bool HasOwnList(const std::wstring &path) {
  PSECURITY_DESCRIPTOR found = nullptr;
  GetNamedSecurityInfoW(path.c_str(), SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, nullptr, nullptr, nullptr, nullptr,
                        &found);
  Descriptor owned(found, LocalFree);
  SECURITY_DESCRIPTOR_CONTROL control;
  DWORD revision;
  return found && GetSecurityDescriptorControl(found, &control, &revision) && (control & SE_DACL_PROTECTED);
}

// The system and the administrators keep their rights, as root does, so that backups and scanners go on working.
Descriptor OwnerOnly(const std::wstring &path, bool is_folder) {
  static const std::wstring user = UserSid();
  std::wstring allow = is_folder ? L"(A;OICI;FA;;;" : L"(A;;FA;;;";
  std::wstring text = L"D:P" + allow + user + L")" + allow + L"SY)" + allow + L"BA)";
  PSECURITY_DESCRIPTOR made = nullptr;
  // A server may know the user by another SID, and would then lock the user out. So a share keeps its own permissions.
  if (!IsOnShare(path)) {
    ConvertStringSecurityDescriptorToSecurityDescriptorW(text.c_str(), SDDL_REVISION_1, &made, nullptr);
  }
  return {made, LocalFree};
}

// Whoever has been let into a database needs its log too.
Descriptor ForSqliteFile(const std::wstring &path) {
  size_t dash = path.rfind(L'-');
  std::wstring suffix = dash == std::wstring::npos ? L"" : path.substr(dash);
  PSECURITY_DESCRIPTOR copy = nullptr;
  if (suffix == L"-wal" || suffix == L"-shm" || suffix == L"-journal") {
    GetNamedSecurityInfoW(path.substr(0, dash).c_str(), SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, nullptr, nullptr,
                          nullptr, nullptr, &copy);
  }
  return copy ? Descriptor(copy, LocalFree) : OwnerOnly(path, false);
}

// Windows passes over the descriptor if the file exists.
HANDLE WINAPI CreateSqliteFile(LPCWSTR path, DWORD access, DWORD sharing, SECURITY_ATTRIBUTES *, DWORD disposition,
                               DWORD flags, HANDLE model) {
  Descriptor descriptor = disposition == OPEN_EXISTING ? Descriptor(nullptr, LocalFree) : ForSqliteFile(path);
  SECURITY_ATTRIBUTES attributes{sizeof attributes, descriptor.get(), FALSE};
  HANDLE file = CreateFileW(path, access, sharing, &attributes, disposition, flags, model);
  DWORD error = GetLastError();
  descriptor.reset();
  SetLastError(error);
  return file;
}

}  // namespace

// A failure is passed over: FAT has no access lists, and another user's file is not ours to change.
void RestrictToOwner(const std::u16string &path) {
  std::wstring name(path.begin(), path.end());
  if (HasOwnList(name)) return;
  Descriptor descriptor = OwnerOnly(name, GetFileAttributesW(name.c_str()) & FILE_ATTRIBUTE_DIRECTORY);
  if (descriptor) SetFileSecurityW(name.c_str(), DACL_SECURITY_INFORMATION, descriptor.get());
}

void RestrictNewDatabases() {
  static std::once_flag once;
  std::call_once(once, [] {
    sqlite3_vfs *system = sqlite3_vfs_find(nullptr);
    system->xSetSystemCall(system, "CreateFileW", reinterpret_cast<sqlite3_syscall_ptr>(CreateSqliteFile));
  });
}

}  // namespace fmsql
