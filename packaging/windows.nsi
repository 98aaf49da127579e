; Installs for one user, so it needs no administrator. bundle.py defines VERSION, PAYLOAD, ICON and OUTPUT.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Instar"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Instar"

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Instar"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\instar.exe"
!include MUI2.nsh
!include LogicLib.nsh
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
; The installer follows the language of Windows, and is in English for any other.
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE SimpChinese
LangString IS_RUNNING ${LANG_ENGLISH} "Instar is running. Close it, and try again."
LangString IS_RUNNING ${LANG_SIMPCHINESE} "Instar 正在运行。请关闭它，然后重试。"

; Only Instar's own files go: a user may have saved work beside them.
!macro RemoveProgram
  ${Do}
    ClearErrors
    Delete "$INSTDIR\instar.exe"
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL "$(IS_RUNNING)" /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
  Delete "$INSTDIR\instar-cli.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  RMDir /r "$INSTDIR\_internal"
!macroend

!macro RefreshFileTypes
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${PAYLOAD}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Instar.lnk" "$INSTDIR\instar.exe"
  WriteRegStr HKCU "Software\Classes\.instar" "" "Instar.Project"
  WriteRegStr HKCU "Software\Classes\Instar.Project" "" "Instar project"
  WriteRegStr HKCU "Software\Classes\Instar.Project\DefaultIcon" "" "$INSTDIR\instar.exe,0"
  WriteRegStr HKCU "Software\Classes\Instar.Project\shell\open\command" "" '"$INSTDIR\instar.exe" "%1"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Instar"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\instar.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
  !insertmacro RefreshFileTypes
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Instar.lnk"
  DeleteRegKey HKCU "Software\Classes\.instar"
  DeleteRegKey HKCU "Software\Classes\Instar.Project"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
