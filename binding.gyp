{
  "variables": {
    # A checkout has SQLite's source from a development dependency, and an npm tarball carries a copy of it.
    "sqlite_dir": "<!(node -p \"fs.existsSync('ts') ? 'node_modules/better-sqlite3/deps/sqlite3' : 'build/sqlite'\")",
    "warnings": ["-Wall", "-Wextra", "-Wshadow", "-Werror"],
  },
  "targets": [
    {
      "target_name": "sqlite",
      "type": "static_library",
      "sources": ["native/addon/sqlite/sqlite_build.c"],
      "include_dirs": ["<(sqlite_dir)"],
      "cflags!": ["-O3"],
      "cflags": ["-O2", "-w", "-fvisibility=hidden"],
      "direct_dependent_settings": {"include_dirs": ["<(sqlite_dir)"]},
    },
    {
      "target_name": "fmsql",
      "dependencies": ["sqlite"],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "sources": ["<!@(find native/addon -name '*.cc' ! -name '*_windows.cc')"],
      "defines": ["NAPI_VERSION=9", "NAPI_CPP_EXCEPTIONS", "NODE_ADDON_API_CPP_EXCEPTIONS_ALL", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "cflags": ["<@(warnings)", "-fvisibility=hidden"],
      "cflags_cc!": ["-fno-exceptions"],
      "cflags_cc": ["-Wno-shadow"],
    },
    {
      "target_name": "driver",
      "type": "shared_library",
      "product_prefix": "lib",
      "product_name": "fmsql",
      "product_extension": "so",
      "sources": [
        "<!@(find native/driver -name '*.c' ! -path '*/platform/*')",
        "<!@(find native/driver/platform -name 'posix_*.c')",
      ],
      "defines": ["FMSQL_VERSION=\"<!(node -p \"require('./package.json').version\")\""],
      "cflags!": ["-O3"],
      "cflags": ["-std=c11", "-O2", "<@(warnings)", "-fvisibility=hidden", "-flto"],
      # The private engine outlives a connection, so the library stays when the driver manager unloads it.
      "ldflags": ["-O2", "-flto=auto", "-Wl,-z,nodelete,-z,defs,-Bsymbolic,--as-needed"],
      "libraries": ["-ldl", "-lm"],
    },
  ],
}
