// setup.node: what the fmsql command needs of Windows. ts/setup/windows-addon.ts declares it.
#include <napi.h>
#include <shlobj.h>
#include <windows.h>

#include <memory>
#include <string>
#include <vector>

namespace {

using Key = std::unique_ptr<HKEY__, decltype(&RegCloseKey)>;

constexpr DWORD kLongestName = 16384;

std::wstring Wide(Napi::Value value) {
  std::u16string text = value.As<Napi::String>();
  return {text.begin(), text.end()};
}

Napi::String Text(Napi::Env env, const wchar_t *text) {
  return Napi::String::New(env, reinterpret_cast<const char16_t *>(text));
}

// What is absent is no failure.
void Check(Napi::Env env, LSTATUS status) {
  if (status == ERROR_SUCCESS || status == ERROR_FILE_NOT_FOUND) return;
  Napi::Error error = Napi::Error::New(env, "The registry gave error " + std::to_string(status) + ".");
  error.Set("code", status == ERROR_ACCESS_DENIED ? "EACCES" : "EIO");
  throw error;
}

// The first argument of each registry call is the key's path.
Key Open(const Napi::CallbackInfo &info, REGSAM access, bool creates = false) {
  std::wstring path = Wide(info[0]);
  HKEY root = path.rfind(L"HKCU\\", 0) == 0 ? HKEY_CURRENT_USER : HKEY_LOCAL_MACHINE, key = nullptr;
  path.erase(0, path.find(L'\\') + 1);
  Check(info.Env(), creates ? RegCreateKeyExW(root, path.c_str(), 0, nullptr, 0, access, nullptr, &key, nullptr)
                            : RegOpenKeyExW(root, path.c_str(), 0, access, &key));
  return Key(key, RegCloseKey);
}

Napi::Value ListKeys(const Napi::CallbackInfo &info) {
  Key key = Open(info, KEY_READ);
  Napi::Array names = Napi::Array::New(info.Env());
  std::vector<wchar_t> name(kLongestName);
  for (DWORD index = 0; key && RegEnumKeyW(key.get(), index, name.data(), kLongestName) == ERROR_SUCCESS; index++) {
    names[index] = Text(info.Env(), name.data());
  }
  return names;
}

Napi::Value ReadText(const Napi::CallbackInfo &info) {
  Key key = Open(info, KEY_READ);
  std::wstring name = Wide(info[1]);
  DWORD options = RRF_RT_REG_SZ | RRF_RT_REG_EXPAND_SZ | RRF_NOEXPAND, size = 0;
  if (!key || RegGetValueW(key.get(), nullptr, name.c_str(), options, nullptr, nullptr, &size) != ERROR_SUCCESS) {
    return info.Env().Undefined();
  }
  std::vector<wchar_t> text(size / sizeof(wchar_t) + 1);
  Check(info.Env(), RegGetValueW(key.get(), nullptr, name.c_str(), options, nullptr, text.data(), &size));
  return Text(info.Env(), text.data());
}

void WriteValue(const Napi::CallbackInfo &info) {
  Key key = Open(info, KEY_READ | KEY_WRITE, true);
  std::wstring name = Wide(info[1]);
  if (info[2].IsNumber()) {
    DWORD number = info[2].As<Napi::Number>().Uint32Value();
    return Check(info.Env(), RegSetKeyValueW(key.get(), nullptr, name.c_str(), REG_DWORD, &number, sizeof number));
  }
  DWORD type = REG_SZ;
  RegQueryValueExW(key.get(), name.c_str(), nullptr, &type, nullptr, nullptr);
  std::wstring text = Wide(info[2]);
  Check(info.Env(), RegSetKeyValueW(key.get(), nullptr, name.c_str(), type == REG_EXPAND_SZ ? type : REG_SZ,
                                    text.c_str(), (text.size() + 1) * sizeof(wchar_t)));
}

void DeleteValue(const Napi::CallbackInfo &info) {
  if (Key key = Open(info, KEY_WRITE)) Check(info.Env(), RegDeleteValueW(key.get(), Wide(info[1]).c_str()));
}

void DeleteKey(const Napi::CallbackInfo &info) {
  std::wstring name = Wide(info[1]);
  Key key = Open(info, KEY_READ | KEY_WRITE | DELETE);
  // With no name, it would empty the key itself.
  if (key && !name.empty()) Check(info.Env(), RegDeleteTreeW(key.get(), name.c_str()));
}

// Explorer then gives new programs the changed PATH.
void AnnounceEnvironment(const Napi::CallbackInfo &) {
  SendMessageTimeoutW(HWND_BROADCAST, WM_SETTINGCHANGE, 0, reinterpret_cast<LPARAM>(L"Environment"), SMTO_ABORTIFHUNG,
                      2000, nullptr);
}

void AnnounceFileTypes(const Napi::CallbackInfo &) {
  SHChangeNotify(SHCNE_ASSOCCHANGED, SHCNF_IDLIST, nullptr, nullptr);
}

void WriteShortcut(const Napi::CallbackInfo &info) {
  std::wstring path = Wide(info[0]), program = Wide(info[1]);
  HRESULT started = CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED);
  IShellLinkW *link = nullptr;
  IPersistFile *file = nullptr;
  HRESULT result = CoCreateInstance(CLSID_ShellLink, nullptr, CLSCTX_INPROC_SERVER, IID_PPV_ARGS(&link));
  if (SUCCEEDED(result)) result = link->SetPath(program.c_str());
  if (SUCCEEDED(result)) result = link->QueryInterface(IID_PPV_ARGS(&file));
  if (SUCCEEDED(result)) result = file->Save(path.c_str(), TRUE);
  if (file) file->Release();
  if (link) link->Release();
  if (SUCCEEDED(started)) CoUninitialize();
  if (FAILED(result))
    throw Napi::Error::New(info.Env(), "The Start menu's entry gave error " + std::to_string(result) + ".");
}

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  exports["listKeys"] = Napi::Function::New(env, ListKeys);
  exports["readText"] = Napi::Function::New(env, ReadText);
  exports["writeValue"] = Napi::Function::New(env, WriteValue);
  exports["deleteValue"] = Napi::Function::New(env, DeleteValue);
  exports["deleteKey"] = Napi::Function::New(env, DeleteKey);
  exports["announceEnvironment"] = Napi::Function::New(env, AnnounceEnvironment);
  exports["announceFileTypes"] = Napi::Function::New(env, AnnounceFileTypes);
  exports["writeShortcut"] = Napi::Function::New(env, WriteShortcut);
  return exports;
}

}  // namespace

NODE_API_MODULE(setup, Initialize)
