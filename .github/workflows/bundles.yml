name: Test and bundle

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: python packaging/dev.py check
      - run: python packaging/dev.py test
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress
      - run: python packaging/dev.py bundle

      - name: Install and self-test on Linux
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb ./dist/*.deb
          xvfb-run -s "-screen 0 1366x768x24" instar self-test self-test
      - name: Install and self-test on Windows
        if: runner.os == 'Windows'
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait
          $run = Start-Process "$env:LOCALAPPDATA\Programs\Instar\instar.exe" "self-test self-test" -Wait -PassThru
          Get-Content self-test\self-test.txt
          exit $run.ExitCode
      - name: Mount and self-test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint mounted
          mounted/Instar.app/Contents/MacOS/instar self-test self-test

      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: instar-${{ runner.os }}
          path: |
            dist
            self-test
