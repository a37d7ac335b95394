#pragma once

#include <string>

namespace fmsql {

// Whether the path names a server, or lies on a mapped drive.
bool IsOnShare(const std::wstring &path);

}  // namespace fmsql
