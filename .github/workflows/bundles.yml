name: Test, bundle and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs the glibc that built it. Qt's wheels need 2.34, and Ubuntu 22.04 has 2.35.
        os: [ubuntu-22.04, windows-latest, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        shell: bash
        run: grep -F "\"${GITHUB_REF_NAME#v}\"" core/instar/version.py
      - if: runner.os == 'Linux'
        run: python packaging/dev.py check
      - run: python packaging/dev.py test -n auto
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
        shell: pwsh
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

      - uses: actions/upload-artifact@v7
        with:
          name: installers-${{ matrix.os }}
          path: dist
          if-no-files-found: error
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: self-test-${{ matrix.os }}
          path: self-test

  release:
    if: github.ref_type == 'tag'
    needs: bundle
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: installers-*
          path: dist
          merge-multiple: true
      - name: Publish the installers with their checksums
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- [Ii]nstar* > SHA256SUMS.txt
          gh release create "$GITHUB_REF_NAME" ./* --verify-tag --title "Instar ${GITHUB_REF_NAME#v}" \
            --notes "Download the file for your system. The first start: $GITHUB_SERVER_URL/$GH_REPO/blob/$GITHUB_REF_NAME/docs/installing.md"
