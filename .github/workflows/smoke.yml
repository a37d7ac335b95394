# Installs the packages on real Windows and macOS, and reads rows through each system's driver manager.
name: Smoke test

on:
  workflow_dispatch:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  packages:
    runs-on: ubuntu-24.04
    container: node:24-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: npm run package -- windows macos
      - run: |
          x86_64-w64-mingw32-gcc-posix -static test/heavy/smoke/rows.c -o release/rows64.exe -lodbc32
          i686-w64-mingw32-gcc-win32 -static test/heavy/smoke/rows.c -o release/rows32.exe -lodbc32
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: release

  windows:
    needs: packages
    runs-on: windows-2025
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          name: release
          path: release
      - run: |
          $setup = Start-Process (Get-Item release\*-setup.exe).FullName /S -Wait -PassThru
          if ($setup.ExitCode -ne 0) { exit $setup.ExitCode }
          $root = "$env:ProgramFiles\fmsql"
          & "$root\build\Release\node.exe" test\heavy\smoke\smoke.js "$root\bin\fmsql.exe" `
            release\rows64.exe release\rows32.exe

  macos:
    needs: packages
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: macos-15, processor: arm64 }
          - { runner: macos-15-intel, processor: x64 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          name: release
          path: release
      - run: |
          mkdir unpacked
          tar -xzf release/*-macos-${{ matrix.processor }}.tar.gz -C unpacked --strip-components=1
          sudo unpacked/install.sh
          fmsql doctor
      - run: |
          brew install libiodbc
          iodbc=$(brew --prefix libiodbc)
          cc test/heavy/smoke/rows.c -o rows -I"$iodbc/include" -L"$iodbc/lib" -liodbc
          /Library/ODBC/fmsql/build/Release/node test/heavy/smoke/smoke.js /usr/local/bin/fmsql rows
