; A per-user installer, which needs no administrator. pack.py defines VERSION, BUNDLE, KILOBYTES, ICON and INSTALLER.
; It is a 64-bit program where NSIS can make one, as Debian's can: a 64-bit Wine runs no other.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib
AllowSkipFiles off ; Or a silent install passes over each file that it cannot write.

!include LogicLib.nsh
!include MUI2.nsh
!include WordFunc.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\TrialBridge"
!define EXTENSION_KEY "Software\Classes\.trialbridge"
!define STUDY_KEY "Software\Classes\TrialBridge.Study"

Name "TrialBridge"
BrandingText "TrialBridge ${VERSION}"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\TrialBridge"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "TrialBridge"
VIAddVersionKey FileDescription "TrialBridge installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The TrialBridge authors, under the MIT licence"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "This installs TrialBridge ${VERSION} for you alone. It needs no administrator and no network.$\r$\n$\r$\nTrialBridge is a research tool and not a medical device."
!define MUI_FINISHPAGE_RUN "$INSTDIR\TrialBridge.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Refuse STATUS WORDS
  MessageBox MB_ICONSTOP "${WORDS}" /SD IDOK
  SetErrorLevel ${STATUS}
  Quit
!macroend

; A running program cannot be opened for writing.
!macro RefuseIfLocked PROGRAM
  ${If} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${If} ${Errors}
      !insertmacro Refuse 3 "TrialBridge is running, or its folder is read-only. Close it, and try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

!macro RefuseIfRunning
  !insertmacro RefuseIfLocked TrialBridge.exe
  !insertmacro RefuseIfLocked trialbridge-cli.exe
!macroend

; By name, never the whole folder: a user may have saved studies there.
!macro RemoveProgram
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licenses"
  Delete "$INSTDIR\TrialBridge.exe"
  Delete "$INSTDIR\trialbridge-cli.exe"
  Delete "$INSTDIR\README.txt"
  Delete "$INSTDIR\uninstall.exe"
!macroend

!macro TellExplorerOfAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

!macro RemoveEntries
  Delete "$SMPROGRAMS\TrialBridge.lnk"
  DeleteRegKey HKCU "${EXTENSION_KEY}"
  DeleteRegKey HKCU "${STUDY_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro TellExplorerOfAssociations
!macroend

Var FolderIsNew
Var HasBegun

; NSIS passes over a /D= that names no drive there is, and would install into the usual folder instead.
Function .onInit
  System::Call "kernel32::GetCommandLineW() w .r0"
  ClearErrors
  ${WordFind} $0 " /D=" "E+1}" $1
  ${IfNot} ${Errors}
    StrCpy $2 $INSTDIR
    StrCpy $INSTDIR $1
    ${If} $INSTDIR != $2
      !insertmacro Refuse 5 "The folder after /D= cannot be reached. Give its full path, last and without quotes."
    ${EndIf}
  ${EndIf}
FunctionEnd

; Half a program is of no use, and nor are entries that point to it. Those of a copy elsewhere stay.
Function .onInstFailed
  ${If} $HasBegun == yes
    !insertmacro RemoveProgram
    ReadRegStr $0 HKCU "${UNINSTALL_KEY}" InstallLocation
    ${If} $0 == $INSTDIR
      !insertmacro RemoveEntries
    ${EndIf}
    ${If} $FolderIsNew == yes
      SetOutPath $TEMP ; The current folder cannot be removed.
      RMDir $INSTDIR
    ${EndIf}
    SetErrorLevel 5
  ${EndIf}
FunctionEnd

Section
  ${If} ${FileExists} "$INSTDIR\_internal\trialbridge_resources\*.*"
    !insertmacro RefuseIfRunning
  ${ElseIf} ${FileExists} "$INSTDIR\_internal\*.*"
  ${OrIf} ${FileExists} "$INSTDIR\licenses\*.*"
  ${OrIf} ${FileExists} "$INSTDIR\README.txt"
    !insertmacro Refuse 4 "That folder holds files that TrialBridge would replace. Choose an empty folder."
  ${EndIf}

  ${IfNot} ${FileExists} "$INSTDIR\*.*"
    StrCpy $FolderIsNew yes
  ${EndIf}
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Refuse 5 "That folder cannot be written. Choose one of your own."
  ${EndIf}
  Delete $0

  StrCpy $HasBegun yes
  !insertmacro RemoveProgram
  ClearErrors
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  ${If} ${Errors}
    Abort "Not every file could be written."
  ${EndIf}
  CreateShortcut "$SMPROGRAMS\TrialBridge.lnk" "$INSTDIR\TrialBridge.exe"

  WriteRegStr HKCU "${EXTENSION_KEY}" "" "TrialBridge.Study"
  WriteRegStr HKCU "${STUDY_KEY}" "" "TrialBridge study"
  WriteRegStr HKCU "${STUDY_KEY}\DefaultIcon" "" "$INSTDIR\TrialBridge.exe,0"
  WriteRegStr HKCU "${STUDY_KEY}\shell\open\command" "" '"$INSTDIR\TrialBridge.exe" "%1"'
  !insertmacro TellExplorerOfAssociations

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "TrialBridge"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\TrialBridge.exe,0"
  WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The TrialBridge authors"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RefuseIfRunning
  !insertmacro RemoveProgram
  RMDir "$INSTDIR"
  !insertmacro RemoveEntries
SectionEnd
